"""Grids that follow the Weibull posterior.

A grid has one row for each shape, evenly spaced in shape ** (1/4). Each row has its own evenly
spaced levels (ln(-ln R) at the central age), so a narrow or slanting posterior is covered as well
as a wide one. The trapezoid rule on such a grid converges geometrically.
"""

from collections.abc import Callable

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.bayes.priors import WeibullPrior
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.spans import weibull_ageing
from reliability.oneshot.fitting.trials import Trials

_DROP = 15.0  # a grid ends where the log density has fallen this far
_ROOT_RANGE = (0.02, 10.0)  # of shape ** (1/4)
_PROBES = np.linspace(0, 1, 24)
_CELLS_PER_CHUNK = 200_000
MOST_ON_THE_RIM = 1e-5
"""A grid with more of the mass on its outermost nodes does not hold the posterior."""


def log_posterior(trials: Trials, prior: WeibullPrior, level: Array, shape: Array) -> Array:
    """Over (level, ln shape), up to a constant. `level` is (rows, columns), `shape` (rows, 1)."""
    aged = trials.aged()
    log_age = np.log(aged.age) - trials.centre
    total = prior.log_density(level, shape, trials.centre)
    passed, log_passed = aged.passed, log_age
    failed, log_left, log_right = aged.unseen, None, log_age
    if spans := aged.spans:
        ends = np.log([spans.left, spans.right]) - trials.centre
        passed, log_passed = np.r_[passed, spans.count], np.r_[log_age, ends[0]]
        failed, log_right = np.r_[failed, spans.count], np.r_[log_age, ends[1]]
        log_left = np.r_[log_age - np.inf, ends[0]]
    if (some := passed > 0).any():
        # The passes' term factorises, so it costs one sum a row.
        oldest = log_passed[some].max()
        exposure = np.exp(shape * (log_passed[some] - oldest)) @ passed[some]
        total = total + WEIBULL.log_pass(level + shape * oldest + np.log(exposure)[:, None])
    failing = np.flatnonzero(failed)
    size = max(_CELLS_PER_CHUNK // level.size, 1)
    for first in range(0, len(failing), size):
        ages = failing[first : first + size]
        if log_left is None:
            ageing = shape[..., None] * log_right[ages]
        else:
            ageing = weibull_ageing(log_left[ages], log_right[ages], shape[..., None])
        total = total + WEIBULL.log_fail(level[..., None] + ageing) @ failed[ages]
    return total


def fine_grid(trials: Trials, prior: WeibullPrior) -> tuple[Array, Array, Array]:
    """Level (rows, columns), shape (rows, 1), and each node's share of the posterior."""
    outline = trials.grouped(200)
    level, shape, weight = _outlined_grid(trials, outline, prior)
    if outline is not trials and weight.sum() - weight[1:-1, 1:-1].sum() > MOST_ON_THE_RIM:
        return _outlined_grid(trials, trials, prior)  # grouping moved a very narrow posterior
    return level, shape, weight


def _outlined_grid(
    trials: Trials, outline: Trials, prior: WeibullPrior
) -> tuple[Array, Array, Array]:
    ends = root_range(outline, prior)
    level, shape = grid(outline, prior, ends, 96, 80)
    weight = _weights(trials, prior, level, shape)
    # Seen from an age far from the data, thin rows slide past each other; add rows to overlap.
    mass = weight.sum(axis=1)
    slide = np.abs(np.gradient(level.mean(axis=1))) + 4 * np.gradient(shape[:, 0])
    gap = mass @ (slide / np.ptp(level, axis=1)) * 11
    if gap > 1.2:
        level, shape = grid(outline, prior, ends, int(min(96 * gap, 3000)), 64)
        weight = _weights(trials, prior, level, shape)
    return level, shape, weight


def _weights(trials: Trials, prior: WeibullPrior, level: Array, shape: Array) -> Array:
    log = log_posterior(trials, prior, level, shape) + log_cell(level, shape)
    weight = np.exp(log - log.max())
    return weight / weight.sum()


def log_cell(level: Array, shape: Array) -> Array:
    """Each row's cell area in (level, ln shape), up to a constant."""
    return np.log(level[:, -1:] - level[:, :1]) - np.log(shape) / 4


def grid(
    trials: Trials, prior: WeibullPrior, ends: tuple[float, float], rows: int, columns: int
) -> tuple[Array, Array]:
    shape = np.linspace(*ends, rows)[:, None] ** 4
    low, high, _ = _level_ranges(trials, prior, shape)
    return np.linspace(low, high, columns, axis=1), shape


def root_range(trials: Trials, prior: WeibullPrior) -> tuple[float, float]:
    def log_mass(roots: Array) -> Array:
        low, high, peak = _level_ranges(trials, prior, roots.T**4)
        return (peak + np.log((high - low) / roots[0]))[None]

    low, high, _ = _zoom(log_mass, np.array(_ROOT_RANGE[:1]), np.array(_ROOT_RANGE[1:]))
    return low[0], high[0]


def _level_ranges(trials: Trials, prior: WeibullPrior, shape: Array) -> tuple[Array, Array, Array]:
    reach = 60 + 40 * shape[:, 0]
    return _zoom(lambda level: log_posterior(trials, prior, level, shape), -reach, reach)


def _zoom(log: Callable[[Array], Array], low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Narrow each range to where its one-peaked function is within _DROP of the peak."""
    last = len(_PROBES) - 1
    for _ in range(12):
        width = high - low
        values = log(low[:, None] + width[:, None] * _PROBES)
        peak = values.max(axis=1)
        # The relative term matters only far from the peak, where rounding swamps the drop.
        inside = values >= (peak - _DROP - 1e-13 * np.abs(peak))[:, None]
        first = np.maximum(inside.argmax(axis=1) - 1, 0)
        final = np.minimum(last - inside[:, ::-1].argmax(axis=1) + 1, last)
        low, high = low + width * _PROBES[first], low + width * _PROBES[final]
        if ((final - first > 0.6 * last) | (peak < peak.max() - 1e9)).all():
            break
    return low, np.maximum(high, low + 1e-12 * np.abs(low)), peak
