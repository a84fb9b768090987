"""One distribution for a rare failure's rate, from counts and published estimates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.analyses.finding import (
    Finding,
    counted,
    given,
    listed,
    number,
    per,
    percent,
)
from reliability.analyses.settings import Rates
from reliability.errors import require
from reliability.rates import moments, sources
from reliability.rates.hierarchy import new_source
from reliability.rates.lognormal import Lognormal, Tabulated, combined, spanning
from reliability.rates.marginal import Gamma
from reliability.rates.moments import Population
from reliability.rates.pooling import PooledRates, common_rate, pool_rates
from reliability.tables.reader import Dataset

Distribution = Lognormal | Gamma | Tabulated
COUNTS, PUBLISHED, BOTH = "Counts", "Published estimates", "Combination"
DISTRIBUTIONS, SOURCES = "Distributions of the rate", "Each source"
_METHODS = {
    "averaged": "averaged over every median and spread that they allow",
    "moments": "by moments",
    "likelihood": "by marginal likelihood",
}


@dataclass(frozen=True)
class Evidence:
    """What each table says by itself. It does not depend on the weights."""

    unit: str
    counts: pd.DataFrame | None
    pooled: PooledRates | None
    estimates: pd.DataFrame | None
    published: Population | None
    confidence: float
    averaged: Lognormal | None
    """The lognormal that has the 90% range of a new source, whatever the confidence."""


@dataclass(frozen=True)
class Pooling:
    """`kinds` holds a distribution for each table and for their combination; the last is in use."""

    unit: str
    kinds: dict[str, Lognormal]
    finding: Finding

    @property
    def rate(self) -> Lognormal:
        return list(self.kinds.values())[-1]


def in_use(
    counts: Dataset | None, estimates: Dataset | None
) -> tuple[Dataset | None, Dataset | None]:
    """The untouched example gives way to the user's own estimates: the two are never mixed."""
    return None if counts and estimates and counts.origin == "example" else counts, estimates


def gather(counts: Dataset | None, estimates: Dataset | None, confidence: float) -> Evidence:
    require(counts or estimates, "Load or type counts, published estimates, or both.")
    units = list(dict.fromkeys(d.unit for d in (counts, estimates) if d and d.unit))
    require(
        len(set(map(per, units))) < 2,
        f"The tables are {listed(list(map(per, units)))}. Convert one, and correct its unit.",
    )
    pooled = published = averaged = None
    if counts:
        failures, exposure = counts.frame[["failures", "exposure"]].to_numpy(float).T
        pooled = pool_rates(failures, exposure, confidence=confidence)
        if pooled.lognormal and pooled.new_source:
            ends = pooled.new_source if confidence == 0.9 else new_source(failures, exposure, 0.9)
            averaged = spanning(*ends, 0.9)
    if estimates:
        lower, point, upper, level = (
            estimates.frame[["lower", "point", "upper", "percentile"]].to_numpy().T
        )
        published = moments.from_estimates(point, np.log(upper / lower) / 2 / ndtri(level / 100))
    return Evidence(
        units[0] if units else "",
        counts.frame if counts else None,
        pooled,
        estimates.frame if estimates else None,
        published,
        confidence,
        averaged,
    )


def counts_weight(evidence: Evidence, settings: Rates) -> float:
    rows = [0 if frame is None else len(frame) for frame in (evidence.counts, evidence.estimates)]
    return {"equal": 0.5, "rows": rows[0] / sum(rows), "own": settings.weight}[settings.weights]


def by_moments(evidence: Evidence, settings: Rates) -> dict[str, Lognormal | None]:
    """The paper's own figures. The last is the answer; None where moments give none."""
    kinds = {COUNTS: evidence.pooled.by_moments} if evidence.pooled else {}
    if evidence.published:
        kinds[PUBLISHED] = evidence.published.spread
    if len(kinds) == 2:
        first, second = kinds.values()
        kinds[BOTH] = (
            combined(first, second, counts_weight(evidence, settings)) if first and second else None
        )
    return kinds


def pool(evidence: Evidence, settings: Rates) -> Pooling:
    kinds, detail = {}, []
    warnings: list[str] = []
    if evidence.pooled:
        kinds[COUNTS], how, warnings = _of_counts(evidence, settings)
        detail.append(how)
    if evidence.published and evidence.estimates is not None:
        kinds[PUBLISHED] = _plug_in(evidence.published, settings)
        detail.append(f"{counted(len(evidence.estimates), 'published estimate')}, by moments.")
        if not evidence.published.spread.log_variance and len(evidence.estimates) > 1:
            warnings.append(
                "The published estimates show no spread beyond their own ranges, so pooling "
                "narrows them. If those ranges describe the spread between plants, the result is "
                "too narrow."
            )
        warnings.append(
            "The spread of the published estimates is taken as known, so the range has no "
            "confidence behind it. With few estimates it is likely to be too narrow."
        )
    if len(kinds) == 2:
        weight = counts_weight(evidence, settings)
        kinds[BOTH] = combined(kinds[COUNTS], kinds[PUBLISHED], weight)
        detail.append(f"The counts weigh {weight:.0%}.")
        if not 0.1 < kinds[COUNTS].median / kinds[PUBLISHED].median < 10:
            warnings.append(
                "The two tables differ more than tenfold. Check that they share a unit."
            )
    rate = list(kinds.values())[-1]
    headline, summary = _headline(evidence, rate)
    detail.insert(0, summary)
    tables = {DISTRIBUTIONS: _distributions(evidence, settings, rate)}
    if evidence.pooled:
        tables[SOURCES] = _sources(evidence)
    return Pooling(
        evidence.unit, kinds, Finding(headline, " ".join(detail), tuple(warnings), tables)
    )


