"""Where a fitted drift, and the bounds around it, meet the limits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from reliability.errors import require, require_among, require_confidence
from reliability.measured.drift import Drift
from reliability.measured.kinetics import Rivals
from reliability.measured.lines import Lines
from reliability.numerics import Array, bisect

CRITERIA = ("rounds", "mean")
_NEVER = 1e4  # times the oldest age
_SIDES = np.array([-1, 1])[:, None, None]


@dataclass(frozen=True)
class Demand:
    """What must hold: the `target` share of rounds within the limits, or their mean."""

    lower_limit: float | None
    upper_limit: float | None
    criterion: str
    target: float
    confidence: float
    extrapolation: float

    def __post_init__(self) -> None:
        require_among(CRITERIA, self.criterion, "Unknown choice {name!r}. Choose from {names}.")
        require_confidence(self.confidence)
        require(
            0.5 <= self.target < 1,
            "For measured values the target is 0.5 or more, and below 1, not {value:g}.",
            value=self.target,
        )
        require(self.extrapolation >= 1, "The limit on extrapolation must be 1 or more.")
        low, high = self.limits
        require(
            low < high,
            "The lower limit ({low:g}) must be below the upper limit ({high:g}).",
            low=low,
            high=high,
        )

    @property
    def limits(self) -> tuple[float, float]:
        low, high = self.lower_limit, self.upper_limit
        return -np.inf if low is None else low, np.inf if high is None else high

    @property
    def level(self) -> float:
        """The confidence of each side. ICH Q1E halves the risk for a mean with two limits."""
        halved = self.criterion == "mean" and np.isfinite(self.limits).all()
        return (1 + self.confidence) / 2 if halved else self.confidence


@dataclass(frozen=True)
class Bounds:
    """Ages have a row for each line, or one for all. Edges have a first axis of two sides."""

    drift: Drift
    demand: Demand

    @cached_property
    def limits(self) -> Array:
        return np.array([self.drift.path.scaled(v) for v in self.demand.limits])[:, None, None]

    @cached_property
    def score(self) -> float:
        return float(ndtri(self.demand.target)) if self.demand.criterion == "rounds" else 0.0

    @cached_property
    def _reach(self) -> float:
        return self.drift.scatter.t(max(self.demand.level, 0.7))

    @cached_property
    def _rivals(self) -> Rivals:
        return self.drift.rivals.within(self._reach**2)

    @cached_property
    def _pooled(self) -> Lines:
        model = self.drift.guarded
        return replace(model, pooling="one_line").lines_for(model.kinetics).lines

    def _error(self, age: Array, mean: Array) -> Array:
        """The mean's standard error, stretched to its profile over the kinetics."""
        scatter, rivals, clock = self.drift.scatter, self._rivals, self.drift.model.clock
        base, time = clock.read(rivals.kinetics.T[..., None, None], age)
        means, variance = rivals.lines.at(base, time, scatter.of_cells.mean)
        if shared := scatter.of_dates.mean - scatter.of_cells.mean:
            variance = variance + self._pooled.at(base[0], time[0], shared)[1]
        left = np.sqrt(variance * (1 - rivals.excess / self._reach**2)[:, None, None])
        return np.max(_SIDES[:, None] * (means - mean) / self._reach + left, axis=1)

    def _other_tail(self, mean: Array, sigma: float) -> Array:
        """Between two limits, the rounds beyond the farther one count too."""
        return ndtr(-np.max(_SIDES * (self.limits - mean), axis=0) / sigma)

    def _score(self, mean: Array, sigma: float) -> Array | float:
        if self.demand.criterion == "mean" or not (sigma and np.isfinite(self.limits).all()):
            return self.score
        return ndtri(np.minimum(self.demand.target + self._other_tail(mean, sigma), 1 - 1e-15))

    def expected(self, age: Array) -> Array:
        """The edges that meet a limit at the estimated life."""
        mean, sigma = self.drift.model.mean(age), self.drift.sigma
        return mean + _SIDES * self._score(mean, sigma) * sigma

    def assured(self, age: Array) -> Array:
        """The edges that meet a limit at the bound."""
        mean, scatter, level = self.drift.guarded.mean(age), self.drift.scatter, self.demand.level
        score = self._score(mean, scatter.upper_sigma(level))
        return mean + _SIDES * scatter.distance(self._error(age, mean), score, self.score, level)

    def share(self, age: Array) -> tuple[Array, Array]:
        """Of rounds within the limits, and its lower bound."""
        mean, scatter, level = (
            self.drift.guarded.mean(age),
            self.drift.scatter,
            self.demand.confidence,
        )
        room, error = _SIDES * (self.limits - mean), self._error(age, mean)
        score = bisect(lambda z: scatter.distance(error, z, self.score, level) - room, -8, 8, 24)
        lower = ndtr(score.min(axis=0)) - self._other_tail(mean, scatter.upper_sigma(level))
        scores = _SIDES * (self.limits - self.drift.model.mean(age)) / self.drift.sigma
        return ndtr(scores).sum(axis=0) - 1, np.maximum(lower, 0)

    @cached_property
    def youngest(self) -> Array:
        """Of each line."""
        ages = np.full(self.drift.line_of_row.max() + 1, np.inf)
        np.minimum.at(ages, self.drift.line_of_row, self.drift.age_in_store)
        return ages[:, None]

    def lives(self, edges: Callable[[Array], Array]) -> Array:
        """For each line, when its edges leave the limits.

        The search starts at its youngest age: a band widens towards the past too, which says
        nothing of how long the lot keeps.
        """
        oldest = self.drift.age_in_store.max()

        def beyond(age: Array) -> Array:
            return np.max(_SIDES * (edges(age) - self.limits), axis=0)

        earlier = self.youngest * np.linspace(1, 0, 25)
        inside = beyond(earlier) <= 0
        start = np.take_along_axis(earlier, inside.argmax(axis=1)[:, None], 1)
        end = np.where(inside[:, :1], _NEVER * oldest, start + self.youngest / 24)
        unit = oldest / 1e4
        low, high = np.log1p(start / unit), np.log1p(end / unit)
        for _round in range(8):  # each narrows it sixteenfold, with one call
            step = (high - low) / 16
            out = beyond(unit * np.expm1(low + step * np.arange(1, 16))) > 0
            low = low + step * np.where(out.any(axis=1), out.argmax(axis=1), 15)[:, None]
            high = low + step
        life = unit * np.expm1(low[:, 0])
        return np.select([~inside.any(axis=1), life > 0.999 * _NEVER * oldest], [0, np.inf], life)
