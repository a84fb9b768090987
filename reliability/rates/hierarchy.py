"""The range of one more source's rate, averaged over every lognormal that the counts allow."""

import numpy as np
from scipy.special import ndtr

from reliability.numerics import Array, bisect, maximize
from reliability.rates.marginal import lognormal_loglik

_PRIOR_SCALE = 2.5  # of sigma's half-normal prior
_CELLS_PER_CHUNK = 1000
_ROWS, _STEPS = 14, np.linspace(-2.2, 2.2, 15)


def new_source(failures: Array, exposure: Array, confidence: float) -> tuple[float, float]:
    """With no failures the range is one-sided."""
    common = max(failures.sum(), 0.5) / exposure.sum()
    level, sigma, mass = _posterior(failures, common * exposure)
    # Each node stands for a stretch of levels, which smooths the steps where the spread is tiny.
    sigma = np.hypot(sigma[:, None], np.gradient(level, axis=1) / np.sqrt(12))
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    if not failures.any():
        tails[1] = confidence

    def excess(x: Array) -> Array:
        below = ndtr((x[:, None, None] - level) / sigma)
        return np.sum(below * mass, axis=(1, 2)) / mass.sum() - tails

    lower, upper = common * np.exp(bisect(excess, [-60, -60], 60))
    return float(lower if failures.any() else 0), float(upper)


def _posterior(failures: Array, expected: Array) -> tuple[Array, Array, Array]:
    """Levels of the log median (rows, columns), each row's sigma, and each node's mass.

    The prior is flat in the level. With no failures that has no posterior, so it is Jeffreys'.
    """

    def log_posterior(level: Array, spread: Array) -> Array:
        parts = min(level.size * len(failures) // _CELLS_PER_CHUNK + 1, len(level))
        chunks = zip(np.array_split(level, parts), np.array_split(spread, parts))
        log = np.vstack([lognormal_loglik(failures, expected, *chunk) for chunk in chunks])
        log += spread - (np.exp(spread) / _PRIOR_SCALE) ** 2 / 2
        return log if failures.any() else log + level / 2

    def peaks(spread: Array, start: Array) -> tuple[Array, Array, Array]:
        level, height = maximize(
            lambda points, rows: log_posterior(points[..., 0], spread[rows]), start, -40, 40
        )
        width = np.sum(1 / (np.exp(2 * spread) + 1 / expected), axis=1, keepdims=True) ** -0.5
        return level, width, height + np.log(width[:, 0])

    wide = np.linspace(-8, 2, _ROWS)
    level, _, height = peaks(wide[:, None], np.zeros((_ROWS, 1)))
    kept = np.flatnonzero(height > height.max() - 5)
    spread = np.linspace(wide[max(kept[0] - 1, 0)], wide[min(kept[-1] + 1, _ROWS - 1)], 2 * _ROWS)
    level, width, _ = peaks(spread[:, None], np.interp(spread, wide, level[:, 0])[:, None])
    level = level + width * 1.5 * np.sinh(_STEPS)
    log = log_posterior(level, spread[:, None])
    return level, np.exp(spread), np.exp(log - log.max()) * width * np.cosh(_STEPS)
