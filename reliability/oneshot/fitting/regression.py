"""Plain life fits as binomial regressions on log age, by damped Newton steps on a whole batch.

The log-likelihood is concave in (level, shape), so any climb ends at the global maximum.
Inspected units add their spans to the same climb.
Arrays here are (ages, datasets), which keeps NumPy's inner loops long.
"""

import numpy as np
from numpy.typing import ArrayLike

from reliability.numerics import Array, single
from reliability.oneshot.fitting.curves import HELD_SHAPES, Curves
from reliability.oneshot.fitting.families import (
    WEIBULL,
    Family,
    rough_weibull_slopes,
    rough_weibull_z_at,
)
from reliability.oneshot.fitting.spans import powers_of, span_terms
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Spans, Trials

_CELLS_PER_CHUNK = 30_000  # small enough for the working arrays to stay in cache
_LEAST_ROUGH_CELLS = 1500  # with fewer, the time goes on calls and not on arithmetic


def diagnose(family: Family, trials: Trials) -> Array:
    """For each dataset, whether the likelihood has a maximum, read from the counts alone."""
    if trials.spans and (trials.spans.left.size or trials.tested.ndim > 1):
        return _diagnose_inspections(family, trials, trials.spans)
    aged = trials.aged()
    log_age = np.log(aged.age) - trials.centre
    failures = aged.failed @ np.ones(len(log_age))
    rounds = aged.tested.sum()
    status = np.full(len(failures), Status.OK)
    if not family.fixed_shape:
        # The sign of the likelihood's slope in the shape, at shape 0.
        deviation = log_age - aged.tested @ log_age / rounds
        status[aged.failed @ deviation <= 1e-11 * failures] = Status.NOT_INCREASING
        first_failure = (aged.failed > 0).argmax(axis=1)
        last_pass = len(log_age) - 1 - (aged.failed < aged.tested)[:, ::-1].argmax(axis=1)
        status[last_pass <= first_failure] = Status.SEPARATION
        if len(log_age) == 1:
            status[:] = Status.ONE_AGE
    status[failures == rounds] = Status.ALL_FAILED
    status[failures == 0] = Status.NO_FAILURES
    return status


def _diagnose_inspections(family: Family, trials: Trials, spans: Spans) -> Array:
    """A span rules out a flat curve. A step fits best if all units could have failed at one age."""
    status = np.full(len(trials.failed), Status.OK)
    last_pass = np.max(trials.age * (trials.passed > 0), axis=1)
    last_sound = np.maximum(last_pass, np.max(spans.left * (spans.count > 0), -1, initial=0))
    if not family.fixed_shape:
        status[last_sound <= trials.age[(trials.failed > 0).argmax(axis=1)]] = Status.SEPARATION
    status[last_sound == 0] = Status.ALL_FAILED
    status[~trials.failed.any(axis=1)] = Status.NO_FAILURES
    return status


def fit(
    family: Family, trials: Trials, status: Array, shapes: tuple[float, float] | None = None
) -> Curves:
    """The best curve for each dataset with the shape inside `shapes`.

    Without `shapes`, datasets that have a maximum get it, and the others are held to HELD_SHAPES.
    """
    aged = trials.aged()
    log_age = np.log(aged.age) - trials.centre
    free = (1e-4 if aged.spans else 0.0, np.inf)  # an exact time has no density at shape 0
    low, high = (np.full(len(status), limit) for limit in shapes or free)
    flattest, steepest = shapes or HELD_SHAPES
    high[status == Status.NOT_INCREASING] = low[status == Status.NOT_INCREASING] = flattest
    high[status == Status.SEPARATION] = low[status == Status.SEPARATION] = steepest
    shapeless = family.fixed_shape | (status == Status.ONE_AGE)
    high[shapeless] = low[shapeless] = 1.0

    level = np.where(status == Status.NO_FAILURES, -np.inf, np.inf)
    shape, loglik = np.ones(len(status)), np.zeros(len(status))
    mixed = np.flatnonzero((status != Status.NO_FAILURES) & (status != Status.ALL_FAILED))
    # Like cases share a chunk, so that few chunks wait for slow ones.
    mixed = mixed[np.argsort(status[mixed], kind="stable")]
    for rows in _chunks(mixed, aged):
        counts, limits = _counts(aged, rows), (low[rows], high[rows])
        if aged.spans:
            start = _start_inspections(family, log_age, aged.pick(rows), *limits)
        else:
            start = _start(family, log_age, counts[0] + counts[1], counts[1], *limits)
        level[rows], shape[rows], loglik[rows] = _climb(family, aged, counts, *start, *limits)
    return Curves(family, trials.centre, level, shape, np.ones(len(status)), loglik)


