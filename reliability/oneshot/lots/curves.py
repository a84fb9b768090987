"""Each lot's own curve: drawn towards the other lots, or from its own rounds alone."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliability.numerics import Array, log_sum_exp, weighted_quantile
from reliability.oneshot.bayes.priors import DEFAULT_PRIOR
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.lots.model import NODES, LotCounts
from reliability.oneshot.lots.populations import Populations, level_at

_LOTS_PER_BLOCK = 100
_OWN_SHAPES = (0.1, 40.0)


@dataclass(frozen=True)
class LotCurves:
    """Each lot's posterior, as curves -ln R = duds + exp(level + shape * (ln age - centre)).

    `level` and `weight` are (lots, curves). Each method takes every lot at its own age.
    `populations` has a point for each group of curves, unless the lots stand alone.
    """

    centre: float
    level: Array
    shape: Array
    duds: Array
    weight: Array
    populations: Populations | None = None
    _latest: dict[str, Any] = field(default_factory=dict, init=False)

    def reliability(self, age: Array, confidence: float) -> tuple[Array, Array]:
        """The mean and the lower credible bound. A new target needs the same ones again."""
        if (asked := (age.tolist(), confidence)) != self._latest.get("asked"):
            self._latest.update(asked=asked, found=self._reliability(age, confidence))
        return self._latest["found"]

    def _reliability(self, age: Array, confidence: float) -> tuple[Array, Array]:
        def mean(lots: slice) -> Array:
            values = np.exp(-self._hazard(lots, age))
            return np.average(values, axis=1, weights=self.weight[lots])

        def highest_hazard(lots: slice) -> Array:
            return weighted_quantile(self._hazard(lots, age), self.weight[lots], confidence)

        lower = np.exp(-self._in_blocks(highest_hazard))
        return np.minimum(self._in_blocks(mean), 1), lower

    def chance_below(self, age: Array, target: float) -> Array:
        def share(lots: slice) -> Array:
            below = self._hazard(lots, age) > -np.log(target)
            return np.average(below, axis=1, weights=self.weight[lots])

        return self._in_blocks(share)

    def lower_life(self, target: float, confidence: float) -> Array:
        def log_life(lots: slice) -> Array:
            values = (level_at(target, self.duds) - self.level[lots]) / self.shape
            return weighted_quantile(values, self.weight[lots], 1 - confidence)

        return np.exp(np.minimum(self.centre + self._in_blocks(log_life), 600))

    def _hazard(self, lots: slice, age: Array) -> Array:
        log_age = np.log(np.maximum(age[lots], 1e-300)) - self.centre
        return self.duds - WEIBULL.log_pass(self.level[lots] + np.outer(log_age, self.shape))

    def _in_blocks(self, function: Callable[[slice], Array]) -> Array:
        """A few lots at a time, which keeps the working arrays small."""
        firsts = range(0, len(self.level), _LOTS_PER_BLOCK)
        return np.concatenate([function(slice(i, i + _LOTS_PER_BLOCK)) for i in firsts])


def pooled_curves(lots: LotCounts, populations: Populations) -> LotCurves:
    """Averaged over as many of the populations that the results allow as there is room for."""
    drawn = populations.drawn(int(np.clip(20_000 / lots.count, 128, 4096)))
    points = np.column_stack([drawn.level, np.log(drawn.shape), drawn.spread, drawn.duds])
    level, within, _ = _tabulated(
        lots, len(points), lambda rows, shift: lots.nodes(points[rows], shift)
    )
    curves = _curves(lots, level, drawn.shape, drawn.duds, within, np.log(drawn.weight))
    return replace(curves, populations=drawn)


def own_curves(lots: LotCounts) -> LotCurves:
    """Each lot's Bayesian Weibull under the default prior, all lots at once."""
    shape = np.geomspace(*_OWN_SHAPES, int(np.clip(20_000 / lots.count, 96, 2048)))
    lot, age = np.unique(np.column_stack([lots.lot, lots.age]), axis=0).T
    sums, ages = (
        np.bincount(lot.astype(int), values, lots.count)
        for values in (np.log(age) - lots.pooled.centre, None)
    )
    own_centre = sums / np.maximum(ages, 1)

    def nodes(rows: Array, shift: Array) -> tuple[Array, Array]:
        offset = np.outer(own_centre, shape[rows])

        def prior(levels: Array) -> tuple[Array, Array, Array]:
            own = levels + offset[..., None]
            hazard = -WEIBULL.log_pass(own)
            return DEFAULT_PRIOR.log_density(own, shape[rows, None], 0.0), 1 - hazard, hazard

        return lots.nodes_under(prior, _first_guess(lots, shape[rows], offset), shape[rows], shift)

    level, within, loglik = _tabulated(lots, len(shape), nodes)
    return _curves(lots, level, shape, 0 * shape, within, loglik)


def _first_guess(lots: LotCounts, shape: Array, offset: Array) -> Array:
    """The level at which each lot's oldest rounds, or its prior's age, would have a hazard of 1."""
    oldest = np.full(lots.count, -np.inf)
    np.maximum.at(oldest, lots.lot, np.log(lots.age) - lots.pooled.centre)
    return -np.maximum(np.outer(oldest, shape), offset)


def _tabulated(
    lots: LotCounts, count: int, nodes: Callable[[Array, Array], tuple[Array, Array]]
) -> tuple[Array, Array, Array]:
    """For each lot under each of `count` shapes: its nodes, their shares, and its likelihood."""
    level, within = (np.empty((lots.count, count, len(NODES)), np.float32) for _ in range(2))
    loglik = np.empty((lots.count, count))
    shift = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1  # so that the nodes never line up
    for rows in lots.chunks(count):
        level[:, rows], log = nodes(rows, shift[rows])
        loglik[:, rows] = log_sum_exp(log)
        within[:, rows] = np.exp(log - loglik[:, rows, None])
    return level, within, loglik


def _curves(
    lots: LotCounts, level: Array, shape: Array, duds: Array, within: Array, log_weight: Array
) -> LotCurves:
    within *= np.exp(log_weight - log_weight.max(axis=-1, keepdims=True))[..., None]
    level, weight = level.reshape(lots.count, -1), within.reshape(lots.count, -1)
    shape, duds = np.repeat([shape, duds], len(NODES), axis=1)
    return LotCurves(lots.pooled.centre, level, shape, duds, weight)
