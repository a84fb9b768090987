"""What should be done with each lot?"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.analyses import stock
from reliability.analyses.finding import (
    Finding,
    amount,
    counted,
    given,
    listed,
    number,
    percent,
    round_figure,
    with_unit,
)
from reliability.analyses.settings import Goal, LotRules, Selection
from reliability.errors import require
from reliability.oneshot.comparison import fit_p_value
from reliability.oneshot.life import LifeModel
from reliability.oneshot.lots import (
    LEAST_LOTS,
    MOST_LOTS,
    LotCurves,
    Spread,
    fit_spread,
    lot_curves,
)
from reliability.tables.reader import Dataset
from reliability.tables.values import in_years

ACTIONS = RESTRICT, TEST_AGAIN, ISSUE_FIRST, KEEP = (
    "restrict",
    "test again",
    "issue first",
    "keep",
)
TABLE = "Lots, worst first"
BORROWING = (
    "The bounds hold on average over lots. Each lot is drawn towards the rest, so an unusually "
    "poor one with few rounds tested reads high."
)
_PER_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25, "hours": 8766}


@dataclass(frozen=True)
class LotModel:
    """`records` has a row for each lot, in the order of the curves."""

    records: pd.DataFrame
    unit: str
    scope: tuple[str, ...]
    spread: Spread
    curves: LotCurves

    @property
    def dated(self) -> bool:
        return dated(self.records, self.unit)


@dataclass(frozen=True)
class Advice:
    lots: pd.DataFrame
    finding: Finding


def dated(frame: pd.DataFrame, unit: str) -> bool:
    """Whether a calendar date can be turned into each lot's age."""
    return "made" in frame and unit in _PER_YEAR


def fit(dataset: Dataset, selection: Selection) -> LotModel:
    frame, scope = stock.chosen_rows(dataset, selection)
    frame = frame[frame.tested > 0]
    if "lot" not in frame:
        frame = frame.assign(lot="All rounds")
        scope += ("The data have no lot column, so all rounds count as one lot.",)
    groups = frame.assign(failed_new=frame.failed * (frame.age == 0)).groupby("lot")
    require(
        groups.ngroups <= MOST_LOTS,
        f"There are {groups.ngroups:,} lots; the limit is {MOST_LOTS:,}.",
    )
    records = (
        groups[["tested", "failed", "failed_new"]].sum().assign(last=groups.age.max(), critical=0)
    )
    if "made" in frame:
        records["made"] = groups.made.min()
    if "critical" in frame:
        heated = stock.chosen_rows(dataset, selection, every_temperature=True)[0]
        records["critical"] = heated.groupby("lot").critical.sum()
    lots = stock.lots_of(frame)
    spread = fit_spread(lots)
    if not spread.p_value < 0.05 and (p_value := fit_p_value(LifeModel(), lots.pooled)) < 0.05:
        scope += (
            f"A Weibull fits these results poorly (p = {p_value:.2g}), so the bounds may not hold.",
        )
    return LotModel(records.reset_index(), dataset.unit, scope, spread, lot_curves(lots))


def _age_on(lots: pd.DataFrame, date: dt.date, unit: str) -> pd.Series:
    return np.maximum(in_years(date.isoformat()) - lots.made.map(in_years), 0) * _PER_YEAR[unit]


def thresholds(model: LotModel, goal: Goal, rules: LotRules) -> tuple[float, float, float]:
    """The reliability to restrict below, the life to issue first within, and the test interval."""
    oldest = model.records["last"].max()
    return (
        rules.restrict_below or max(round(1 - 2 * (1 - goal.target), 3), goal.target / 2),
        rules.issue_within or round_figure(oldest / 7.5),
        rules.test_interval or round_figure(oldest / 4.5),
    )


