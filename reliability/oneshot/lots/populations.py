"""The populations of lots that the results allow, and the life of a stock drawn from them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri, stdtrit

from reliability.numerics import Array, bisect, hessian, maximize, sobol_points, weighted_quantile
from reliability.oneshot.bayes.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.lots.model import MOST_LOTS, LotCounts

SPREAD_PRIOR = 1.5  # the spread is half-normal with this scale
ENERGY_PRIOR = 1.5  # and so is the activation energy, in eV
_LEAST_CURVATURE = 0.2  # keeps the points together along a direction in which the peak is flat
_SPREADS = np.linspace(0, 3, 31) ** 2
_SCORES = np.linspace(-6, 6, 97)


@dataclass(frozen=True)
class Populations:
    """Weighted points of the posterior, at the storage temperature, from `count` lots."""

    count: int
    centre: float
    level: Array
    shape: Array
    spread: Array
    weight: Array

    @property
    def known(self) -> bool:
        """There are no points for one lot, which shows no population, or beyond the limit."""
        return bool(self.weight.size)

    def stock_life(self, target: float, confidence: float) -> float:
        """A lower bound on the age at `target`, for a round from a lot drawn at random."""
        z = np.interp(self.spread**2, _SPREADS**2, _mean_levels(target))
        return self._lower_age(z, confidence)

    def lot_life(self, target: float, confidence: float, share: float) -> float:
        """A lower bound on the age until which that share of the lots meet the target."""
        z = WEIBULL.z_at(np.array(1 - target)) - ndtri(share) * self.spread
        return self._lower_age(z, confidence)

    def _lower_age(self, z: Array, confidence: float) -> float:
        log_age = weighted_quantile((z - self.level) / self.shape, self.weight, 1 - confidence)
        return float(np.exp(np.clip(self.centre + log_age, -600, 600)))


@lru_cache(maxsize=64)
def _mean_levels(target: float) -> Array:
    """For each of _SPREADS, the mean level at which the lots' average reliability is `target`."""
    weight = np.exp(-(_SCORES**2) / 2)
    weight /= weight.sum()

    def shortfall(level: Array) -> Array:
        z = level[:, None] + np.outer(_SPREADS, _SCORES)
        return target - np.exp(WEIBULL.log_pass(z)) @ weight

    return bisect(shortfall, np.full(len(_SPREADS), -70.0), 40, 24)


def populations_of(lots: LotCounts, prior: WeibullPrior = DEFAULT_PRIOR) -> Populations:
    if not 1 < lots.count <= MOST_LOTS:
        return Populations(lots.count, lots.pooled.centre, *np.zeros((4, 0)))
    points, log_weight = candidates(lots, int(np.clip(np.log2(50_000 / lots.count), 8, 12)), prior)
    log_weight = log_weight + lots.loglik(points)
    level, shape = points[:, 0], np.exp(points[:, 1])
    if lots.heat is not None:
        level = level + shape * points[:, 3] * lots.warmth(0.0)
    weight = np.exp(log_weight - log_weight.max())
    return Populations(lots.count, lots.pooled.centre, level, shape, points[:, 2], weight)


def candidates(
    lots: LotCounts, power: int, prior: WeibullPrior = DEFAULT_PRIOR
) -> tuple[Array, Array]:
    """Up to 2 ** power fixed points around the posterior's peak, with ln(prior / their density).

    They are laid out in the root of the spread, in which the posterior is close to normal.
    """
    size = 3 if lots.heat is None else 4
    heat_range = 1.0 if lots.heat is None else np.ptp(lots.heat)

    def population(points: Array) -> Array:
        return np.where(np.arange(size) == 2, points**2, points)

    def log_prior(points: Array) -> Array:
        level, log_shape, root = np.moveaxis(points[..., :3], -1, 0)
        spread = np.log(np.maximum(root, 1e-300)) - (root**2 / SPREAD_PRIOR) ** 2 / 2
        energy = -np.sum((points[..., 3:] / heat_range / ENERGY_PRIOR) ** 2, axis=-1) / 2
        return prior.log_density(level, np.exp(log_shape), lots.pooled.centre) + spread + energy

    def log_posterior(points: Array) -> Array:
        return log_prior(points) + lots.loglik(population(points))

    share = (lots.failed.sum() + 0.5) / (lots.tested.sum() + 1)
    start = np.array([[WEIBULL.z_at(share), 0.7, 0.7, 0.5 * heat_range][:size]])
    low, high = np.array([[-60, -5, 0, 0], [60, 5, 3, 5 * heat_range]])[:, :size]
    inside = low + 0.01 * (np.arange(size) == 2)
    (peak,), _ = maximize(lambda points, rows: log_posterior(points), start, inside, high)
    curvature, axes = np.linalg.eigh(-hessian(log_posterior, peak))
    covariance = axes / np.maximum(curvature, _LEAST_CURVATURE) @ axes.T
    # In this order the first score alone sets the spread, and the last moves only the level.
    order = [2, 1, *range(3, size), 0]
    factor = np.linalg.cholesky(covariance[np.ix_(order, order)])
    scores = stdtrit(4, sobol_points(size, power))
    # The wider the spread, the less is known about the level, and perhaps about the energy.
    root, noise = peak[2] + factor[0, 0] * scores[:, 0], lots.count / (lots.failed.sum() + 1)
    widening = np.ones(scores.shape)
    widening[:, 2:] = np.sqrt((root**4 + noise) / (peak[2] ** 4 + noise))[:, None]
    widening[:, 2:-1] = np.maximum(widening[:, 2:-1], 1)
    points = peak + (scores * widening @ factor.T)[:, np.argsort(order)]
    kept = ((points > low) & (points < high)).all(axis=1)
    log_density = -np.sum(np.log(widening) + 2.5 * np.log1p(scores**2 / 4), axis=1)
    return population(points[kept]), log_prior(points[kept]) - log_density[kept]
