"""The two estimators whose posterior at one age sets the prior of the next: NB and SB.

Both integrate r^passed (1 - r)^failed times a prior. That density is log-concave, so a few
Gauss-Legendre nodes around its mode suffice, however far apart data and prior are.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.priors import Priors
from reliability.oneshot.trials import Trials

_DROP = 18.0  # the range of integration ends where the log density has fallen this far
_TINY = 1e-100  # SB falls geometrically; this keeps its squares representable
_ALMOST_ONE = 1 - 1e-15
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_NODES = (_NODES + 1) / 2
_MOMENTS = _WEIGHTS * np.vander(_NODES, 3, increasing=True).T


@dataclass(frozen=True)
class Step:
    """One age's posterior for each dataset. Its prior is normal, or flat without a precision."""

    passed: Array
    failed: Array
    prior_mean: Array
    precision: Array | None
    low: Array
    high: Array

    def density(self, fractions: Array) -> Array:
        """Up to a factor, at fractions of the way from `low` to `high`: (fractions, datasets)."""
        r = np.multiply.outer(fractions, self.high - self.low)
        r += self.low
        log = np.log(r)
        log *= self.passed
        work = np.log(1 - r)
        work *= self.failed
        log += work
        if self.precision is not None:
            r -= self.prior_mean
            r *= r
            r *= self.precision / 2
            log -= r
        log -= log.max(axis=0)
        return np.exp(log, out=log)

    def moments(self) -> tuple[Array, Array]:
        total, first, second = _MOMENTS @ self.density(_NODES)
        width, mean = self.high - self.low, first / total
        return self.low + width * mean, width**2 * (second / total - mean**2)

    def quantiles(self, levels: Array) -> Array:
        """For the first dataset."""
        edges = np.linspace(0, 1, 2001)
        mass = np.r_[0, self.density((edges[1:] + edges[:-1]) / 2)[:, 0].cumsum()]
        return self.low[0] + (self.high - self.low)[0] * np.interp(levels * mass[-1], mass, edges)


Steps = Iterator[tuple[Array, Step]]


def normal_steps(batch: Trials, priors: Priors) -> Steps:
    """NB: each posterior's mean and variance become the next normal prior, cut to [0, 1]."""
    mean = np.full(len(batch.failed), priors.normal_mean, float)
    variance = np.full(len(batch.failed), priors.normal_sd**2, float)
    for tested, failed in zip(batch.tested, batch.failed.T.copy()):
        passed = tested - failed
        mode = _middle_root(-1 - mean, mean - variance * tested, variance * passed)
        step = _step(passed, failed, mode, mean, 1 / variance, _ALMOST_ONE)
        mean, variance = step.moments()
        yield mean, step


def ceiling_steps(batch: Trials, priors: Priors) -> Steps:
    """SB: each estimate becomes the ceiling of the next uniform prior."""
    mean = np.full(len(batch.failed), min(priors.ceiling, _ALMOST_ONE))
    for tested, failed in zip(batch.tested, batch.failed.T.copy()):
        passed = tested - failed
        step = _step(passed, failed, passed / tested, mean, None, np.maximum(mean, 10 * _TINY))
        mean = step.moments()[0]
        yield mean, step


def _middle_root(a: Array, b: Array, c: Array) -> Array:
    """Of r³ + a r² + b r + c, whose three roots are real."""
    radius = np.sqrt(a * a - 3 * b) / 3
    cosine = (a * (9 * b - 2 * a * a) - 27 * c) / (54 * radius * radius * radius)
    return 2 * radius * np.cos((np.arccos(np.clip(cosine, -1, 1)) - 2 * np.pi) / 3) - a / 3


def _step(
    passed: Array,
    failed: Array,
    mode: Array,
    prior_mean: Array,
    precision: Array | None,
    ceiling: Array | float,
) -> Step:
    weight = 0.0 if precision is None else precision

    def log_density(r: Array) -> Array:
        return passed * np.log(r) + failed * np.log(1 - r) - weight * (r - prior_mean) ** 2 / 2

    def slope(r: Array) -> Array:
        return passed / r - failed / (1 - r) - weight * (r - prior_mean)

    mode = np.minimum(np.maximum(mode, np.where(passed > 0, 1e-13, _TINY)), ceiling)
    curvature = passed / mode**2 + failed / (1 - mode) ** 2 + weight
    tilt = np.abs(slope(mode))
    reach = 2 * _DROP / (tilt + np.sqrt(tilt**2 + 2 * _DROP * curvature))
    # A concave function lies below its tangents, so one Newton step from a parabola's guess
    # lands beyond the point where the density has dropped enough, and close to it.
    left = mode - np.minimum(reach, 0.9 * mode)
    right = mode + np.minimum(reach, 0.9 * (ceiling - mode))
    floor = log_density(mode) - _DROP
    left -= (log_density(left) - floor) / np.maximum(slope(left), _TINY)
    right += (log_density(right) - floor) / np.maximum(-slope(right), _TINY)
    low = np.maximum(np.minimum(left, mode), 0)
    high = np.minimum(np.maximum(right, mode), ceiling)
    return Step(passed, failed, prior_mean, precision, low, high)
