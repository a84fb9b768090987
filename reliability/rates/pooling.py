"""Everything that counts of failures say about a population of rates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtri

from reliability.errors import require, require_confidence
from reliability.numerics import Array
from reliability.rates import hierarchy, marginal, moments, sources
from reliability.rates.lognormal import Lognormal
from reliability.rates.marginal import Gamma

MOST_SOURCES = 2000


@dataclass(frozen=True)
class PooledRates:
    """`status` is "ok", "no_spread", "one_source" or "no_failures". What cannot be fitted is None.

    `mean`, `lower` and `upper` give each source's rate; `p_value` tests that all share one rate.
    `new_source` is the (lower, upper) range of one more source's rate.
    """

    status: str
    by_moments: Lognormal | None
    lognormal: Lognormal | None
    gamma: Gamma | None
    p_value: float | None
    mean: Array
    lower: Array
    upper: Array
    new_source: tuple[float, float] | None


def pool_rates(failures: ArrayLike, exposure: ArrayLike, *, confidence: float = 0.9) -> PooledRates:
    """Fit the spread of a rare failure rate between sources, and predict a new source's rate.

    Parameters
    ----------
    failures, exposure
        For each source: its failures, and the time or the demands in which they came.
    confidence
        Of the ranges and intervals.

    Returns
    -------
    PooledRates
        With `status`, the range `new_source`, the fits `by_moments`, `lognormal` and `gamma`, the
        `p_value` of all sources being alike, and each source's `mean`, `lower` and `upper`.

    Examples
    --------
    >>> lower, upper = pool_rates([48, 35, 45, 54], [4959, 4781, 5010, 4770]).new_source
    >>> bool(lower < 182 / 19520 < upper)
    True
    """
    require_confidence(confidence)
    count, time = np.asarray(failures, float), np.asarray(exposure, float)
    require(
        count.ndim == 1 and count.size and count.shape == time.shape,
        "Give one count and one exposure for each source.",
    )
    require(len(count) <= MOST_SOURCES, "The limit is {most:,} sources.", most=MOST_SOURCES)
    require(
        np.all(np.isfinite(count) & (count >= 0) & (count == np.floor(count))),
        "Failures must be whole numbers, 0 or more.",
    )
    require(np.all(np.isfinite(time) & (time > 0)), "Each exposure must be a number above 0.")
    new_source = hierarchy.new_source(count, time, confidence) if len(count) > 1 else None
    if len(count) == 1 or not count.any():
        status = "one_source" if count.any() else "no_failures"
        mean, lower, upper = sources.alone(count, time, confidence)
        return PooledRates(status, None, None, None, None, mean, lower, upper, new_source)
    gamma, population = marginal.fit_gamma(count, time), moments.from_counts(count, time)
    mean, lower, upper = sources.pooled(count, time, gamma, confidence)
    return PooledRates(
        "ok" if gamma else "no_spread",
        population.spread if population else None,
        marginal.fit_lognormal(count, time),
        gamma,
        marginal.same_rate_p_value(count, time),
        mean,
        lower,
        upper,
        new_source,
    )


def common_rate(failures: float, exposure: float) -> moments.Population:
    """Where no spread can be fitted: a lognormal with the median and the 95th percentile of
    Jeffreys' posterior for a single rate."""
    median, high = gammaincinv(failures + 0.5, [0.5, 0.95]) / exposure
    return moments.Population(
        Lognormal(float(median), 0.0), float(np.log(high / median) / ndtri(0.95)) ** 2
    )
