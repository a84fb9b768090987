"""The populations of lots that the results allow, and the life of a stock drawn from them."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.special import ndtri, stdtrit

from reliability.numerics import Array, bisect, hessian, maximize, sobol_points, weighted_quantile
from reliability.oneshot.bayes.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.lots.model import MOST_LOTS, LotCounts

# The three priors are half-normal, with these scales. They are judgements of what is usual.
SPREAD_PRIOR = 1.5
"""At a shape of 3, the lives of lots have a spread of 0.3 at the median, and under 1 at 95%."""
DUDS_PRIOR = 0.15
"""Of the root of the duds' hazard: their share is 1% at the median, and under 8% at 95%."""
ENERGY_PRIOR = 1.5
"""In eV: the activation energy is 1 at the median, and under 3 at 95%."""

_LEAST_CURVATURE = 0.2  # keeps the points together along a direction in which the peak is flat
_FREEDOM = 4  # of the t distribution that lays out the points, whose tails outlast a normal's
_LEVELS, _SPREADS = np.linspace(-70, 40, 551), np.linspace(0, 3, 46) ** 2
_SCORES = np.linspace(-6, 6, 97)


@dataclass(frozen=True)
class Populations:
    """Weighted points of the posterior, at the storage temperature, from `count` lots.

    The stock's reliability is that of a round from a lot drawn at random.
    """

    count: int
    centre: float
    level: Array
    shape: Array
    spread: Array
    duds: Array
    weight: Array

    @property
    def known(self) -> bool:
        """One lot shows no population, and there are no points beyond the limit on lots."""
        return self.count > 1 and bool(self.weight.size)

    @property
    def points(self) -> Array:
        return np.array([self.level, self.shape, self.spread, self.duds])

    def drawn(self, most: int) -> "Populations":
        """At most so many of the points, picked evenly by weight in the order of their levels."""
        order = np.argsort(self.level)
        places = np.searchsorted(self.weight[order].cumsum(), (np.arange(most) + 0.5) / most)
        picked, times = np.unique(order[places], return_counts=True)
        level, shape, spread, duds = self.points[:, picked]
        return Populations(self.count, self.centre, level, shape, spread, duds, times / most)

    def sound_when_new(self, target: float, confidence: float) -> "Populations":
        """Those whose duds alone do not miss the target, unless the results show that they do.

        The default bound assumes as much. Few results can show it, so a life would often be 0.
        """
        weight = self.weight * (self.duds < -np.log(target))
        return (
            self if weight.sum() < 1 - confidence else replace(self, weight=weight / weight.sum())
        )

    def reliability(self, age: Array, confidence: float) -> Array:
        """What the stock's reliability exceeds at each age, with that probability."""
        level = self.level + np.outer(np.log(np.maximum(age, 1e-300)) - self.centre, self.shape)
        hazard = self.duds + np.exp(self._stock_level(level))
        return np.exp(-weighted_quantile(hazard, self.weight, confidence))

    def stock_life(self, target: float, confidence: float) -> float:
        """What the age at which the stock falls to `target` exceeds, with that probability."""
        allowed, lowest = level_at(target, self.duds), np.full(len(self.duds), _LEVELS[0])
        z = bisect(lambda level: self._stock_level(level) - allowed, lowest, _LEVELS[-1], 20)
        return self._lower_age(np.where(np.isinf(allowed), allowed, z), confidence)

    def lot_life(self, target: float, confidence: float, share: float) -> float:
        """A lower bound on the age until which that share of the lots meet the target."""
        return self._lower_age(level_at(target, self.duds) - ndtri(share) * self.spread, confidence)

    def _stock_level(self, level: Array) -> Array:
        """The log hazard of all lots together, where that of the median lot is `level`."""
        row = (level - _LEVELS[0]) / (_LEVELS[1] - _LEVELS[0])
        column = np.interp(self.spread**2, _SPREADS**2, np.arange(len(_SPREADS)))
        places = np.broadcast_arrays(row, column)
        return map_coordinates(_stock_levels(), places, order=1, mode="nearest")

    def _lower_age(self, z: Array, confidence: float) -> float:
        log_age = weighted_quantile((z - self.level) / self.shape, self.weight, 1 - confidence)
        return float(np.exp(np.minimum(self.centre + log_age, 600)))


