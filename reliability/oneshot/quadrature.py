"""Grids that follow the Weibull posterior, for one dataset or shared by a batch.

A grid has one row for each shape, evenly spaced in shape ** (1/4). Each row has its own evenly
spaced levels (ln(-ln R) at the central age), so a narrow or slanting posterior is covered as well
as a wide one. The trapezoid rule on such a grid converges geometrically.
"""

from collections.abc import Callable

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.families import WEIBULL
from reliability.oneshot.priors import WeibullPrior
from reliability.oneshot.spans import weibull_ageing
from reliability.oneshot.trials import Trials

_DROP = 15.0  # a grid ends where the log density has fallen this far
_ROOT_RANGE = (0.02, 10.0)  # of shape ** (1/4)
_PROBES = np.linspace(0, 1, 24)
_CELLS_PER_CHUNK = 200_000
_SHARED_SIZE = (40, 56)
_MOST_ON_THE_RIM = 1e-5
Features = Callable[[Array, Array], Array]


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
    if outline is not trials and weight.sum() - weight[1:-1, 1:-1].sum() > _MOST_ON_THE_RIM:
        return _outlined_grid(trials, trials, prior)  # grouping moved a very narrow posterior
    return level, shape, weight


def _outlined_grid(
    trials: Trials, outline: Trials, prior: WeibullPrior
) -> tuple[Array, Array, Array]:
    ends = _root_range(outline, prior)
    level, shape = _grid(outline, prior, ends, 96, 80)
    weight = _weights(trials, prior, level, shape)
    # Seen from an age far from the data, thin rows slide past each other; add rows to overlap.
    mass = weight.sum(axis=1)
    slide = np.abs(np.gradient(level.mean(axis=1))) + 4 * np.gradient(shape[:, 0])
    gap = mass @ (slide / np.ptp(level, axis=1)) * 11
    if gap > 1.2:
        level, shape = _grid(outline, prior, ends, int(min(96 * gap, 3000)), 64)
        weight = _weights(trials, prior, level, shape)
    return level, shape, weight


def posterior_means(batch: Trials, prior: WeibullPrior, features: Features) -> Array:
    """For each dataset, the posterior mean of `features(level, shape)`, which is (nodes, any).

    The batch shares a grid, so that one matrix product gives every likelihood. Datasets that the
    grid does not hold or resolve are split off and get another.
    """
    if len(batch.failed) == 1:
        level, shape, weight = fine_grid(batch.with_failed(batch.failed[0]), prior)
        kept = weight > 1e-14
        values = features(level[kept], np.broadcast_to(shape, level.shape)[kept])
        return weight[kept][None] @ values

    # A quarter of the average dataset has a posterior wide enough to cover most of the batch.
    typical = Trials(batch.age, batch.tested / 4, batch.failed.mean(axis=0) / 4, None, batch.centre)
    level, shape = _grid(typical, prior, _root_range(typical, prior), *_SHARED_SIZE)
    base = (prior.log_density(level, shape, batch.centre) + _log_cell(level, shape)).ravel()
    nodes = level.ravel(), np.broadcast_to(shape, level.shape).ravel()
    aged = batch.aged()
    z = nodes[0] + np.outer(np.log(aged.age) - batch.centre, nodes[1])
    log_pass = np.maximum(WEIBULL.log_pass(z), -1e4)
    terms = np.vstack([WEIBULL.log_fail(z) - log_pass, base + aged.tested @ log_pass])
    columns = np.hstack([_shared_checks(), features(*nodes)])
    # Single precision is ample once the peak is taken out, and twice as fast.
    columns = np.where(np.abs(columns) < 1e-15, 0, columns).astype(np.float32)
    counts = np.column_stack([aged.failed, np.ones(len(aged.failed))])
    sums = np.empty((len(counts), columns.shape[1]))
    for first in range(0, len(counts), 64):
        log = counts[first : first + 64] @ terms
        log = (log - log.max(axis=1, keepdims=True)).astype(np.float32)
        sums[first : first + 64] = np.exp(np.maximum(log, -45, out=log), out=log) @ columns
    sums /= sums[:, :1]
    means = sums[:, 6:]
    ripple = np.maximum(np.hypot(sums[:, 2], sums[:, 3]), np.hypot(sums[:, 4], sums[:, 5]))
    missed = np.flatnonzero((sums[:, 1] > _MOST_ON_THE_RIM) | (ripple > 0.05))
    missed = missed[np.argsort(batch.failed[missed].sum(axis=1), kind="stable")]
    for rows in np.array_split(missed, 2):
        if rows.size:
            means[rows] = posterior_means(batch.with_failed(batch.failed[rows]), prior, features)
    return means


def _shared_checks() -> Array:
    """Columns that sum the total, the mass on the rim, and waves three nodes long each way."""
    row, column = (index.ravel() for index in np.indices(_SHARED_SIZE))
    rim = (row % (_SHARED_SIZE[0] - 1) == 0) | (column % (_SHARED_SIZE[1] - 1) == 0)
    waves = [wave(2 * np.pi / 3 * index) for index in (row, column) for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(len(row)), rim, *waves])


def _weights(trials: Trials, prior: WeibullPrior, level: Array, shape: Array) -> Array:
    log = log_posterior(trials, prior, level, shape) + _log_cell(level, shape)
    weight = np.exp(log - log.max())
    return weight / weight.sum()


def _log_cell(level: Array, shape: Array) -> Array:
    """Each row's cell area in (level, ln shape), up to a constant."""
    return np.log(level[:, -1:] - level[:, :1]) - np.log(shape) / 4


def _grid(
    trials: Trials, prior: WeibullPrior, ends: tuple[float, float], rows: int, columns: int
) -> tuple[Array, Array]:
    shape = np.linspace(*ends, rows)[:, None] ** 4
    low, high, _ = _level_ranges(trials, prior, shape)
    return np.linspace(low, high, columns, axis=1), shape


def _root_range(trials: Trials, prior: WeibullPrior) -> tuple[float, float]:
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
