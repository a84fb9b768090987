"""The shelf life: the age at which reliability falls to a target, and what may be claimed of it."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtri

from reliability.caching import Cached, uncached
from reliability.errors import Cautions, require, require_confidence, require_fraction
from reliability.numerics import Array
from reliability.oneshot.bayes.posterior import posterior_of
from reliability.oneshot.bayes.priors import WeibullPrior
from reliability.oneshot.bounds import cautions
from reliability.oneshot.bounds.estimate import best_profile, quotable, withheld
from reliability.oneshot.bounds.guarded import guarded_life, guarded_profile
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.fitting.comparison import fit_p_value
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Trials
from reliability.oneshot.lots.populations import Populations

METHODS = ("calibrated", "likelihood_ratio", "wald", "posterior")
POOLING = ("likelihood_ratio", "wald")
"""These are the textbooks' bounds, kept for comparison with other tools. They pool the lots."""
EXTRAPOLATION = 1.25
"""By default, no life is claimed beyond this multiple of the oldest age tested."""


@dataclass(frozen=True)
class Terms:
    target: float
    confidence: float
    extrapolation: float

    def __post_init__(self) -> None:
        require_fraction("target reliability", self.target)
        require_confidence(self.confidence)
        require(
            self.extrapolation >= 1,
            "The limit on extrapolation is a multiple of the oldest age tested, 1 or more, "
            "not {factor:g}.",
            factor=self.extrapolation,
        )


@dataclass(frozen=True)
class ShelfLife:
    """`claim` is the bound `lower`, held to `limit`. `supported` is false where it is next to 0.

    `estimate` is NaN where the fit has no maximum, which `status` names, or where duds alone seem
    to miss the target. `nine_in_ten` is the claim for 9 lots in 10, and NaN unless the bound allows
    for lots. `warnings` puts `cautions` in words, and says if the estimate should not be quoted.
    """

    estimate: float
    lower: float
    claim: float
    limit: float
    nine_in_ten: float
    method: str
    status: str
    supported: bool
    warnings: tuple[str, ...] = ()
    cautions: Cautions = field(default_factory=dict, repr=False, compare=False)


def pooled_life(
    trials: Trials,
    lots: Populations | None,
    target: float,
    confidence: float,
    method: str,
    prior: WeibullPrior,
    initial_duds: bool,
    cached: Cached = uncached,
) -> tuple[float, float]:
    """The slow part of a shelf life: the estimate, and the bound on the pooled rounds.

    By default, the estimate for several lots is the median under the model of lots.
    """
    if method == "posterior":
        posterior = cached(posterior_of, trials, prior)
        return posterior.life(target), posterior.life(target, confidence)
    asked = LifeModel(with_duds=initial_duds)
    bound, fit = cached(lower_bound, asked, trials, target, confidence, method), asked.fit(trials)
    if method in POOLING or fit.status != "ok":
        return float(fit.life(target)), bound
    if lots and lots.known:
        return lots.stock_life(target, 0.5), bound
    estimate = float(cached(best_profile, trials, initial_duds).best.life(target)[0])
    return (estimate if estimate >= bound else np.nan), bound


def _ages_seen(trials: Trials) -> Array:
    return np.unique(np.r_[trials.aged().age, trials.spans.left if trials.spans else []])


def life_of(
    trials: Trials,
    lots: Populations | None,
    terms: Terms,
    method: str,
    initial_duds: bool,
    found: tuple[float, float],
    with_cautions: bool = True,
    cached: Cached = uncached,
) -> ShelfLife:
    """`found` is from `pooled_life`. That and the lots' populations are for a caller to keep."""
    target, confidence, (estimate, pooled) = terms.target, terms.confidence, found
    model, ages = LifeModel(with_duds=initial_duds).needed_for(trials), _ages_seen(trials)
    fit = model.fit(trials)
    life = claimed(
        estimate, pooled, None if method in POOLING else lots, ages, terms, method, fit.status
    )
    if not with_cautions:
        return life

    by_lots = lots.stock_life(target, confidence) if lots and lots.known else np.inf
    if method == "calibrated":
        model = cached(best_profile, trials, initial_duds).model
    notes = cautions.of_fit(trials, fit, cached(fit_p_value, model, trials), target)
    if np.isfinite(estimate):
        notes |= cached(withheld, model, trials, estimate, confidence)
    if method == "posterior" and model.with_duds:
        notes["bayes_ignores_new"] = {}
    if method != "calibrated":
        notes["not_the_default"] = {}
    elif life.supported and pooled < by_lots:
        notes |= cautions.of_shape(guarded_profile(trials, target, initial_duds), pooled, target)
    if life.supported:
        notes |= cautions.of_rival(model, trials, life.claim, target, confidence, cached)
    if lots and lots.known and method in POOLING:
        notes |= cautions.of_pooling(by_lots, life.claim)
    elif lots:
        notes |= cautions.of_lots(lots.count)
    notes |= cautions.of_reach(ages[-1], quotable(estimate, notes), life.lower, life.limit)
    if trials.spans and not life.supported:
        notes["unsupported"] = {}
    elif life.lower < ages[0] and not trials.spans:
        notes |= cautions.more_rounds(trials.aged(), target, confidence, life.supported, pooled)
    return replace(life, cautions=notes)


def claimed(
    estimate: float,
    pooled: float,
    lots: Populations | None,
    ages: Array,
    terms: Terms,
    method: str,
    status: str,
) -> ShelfLife:
    """From the bound on the pooled rounds to the claim: first the lots, and then the limit."""
    lower, most_lots = pooled, np.nan
    if lots and lots.known:
        lower = float(np.minimum(pooled, lots.stock_life(terms.target, terms.confidence)))
        most_lots = lots.lot_life(terms.target, terms.confidence, 0.9)
    limit = float(terms.extrapolation * ages.max())
    claim = float(np.minimum(lower, limit))
    supported = bool(lower >= ages.min() / 100)
    nine_in_ten = float(np.minimum(most_lots, claim))
    return ShelfLife(estimate, lower, claim, limit, nine_in_ten, method, status, supported)


def lower_bound(
    model: LifeModel, trials: Trials, target: float, confidence: float, method: str
) -> float:
    """On the pooled rounds, by any method that needs no prior."""
    if method == "calibrated":
        return guarded_life(trials, target, confidence, model.with_duds)
    model = model.needed_for(trials)
    profile = Profile(model, trials)
    if method == "likelihood_ratio":
        return profile.lower_life(target, confidence)
    # Wald's standard error of log life is the slope of the profile at its peak.
    estimate = float(model.fit(trials).life(target))
    if not 0 < estimate < np.inf:
        return estimate if estimate == 0 else np.nan
    below, above = profile.signed_root(estimate * np.exp([-1e-3, 1e-3]), target)
    return float(estimate * np.exp(-ndtri(confidence) * 2e-3 / max(below - above, 1e-12)))
