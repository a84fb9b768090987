"""Posterior means for a batch, on a grid that its datasets share.

One matrix product then gives every likelihood. Each dataset is checked against the grid, and those
that it does not hold or resolve get another.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from reliability.numerics import Array, single
from reliability.oneshot.bayes.priors import WeibullPrior
from reliability.oneshot.bayes.quadrature import (
    MOST_ON_THE_RIM,
    fine_grid,
    grid,
    log_cell,
    root_range,
)
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.trials import Trials

Features = Callable[[Array, Array], Array]
# A share of the average dataset, whose posterior is wide enough; then rows and columns.
_USUAL, _WIDE = (1 / 4, 40, 40), (1 / 200, 56, 100)
_MOST_STRAYS = 100  # that are worth trying on the wide grid
_MOST_RISE = 55  # in log mass, from the average's peak: single precision overflows beyond it
_DATASETS_PER_CHUNK = 64


def posterior_means(batch: Trials, prior: WeibullPrior, features: Features) -> Array:
    """For each dataset, the posterior mean of `features(level, shape)`, which is (nodes, any)."""
    if len(batch.failed) == 1:
        level, shape, weight = fine_grid(batch.with_failed(batch.failed[0]), prior)
        kept = weight > 1e-14
        values = features(level[kept], np.broadcast_to(shape, level.shape)[kept])
        return weight[kept][None] @ values

    means, missed = _on_one_grid(batch, prior, features, *_USUAL)
    if 0 < len(missed) <= _MOST_STRAYS:
        means[missed], still = _on_one_grid(batch.pick(missed), prior, features, *_WIDE)
        missed = missed[still]
    missed = missed[np.argsort(batch.failed[missed].sum(axis=1), kind="stable")]
    for rows in np.array_split(missed, 2):
        if rows.size:
            means[rows] = posterior_means(batch.pick(rows), prior, features)
    return means


def _on_one_grid(
    batch: Trials, prior: WeibullPrior, features: Features, share: float, rows: int, columns: int
) -> tuple[Array, Array]:
    """The means, and the datasets for which they are not to be trusted."""
    average = batch.with_failed(batch.failed.mean(axis=0))
    outline = Trials(batch.age, batch.tested * share, average.failed * share, centre=batch.centre)
    outline = outline.grouped(6)
    level, shape = grid(outline, prior, root_range(outline, prior), rows, columns)
    terms = _log_terms(average, prior, level, shape)
    values = np.hstack([_checks(rows, columns), features(level.ravel(), shape.repeat(columns))])
    values = single(np.where(np.abs(values) < 1e-15, 0, values))
    surplus = batch.aged().failed - average.aged().failed
    counts = single(np.column_stack([surplus, np.ones(len(surplus))]))
    sums = np.empty((len(counts), values.shape[1]))
    for first in range(0, len(counts), _DATASETS_PER_CHUNK):
        part = slice(first, first + _DATASETS_PER_CHUNK)
        log = counts[part] @ terms
        sums[part] = np.exp(log.clip(-45, _MOST_RISE, out=log), out=log) @ values
    overflows = sums[:, 0] > np.exp(_MOST_RISE - 1)
    sums /= sums[:, :1]
    ripple = np.maximum(np.hypot(sums[:, 2], sums[:, 3]), np.hypot(sums[:, 4], sums[:, 5]))
    sound = ~overflows & (sums[:, 1] <= MOST_ON_THE_RIM) & (ripple <= 0.05)
    return sums[:, 6:], np.flatnonzero(~sound)


def _log_terms(average: Trials, prior: WeibullPrior, level: Array, shape: Array) -> Array:
    """What one more failure at each age adds at each node, and then the average's log mass there.

    All are measured from the average's peak, which makes single precision ample.
    """
    aged = average.aged()
    z = level + np.multiply.outer(np.log(aged.age) - aged.centre, shape)
    log_pass = np.maximum(WEIBULL.log_pass(z), -1e4).reshape(len(z), -1)
    log_odds = WEIBULL.log_fail(z).reshape(len(z), -1) - log_pass
    log_mass = (prior.log_density(level, shape, aged.centre) + log_cell(level, shape)).ravel()
    log_mass = log_mass + aged.tested @ log_pass + aged.failed @ log_odds
    terms = np.vstack([log_odds, log_mass])
    return single(np.maximum(terms - terms[:, log_mass.argmax(), None], -1e30))


@cache
def _checks(rows: int, columns: int) -> Array:
    """Columns that sum the total, the mass on the rim, and waves three nodes long each way."""
    row, column = (index.ravel() for index in np.indices((rows, columns)))
    rim = (row % (rows - 1) == 0) | (column % (columns - 1) == 0)
    waves = [wave(2 * np.pi / 3 * index) for index in (row, column) for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(len(row)), rim, *waves])
