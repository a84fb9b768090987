"""The likelihood-ratio bound on life, with its critical value found by simulation.

To try a candidate life: take the best curve that has exactly that life, replay the test programme
many times from it, and count how often a replay looks at least as favourable as the real results.
The bound is the life at which that share is 1 - confidence. Ties count, so datasets without a
failure get an exact answer. The replays come from fixed quasi-random points: same data, same bound.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import bdtr, ndtri

from reliability.numerics import Array, distinct_rows, sobol_points
from reliability.oneshot.bounds.profile import Profile, crossing, signed_root
from reliability.oneshot.fitting.trials import Trials
from reliability.oneshot.fitting.visits import visits_of

MOST_AGES = 30
"""Replays group the ages into at most this many."""


def calibrated_life(
    profile: Profile, target: float, confidence: float, coarse: Profile | None = None
) -> float:
    """`coarse` is the same profile with its ages grouped, where a model needs its own grouping."""
    coarse = coarse or _grouped(profile)
    life = _invert(
        lambda age: _evidence(coarse, age, target, confidence),
        coarse.life_at_root,
        target,
        confidence,
        coarse.search_range[0],
    )
    if len(coarse.trials.age) == len(profile.trials.age) or life == 0:
        return life
    return profile.life_at_root(target, coarse.signed_root(life, target)[0])


def shows(profile: Profile, life: float, target: float, confidence: float) -> bool:
    """Whether the bound reaches `life`. It takes one round of replays; the bound takes six."""
    score = ndtri(confidence)
    if profile.signed_root(life, target)[0] < score:
        return False
    return _evidence(_grouped(profile), life, target, confidence) >= score


def _grouped(profile: Profile) -> Profile:
    trials = profile.trials.grouped(10 * MOST_AGES if profile.trials.spans else MOST_AGES)
    return profile if trials is profile.trials else replace(profile, trials=trials)


def _evidence(profile: Profile, age: float, target: float, confidence: float) -> float:
    """That the life exceeds `age`: the share of replays that look worse, as a normal score."""
    trials, null = profile.trials, profile.through(age, target)
    model = profile.model.starting_from(null)

    def roots(batch: Trials) -> Array:
        best = model.best(batch, profile.shapes)[0]
        through = model.through(batch, age, target, profile.shapes, null.shape[0])
        return signed_root(best.reliability([age])[:, 0] - target, best.loglik, through.loglik)

    power = int(np.clip(np.ceil(np.log2(100 / (1 - confidence))), 10, 15))
    if trials.spans:
        visits = visits_of(trials)
        replays = visits.replay(
            null.reliability(visits.age)[0], sobol_points(len(visits.age), power)
        )
        _, first, place = np.unique(replays.failed, True, True, axis=0)
        values = np.r_[roots(trials.batch()), roots(replays.pick(first))[place.ravel()]]
    else:
        failed = _replays(trials.tested, model.failing(null, trials), power)
        distinct, place = distinct_rows(np.vstack([trials.failed, failed]))
        values = roots(trials.with_failed(distinct))[place]
    below = np.sum(values[1:] < values[0] - 1e-6)
    return float(ndtri(np.clip(below, 0.5, 2**power - 0.5) / 2**power))


def _invert(
    evidence: Callable[[float], float],
    life_at_root: Callable[[float, float], float],
    target: float,
    confidence: float,
    youngest: float,
) -> float:
    """The life at which `evidence` has fallen to the normal quantile of `confidence`.

    It is never above the plain likelihood-ratio bound, and is 0 if below `youngest`.
    """
    score = ndtri(confidence)
    # The critical value is seldom far above the normal one, so these two nearly always bracket it.
    plain, beyond = life_at_root(target, score), life_at_root(target, score + 0.5)
    if plain == 0:
        return 0.0
    stride = np.clip(np.log(plain / beyond), 1e-7, 2.0) if beyond > 0 else 2.0
    return crossing(lambda age: evidence(age) - score, plain, youngest, plain, stride, stride / 30)


def _replays(tested: Array, failing: Array, power: int) -> Array:
    points = sobol_points(len(tested), power)
    # Sobol's first coordinates are its most even; they go to the counts that vary most.
    order = np.argsort(-np.round(tested * failing * (1 - failing), 9), kind="stable")
    replays = np.empty(points.shape)
    for column, row in enumerate(order):
        replays[:, row] = _binomial_quantiles(points[:, column], tested[row], failing[row])
    return replays


def _binomial_quantiles(levels: Array, rounds: float, share: float) -> Array:
    mean, spread = rounds * share, np.sqrt(rounds * share * (1 - share))
    if spread > 100:
        return np.round(mean + spread * ndtri(levels))
    counts = np.arange(max(int(mean - 6 * spread - 6), 0), min(mean + 6 * spread + 6, rounds) + 1)
    counts = counts[counts <= rounds]
    below = bdtr(counts[:-1], int(rounds), share)
    return counts[np.searchsorted(below, levels)]
