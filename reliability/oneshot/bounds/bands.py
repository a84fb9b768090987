"""Reliability against age, with the band that goes with a bound."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from reliability.numerics import Array
from reliability.oneshot.bayes.posterior import Posterior, posterior_of
from reliability.oneshot.bayes.priors import WeibullPrior
from reliability.oneshot.bounds.estimate import FURTHEST, best_profile
from reliability.oneshot.bounds.guarded import guarded_profile
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.bounds.shelf import POOLING, ShelfLife, Terms
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Trials
from reliability.oneshot.lots.populations import Populations

_MOST_AGES = 100


@dataclass(frozen=True)
class Band:
    """`middle` is NaN where there is no estimate."""

    age: Array
    middle: Array
    lower: Array
    upper: Array

    def outlasts(self, life: float, target: float) -> bool:
        """Whether the lower edge still meets the target a hundredth later, which a chart shows."""
        return bool(np.interp(1.01 * life, self.age, self.lower) > target)


def ages_through(oldest: float, *marks: float) -> Array:
    """Through each mark that is not too far beyond the oldest age tested, and past them."""
    shown = [mark for mark in marks if 0 < mark < FURTHEST * oldest]
    reach = max([1.25 * oldest, *(1.15 * mark for mark in shown)])
    return np.unique(np.r_[reach * np.linspace(0.03, 1, 60) ** 1.5, shown])


def band_of(
    life: ShelfLife,
    trials: Trials,
    lots: Populations | None,
    prior: WeibullPrior,
    terms: Terms,
    initial_duds: bool,
) -> Band:
    """The curve meets the target at the estimate, and the lower edge at the method's bound.

    With several lots the band is that of their model. The guarded bound may then be the shorter.
    """
    age, confidence = ages_through(trials.age[-1], life.estimate, life.lower), terms.confidence
    if life.method == "posterior":
        posterior = posterior_of(trials, prior)
        # Lots that differ shorten the bound, and move the edge with it.
        stretch = posterior.life(terms.target, confidence) / max(life.lower, 1e-6 * age[0])
        lower, _ = posterior.band(age * stretch, confidence)
        return Band(age, posterior.reliability(age), lower, posterior.band(age, confidence)[1])
    if life.method in POOLING:
        model = LifeModel(with_duds=initial_duds).needed_for(trials)
        profile = Profile(model, trials.grouped(_MOST_AGES))
        root = profile.signed_root(life.lower, terms.target)[0] if life.lower > 0 else 0.0
        root = root or ndtri(confidence)
        lower, upper = profile.edge(age, root), profile.edge(age, -root)
        return Band(age, model.fit(trials).reliability(age), lower, upper)
    if lots and lots.known:
        band = band_of_lots(lots, age, confidence)
    else:
        best = best_profile(trials.grouped(_MOST_AGES), initial_duds)
        middle, upper = best.best.reliability(age)[0], best.edge(age, -ndtri(confidence))
        lower = _guarded_edge(trials, age, life.lower, terms, initial_duds)
        band = Band(age, middle, np.fmin(lower, middle), upper)
    return band if life.status == "ok" else replace(band, middle=np.nan * age)


def band_of_lots(lots: Populations, age: Array, confidence: float) -> Band:
    return Band(age, *(lots.reliability(age, level) for level in (0.5, confidence, 1 - confidence)))


def _guarded_edge(trials: Trials, age: Array, bound: float, terms: Terms, duds: bool) -> Array:
    """It is slow to find, so it is found at every third age and at the bound."""
    found_at = np.unique(np.r_[age[::3], age[-1], age[age == bound]])
    edge = guarded_profile(trials, terms.target, duds).edge(found_at, ndtri(terms.confidence))
    return np.interp(age, found_at, np.minimum.accumulate(edge))


def credible_band(distribution: Posterior, age: Array, confidence: float) -> Band:
    return Band(age, distribution.reliability(age), *distribution.band(age, confidence))
