"""Life fits with an initial reliability below 1: some rounds were duds when new.

This likelihood can have several peaks, so each search starts from several places.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, xlogy

from reliability.numerics import Array, maximize
from reliability.oneshot.fitting.curves import Curves
from reliability.oneshot.fitting.families import Family
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Trials

_FEWEST_DUDS = -25.0  # as a logit: an initial reliability of 1 for every purpose
_Unpack = Callable[[Array, Array], tuple[Array, Array, Array]]


def fit(family: Family, trials: Trials, shapes: tuple[float, float]) -> Curves:
    """The best curve for each dataset with the shape inside `shapes`."""
    log_age = np.log(trials.aged().age) - trials.centre
    share = (trials.failed + 0.3) / (trials.tested + 0.6)
    older = len(trials.age) // 2
    early = (trials.failed[:, : older + 1].sum(axis=1) + 0.3) / (
        trials.tested[: older + 1].sum() + 1
    )
    late = (trials.failed[:, older:].sum(axis=1) + 0.3) / (trials.tested[older:].sum() + 1)
    span = max(np.ptp(log_age), 0.1)
    starts = [
        (family.z_at(late), 2 / span, logit(np.minimum(early, share[:, 0]) / 4)),
        (family.z_at(late), 6 / span, logit(early * 0.8)),
        (family.z_at(share[:, -1]), 20 / span, logit(early)),
    ]

    # Measured at the oldest age, the level hardly depends on the shape, however steep.
    def unpack(points: Array, rows: Array) -> tuple[Array, Array, Array]:
        shape = np.exp(points[..., 1])
        return points[..., 0] - shape * log_age[-1], shape, expit(points[..., 2])

    low, high = _log_shapes(family, shapes)
    points = [np.column_stack(np.broadcast_arrays(z, np.log(s), d)) for z, s, d in starts]
    return _best(family, trials, unpack, points, [-40, low, _FEWEST_DUDS], [500, high, 25])


def fit_through(
    family: Family,
    trials: Trials,
    age: ArrayLike,
    reliability: ArrayLike,
    shapes: tuple[float, float],
    guess: ArrayLike = 1.0,
) -> Curves:
    """For each dataset, the best curve that passes through its point (age, reliability)."""
    count = len(trials.failed)
    pivot = np.broadcast_to(np.log(age) - trials.centre, count)
    lost = np.broadcast_to(1 - np.asarray(reliability), count)

    # The second parameter is the logit of the part of that loss which was there when new.
    def unpack(points: Array, rows: Array) -> tuple[Array, Array, Array]:
        shape, duds = np.exp(points[..., 0]), lost[rows, None] * expit(points[..., 1])
        z = family.z_at(lost[rows, None] * expit(-points[..., 1]) / (1 - duds))
        return z - shape * pivot[rows, None], shape, duds

    low, high = _log_shapes(family, shapes)
    starts: list[tuple[ArrayLike, float]] = [(np.log(guess), -1.0), (-1.0, -3.0), (1.5, 3.0)]
    points = [np.column_stack(np.broadcast_arrays(s, np.full(count, d))) for s, d in starts]
    return _best(family, trials, unpack, points, [low, _FEWEST_DUDS], [high, 60])


def diagnose(family: Family, trials: Trials, loglik: Array) -> Array:
    """A maximum exists only if the best curve beats the flat lines and steps in its limit."""
    failed, tested = trials.failed, trials.tested
    status = np.full(len(failed), Status.OK)
    if not family.fixed_shape:
        # A step at an age: one share before it, a higher one at it, and no pass after it.
        before = failed.cumsum(axis=1) - failed, tested.cumsum() - tested
        steps = _two_shares(*before, failed, tested)
        later_passes = trials.passed[:, ::-1].cumsum(axis=1)[:, ::-1] - trials.passed
        steps[(later_passes > 0) | (trials.age == 0)] = -np.inf
        status[loglik <= steps.max(axis=1) + 1e-6] = Status.SUDDEN_RISE
    # As the shape falls to 0, stored rounds share one rate and new ones may have a lower one.
    new = int(trials.age[0] == 0 and not family.fixed_shape)
    first, rest = (failed[:, :new].sum(axis=1), tested[:new].sum()), slice(new, None)
    flat = _two_shares(*first, failed[:, rest].sum(axis=1), tested[rest].sum())
    status[loglik <= flat + 1e-6] = Status.NOT_INCREASING
    if len(tested) < 3 - family.fixed_shape:
        status[:] = Status.TOO_FEW_AGES
    status[trials.aged().passed.sum(axis=1) == 0] = Status.ALL_FAILED
    status[failed.sum(axis=1) == 0] = Status.NO_FAILURES
    return status


def saturated_loglik(failed: Array, tested: Array) -> Array:
    """The log-likelihood of each count at its own observed share."""
    rounds = np.maximum(tested, 1)
    return xlogy(failed, failed / rounds) + xlogy(tested - failed, 1 - failed / rounds)


def _two_shares(failed: Array, tested: Array, later_failed: Array, later_tested: Array) -> Array:
    """The best log-likelihood of two groups, the later one failing at least as often."""
    return np.where(
        failed * later_tested <= later_failed * tested,
        saturated_loglik(failed, tested) + saturated_loglik(later_failed, later_tested),
        saturated_loglik(failed + later_failed, tested + later_tested),
    )


def _log_shapes(family: Family, shapes: tuple[float, float]) -> tuple[float, float]:
    return (0.0, 0.0) if family.fixed_shape else (np.log(shapes[0]), np.log(shapes[1]))


def _best(
    family: Family,
    trials: Trials,
    unpack: _Unpack,
    starts: list[Array],
    lower: list[float],
    upper: list[float],
) -> Curves:
    count, passed = len(trials.failed), trials.passed
    with np.errstate(divide="ignore"):
        log_age = np.log(trials.age) - trials.centre

    def loglik(points: Array, rows: Array) -> Array:
        rows = rows % count
        level, shape, duds = (part[..., None] for part in unpack(points, rows))
        log_pass = family.log_pass(level + shape * log_age) + np.log1p(-duds)
        log_pass = np.maximum(log_pass, -1e100)
        terms = log_pass @ passed[rows, :, None]
        return (terms + np.log(-np.expm1(log_pass)) @ trials.failed[rows, :, None])[..., 0]

    points, values = maximize(loglik, np.concatenate(starts), lower, upper)
    rows = np.arange(count)
    winners = values.reshape(-1, count).argmax(axis=0) * count + rows
    level, shape, duds = (part[:, 0] for part in unpack(points[winners, None], rows))
    return Curves(family, trials.centre, level, shape, 1 - duds, values[winners])
