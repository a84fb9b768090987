"""Where to fire the next rounds: the plan with the least expected variance of log shelf life."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from reliability.errors import require
from reliability.numerics import Array, Seed, bisect, sobol_points
from reliability.oneshot.bayes.posterior import Posterior, draws
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Trials, pool

MOST_AGES, MOST_ROUNDS = 200, 10**7
_CURVES = 128


def stated_belief(scale: float, shape: float, scale_factor: float, shape_factor: float) -> Array:
    """Rows of scales and shapes, each lognormal and within its factor with 90% probability."""
    scores = ndtri(sobol_points(2, int(np.log2(_CURVES)))).T / ndtri(0.95)
    return np.array([scale * scale_factor ** scores[0], shape * shape_factor ** scores[1]])


def posterior_belief(posterior: Posterior) -> Array:
    return np.array(draws(posterior, _CURVES))


@dataclass(frozen=True)
class Planner:
    """`belief` holds equally likely curves. Rounds already `fired` count towards the precision."""

    age: Array
    belief: Array
    target: float
    fired: Trials | None = None

    def __post_init__(self) -> None:
        require(len(self.age) <= MOST_AGES, "The limit is {most} ages.", most=MOST_AGES)
        require(
            len(self.age) > (not self.fired) and self.age.min() > 0,
            "Give two or more different ages, all above 0.",
        )

    def _information(self, age: Array) -> Array:
        """Of one round about (z at the shelf life, its slope): (3, curves, ages)."""
        scale, shape = self.belief[:, :, None]
        z = shape * np.log(age / scale)
        hazard, offset = np.exp(np.clip(z, -200, 6)), z - WEIBULL.z_at(np.array(1 - self.target))
        weight = hazard**2 / np.expm1(hazard)
        return np.array([weight, weight * offset, weight * offset**2])

    @cached_property
    def _each(self) -> Array:
        return self._information(self.age)

    @cached_property
    def _before(self) -> Array:
        if not self.fired:
            return np.zeros(self._each.shape[:2])
        return self._information(self.fired.age) @ self.fired.tested

    def _variance(self, information: Array) -> Array:
        total, first, second = np.moveaxis(information, 1, -1)
        determinant = np.maximum(total * second - first**2, 1e-12 * total * second + 1e-250)
        return np.mean((second + 1e-200) / determinant / self.belief[1] ** 2, axis=-1)

    def variance(self, rounds: Array) -> float:
        """The large-sample variance of log shelf life, averaged over the belief."""
        return float(self._variance(self._before + self._each @ rounds))

    def even(self, budget: int) -> Array:
        return np.diff(np.floor(np.linspace(0, budget, len(self.age) + 1) + 0.5))

    def best(self, budget: int) -> Array:
        """Move rounds from one age to another, in ever smaller lots, until no move helps."""
        require(
            2 <= budget <= MOST_ROUNDS,
            "The budget must be from 2 to {most:,} rounds.",
            most=MOST_ROUNDS,
        )
        first = np.linspace(len(self.age) - 1, 0, 4).round().astype(int)
        rounds = np.bincount(first, budget // 4 + (np.arange(4) < budget % 4))
        for size in 2 ** np.arange(max(int(np.log2(budget)) - 3, 0), -1, -1):
            for _ in range(500):
                donors = np.flatnonzero(rounds)
                amount = np.minimum(rounds[donors], size)
                now = self._before + self._each @ rounds
                moves = (self._each[:, :, None] - self._each[:, :, donors, None]) * amount[:, None]
                values = self._variance(now[..., None, None] + moves)
                donor, taker = np.unravel_index(values.argmin(), values.shape)
                if values.min() >= self._variance(now) * (1 - 1e-9):
                    break
                rounds[donors[donor]] -= amount[donor]
                rounds[taker] += amount[donor]
        even = self.even(budget)
        return even if self.variance(even) < self.variance(rounds) else rounds

    def rounds_to_match(self, shares: Array, variance: float) -> float:
        """How many rounds, spread like `shares`, reach that variance; infinite past the limit."""

        def excess(log_rounds: Array) -> Array:
            return np.array(variance - self.variance(shares / shares.sum() * np.exp(log_rounds)))

        rounds = np.exp(bisect(excess, -5, np.log(2 * MOST_ROUNDS)))
        return float(np.ceil(np.maximum(rounds - 0.01, 0))) if rounds < MOST_ROUNDS else np.inf

    def rounds_needed(self, variance: float) -> float:
        """The budget at which the best plan reaches that variance."""
        budget = self.rounds_to_match(self.best(10_000), variance)
        return (
            self.rounds_to_match(self.best(int(budget)), variance)
            if 2 <= budget < np.inf
            else budget
        )

    def simulate(self, rounds: Array, *, repeats: int = 150, rng: Seed = 0) -> tuple[float, float]:
        """Fire the plan `repeats` times under each curve, and refit.

        Returns the error in log shelf life that 68% of the fits stay within (for normal errors, the
        standard deviation), and the share of the fits that have no maximum.
        """
        age, tested = self.age[rounds > 0], rounds[rounds > 0]
        scale, shape = self.belief[:, :, None]
        failing = -np.expm1(WEIBULL.log_pass(shape * np.log(age / scale))).repeat(repeats, axis=0)
        scale, shape = np.repeat(self.belief, repeats, axis=1)
        failed = np.random.default_rng(rng).binomial(tested.astype(np.int64), failing)
        if self.fired:
            age, tested = np.r_[age, self.fired.age], np.r_[tested, self.fired.tested]
            failed = np.hstack([failed, np.tile(self.fired.failed, (len(failed), 1))])
        curves, status = LifeModel().best(pool(age, tested, failed))
        true = np.log(scale) + WEIBULL.z_at(np.array(1 - self.target)) / shape
        errors = np.abs(np.log(np.clip(curves.life(self.target), 1e-300, 1e300)) - true)
        return float(np.quantile(errors, 0.6827)), float(np.mean(status != Status.OK))


@dataclass(frozen=True)
class Plan:
    """`ratio` is the best plan's simulated variance over this one's."""

    rounds: Array
    variance: float
    simulated_error: float
    no_maximum: float
    ratio: float
    rounds_to_match: float


def candidates(planner: Planner, budget: int, own: Array) -> dict[str, Array]:
    """The "best" plan, an "even" spread, and the user's "own" if it has any rounds."""
    plans = {"best": planner.best(budget), "even": planner.even(budget)}
    return plans | {"own": own} if own.any() else plans


def compare_plans(planner: Planner, candidates: dict[str, Array]) -> dict[str, Plan]:
    plans: dict[str, Plan] = {}
    for name, rounds in candidates.items():
        variance, (error, no_maximum) = planner.variance(rounds), planner.simulate(rounds)
        # The simulation says how much worse a plan is; the formula, what makes up for that.
        ratio = (plans["best"].simulated_error / error) ** 2 if plans and error else 1.0
        matching = planner.rounds_to_match(rounds, variance * ratio)
        plans[name] = Plan(rounds, variance, error, no_maximum, ratio, matching)
    return plans


def rounds_for_margin(planner: Planner, margin: float, confidence: float) -> tuple[float, float]:
    """To bring the bound within that share of the estimate: by the best plan, and spread evenly."""
    variance = (np.log1p(-margin) / max(ndtri(confidence), 1e-9)) ** 2
    evenly = planner.rounds_to_match(np.ones(len(planner.age)), variance)
    return planner.rounds_needed(variance), evenly
