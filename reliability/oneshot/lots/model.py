"""Lots that share a Weibull shape and a steady share of duds, with normal log scales.

A round's cumulative hazard, -ln R, is the duds' plus its lot's Weibull. A population is (level,
ln shape, spread, duds): the log of a lot's Weibull hazard at the central age is normal with mean
`level` and standard deviation `spread`, which is the shape times that of the log scale. With
several temperatures a fifth number follows: the log of the hottest one's acceleration over the
coolest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import chdtrc

from reliability.errors import require
from reliability.numerics import Array, log_sum_exp, maximize
from reliability.oneshot.fitting.curves import HELD_SHAPES
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.spans import weibull_ageing
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Trials, checked, pool

LEAST_LOTS, MOST_LOTS = 3, 5000
NODES, _NODE_STEP = np.arange(-8.0, 7), 0.85  # in widths of a lot's posterior, from its mode
_MOST_AGES, _CELLS_PER_CHUNK = 200, 150_000
_LOG_SHAPES = np.log(HELD_SHAPES)
_LEAST_HAZARD = 1e-300
LevelPrior = Callable[[Array], tuple[Array, Array, Array]]
"""At levels shaped (lots, curves, nodes): the log density, its slope, and minus its curvature."""


@dataclass(frozen=True)
class LotCounts:
    """Rows of counts from stored rounds; `lot` numbers each row's lot, from 0 to `count` - 1.

    `heat` is as in the Arrhenius model, for rows from several temperatures. `since` is the age at
    which a row's failed units were last seen sound, for inspections.
    """

    lot: Array
    age: Array
    tested: Array
    failed: Array
    count: int
    heat: Array | None = None
    since: Array | None = None

    @cached_property
    def pooled(self) -> Trials:
        return pool(self.age, self.tested, self.failed, self.since)

    @property
    def confounded(self) -> bool:
        """Whether there are several lots and temperatures, and no lot was tested at two."""
        if self.heat is None or self.count < 2:
            return False
        return len(np.unique(np.column_stack([self.lot, self.heat]), axis=0)) == self.count

    def warmth(self, heat: ArrayLike) -> Array:
        """Heat measured from the rounds' mean, in units of its range."""
        assert self.heat is not None
        return np.subtract(heat, np.average(self.heat, weights=self.tested)) / np.ptp(self.heat)

    @cached_property
    def _tables(self) -> tuple[Array, sparse.csr_array, sparse.coo_array]:
        """Distinct cells, and the passes and failures by lot and cell. Many ages are grouped.

        A cell is a centred log age, a warmth, and the log age at which its span starts. An
        inspected unit that failed also counts as a pass at that start.
        """
        grid = np.log(self.pooled.grouped(_MOST_AGES).age)
        nearest = grid[np.searchsorted((grid[1:] + grid[:-1]) / 2, np.log(self.age))]
        warmth = np.zeros(len(nearest)) if self.heat is None else self.warmth(self.heat)
        rows = np.column_stack([nearest - self.pooled.centre, warmth, nearest - np.inf])
        lot, passes, failures = self.lot, self.tested - self.failed, self.failed
        if self.since is not None and (seen := (self.since > 0) & (self.failed > 0)).any():
            rows[seen, 2] = rows[seen, 0] + np.log(self.since[seen] / self.age[seen])
            rows = np.vstack([rows, rows[seen][:, [2, 1, 0]] - [0, 0, np.inf]])
            lot, passes = np.r_[lot, lot[seen]], np.r_[passes, failures[seen]]
            failures = np.r_[failures, 0 * failures[seen]]
        cells, column = np.unique(rows, axis=0, return_inverse=True)
        passed, failed = (
            sparse.csr_array((counts, (lot, column.ravel())), (self.count, len(cells)))
            for counts in (passes, failures)
        )
        failed.eliminate_zeros()
        return cells, passed, failed.tocoo()

    @cached_property
    def _failures_by_lot(self) -> sparse.csr_array:
        """Sums a term of each cell with failures into its lot, once for each failure."""
        failed = self._tables[2]
        cells = (failed.row, np.arange(failed.nnz))
        return sparse.csr_array((failed.data, cells), (self.count, failed.nnz))

    def nodes(self, population: Array, shift: Array) -> tuple[Array, Array]:
        """`nodes_under` the normal distribution of each population."""
        level, shape = population[:, :1], np.exp(population[:, 1])
        spread = np.maximum(np.abs(population[:, 2:3]), 1e-6)

        def normal(levels: Array) -> tuple[Array, Array, Array]:
            score = (levels - level) / spread
            return (
                -(score**2) / 2 - np.log(spread * np.sqrt(2 * np.pi)),
                -score / spread,
                spread**-2,
            )

        acceleration = 0.0 if self.heat is None else population[:, 4]
        return self.nodes_under(normal, level.T, shape, shift, population[:, 3], acceleration)

    def nodes_under(
        self,
        prior: LevelPrior,
        start: Array,
        shape: Array,
        shift: Array,
        duds: Array | float = 0.0,
        acceleration: Array | float = 0.0,
    ) -> tuple[Array, Array]:
        """Each lot's level at its quadrature nodes, and the log of likelihood times weight there.

        Both are (lots, shapes, nodes). `shift` moves each shape's nodes, in steps.
        """
        cells, passed, failed = self._tables
        ageing = cells[:, :2] @ np.array([shape, shape * acceleration])
        exposure, ageing = passed @ np.exp(np.minimum(ageing, 200)), ageing[failed.col]
        if self.since is not None:
            ageing = weibull_ageing(cells[failed.col, 2:], cells[failed.col, :1], shape)
        # A unit that was once seen sound is no dud.
        steady = np.isinf(cells[failed.col, 2:]) * duds + _LEAST_HAZARD
        by_lot, mode = self._failures_by_lot, start + np.zeros(exposure.shape)
        for _ in range(60):
            slope, bend, sag = _failure_terms(mode[failed.row] + ageing, steady)
            _, prior_slope, prior_bend = (part[..., 0] for part in prior(mode[..., None]))
            hazard = exposure * np.exp(np.minimum(mode, 200))
            steepest = hazard + by_lot @ bend + prior_bend
            # Duds can bend the log-likelihood upwards, where Newton's step would lead astray.
            curvature = np.maximum(steepest - by_lot @ sag, steepest / 2)
            step = (by_lot @ slope - hazard + prior_slope) / curvature
            mode += np.clip(step, -1.5, 1)
            if np.max(step**2 * curvature) < 1e-2:
                break
        width = _NODE_STEP / np.sqrt(curvature)
        levels = mode[..., None] + width[..., None] * (NODES + shift[:, None])
        worn = -WEIBULL.log_pass(levels[failed.row] + ageing[..., None])
        terms = np.log(-np.expm1(-worn - steady[..., None]))
        log = (by_lot @ terms.reshape(failed.nnz, levels[0].size)).reshape(levels.shape)
        log += exposure[..., None] * WEIBULL.log_pass(levels) + prior(levels)[0]
        return levels, log + (np.log(width) - passed.sum(axis=1)[:, None] * duds)[..., None]

    def chunks(self, count: int) -> list[Array]:
        cells = count * (self.count + self._tables[2].nnz) * len(NODES)
        return np.array_split(np.arange(count), min(-(-cells // _CELLS_PER_CHUNK), count))

    def loglik(self, population: Array) -> Array:
        """With the lots' own levels integrated out; the populations may have any leading axes."""
        flat = population.reshape(-1, population.shape[-1])
        parts = (self.nodes(flat[rows], 0.0 * rows)[1] for rows in self.chunks(len(flat)))
        totals = [log_sum_exp(log).sum(axis=0) for log in parts]
        return np.concatenate(totals).reshape(population.shape[:-1])


def _failure_terms(z: Array, steady: Array) -> tuple[Array, Array, Array]:
    """Of one failure's log-likelihood in z: the slope, and the parts that bend it down and up."""
    worn = -WEIBULL.log_pass(z)
    hazard = worn + steady
    share, ratio = worn / hazard, hazard / -np.expm1(-hazard)
    slope = share * (ratio - hazard)
    return slope, slope * share * (ratio - 1), slope * (1 - share)


def stored_lots(
    lot: ArrayLike,
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    heat: Array | None = None,
    since: ArrayLike | None = None,
) -> LotCounts:
    """The lots from which stored rounds were tested. `lot` holds each row's name or number."""
    ages, rounds, failures = checked(age, tested, failed)
    names = np.asarray(lot, object)
    require(names.shape == ages.shape, "Give one lot for each row.")
    texts = names.astype(str)
    blank = pd.isna(names) | (np.strings.strip(texts) == "")
    require(not blank.any(), "Row {row}: the lot is blank.", row=blank.argmax() + 1)
    used = (ages > 0) & (rounds > 0)
    distinct, number = np.unique(texts[used], return_inverse=True)
    heat = None if heat is None else heat[used]
    seen = None if since is None else np.asarray(since, float)[used]
    return LotCounts(number, ages[used], rounds[used], failures[used], len(distinct), heat, seen)


@dataclass(frozen=True)
class Spread:
    """The maximum-likelihood population with no duds, and the p-value of all lots being alike.

    `sigma` is the standard deviation of the log scale. NaN where there is no maximum.
    """

    scale: float = np.nan
    shape: float = np.nan
    sigma: float = np.nan
    loglik: float = np.nan
    p_value: float = np.nan


def fit_spread(lots: LotCounts) -> Spread:
    curves, status = LifeModel().best(lots.pooled.batch())
    if lots.count < LEAST_LOTS or status[0] not in (Status.OK, Status.NOT_INCREASING):
        return Spread()
    start = np.array([[curves.level[0], np.log(curves.shape[0]), 0.5]])
    box = [-60, _LOG_SHAPES[0], -8], [60, _LOG_SHAPES[1], 8]

    def loglik(points: Array) -> Array:
        return lots.loglik(np.insert(points, 3, 0, axis=-1))

    (point,), (height,) = maximize(lambda points, rows: loglik(points), start, *box)
    if lots.pooled.spans:  # their likelihood here lacks a constant
        height += curves.loglik[0] - loglik(start * [1, 1, 0])[0]
    ratio = 2 * (height - curves.loglik[0])
    if ratio < 1e-4:
        point, height, ratio = start[0] * [1, 1, 0], curves.loglik[0], 0.0
    # With no spread the ratio is 0 half of the time, and chi-square otherwise.
    p_value = float(chdtrc(1, ratio) / 2) if ratio else 1.0
    if not (_LOG_SHAPES[0] + 1e-6 < point[1] < _LOG_SHAPES[1] - 1e-6 and abs(point[2]) < 8):
        return Spread(p_value=p_value)
    shape = np.exp(point[1])
    return Spread(
        np.exp(lots.pooled.centre - point[0] / shape), shape, abs(point[2]) / shape, height, p_value
    )
