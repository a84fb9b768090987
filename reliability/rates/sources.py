"""Each source's own rate: alone, and after borrowing strength from the others."""

import numpy as np
from scipy.special import gammainc, gammaincinv

from reliability.numerics import Array, bisect
from reliability.rates.marginal import Gamma, expected_counts, gamma_loglik

_DRAWS, _STRIDE = 144, 89  # a Fibonacci lattice
_SPREAD_PRIOR = 1.5  # the coefficient of variation between sources is half-normal with this scale


def alone(failures: Array, exposure: Array, confidence: float) -> Array:
    """Rows of rate and exact limits. Without a failure the interval is one-sided."""
    tail = (1 - confidence) / 2
    lower = np.where(failures > 0, gammaincinv(np.maximum(failures, 1), tail), 0)
    upper = gammaincinv(failures + 1, np.where(failures > 0, 1 - tail, confidence))
    return np.array([failures, lower, upper]) / exposure


def pooled(failures: Array, exposure: Array, gamma: Gamma | None, confidence: float) -> Array:
    """Rows of mean and limits.

    The mean takes the fitted gamma as the prior. The limits average over all gammas that the counts
    allow, so they stay honest where the fitted spread is zero.
    """
    common, expected = failures.sum() / exposure.sum(), expected_counts(failures, exposure)
    mean = (
        (gamma.shape + failures) / (gamma.rate + exposure)
        if gamma
        else np.full(len(failures), common)
    )
    level, spread = _plausible_gammas(failures, expected)
    shape = np.exp(-2 * spread)
    shapes, rates = shape + failures[:, None], shape / np.exp(level) + expected[:, None]
    tails = np.array([[1 - confidence], [1 + confidence]]) / 2
    centre = np.log(mean / common) + 0 * tails

    def excess(x: Array) -> Array:
        return (
            gammainc(shapes, rates * np.exp(centre + np.sinh(x) / 100)[..., None]).mean(axis=-1)
            - tails
        )

    limits = mean * np.exp(np.sinh(bisect(excess, -9 + 0 * centre, 9, 16)) / 100)
    return np.array([mean, np.minimum(limits[0], mean), np.maximum(limits[1], mean)])


def _plausible_gammas(failures: Array, expected: Array) -> tuple[Array, Array]:
    """Evenly weighted points of the posterior of (level, spread), flat in the level a priori."""
    spread, steps = np.linspace(-9, 1.8, 40), np.sinh(np.linspace(-3, 3.5, 53))
    for zoomed in (False, True):
        weight = 1 / (np.exp(2 * spread)[:, None] + 1 / expected)
        centre = np.log(np.sum(weight * failures / expected, axis=1) / weight.sum(axis=1))
        level = centre[:, None] + steps / np.sqrt(weight.sum(axis=1))[:, None]
        log = gamma_loglik(failures, expected, level, spread[:, None])
        log += (spread - (np.exp(spread) / _SPREAD_PRIOR) ** 2 / 2)[:, None]
        mass = np.exp(log - log.max()) * np.gradient(level, axis=1)
        if not zoomed:
            kept = spread[mass.sum(axis=1) > 1e-4 * mass.sum()]
            spread = np.linspace(kept[0] - 0.3, kept[-1] + 0.3, 40)
    shares = (np.arange(_DRAWS) + 0.5) / _DRAWS
    rows = np.searchsorted(mass.sum(axis=1).cumsum() / mass.sum(), shares)
    below = (mass.cumsum(axis=1) - mass / 2)[rows] / mass.sum(axis=1)[rows, None]
    others = shares[np.arange(_DRAWS) * _STRIDE % _DRAWS]
    return np.array([np.interp(*row) for row in zip(others, below, level[rows])]), spread[rows]
