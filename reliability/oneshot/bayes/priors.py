"""What is believed before the results are seen."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from reliability.errors import require, require_positive
from reliability.numerics import Array
from reliability.oneshot.fitting.families import WEIBULL

# A Weibull prior is a log density, up to a constant, over (level, ln shape), where the level is
# ln(-ln R) at the log age `centre`. The quadrature needs it to be concave in the level.


@dataclass(frozen=True)
class DefaultPrior:
    """R uniform at the geometric mean of the tested ages; ln shape ~ N(ln 3, 0.75²)."""

    def log_density(self, level: Array, shape: Array, centre: float) -> Array:
        return level + WEIBULL.log_pass(level) - (np.log(shape / 3) / 0.75) ** 2 / 2


@dataclass(frozen=True)
class MeanLifePrior:
    """Mun's gamma priors on 1 / scale and on the shape, from a mean life and its spread."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        require_positive("prior mean life", self.mean)
        require_positive("prior standard deviation of life", self.sd)

    def stretched(self, factor: float) -> "MeanLifePrior":
        """The same belief about a life `factor` times as long."""
        return MeanLifePrior(self.mean * factor, self.sd * factor)

    def log_density(self, level: Array, shape: Array, centre: float) -> Array:
        k = (self.mean / self.sd) ** 2 + 2
        log_rate = level / shape - centre + np.log(self.mean * (k - 1))
        return k * np.minimum(log_rate, 200) + WEIBULL.log_pass(log_rate) - shape


@dataclass(frozen=True)
class RangePrior:
    """Ranges, each held with 90% probability, for the reliability at an age and for the shape."""

    age: float
    reliability: tuple[float, float]
    shape: tuple[float, float]

    def __post_init__(self) -> None:
        require_positive("prior's age", self.age)
        require(
            0 < self.reliability[0] < self.reliability[1] < 1,
            "The prior's reliability range needs two different ends between 0 and 1, lower first.",
        )
        require(
            0 < self.shape[0] < self.shape[1] < np.inf,
            "The prior's shape range needs two different ends above 0, lower first.",
        )

    def stretched(self, factor: float) -> "RangePrior":
        return RangePrior(self.age * factor, self.reliability, self.shape)

    def log_density(self, level: Array, shape: Array, centre: float) -> Array:
        z = level + shape * (np.log(self.age) - centre)
        z_range = WEIBULL.z_at(1 - np.array(self.reliability))
        return _normal_within(z, z_range) + _normal_within(np.log(shape), np.log(self.shape))


def _normal_within(value: Array, ends: Array) -> Array:
    return -(((value - ends.mean()) / np.ptp(ends) * 2 * ndtri(0.95)) ** 2) / 2


WeibullPrior = DefaultPrior | MeanLifePrior | RangePrior
DEFAULT_PRIOR = DefaultPrior()


@dataclass(frozen=True, kw_only=True)
class Priors:
    """Priors of the Bayesian estimators: beta (B), normal (NB), ceiling (SB) and Weibull (BW)."""

    beta_a: float = 1.0
    beta_b: float = 1.0
    normal_mean: float = 0.8
    normal_sd: float = 0.08
    ceiling: float = 1.0
    weibull: WeibullPrior = DEFAULT_PRIOR

    def __post_init__(self) -> None:
        require_positive("beta prior's a", self.beta_a)
        require_positive("beta prior's b", self.beta_b)
        require(0 <= self.normal_mean <= 1, "The normal prior's mean must lie from 0 to 1.")
        require_positive("normal prior's standard deviation", self.normal_sd)
        require(0 < self.ceiling <= 1, "The first ceiling must be above 0 and at most 1.")


DEFAULT_PRIORS = Priors()
