"""The default bound on pooled rounds, held so that bad news does not lengthen it.

A failure tilts the fitted curve as well as lowering it. A young one flattens it, which lengthens a
life beyond the data; an old one steepens it, which lengthens a life before them. So the bound is
the least of the calibrated bounds from the results as they are, and from kinder results: those with
the youngest, or the oldest, failures turned into passes. A lower bound never covers less.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from reliability.numerics import Array
from reliability.oneshot.bounds.calibration import calibrated_life, shows
from reliability.oneshot.bounds.profile import Profile, signed_root
from reliability.oneshot.fitting.curves import HELD_SHAPES
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Spans, Trials

LEAST_SHAPE = 0.8
"""The default bound leaves out shapes below this, or below half the fitted one if that is less."""
ALLOWANCE = 0.049
"""The share of the oldest age by which one failure may lengthen the bound. Failures are the only
evidence of a curve's shape, so with no allowance even ample results could not show one."""
FREE_FAILURES = 5
"""So many of the youngest failures get no allowance."""

_MOST_TURNED = 60


class SteadyProfile(Profile):
    """Its least shape is judged as if one more round had failed at the oldest age.

    Otherwise that one failure could decide between the least shape and almost none.
    """

    @cached_property
    def shapes(self) -> tuple[float, float]:
        trials = self.trials
        one_more = np.arange(len(trials.age)) == len(trials.age) - 1
        steeper = replace(trials, tested=trials.tested + one_more, failed=trials.failed + one_more)
        if spans := trials.spans:
            ends = np.r_[spans.left, trials.age[-1]], np.r_[spans.right, trials.age[-1]]
            steeper = replace(steeper, spans=Spans(*ends, np.r_[spans.count, 1]))
        return Profile(self.model, steeper, self.least_shape).shapes


def profile_of(model: LifeModel, trials: Trials) -> Profile:
    return SteadyProfile(model.needed_for(trials), trials, LEAST_SHAPE)


def monotone_life(
    model: LifeModel, trials: Trials, target: float, confidence: float, most: float = np.inf
) -> float:
    """`model` is the one asked for: kinder results may not need the duds that the real ones do.

    A bound above `most` is given as that, which is much quicker than finding it.
    """

    def bound(profile: Profile) -> float:
        estimate = profile.model.fit(profile.trials).life(target)
        return float(np.fmin(calibrated_life(profile, target, confidence), estimate))

    own = profile_of(model, trials)
    reaches = most < np.inf and shows(own, most, target, confidence)
    lower = float(np.fmin(most, own.model.fit(trials).life(target))) if reaches else bound(own)
    batch, allowance = _kinder(trials)
    while lower > 0 and (left := allowance < lower).any():
        batch, allowance = batch.pick(np.r_[True, left]), allowance[left]
        order = _worth_trying(own, batch, lower, allowance, target, confidence)
        for place, row in enumerate(order):
            kinder = profile_of(model, batch.pick(row + 1))
            if not shows(kinder, lower - allowance[row], target, confidence):
                lower = min(lower, bound(kinder) + allowance[row])
                allowance[order[: place + 1]] = np.inf
                break
        else:
            break
    return float(lower)


def _kinder(trials: Trials) -> tuple[Trials, Array]:
    """The real results, then those with the youngest or the oldest failures taken away; and the
    allowance of each of these. An inspected unit that is spared stays sound to the end."""
    counts = np.arange(1, min(trials.failed.sum(), _MOST_TURNED) + 1)
    allowance = ALLOWANCE * trials.age[-1] * np.r_[np.maximum(counts - FREE_FAILURES, 0), counts]

    def fewer(failed: Array) -> Array:
        young, old = _without_first(failed, counts), _without_first(failed[::-1], counts)[:, ::-1]
        return np.vstack([failed, young, old])

    if not (spans := trials.spans):
        return trials.with_failed(fewer(trials.failed)), allowance
    ages = np.r_[trials.age, spans.right]
    order = np.argsort(ages, kind="stable")
    left = fewer(np.r_[trials.unseen, spans.count][order])[:, np.argsort(order)]
    failed, count = fewer(trials.failed), left[:, len(trials.age) :]
    tested = trials.passed + failed + (trials.unseen - left[:, : len(trials.age)])
    tested[:, -1] += spans.count.sum() - count.sum(axis=1)
    return Trials(trials.age, tested, failed, replace(spans, count=count)), allowance


def _without_first(failed: Array, counts: Array) -> Array:
    return np.diff(np.maximum(np.r_[0, failed.cumsum()] - counts[:, None], 0))


def _worth_trying(
    own: Profile, batch: Trials, lower: float, allowance: Array, target: float, confidence: float
) -> Array:
    """The rows that may fall short of the bound, likeliest first, by the plain likelihood ratio."""
    failed, age = batch.failed[1:], lower - np.r_[0, allowance]
    best = own.model.best(batch, HELD_SHAPES)[0]
    through = own.model.through(batch, age, target)
    roots = signed_root(best.reliability(age[:, None])[:, 0] - target, best.loglik, through.loglik)
    real, roots = roots[0], roots[1:]
    # Calibration moves a root further where failures are few.
    near = roots < max(real, ndtri(confidence)) + min(0.5, 5 / own.trials.failed.sum())
    # These two change the kind of fit, so the real results are no guide to them.
    spotless = ~failed.any(axis=1) & (roots < ndtri(confidence) + 2)
    sound_when_new = own.trials.failed_when_new & (failed[:, 0] == 0)
    sound_when_new &= (failed[:, 1:] == own.trials.failed[1:]).all(axis=1)
    order = np.argsort(roots, kind="stable")
    return order[(near | spotless | sound_when_new)[order]]
