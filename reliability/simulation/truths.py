"""True reliability curves to simulate from."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PositiveFloat, model_validator
from scipy.special import ndtr

from reliability.errors import require
from reliability.numerics import Array
from reliability.validated import Validated

Fraction = Annotated[float, Field(ge=0, le=1)]


class WeibullTruth(Validated):
    kind: Literal["weibull"] = "weibull"
    scale: PositiveFloat
    shape: PositiveFloat
    initial: Fraction = 1.0

    def reliability(self, age: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return self.initial * np.exp(-((np.asarray(age) / self.scale) ** self.shape))


class LognormalTruth(Validated):
    kind: Literal["lognormal"] = "lognormal"
    median: PositiveFloat
    sigma: PositiveFloat

    def reliability(self, age: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return ndtr(-np.log(np.asarray(age) / self.median) / self.sigma)


class LineTruth(Validated):
    """R = start - drop * age, cut to [0, 1]."""

    kind: Literal["line"] = "line"
    start: Fraction
    drop: float

    def reliability(self, age: ArrayLike) -> Array:
        return np.clip(self.start - self.drop * np.asarray(age), 0, 1)


class TableTruth(Validated):
    """Straight lines between (age, reliability) points."""

    kind: Literal["table"] = "table"
    points: tuple[tuple[float, Fraction], ...] = Field(min_length=2)

    @model_validator(mode="after")
    def _ages_differ(self) -> Self:
        require(len(dict(self.points)) == len(self.points), "Each age may appear only once.")
        return self

    def reliability(self, age: ArrayLike) -> Array:
        ages, values = np.transpose(sorted(self.points))
        require(
            ages[0] <= np.min(age) and np.max(age) <= ages[-1],
            "The true curve's table covers ages {first:g} to {last:g} only. Extend it.",
            first=ages[0],
            last=ages[-1],
        )
        return np.interp(np.asarray(age, float), ages, values)


Truth = Annotated[
    WeibullTruth | LognormalTruth | LineTruth | TableTruth, Field(discriminator="kind")
]


def draw_failures(
    truth: Truth, age: Array, tested: Array, rng: np.random.Generator | int, count: int
) -> Array:
    generator = np.random.default_rng(rng)
    return generator.binomial(
        tested.astype(np.int64), 1 - truth.reliability(age), (count, len(age))
    )