def fit_through(
    family: Family,
    trials: Trials,
    age: ArrayLike,
    reliability: ArrayLike,
    shapes: tuple[float, float],
    guess: ArrayLike = 1.0,
) -> Curves:
    """For each dataset, the best curve that passes through its point (age, reliability)."""
    aged, count = trials.aged(), len(trials.failed)
    log_age = np.log(aged.age) - trials.centre
    pivot = np.broadcast_to(np.log(age) - trials.centre, count)
    low, high = (np.full(count, 1.0 if family.fixed_shape else limit) for limit in shapes)
    z = family.z_at(1 - np.asarray(reliability))
    # Start no steeper than keeps the oldest rounds out of the far tail, where Newton crawls.
    gentle = np.maximum(3 - z, 1) / np.maximum(log_age[-1] - pivot, 1e-9)
    shape = np.clip(np.minimum(guess, gentle), low, high)
    level, loglik = z - shape * pivot, np.empty(count)
    for rows in _chunks(np.arange(count), aged):
        start, limits = (level[rows], shape[rows]), (low[rows], high[rows])
        level[rows], shape[rows], loglik[rows] = _climb(
            family, aged, _counts(aged, rows), *start, *limits, pivot[rows]
        )
    return Curves(family, trials.centre, level, shape, np.ones(count), loglik)


