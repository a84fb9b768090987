"""Lots that share a Weibull shape, and whose log scales are normally distributed.

A population is (level, ln shape, spread): a lot's ln(-ln R) at the central age is normal with mean
`level` and standard deviation `spread`, which is the shape times that of the log scale.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import chdtrc, logsumexp, stdtrit

from reliability.numerics import Array, hessian, maximize, sobol_points
from reliability.oneshot.curves import HELD_SHAPES
from reliability.oneshot.families import WEIBULL
from reliability.oneshot.life import LifeModel
from reliability.oneshot.posterior import draws, posterior_of
from reliability.oneshot.priors import DEFAULT_PRIOR
from reliability.oneshot.status import Status
from reliability.oneshot.trials import Trials, pool

LEAST_LOTS, MOST_LOTS = 3, 5000
_SPREAD_PRIOR = 1.5  # the spread is half-normal with this scale
_NODES, _NODE_STEP = np.arange(-8.0, 7), 0.85  # in widths of a lot's posterior, from its mode
_MOST_AGES, _CELLS_PER_CHUNK = 200, 150_000
_LOG_SHAPES = np.log(HELD_SHAPES)


@dataclass(frozen=True)
class Lots:
    """Rows of counts from stored rounds; `lot` numbers each row's lot, from 0 to `count` - 1."""

    lot: Array
    age: Array
    tested: Array
    failed: Array
    count: int

    @cached_property
    def pooled(self) -> Trials:
        return pool(self.age, self.tested, self.failed)

    @cached_property
    def _tables(self) -> tuple[Array, sparse.csr_array, sparse.coo_array]:
        """Centred log ages, and passes and failures by lot and age. Many ages are grouped."""
        log_age = np.log(self.pooled.grouped(_MOST_AGES).age)
        column = np.searchsorted((log_age[1:] + log_age[:-1]) / 2, np.log(self.age))
        passed, failed = (
            sparse.csr_array((counts, (self.lot, column)), (self.count, len(log_age)))
            for counts in (self.tested - self.failed, self.failed)
        )
        failed.eliminate_zeros()
        return log_age - self.pooled.centre, passed, failed.tocoo()

    def nodes(self, population: Array, shift: Array) -> tuple[Array, Array]:
        """Each lot's level at its quadrature nodes, and the log of likelihood times weight there.

        Both are (lots, populations, nodes). `shift` moves each population's nodes, in steps.
        """
        log_age, passed, failed = self._tables
        level, shape = population[:, 0], np.exp(population[:, 1])
        spread = np.maximum(np.abs(population[:, 2]), 1e-6)
        ageing = np.outer(log_age, shape)
        exposure, ageing = passed @ np.exp(np.minimum(ageing, 200)), ageing[failed.col]
        by_lot = sparse.csr_array(
            (failed.data, (failed.row, np.arange(failed.nnz))), (self.count, failed.nnz)
        )
        mode = np.tile(level, (self.count, 1))
        for _ in range(60):
            _, slope, bend = WEIBULL.terms(mode[failed.row] + ageing, np.zeros(1), np.ones(1))
            hazard = exposure * np.exp(np.minimum(mode, 200))
            curvature = hazard + by_lot @ bend + spread**-2
            step = (by_lot @ slope - hazard - (mode - level) / spread**2) / curvature
            mode += np.clip(step, -1.5, 1)
            if np.max(step**2 * curvature) < 1e-6:
                break
        width = _NODE_STEP / np.sqrt(curvature)
        levels = mode[..., None] + width[..., None] * (_NODES + shift[:, None])
        terms = WEIBULL.log_fail(levels[failed.row] + ageing[..., None])
        log = (by_lot @ terms.reshape(failed.nnz, levels[0].size)).reshape(levels.shape)
        log += exposure[..., None] * WEIBULL.log_pass(levels)
        log -= ((levels - level[:, None]) / spread[:, None]) ** 2 / 2
        return levels, log + np.log(width / spread / np.sqrt(2 * np.pi))[..., None]

    def chunks(self, count: int) -> list[Array]:
        cells = count * (self.count + self._tables[2].nnz) * len(_NODES)
        return np.array_split(np.arange(count), min(-(-cells // _CELLS_PER_CHUNK), count))

    def loglik(self, population: Array) -> Array:
        """With the lots' own levels integrated out; the populations may have any leading axes."""
        flat = population.reshape(-1, 3)
        parts = (self.nodes(flat[rows], 0.0 * rows)[1] for rows in self.chunks(len(flat)))
        totals = [logsumexp(log, axis=2).sum(axis=0) for log in parts]
        return np.concatenate(totals).reshape(population.shape[:-1])


@dataclass(frozen=True)
class Spread:
    """The maximum-likelihood population, and the p-value of all lots being alike.

    `sigma` is the standard deviation of the log scale. NaN where there is no maximum.
    """

    scale: float = np.nan
    shape: float = np.nan
    sigma: float = np.nan
    loglik: float = np.nan
    p_value: float = np.nan


def fit_spread(lots: Lots) -> Spread:
    curves, status = LifeModel().best(lots.pooled.batch())
    if lots.count < LEAST_LOTS or status[0] not in (Status.OK, Status.NOT_INCREASING):
        return Spread()
    start = np.array([[curves.level[0], np.log(curves.shape[0]), 0.5]])
    box = [-60, _LOG_SHAPES[0], -8], [60, _LOG_SHAPES[1], 8]
    (point,), (height,) = maximize(lambda points, rows: lots.loglik(points), start, *box)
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


@dataclass(frozen=True)
class LotCurves:
    """Each lot's posterior as weighted curves ln(-ln R) = level + shape * (ln age - centre)."""

    centre: float
    level: Array
    shape: Array
    weight: Array

    def reliability(self, age: Array, confidence: float) -> tuple[Array, Array]:
        """The mean and the lower credible bound, each lot at its own age."""
        z = self.level + self.shape * (np.log(np.maximum(age, 1e-300)) - self.centre)[:, None]
        mean = np.sum(self.weight * np.exp(WEIBULL.log_pass(z)), axis=1) / self.weight.sum(axis=1)
        return np.minimum(mean, 1), np.exp(WEIBULL.log_pass(self._quantile(z, confidence)))

    def lower_life(self, target: float, confidence: float) -> Array:
        log_life = (WEIBULL.z_at(np.array(1 - target)) - self.level) / self.shape
        return np.exp(np.minimum(self.centre + self._quantile(log_life, 1 - confidence), 600))

    def _quantile(self, values: Array, level: float) -> Array:
        order, rows = np.argsort(values, axis=1), np.arange(len(values))
        mass = np.take_along_axis(self.weight, order, 1).cumsum(axis=1)
        return values[rows, order[rows, (mass >= level * mass[:, -1:]).argmax(axis=1)]]


def lot_curves(lots: Lots) -> LotCurves:
    """Averaged over the populations that the data allow. Too few lots each stand alone."""
    centre = lots.pooled.centre
    if lots.count < LEAST_LOTS:
        scale, shape = np.transpose(
            [draws(posterior_of(_own(lots, i), DEFAULT_PRIOR), 20_000) for i in range(lots.count)],
            (1, 0, 2),
        )
        return LotCurves(centre, shape * (centre - np.log(scale)), shape, np.ones(shape.shape))
    population, log_weight = _populations(lots)
    shift = np.arange(len(population)) * (np.sqrt(5) - 1) / 2 % 1
    parts = [lots.nodes(population[rows], shift[rows]) for rows in lots.chunks(len(population))]
    level, log = (np.concatenate(part, axis=1) for part in zip(*parts))
    own = logsumexp(log, axis=2, keepdims=True)
    log_weight = log_weight + own.sum(axis=0)[:, 0]
    weight = np.exp(log - own + (log_weight - log_weight.max())[:, None])
    shape = np.repeat(np.exp(population[:, 1]), len(_NODES))
    return LotCurves(centre, level.reshape(lots.count, -1), shape, weight.reshape(lots.count, -1))


def _own(lots: Lots, lot: int) -> Trials:
    if (rows := lots.lot == lot).any():
        return pool(lots.age[rows], lots.tested[rows], lots.failed[rows])
    return Trials(lots.pooled.age, 0 * lots.pooled.age, 0 * lots.pooled.age)


def _populations(lots: Lots) -> tuple[Array, Array]:
    """Fixed quasi-random points around the posterior's peak, with ln(prior / their own density).

    They are laid out in the root of the spread, in which the posterior is close to normal.
    """

    def population(points: Array) -> Array:
        return np.stack([points[..., 0], points[..., 1], points[..., 2] ** 2], axis=-1)

    def log_prior(points: Array) -> Array:
        level, log_shape, root = np.moveaxis(points, -1, 0)
        spread = np.log(np.maximum(root, 1e-300)) - (root**2 / _SPREAD_PRIOR) ** 2 / 2
        return DEFAULT_PRIOR.log_density(level, np.exp(log_shape), 0.0) + spread

    def log_posterior(points: Array) -> Array:
        return log_prior(points) + lots.loglik(population(points))

    share = (lots.failed.sum() + 0.5) / (lots.tested.sum() + 1)
    start = np.array([[WEIBULL.z_at(share), 0.7, 0.7]])
    (peak,), _ = maximize(lambda p, rows: log_posterior(p), start, [-60, -5, 0.01], [60, 5, 3])
    curvature, axes = np.linalg.eigh(-hessian(log_posterior, peak))
    # Ordered (root, ln shape, level), so that the last score moves the level alone.
    factor = np.linalg.cholesky(np.flip(axes / np.maximum(curvature, 0.2) @ axes.T))
    scores = stdtrit(4, sobol_points(3, int(np.clip(np.log2(20_000 / lots.count), 7, 12))))
    # The wider the spread, the less is known about the level.
    root, noise = peak[2] + factor[0, 0] * scores[:, 0], lots.count / (lots.failed.sum() + 1)
    widening = np.sqrt((root**4 + noise) / (peak[2] ** 4 + noise))
    points = peak + (np.column_stack([scores[:, :2], scores[:, 2] * widening]) @ factor.T)[:, ::-1]
    kept = (root > 0) & (root < 3) & (np.abs(points[:, 1]) < 5)
    log_weight = log_prior(points) + np.log(widening) + 2.5 * np.log1p(scores**2 / 4).sum(axis=1)
    return population(points[kept]), log_weight[kept]
