"""Groups that share a Weibull shape and differ by a ratio of lives. Lots vary within groups.

A point is the variance of the lots' levels, each group's ln shape, and each group's level, which
is as in the model of lots. A hypothesis ties some of these together.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import chdtrc, chdtri, fdtrc, fdtri

from reliability.errors import require, require_confidence
from reliability.groups import (
    CONFIDENCE,
    GroupComparison,
    apart_in_age,
    group_names,
    ratio_interval,
)
from reliability.numerics import Array, log_sum_exp
from reliability.oneshot.fitting.curves import HELD_SHAPES
from reliability.oneshot.fitting.trials import checked
from reliability.oneshot.lots.model import MOST_LOTS, LotCounts, stored_lots

_STEP = 1e-4  # of the central differences, whose error is about its square
_VARIANCES = 2 * _STEP, 64.0  # from as good as none, to the largest that `fit_spread` allows
_NO_VARIANCE = 1e-8  # rows without lots: too small to show in the likelihood
_LEVELS = -60.0, 60.0  # as in `fit_spread`
_LOG_SHAPES = float(np.log(HELD_SHAPES[0])), float(np.log(HELD_SHAPES[1]))
_MOVES = _STEP * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])


@dataclass(frozen=True)
class _Fit:
    loglik: float
    variance: float
    log_shape: Array
    level: Array


@dataclass(frozen=True)
class Groups:
    """`group` numbers each lot's group. Unless `has_lots`, a group is one lot, with no spread."""

    lots: LotCounts
    group: Array
    names: list[str]
    has_lots: bool

    def _terms(self, variance: float, log_shape: float, level: Array) -> Array:
        """By lot: the log-likelihood, and its slopes in the variance, ln shape and level."""
        variances = variance + _MOVES[:, :1] * self.has_lots
        centres = level[self.group, None] + _MOVES[:, 2]

        def normal(levels: Array) -> tuple[Array, Array, Array]:
            away = levels - centres[..., None]
            log = -(away**2 / variances + np.log(2 * np.pi * variances)) / 2
            return log, -away / variances, 1 / variances

        shapes, shifts = np.exp(log_shape + _MOVES[:, 1]), np.zeros(len(_MOVES))
        values = log_sum_exp(self.lots.nodes_under(normal, centres, shapes, shifts)[1])
        return np.column_stack([values[:, 0], (values[:, 1:4] - values[:, 4:]) / (2 * _STEP)])

    def _fit(self, start: _Fit, levels: Array, shift: Array, own_shapes: bool = False) -> _Fit:
        """Group g has the free level number `levels[g]`, less its shape times `shift[g]`."""
        count = len(self.names)
        shapes = np.arange(count) * own_shapes
        first = shapes.max() + 2

        def unpacked(free: Array) -> tuple[float, Array, Array]:
            log_shape = free[1:first][shapes]
            variance = free[0] if self.has_lots else _NO_VARIANCE
            return variance, log_shape, free[first:][levels] - np.exp(log_shape) * shift

        def loss(free: Array) -> tuple[float, Array]:
            variance, log_shape, level = unpacked(free)
            totals = np.zeros((count, 4))
            for value in np.unique(log_shape):
                own = log_shape[self.group] == value
                np.add.at(totals, self.group[own], self._terms(variance, value, level)[own])
            loglik, by_variance, by_shape, by_level = totals.T
            by_shape = by_shape - by_level * np.exp(log_shape) * shift
            slope = np.r_[
                by_variance.sum(), np.bincount(shapes, by_shape), np.bincount(levels, by_level)
            ]
            # Far from the data the loss grows exponentially, which would stop the line search.
            size = 1 - min(loglik.sum(), 0)
            return np.log(size), -slope / size

        level = start.level + np.exp(start.log_shape) * shift
        # A group without failures has a level far below the rest, which is no place to start.
        level = np.bincount(levels, level * self._weights) / np.bincount(levels, self._weights)
        free = np.r_[start.variance, start.log_shape[: first - 1], level]
        box = [_VARIANCES, *[_LOG_SHAPES] * (first - 1), *[_LEVELS] * len(level)]
        options = {"ftol": 1e-13, "gtol": 1e-8, "maxcor": 30}
        best = minimize(loss, free, jac=True, method="L-BFGS-B", bounds=box, options=options)
        return _Fit(1 - np.exp(best.fun), *unpacked(best.x))

    def _total(self, counts: Array) -> Array:
        return np.bincount(self.group[self.lots.lot], counts)

    @cached_property
    def failing(self) -> Array:
        """Each group's share of failures."""
        return self._total(self.lots.failed) / self._total(self.lots.tested)

    @cached_property
    def _weights(self) -> Array:
        return self._total(self.lots.failed) * (1 - self.failing) + 1e-6

    @cached_property
    def alike(self) -> _Fit:
        none = np.zeros(len(self.names))
        share = self.lots.failed.sum() / self.lots.tested.sum()
        start = _Fit(np.nan, 0.5, none, none + np.log(-np.log1p(-share)))
        return self._fit(start, none.astype(int), none)

    @cached_property
    def apart(self) -> _Fit:
        return self._fit(self.alike, np.arange(len(self.names)), np.zeros(len(self.names)))

    @cached_property
    def spare(self) -> int:
        """The degrees of freedom between lots. The shape takes one, if it rests mostly on them."""
        lots, log_age = self.lots, np.log(self.lots.age)

        def squares_within(part: Array) -> float:
            means = np.bincount(part, lots.tested * log_age) / np.bincount(part, lots.tested)
            return float(lots.tested @ (log_age - means[part]) ** 2)

        between = squares_within(lots.lot) + 1e-9 < squares_within(self.group[lots.lot]) / 2
        return lots.count - len(self.names) - between

    def _p_value(self, statistic: float, df: int) -> float:
        """With n lots, a likelihood ratio is n ln(1 + df F / spare), as in an analysis of variance.

        That is exact where each lot's level is well known, and cautious where it is not.
        """
        if not self.has_lots:
            return float(chdtrc(df, statistic))
        ratio = np.expm1(min(statistic / self.lots.count, 600))
        return float(fdtrc(df, self.spare, ratio * self.spare / df))

    def _critical(self, confidence: float) -> float:
        if not self.has_lots:
            return float(chdtri(1, 1 - confidence))
        return float(self.lots.count * np.log1p(fdtri(1, self.spare, confidence) / self.spare))

    @property
    def statistic(self) -> float:
        return max(2 * (self.apart.loglik - self.alike.loglik), 0.0)

    @property
    def p_value(self) -> float:
        return self._p_value(self.statistic, len(self.names) - 1)

    @property
    def shape_p_value(self) -> float:
        count = len(self.names)
        own = self._fit(self.apart, np.arange(count), np.zeros(count), own_shapes=True)
        return self._p_value(max(2 * (own.loglik - self.apart.loglik), 0.0), count - 1)

    @property
    def has_shape(self) -> bool:
        """Whether the failures rise with age, and not in one step."""
        several_ages = len(np.unique(self.lots.age)) > 1 or self.lots.since is not None
        inside = _LOG_SHAPES[0] + _STEP < self.apart.log_shape[0] < _LOG_SHAPES[1] - _STEP
        if not (several_ages and inside):
            return False
        steeper = self.apart.log_shape[0] + _STEP**0.5
        level = self.apart.level * np.exp(_STEP**0.5)
        # Where age separates the failures from the passes, a steeper curve fits no worse.
        worse = self.apart.loglik - self._terms(self.apart.variance, steeper, level)[:, 0].sum()
        return bool(worse > _STEP**2 * 100)

    def log_ratio(self, group: int, reference: int) -> float:
        if self.failing[group] in (0, 1):
            return -np.inf if self.failing[group] else np.inf
        level = self.apart.level
        return float((level[reference] - level[group]) / np.exp(self.apart.log_shape[0]))

    def excess(self, group: int, reference: int, confidence: float) -> Callable[[float], float]:
        """Positive at the log ratios that the results rule out."""
        tied = np.arange(len(self.names))
        tied[group] = reference
        levels, critical = np.unique(tied, return_inverse=True)[1], self._critical(confidence)
        # A shape of 1 keeps the levels within reach of the data, however far out the ratio is.
        gentle = replace(self.apart, log_shape=0 * self.apart.log_shape, variance=0.5)

        @cache
        def excess(log_ratio: float) -> float:
            shift = log_ratio * (np.arange(len(levels)) == group)
            loglik = self._fit(self.apart, levels, shift).loglik
            if 2 * (self.apart.loglik - loglik) > critical:
                loglik = max(loglik, self._fit(gentle, levels, shift).loglik)
            return float(np.sqrt(max(2 * (self.apart.loglik - loglik), 0)) - np.sqrt(critical))

        return excess

    def curves(self) -> dict[str, tuple[Array, Array]]:
        """Of each group's median lot, up to the oldest age at which the group was tested."""
        found, shape = {}, np.exp(self.apart.log_shape[0])
        for number, name in enumerate(self.names):
            if self.failing[number] not in (0, 1):
                age = np.linspace(0, self.lots.age[self.group[self.lots.lot] == number].max(), 60)
                scaled = age / np.exp(self.lots.pooled.centre)
                found[name] = age, np.exp(-np.exp(self.apart.level[number]) * scaled**shape)
        return found