def _headline(evidence: Evidence, rate: Lognormal) -> tuple[str, str]:
    """The answer, and a sentence of further figures."""
    unit, level, pooled = per(evidence.unit), percent(evidence.confidence), evidence.pooled
    low, high = rate.quantile([0.05, 0.95])
    median = f"Median rate {number(rate.median)} {unit}, error factor {number(high / rate.median)}"
    rest = f"{number(rate.mean)}; 90% between {number(low)} and {number(high)}."
    if not pooled or evidence.counts is None or evidence.published:
        return median, f"Mean {rest}"
    if pooled.status == "no_failures":
        most = sources.alone(np.zeros(1), evidence.counts.exposure.sum(), evidence.confidence)[2, 0]
        headline = f"No failures: the rate is at most {number(most)} {unit} ({level} confidence)"
        summary = f"That bound is exact for a common rate. With a prior instead: mean {rest}"
        if pooled.new_source:
            summary += f" A new source's rate may reach {number(pooled.new_source[1])}."
        return headline, summary
    if not pooled.new_source:
        return median, f"Mean {rest}"
    lower, upper = map(number, pooled.new_source)
    return f"A new source's rate is {lower} to {upper} {unit} ({level} range)", f"{median}."


def _plug_in(population: Population, settings: Rates) -> Lognormal:
    if settings.uncertain_median or not population.spread.log_variance:
        return population.predictive
    return population.spread


def _of_counts(evidence: Evidence, settings: Rates) -> tuple[Lognormal, str, list[str]]:
    pooled, frame, warnings = evidence.pooled, evidence.counts, []
    assert pooled and frame is not None
    failures, exposure = frame[["failures", "exposure"]].to_numpy(float).T
    how = f"{counted(failures.sum(), 'failure')} at {counted(len(frame), 'source')}"
    if not pooled.lognormal:
        cause = "one source" if failures.any() else "no failures"
        warning = (
            f"No population can be fitted to {cause}. The distribution shows only how uncertain a "
            "common rate is (from Jeffreys' prior); other plants may differ more."
        )
        return common_rate(failures.sum(), exposure.sum()).predictive, f"{how}.", [warning]
    method, p_value = settings.method, pooled.p_value or 0
    if not pooled.by_moments:
        warnings.append("No source has two failures, so moments cannot give the spread.")
        method = "likelihood" if method == "moments" else method
    spread = pooled.by_moments if pooled.by_moments and method != "likelihood" else pooled.lognormal
    how += f", {_METHODS[method]}. "
    how += "The sources differ" if p_value < 0.05 else "The sources are not shown to differ"
    how += f" (p = {p_value:.2g})."
    if not spread.log_variance:
        how += " The best fit has no spread between sources."
    if pooled.by_moments:
        ratio = float(pooled.lognormal.quantile(0.95) / pooled.by_moments.quantile(0.95))
        if not 0.5 < ratio < 2:
            warnings.append(
                f"Marginal likelihood puts the 95th percentile at {number(ratio)} times that by "
                "moments. Moments are fragile where exposures are few or uneven."
            )
    if method == "averaged" and evidence.averaged:
        return evidence.averaged, how, warnings
    warnings.append(
        "The median, the charts and the probabilities take the fitted spread as known, which makes "
        "them too narrow. Only the range for a new source allows for that."
    )
    return _plug_in(moments.of_counts(spread, failures, exposure), settings), how, warnings


def summary(name: str, distribution: Distribution) -> dict[str, object]:
    low, median, high = distribution.quantile([0.05, 0.5, 0.95])
    figures = {
        "5th percentile": low,
        "Median": median,
        "Mean": distribution.mean,
        "95th percentile": high,
    }
    return {"Distribution": name, **figures, "Error factor": np.sqrt(high / max(low, 1e-300))}


def _distributions(evidence: Evidence, settings: Rates, rate: Lognormal) -> pd.DataFrame:
    named: dict[str, Lognormal | Gamma | None] = {"In use": rate}
    named |= {
        f"{kind}, plug-in by moments (Shim and Yim)": d
        for kind, d in by_moments(evidence, settings).items()
    }
    if evidence.pooled:
        named["Counts, lognormal by likelihood"] = evidence.pooled.lognormal
        named["Counts, gamma by likelihood"] = evidence.pooled.gamma
    return pd.DataFrame(
        [summary(name, d) | {"Parameters": _parameters(d)} for name, d in named.items() if d]
    )


def _parameters(distribution: Lognormal | Gamma) -> str:
    if isinstance(distribution, Gamma):
        return f"shape {distribution.shape:.4g}, rate {distribution.rate:.4g}"
    return (
        f"log variance {given(distribution.log_variance)}"
        if distribution.log_variance
        else "no spread"
    )


def _sources(evidence: Evidence) -> pd.DataFrame:
    pooled, frame = evidence.pooled, evidence.counts
    assert pooled and frame is not None
    raw = sources.alone(frame.failures.to_numpy(), frame.exposure.to_numpy(), evidence.confidence)
    names = ("Raw rate", "Raw low", "Raw high", "Pooled rate", "Pooled low", "Pooled high")
    columns = dict(zip(names, [*raw, pooled.mean, pooled.lower, pooled.upper]))
    return frame.rename(columns=str.capitalize).assign(**columns)