def advise(model: LotModel, goal: Goal, rules: LotRules) -> Advice:
    lots, when = model.records.copy(), "at each lot's latest tested age"
    lots["age"] = lots["last"]
    if rules.date and model.dated:
        lots["age"], when = _age_on(lots, rules.date, model.unit), f"on {rules.date}"
    elif rules.later and not model.dated:
        lots["age"], when = (
            lots["last"] + rules.later,
            f"{given(rules.later, model.unit)} after each lot's latest test",
        )
    age, life = lots.age.to_numpy(), model.curves.lower_life(goal.target, goal.confidence)
    lots["reliability"], lots["lower"] = model.curves.reliability(age, goal.confidence)
    lots["life_remaining"] = np.maximum(life - age, 0)
    floor, soon, interval = thresholds(model, goal, rules)
    rules_in_order = [
        (lots.critical > 0, RESTRICT, "A critical defective was found"),
        (lots.reliability < floor, RESTRICT, f"The estimate is below {percent(floor)}"),
        (lots.lower < goal.target, TEST_AGAIN, f"The bound is below {percent(goal.target)}"),
        (lots.failed_new > 0, TEST_AGAIN, "A round failed when new, which the model leaves out"),
        (lots.life_remaining < soon, ISSUE_FIRST, f"Less than {given(soon, model.unit)} remain"),
    ]
    holds, actions, reasons = map(list, zip(*rules_in_order))
    lots["recommendation"] = np.select(holds, actions, KEEP)
    lots["reason"] = np.select(holds, reasons, f"At least {given(soon, model.unit)} remain")
    due = np.maximum(np.minimum(lots["last"] + interval, life), age)
    lots["next_test_age"] = np.where(lots.recommendation.isin([RESTRICT, TEST_AGAIN]), age, due)
    order = np.lexsort((lots.lower, lots.critical == 0, lots.recommendation.map(ACTIONS.index)))
    lots = lots.iloc[order].reset_index(drop=True)
    return Advice(lots, _finding(model, goal, rules, lots, when))


def _finding(
    model: LotModel, goal: Goal, rules: LotRules, lots: pd.DataFrame, when: str
) -> Finding:
    counts = lots.recommendation.value_counts()
    parts = [f"{action} {counts[action]:,}" for action in ACTIONS if action in counts]
    warnings = list(model.scope)
    if len(lots) < LEAST_LOTS:
        warnings.append(
            "With fewer than three lots, no spread can be estimated. Each lot stands alone, by "
            "the Bayesian Weibull."
        )
    if critical := list(lots.lot[lots.critical > 0]):
        warnings.append(
            f"Critical defectives in {counted(len(critical), 'lot')}: "
            f"{listed(critical[:10])}{'...' if critical[10:] else '.'}"
        )
    if model.dated and not rules.date:
        passed = _age_on(lots, dt.date.today(), model.unit) > lots.age + lots.life_remaining
        if overdue := np.sum(passed & (lots.life_remaining > 0)):
            warnings.append(
                f"By today, {counted(overdue, 'lot')} had used up the life left shown here. Set a "
                f"date."
            )
    if lots.failed_new.any():
        warnings.append(
            "Rounds that failed when new are not in the model, so it reads high for their lots."
        )
    if beyond := int(np.sum(lots.age > lots["last"].max())):
        warnings.append(
            f"For {counted(beyond, 'lot')}, this is beyond the oldest age tested: an extrapolation."
        )
    if (failures := int(lots.failed.sum())) < 10:
        warnings.append(
            f"With {counted(failures, 'failure')} in all, the life remaining leans on the prior's "
            f"shape."
        )
    names = {
        "lot": "Lot",
        "recommendation": "Advice",
        "reliability": "Reliability",
        "lower": "Lower bound",
        "age": with_unit("Age", model.unit),
        "life_remaining": "Life left",
        "next_test_age": "Next test age",
        "reason": "Reason",
        "tested": "Tested",
        "failed": "Failed",
    }
    return Finding(
        f"{counted(len(lots), 'lot')}: {', '.join(parts)}",
        f"Advice for the responsible specialist, {when}, from {percent(goal.confidence)} credible "
        f"bounds. {_spread(model)}".strip()
        + f" {BORROWING}" * (len(lots) >= LEAST_LOTS),
        tuple(warnings),
        {TABLE: lots[list(names)].rename(columns=names)},
    )


def _spread(model: LotModel) -> str:
    spread = model.spread
    if np.isnan(spread.p_value):
        return "The results are too few to test whether the lots differ." * (
            len(model.records) >= LEAST_LOTS
        )
    p_value = f"p = {spread.p_value:.2g}" if spread.p_value >= 1e-4 else "p < 0.0001"
    text = (
        f"The lots {'differ' if spread.p_value < 0.05 else 'are not shown to differ'} ({p_value})"
    )
    if not 0 < spread.sigma < 5:
        return f"{text}; the bounds allow for a spread all the same."
    low, high = spread.scale * np.exp(ndtri(0.95) * spread.sigma * np.array([-1, 1]))
    return (
        f"{text}: 9 in 10 have a scale of {number(low)} to {amount(high, model.unit)} (spread of "
        f"log scale {number(spread.sigma)}, shape {number(spread.shape)})."
    )