def level_at(target: float, duds: Array | float) -> Array:
    """The log of the Weibull hazard that the target leaves room for; -inf if the duds fill it."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(-np.log(target) - duds, 0))


@cache
def _stock_levels() -> Array:
    """By _LEVELS and _SPREADS."""
    weight = np.exp(-(_SCORES**2) / 2)
    log_pass = WEIBULL.log_pass(_LEVELS[:, None, None] + np.outer(_SPREADS, _SCORES))
    failing = -np.expm1(log_pass) @ weight / weight.sum()
    return WEIBULL.z_at(np.minimum(failing, 1 - 1e-15))


def populations_of(lots: LotCounts, prior: WeibullPrior = DEFAULT_PRIOR) -> Populations:
    if lots.count > MOST_LOTS:
        return Populations(lots.count, lots.pooled.centre, *np.zeros((5, 0)))
    points, weight = _posterior_points(lots, prior)
    level, log_shape, spread, duds = points.T[:4]
    shape = np.exp(log_shape)
    if lots.heat is not None:
        level = level + shape * points[:, 4] * lots.warmth(0.0)
    return Populations(lots.count, lots.pooled.centre, level, shape, spread, duds, weight)


def _posterior_points(lots: LotCounts, prior: WeibullPrior = DEFAULT_PRIOR) -> tuple[Array, Array]:
    """Populations and their weights, by importance sampling on fixed points.

    A few points are laid out about the posterior's peak. With duds the posterior is often lopsided,
    so the next are laid out where those found its weight, and the most in a third round.
    """
    posterior = _Posterior(lots, prior)
    power = int(np.clip(np.log2(50_000 / lots.count), 8, 12))
    centre, covariance = posterior.peak()
    for size in power - 2, power - 2, power:
        points, weight = posterior.sample(centre, covariance, size)
        # The layout so far counts as a few points, which keeps the next from collapsing on one.
        trust = 1 / (1 + 2 * len(centre) * np.sum(weight**2))
        moved = weight @ points - centre
        scatter = np.cov(points.T, aweights=weight, ddof=0)
        covariance += trust * (scatter - covariance + (1 - trust) * np.outer(moved, moved))
        centre = centre + trust * moved
    # One point far out in a tail could outweigh hundreds. The cap is Ionides's truncated importance
    # sampling: the mean weight times the root of the number of points.
    weight = np.minimum(weight, 1 / np.sqrt(len(weight)))
    return posterior.populations(points), weight / weight.sum()


@dataclass(frozen=True)
class _Posterior:
    """In coordinates in which it is close to normal: those of a population, but with the roots of
    the spread and of the duds, and with the level taken at the age of the late failures."""

    lots: LotCounts
    prior: WeibullPrior

    @property
    def heat_range(self) -> float:
        return 1.0 if self.lots.heat is None else np.ptp(self.lots.heat)

    @property
    def box(self) -> Array:
        ends = np.array([[-60, -5, 0, 0, 0], [60, 5, 3, 12, 5 * self.heat_range]])
        return ends[:, : 4 if self.lots.heat is None else 5]

    @property
    def pivot(self) -> float:
        """Wear-out that shows only in the oldest rounds fixes the level there, and nowhere else."""
        lots = self.lots
        if lots.heat is not None:
            return 0.0
        worn = (lots.age / lots.age.max()) ** 3  # by the default prior's middle shape
        weight = (lots.failed + lots.tested / lots.tested.sum()) * worn
        return np.average(np.log(lots.age), weights=weight) - lots.pooled.centre

    def populations(self, points: Array) -> Array:
        found = points.copy()
        found[..., 0] -= np.exp(points[..., 1]) * self.pivot
        found[..., 2] **= 2
        found[..., 3] = (DUDS_PRIOR * points[..., 3]) ** 2
        return found

    def log_density(self, points: Array) -> Array:
        found, root = self.populations(points), points[..., 2]
        level, shape, centre = found[..., 0], np.exp(found[..., 1]), self.lots.pooled.centre
        # The default prior is set at the oldest age. Set at a middle one, it would all but rule out
        # wear-out that has only just begun, and take the duds for slow ageing.
        later = 0.0 if self.lots.heat is not None else np.log(self.lots.age.max()) - centre
        weibull = self.prior.log_density(level + shape * later, shape, centre + later)
        spread = np.log(np.maximum(root, 1e-300)) - (root**2 / SPREAD_PRIOR) ** 2 / 2
        energy = np.sum((points[..., 4:] / self.heat_range / ENERGY_PRIOR) ** 2, axis=-1)
        return weibull + spread - (points[..., 3] ** 2 + energy) / 2 + self.lots.loglik(found)

    def peak(self) -> tuple[Array, Array]:
        """The highest point, and the covariance of a normal that is curved as the posterior is."""
        lots, (low, high) = self.lots, self.box
        share = (lots.failed.sum() + 0.5) / (lots.tested.sum() + 1)
        duds = np.sqrt(share / 4) / DUDS_PRIOR
        start = np.array([[WEIBULL.z_at(share), 1, 0.7, duds, 0.5 * self.heat_range][: len(low)]])
        inside = low + 0.01 * (np.arange(len(low)) == 2)
        (peak,), _ = maximize(
            lambda points, rows: self.log_density(points), start, inside, high, tolerance=0.01
        )
        curvature, axes = np.linalg.eigh(-hessian(self.log_density, peak))
        return peak, axes / np.maximum(curvature, _LEAST_CURVATURE) @ axes.T

    def sample(self, centre: Array, covariance: Array, power: int) -> tuple[Array, Array]:
        """Up to 2 ** power points, with weights that add up to 1."""
        scores = stdtrit(_FREEDOM, sobol_points(len(centre), power))
        points, (low, high) = centre + scores @ np.linalg.cholesky(covariance).T, self.box
        kept = ((points > low) & (points < high)).all(axis=1)
        laid_out = -(_FREEDOM + 1) / 2 * np.log1p(scores[kept] ** 2 / _FREEDOM).sum(axis=1)
        log_weight = self.log_density(points[kept]) - laid_out
        weight = np.exp(log_weight - log_weight.max())
        return points[kept], weight / weight.sum()
