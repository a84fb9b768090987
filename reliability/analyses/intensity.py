"""Which model describes a repairable system's failures?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses.finding import (
    Finding,
    counted,
    given,
    listed,
    number,
    significant,
    with_unit,
)
from reliability.errors import require
from reliability.numerics import Progress, akaike_weights
from reliability.repairable import observed
from reliability.repairable.fitting import IntensityFit, Segments, fit_all, found
from reliability.repairable.goodness import Goodness, goodness, statistic
from reliability.repairable.history import History, of_counts, of_times
from reliability.repairable.models import MODELS
from reliability.tables.reader import Dataset

COMPARISON, PARAMETERS, TRENDS, RATES = (
    "Models compared",
    "Parameters",
    "Trend tests",
    "Observed rates",
)
Tests = dict[str, Goodness]


@dataclass(frozen=True)
class Comparison:
    """`fits` runs from the best AICc to the models that could not be fitted."""

    history: History
    names: list[str]
    """Of the systems, in the order of their numbers."""
    unit: str
    ending: str
    segments: Segments
    fits: dict[str, IntensityFit]

    @property
    def usable(self) -> list[str]:
        return [key for key, fit in self.fits.items() if fit.status == "ok"]

    @property
    def equally_good(self) -> list[str]:
        least = next(iter(self.fits.values())).aicc
        return [key for key, fit in self.fits.items() if fit.aicc < least + 2] or self.usable[:1]


def history_of(dataset: Dataset, end: float | None) -> tuple[History, str]:
    """With a sentence on the end of observation. `end` serves the systems that have none of their
    own; if all have one, it replaces it."""
    frame = dataset.frame
    system, names = pd.factorize(frame.system, sort=True)
    if "failures" in frame:
        require(end is None, "Counts per interval carry their own end. Leave the end blank.")
        opens, closes, counts = frame[["start", "end", "failures"]].to_numpy(float).T
        last = given(closes.max(), dataset.unit)
        ending = f"Counted in {counted(len(frame), 'interval')}, ending at {last}."
        return of_counts(opens, closes, counts, system), ending
    edges = {"start": np.zeros(len(names)), "end": np.full(len(names), np.nan)}
    for event, times in edges.items():
        times[system[frame.event == event]] = frame.time[frame.event == event]
    unended = np.isnan(edges["end"])
    chosen = (unended if unended.any() else ~unended) & (end is not None)
    edges["end"][chosen] = end
    failure = (frame.event == "failure").to_numpy()
    history = of_times(frame.time.to_numpy(float)[failure], system[failure], *edges.values())
    ways = {
        "at the end in the data": ~unended & ~chosen,
        "at the end that you set": chosen,
        "at the last failure": unended & ~chosen,
    }
    parts = []
    for way, which in ways.items():
        if which.any():
            ends = dict.fromkeys(given(f(history.end[which])) for f in (np.min, np.max))
            who = f" for {counted(which.sum(), 'system')}" * (len(names) > 1)
            parts.append(f"{way} ({' to '.join(ends)} {dataset.unit}".strip() + f"){who}")
    return history, f"Observation stops {listed(parts)}."


def compare(dataset: Dataset, end: float | None, segments: Segments) -> Comparison:
    history, ending = history_of(dataset, end)
    names = sorted(set(dataset.frame.system))
    return Comparison(history, names, dataset.unit, ending, segments, fit_all(history, segments))


def test_fits(
    result: Comparison, refits: int, seed: int, *, progress: Progress | None = None
) -> Tests:
    tests: Tests = {}

    def report(done: float) -> None:
        if progress:
            progress((len(tests) + done) / len(result.usable))

    for key in result.usable:
        rng = np.random.default_rng([seed, list(MODELS).index(key)])
        curve = found(result.fits[key]).curve
        tests[key] = goodness(
            result.history, curve, result.segments, refits, rng=rng, progress=report
        )
    return tests


def verdict(result: Comparison, tests: Tests) -> Finding:
    history, close = result.history, [MODELS[key].name for key in result.equally_good]
    ranked = sum(np.isfinite(fit.aicc) for fit in result.fits.values())
    if not close:
        headline = "No failures were seen, so no model can be fitted"
    elif ranked < 2:
        headline = "There are too few failures to compare models"
    elif len(close) == 1:
        headline = f"{close[0]} fits best"
    else:
        headline = f"{close[0]} fits best, and {counted(len(close) - 1, 'other')} about as well"
    detail = []
    if len(close) > 1:
        detail.append(f"Equally good, within 2 in AICc: {listed(close)}.")
    if len(history.last) > 1:
        detail.append("This ranking and the tests of fit take the systems to be alike.")
    trend = observed.laplace(history)
    if trend.p_value < 0.05:
        detail.append(
            f"The Laplace test shows failures coming {'more' if trend.rising else 'less'} often "
            "over the whole history."
        )
    elif np.isfinite(trend.p_value):
        detail.append("The Laplace test shows no overall trend.")
    tables = {
        COMPARISON: _table(result, tests),
        PARAMETERS: _parameters(result),
        TRENDS: _trends(history),
        RATES: _rates(result),
    }
    return Finding(headline, " ".join(detail), tables=tables)


def cautions_on(result: Comparison, key: str, tests: Tests) -> list[str]:
    notes, name = [], MODELS[key].name
    if (p_value := tests.get(key, Goodness()).p_value) < 0.05:
        notes.append(
            f"{name} fails its test of fit (p = {p_value:.2g}). Treat its answers with care."
        )
    if found(result.fits[key]).at_edge:
        notes.append(f"{name}: the change point lies at the edge of its allowed range.")
    return notes


def statistic_of(result: Comparison, key: str) -> float:
    fit = result.fits[key]
    return statistic(result.history, found(fit).curve) if fit.status == "ok" else np.nan


def _table(result: Comparison, tests: Tests) -> pd.DataFrame:
    history, rows = result.history, []
    bins, weights = observed.bins(history), akaike_weights([f.aicc for f in result.fits.values()])
    for (key, fit), weight in zip(result.fits.items(), weights):
        test, fitted = tests.get(key, Goodness()), fit.status == "ok"
        remark = f"Not fitted: {fit.reason}."
        if fitted:
            remark = "Too few failures for an AICc." if np.isnan(fit.aicc) else ""
            remark += "Change point at the edge of its range." * found(fit).at_edge
        rows.append(
            {
                "Model": MODELS[key].name,
                "Log-likelihood": fit.loglik,
                "AICc": fit.aicc,
                "Weight": weight,
                "MSE": bins.squared_error(history, found(fit).curve) if fitted else np.nan,
                "Chi-square" if history.grouped else "Cramer-von Mises": statistic_of(result, key),
                "5% critical": test.critical,
                "p-value": test.p_value,
                "Remark": remark,
            }
        )
    return pd.DataFrame(rows)


def _parameters(result: Comparison) -> pd.DataFrame:
    rows = [
        (
            MODELS[key].name,
            ", ".join(f"{name} {significant(v)}" for name, v in result.fits[key].params.items()),
        )
        for key in result.usable
    ]
    if np.isfinite(shape := observed.unbiased_shape(result.history)):
        rows.append(("Power law, corrected for bias", f"beta {number(shape)}"))
    return pd.DataFrame(rows, columns=["Model", "Parameters"])


def _trends(history: History) -> pd.DataFrame:
    tests = {
        "Laplace": observed.laplace(history),
        "MIL-HDBK-189": observed.military_handbook(history),
    }
    rows = []
    for name, test in tests.items():
        trend = ("Rising" if test.rising else "Falling") if test.p_value < 0.05 else "None shown"
        rows.append(
            (name, test.statistic, test.p_value, "No test" if np.isnan(test.p_value) else trend)
        )
    return pd.DataFrame(rows, columns=["Test", "Statistic", "p-value", "Trend"])


def _rates(result: Comparison) -> pd.DataFrame:
    bins = observed.bins(result.history)
    columns = {"From": bins.edges[:-1], "To": bins.edges[1:], "Exposure": bins.exposure}
    table = pd.DataFrame({with_unit(name, result.unit): v for name, v in columns.items()})
    return table.assign(Failures=bins.failures, Rate=bins.rate)