def groups_of(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    group: ArrayLike,
    lot: ArrayLike | None = None,
    since: ArrayLike | None = None,
) -> tuple[Groups | None, dict[str, str]]:
    """Those that can be compared, and why the others cannot.

    A lot that is in several groups, such as depots, counts as a lot of each.
    """
    ages, rounds, failures = checked(age, tested, failed)
    require(failures.ndim == 1, "Give one dataset here: failed must be one-dimensional.")
    names, stored = group_names(group, len(ages)), (ages > 0) & (rounds > 0)
    rows = stored_lots(names if lot is None else lot, ages, rounds, failures, since=since)
    require(
        rows.count <= MOST_LOTS,
        "There are {count:,} lots; the limit is {most:,}.",
        count=rows.count,
        most=MOST_LOTS,
    )
    left_out = dict.fromkeys(sorted(set(names.tolist()) - set(names[stored].tolist())), "too_few")
    names = names[stored]
    youngest = rows.age if rows.since is None else np.where(rows.since > 0, rows.since, rows.age)
    ranges = {
        name: (youngest[names == name].min(), rows.age[names == name].max())
        for name in np.unique(names).tolist()
    }
    if len(ranges) < 2:
        return None, left_out
    left_out |= apart_in_age(ranges)
    if not (kept := ~np.isin(names, list(left_out))).any():
        return None, left_out
    distinct, number = np.unique(names[kept], return_inverse=True)
    pairs, unit = np.unique(np.c_[number, rows.lot[kept]], axis=0, return_inverse=True)
    seen = None if rows.since is None else rows.since[kept]
    counts = rows.age[kept], rows.tested[kept], rows.failed[kept]
    lots = LotCounts(unit.ravel(), *counts, len(pairs), since=seen)
    has_lots = lot is not None and len(set(pairs[:, 1])) > 1
    return Groups(lots, pairs[:, 0], distinct.tolist(), has_lots), left_out


