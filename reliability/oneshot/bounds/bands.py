"""Reliability against age, with the band that goes with a bound."""

from dataclasses import dataclass

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.bayes.posterior import Posterior, posterior_of
from reliability.oneshot.bayes.priors import WeibullPrior
from reliability.oneshot.bounds.monotone import profile_of
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.bounds.shelf import ShelfLife, Terms
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Trials


@dataclass(frozen=True)
class Band:
    """`middle` is NaN where there is no estimate."""

    age: Array
    middle: Array
    lower: Array
    upper: Array


def ages_through(oldest: float, *marks: float) -> Array:
    """Through each mark that is not absurdly far beyond the oldest age tested, and past them."""
    shown = [mark for mark in marks if 0 < mark < 8 * oldest]
    reach = max([1.25 * oldest, *(1.15 * mark for mark in shown)])
    return np.unique(np.r_[reach * np.linspace(0.03, 1, 60) ** 1.5, shown])


def band_of(
    life: ShelfLife, model: LifeModel, trials: Trials, prior: WeibullPrior, terms: Terms
) -> Band:
    """Its lower edge meets the target at the bound, whatever the method."""
    age = ages_through(trials.age[-1], life.estimate, life.lower)
    middle = model.fit(trials).reliability(age)
    if life.method == "posterior":
        posterior = posterior_of(trials, prior)
        # Lots that differ shorten the bound, and move the edge with it.
        stretch = posterior.life(terms.target, terms.confidence) / life.lower
        lower, _ = posterior.band(age * stretch, terms.confidence)
        return Band(age, middle, lower, posterior.band(age, terms.confidence)[1])
    profile = (profile_of if life.method == "calibrated" else Profile)(model, trials.grouped(100))
    lower, upper = profile.band_through(age, life.lower, terms.target, terms.confidence)
    # The default bound leaves out the flattest curves, of which the fit may be one.
    return Band(age, middle, np.fmin(lower, middle), np.fmax(upper, middle))


def credible_band(distribution: Posterior, age: Array, confidence: float) -> Band:
    return Band(age, distribution.reliability(age), *distribution.band(age, confidence))