def _chunks(rows: Array, aged: Trials) -> list[Array]:
    size = max(_CELLS_PER_CHUNK // (len(aged.age) + (len(aged.spans.left) if aged.spans else 0)), 1)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def _counts(aged: Trials, rows: Array) -> list[Array]:
    """The passes, the failures with nothing seen before, and those of any spans."""
    if not aged.spans:
        failed = np.ascontiguousarray(aged.failed[rows].T)
        tested = aged.tested[:, None] if aged.tested.ndim == 1 else aged.tested[rows].T
        return [tested - failed, failed]
    part = aged.pick(rows)
    assert part.spans
    count = np.broadcast_to(part.spans.count, (len(rows), len(part.spans.left)))
    return [np.ascontiguousarray(each.T) for each in (part.passed, part.unseen, count)]


def _start_inspections(
    family: Family, log_age: Array, batch: Trials, low: Array, high: Array
) -> tuple[Array, Array]:
    """A curve that expects about as many failures as there were."""
    shape = np.clip(1.5, low, high)
    ageing = batch.tested * np.exp(np.outer(shape, log_age - log_age[-1]))
    hazard = batch.failed.sum(axis=1) / np.maximum(ageing.sum(axis=1), 1e-200)
    return family.z_at(-np.expm1(-np.minimum(hazard, 3))) - shape * log_age[-1], shape


def _start(
    family: Family, log_age: Array, tested: Array, failed: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """A weighted line through the smoothed failure shares; for a step, a line through the step."""
    share = (failed + 0.3) / (tested + 0.6)
    z = rough_weibull_z_at(share) if family is WEIBULL else family.z_at(share)
    weight = tested * share * (1 - share)
    total, first, second = (powers := powers_of(log_age)) @ weight
    mean, moment = powers[:2] @ (weight * z)
    slope = (total * moment - first * mean) / np.maximum(total * second - first**2, 1e-300)
    shape = np.clip(np.clip(slope, 0.1, 10 / max(np.ptp(log_age), 1e-9)), low, high)
    level = (mean - shape * first) / total
    if (steep := np.flatnonzero(low > 1)).size:
        step = (failed[:, steep] > 0).argmax(axis=0)
        level[steep] = z[step, steep] - shape[steep] * log_age[step]
    return level, shape


def _climb(
    family: Family,
    aged: Trials,
    counts: list[Array],
    level: Array,
    shape: Array,
    low: Array,
    high: Array,
    pivot: Array | None = None,
) -> Array:
    """Rows of level, shape and log-likelihood. With `pivot`, z stays fixed at that log age."""
    log_age, spans = np.log(aged.age) - aged.centre, aged.spans
    if spans:
        used = (counts[0] + counts[1]).any(axis=1)
        log_age, counts = log_age[used], [counts[0][used], counts[1][used], counts[2]]
        ends = np.log([spans.left, spans.right]) - aged.centre
        from_logs = (np.log(spans.right) * (spans.left == spans.right)) @ counts[2]
    powers = powers_of(log_age)
    result = np.empty((3, len(level)))
    rows = np.arange(len(level))
    point = np.array([level, shape])
    if family is WEIBULL and not spans and counts[0].size >= _LEAST_ROUGH_CELLS:
        point = _approach(powers, counts, point, low, high, pivot)
    step, best = np.zeros_like(point), np.full(len(level), -np.inf)
    for _ in range(300):
        trial = point + step
        terms, slopes, curvatures = family.terms(powers[:2].T @ trial, counts[0], counts[1])
        loglik, gradient, information = powers[0] @ terms, powers[:2] @ slopes, powers @ curvatures
        if spans:
            more = span_terms(family, ends, counts[2], trial)
            loglik, gradient = loglik + more[0] - from_logs[rows], gradient + more[1:3]
            information += more[3:]
        uphill = loglik >= best - 1e-13 * np.abs(best)
        point, best = np.where(uphill, trial, point), np.where(uphill, loglik, best)
        limits = low - point[1], high - point[1]
        newton, gain = _newton_step(gradient, information, point[1], limits, pivot)
        step = np.where(uphill, newton, step / 4)
        length = np.abs(step[0]) + np.abs(step[1])
        # A last step this short needs no checking, and doubles the correct digits.
        short = uphill & (gain < 1e-7) & (length < 1e-3)
        done = short | np.where(uphill, gain < 1e-10, length < 1e-13)
        if 4 * np.count_nonzero(done) > len(done):
            result[:2, rows] = np.where(short, point + step, point)
            bend = np.sum(information * [step[0] ** 2, 2 * step[0] * step[1], step[1] ** 2], axis=0)
            result[2, rows] = np.where(short, best + gain - bend / 2, best)
            if done.all():
                return result
            keep = np.flatnonzero(~done)
            rows, best, low, high = rows[keep], best[keep], low[keep], high[keep]
            point, step, *counts = (a.take(keep, 1) for a in (point, step, *counts))
            pivot = None if pivot is None else pivot[keep]
    result[:2, rows], result[2, rows] = point, best
    return result


def _approach(
    powers: Array, counts: list[Array], start: Array, low: Array, high: Array, pivot: Array | None
) -> Array:
    """Unchecked Newton steps in single precision, at a quarter of the cost of the careful ones.

    They only choose where the climb starts. A dataset that they bring nowhere near its peak
    keeps its `start`.
    """
    powers, passed, failed, point, least, most = map(single, (powers, *counts, start, low, high))
    about = None if pivot is None else single(pivot)
    with np.errstate(all="ignore"):
        for _ in range(6):
            slopes, curvatures = rough_weibull_slopes(powers[:2].T @ point, passed, failed)
            limits = least - point[1], most - point[1]
            step, gain = _newton_step(
                powers[:2] @ slopes, powers @ curvatures, point[1], limits, about
            )
            point += step
            if np.count_nonzero(gain > 1e-3) < len(gain) / 20:
                break
    level, shape = point[0], point[1].clip(low, high)
    if pivot is not None:
        level = start[0] + (start[1] - shape) * pivot
    return np.where((np.abs(gain) < 0.5) & np.isfinite(level + shape), [level, shape], start)


def _newton_step(
    gradient: Array,
    information: Array,
    shape: Array,
    limits: tuple[Array, Array],
    pivot: Array | None,
) -> tuple[Array, Array]:
    """The step in (level, shape) within the shape's limits, and the gain along the tangent."""
    total, first, second = information
    total = np.maximum(total, 1e-100)
    about = first / total if pivot is None else pivot
    curvature = np.maximum(second - about * (2 * first - about * total), 1e-14 * second + 1e-100)
    reach = 2 * shape + 5
    least, most = np.maximum(limits[0], -reach), np.minimum(limits[1], reach)
    turn = np.minimum(np.maximum((gradient[1] - about * gradient[0]) / curvature, least), most)
    lift = (gradient[0] / total).clip(-5, 5) if pivot is None else 0.0
    step = np.array([lift - about * turn, turn])
    return step, gradient[0] * step[0] + gradient[1] * step[1]
