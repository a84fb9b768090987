"""How reliable is the stock at each age, by each estimator?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses.finding import Finding, given, percent, round_figure, with_unit
from reliability.analyses.settings import Comparison
from reliability.analyses.stock import Stock
from reliability.examples import known_truth
from reliability.numerics import Array
from reliability.oneshot.cautions import BAYES_IGNORES_NEW
from reliability.oneshot.estimators import ESTIMATORS, Limits, exact_limits, monotone
from reliability.oneshot.life import LifeModel
from reliability.oneshot.priors import Priors
from reliability.oneshot.status import REASONS
from reliability.oneshot.trials import Trials
from reliability.simulation.truths import Truth, WeibullTruth, draw_failures
from reliability.tables.reader import Dataset

MOST_AGES = 60
MONOTONE = "Monotone pass rate"
BY_AGE, INTERVALS, RANKING, TENDENCIES = (
    "Reliability by age",
    "Intervals",
    "Error against the truth",
    "Known tendencies",
)


@dataclass(frozen=True)
class Estimates:
    trials: Trials
    unit: str
    confidence: float
    values: dict[str, Array]
    limits: dict[str, Limits]
    monotone: Array
    truth: Truth | None
    finding: Finding


def truth_of(dataset: Dataset, stock: Stock, comparison: Comparison) -> Truth | None:
    if not comparison.stated_truth:
        return known_truth(dataset)
    scale = comparison.scale or round_figure(2 * stock.oldest)
    return WeibullTruth(scale=scale, shape=comparison.shape)


def estimate(
    stock: Stock, priors: Priors, confidence: float, truth: Truth | None = None, draw: int = 0
) -> Estimates:
    trials, warnings = stock.trials.grouped(MOST_AGES), list(stock.scope)
    if trials is not stock.trials:
        warnings.append(
            f"The {len(stock.trials.age):,} distinct ages are shown in {MOST_AGES} groups of "
            "neighbours. The Shelf life page uses every age."
        )
    if truth and draw:
        rng = np.random.default_rng(draw)
        trials = trials.with_failed(
            draw_failures(truth, trials.age, trials.tested, rng, 1)[0] * 1.0
        )
        warnings.append(f"Simulated draw {draw} from the true curve, not the loaded results.")
    if (status := LifeModel().fit(trials).status) != "ok":
        warnings.append(f"{ESTIMATORS['P'].label} has no answer: {REASONS[status]}.")
    if trials.failed_when_new:
        warnings.append(f"A round failed when new, so P allows for duds. {BAYES_IGNORES_NEW}")
    tail = (1 - confidence) / 2
    values = {code: e.estimate(trials.batch(), priors)[0] for code, e in ESTIMATORS.items()}
    limits = {code: e.limits(trials, priors, tail) for code, e in ESTIMATORS.items() if e.limits}
    rates = monotone(trials)

    age = {with_unit("Age", stock.unit): trials.age}
    columns = {ESTIMATORS[code].label: column for code, column in values.items()}
    columns[MONOTONE] = rates
    intervals = {
        f"{code} {side}": limit
        for code in limits
        for side, limit in zip(("low", "high"), limits[code])
    }
    intervals[f"N one-sided {percent(confidence)} bound"] = exact_limits(trials, 2 * tail)[0]
    tables = {
        BY_AGE: pd.DataFrame(age | {"Tested": trials.tested, "Failed": trials.failed} | columns),
        INTERVALS: pd.DataFrame(age | intervals),
        TENDENCIES: pd.DataFrame(
            [(e.label, e.tendency) for e in ESTIMATORS.values()], columns=["Estimator", "Tendency"]
        ),
    }
    last = [column[-1] for column in values.values()]
    detail = f"The seven estimators range from {np.nanmin(last):.3f} to {np.nanmax(last):.3f}."
    if truth:
        true = truth.reliability(trials.age)
        tables[BY_AGE]["Truth"] = true
        tables[RANKING] = _ranking(columns, true)
        closest = tables[RANKING].Estimator.iloc[0]
        detail += f" Closest to the truth over all ages, on this one dataset: {closest}."
    headline = (
        f"Reliability at age {given(trials.age[-1], stock.unit)} is about {values['BW'][-1]:.3f}"
    )
    low, high = (limit[-1] for limit in limits["BW"])
    detail = (
        f"By the Bayesian Weibull; {percent(confidence)} interval {low:.3f} to {high:.3f}. {detail}"
    )
    finding = Finding(headline, detail, tuple(warnings), tables)
    return Estimates(trials, stock.unit, confidence, values, limits, rates, truth, finding)


def _ranking(columns: dict[str, Array], true: Array) -> pd.DataFrame:
    errors = np.array(list(columns.values())) - true
    table = pd.DataFrame(
        {
            "Estimator": list(columns),
            "Squared error, summed over ages": np.sum(errors**2, axis=1),
            "Mean error (estimate minus truth)": errors.mean(axis=1),
        }
    )
    table.insert(0, "Rank", table.iloc[:, 1].rank(method="min"))
    return table.dropna().sort_values("Rank", kind="stable")