def compare_lives(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    group: ArrayLike,
    lot: ArrayLike | None = None,
    since: ArrayLike | None = None,
    confidence: float = CONFIDENCE,
) -> GroupComparison:
    """The reference is the first group by name that has both failures and passes."""
    require_confidence(confidence)
    groups, left_out = groups_of(age, tested, failed, group, lot, since)
    found = GroupComparison("too_few", confidence=confidence, left_out=left_out)
    if groups is None:
        return replace(
            found, status="confounded" if "confounded" in left_out.values() else "too_few"
        )
    found = replace(found, units=groups.lots.count * groups.has_lots)
    if not groups.failing.any() or (groups.failing == 1).all():
        return replace(found, status="no_failures")
    if groups.has_lots and groups.spare < 1:
        return found
    found = replace(found, status="no_ratio", p_value=groups.p_value, statistic=groups.statistic)
    mixed = np.flatnonzero((groups.failing > 0) & (groups.failing < 1))
    if not (mixed.size and groups.has_shape):
        return found
    reference, ratio, lower, upper = int(mixed[0]), {}, {}, {}
    for number, name in enumerate(groups.names):
        log_ratio = groups.log_ratio(number, reference)
        ratio[name] = lower[name] = upper[name] = float(np.exp(log_ratio))
        if number != reference:
            excess = groups.excess(number, reference, confidence)
            lower[name], upper[name] = ratio_interval(excess, log_ratio)
    return replace(
        found,
        status="ok",
        reference=groups.names[reference],
        ratio=ratio,
        lower=lower,
        upper=upper,
        loglik=np.nan if groups.lots.pooled.spans else float(groups.apart.loglik),
        shape=float(np.exp(groups.apart.log_shape[0])),
        shape_p_value=groups.shape_p_value,
        curves=groups.curves(),
    )
