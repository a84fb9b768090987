"""The shelf life: the age at which reliability falls to a target, and what may be claimed of it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reliability.errors import require, require_confidence, require_fraction
from reliability.numerics import Array
from reliability.oneshot import cautions
from reliability.oneshot.life import LifeModel
from reliability.oneshot.lots import stored_lots
from reliability.oneshot.monotone import monotone_life, profile_of
from reliability.oneshot.populations import Populations, populations_of
from reliability.oneshot.posterior import posterior_of
from reliability.oneshot.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.profile import Profile
from reliability.oneshot.trials import Trials, pool_one

METHODS = {
    "calibrated": "Calibrated likelihood ratio",
    "likelihood_ratio": "Likelihood ratio",
    "wald": "Wald",
    "posterior": "Posterior (credible)",
}
POOLING = ("likelihood_ratio", "wald")
"""These are the textbooks' bounds, kept for comparison with other tools. They pool the lots."""
EXTRAPOLATION = 1.25
"""By default, no life is claimed beyond this multiple of the oldest age tested."""


@dataclass(frozen=True)
class Terms:
    target: float
    confidence: float
    extrapolation: float


@dataclass(frozen=True)
class ShelfLife:
    """`claim` is the bound `lower`, held to `limit`. `supported` is false where it is next to 0.

    `estimate` is NaN where the fit has no maximum, which `status` names. `nine_in_ten` is the claim
    for 9 lots in 10, and NaN unless the bound allows for lots.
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


def shelf_life(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    *,
    lot: ArrayLike | None = None,
    target: float = 0.9,
    confidence: float = 0.9,
    extrapolation: float = EXTRAPOLATION,
    method: str = "calibrated",
    prior: WeibullPrior = DEFAULT_PRIOR,
    initial_duds: bool = False,
) -> ShelfLife:
    """The Weibull age at `target` reliability, with a one-sided lower bound at `confidence`.

    With each row's `lot`, the bound is for a round from a lot drawn at random. The claim is at most
    `extrapolation` times the oldest age tested. `method` is "calibrated", "likelihood_ratio",
    "wald" or "posterior". Only the last uses `prior`, and its estimate is the posterior median.
    The middle two take the lots to be alike, and warn of it.
    """
    require_fraction("target reliability", target)
    require_confidence(confidence)
    require_extrapolation(extrapolation)
    require(method in METHODS, f"Unknown method {method!r}. Choose from {', '.join(METHODS)}.")
    trials, prior = pool_one(age, tested, failed), prior if method == "posterior" else DEFAULT_PRIOR
    lots = None if lot is None else populations_of(stored_lots(lot, age, tested, failed), prior)
    terms = Terms(target, confidence, extrapolation)
    return life_of(trials, lots, terms, method=method, prior=prior, initial_duds=initial_duds)


def life_of(
    trials: Trials,
    lots: Populations | None,
    terms: Terms,
    *,
    method: str,
    prior: WeibullPrior,
    initial_duds: bool,
) -> ShelfLife:
    """`shelf_life`, for a caller that keeps the lots' populations while the terms change."""
    target, confidence = terms.target, terms.confidence
    asked = LifeModel(with_duds=initial_duds)
    model = asked.needed_for(trials)
    fit = model.fit(trials)
    if method == "posterior":
        posterior = posterior_of(trials, prior)
        estimate, pooled = posterior.life(target), posterior.life(target, confidence)
    else:
        estimate = float(fit.life(target))
        pooled = lower_bound(asked, trials, target, confidence, method)
    ages = trials.aged().age
    life = claimed(
        estimate, pooled, None if method in POOLING else lots, ages, terms, method, fit.status
    )

    notes = cautions.of_fit(model, trials, fit, target)
    if method == "posterior" and model.with_duds:
        notes.append(cautions.BAYES_IGNORES_NEW)
    if method != "calibrated":
        notes.append(cautions.NOT_THE_DEFAULT)
    elif life.supported:
        notes += cautions.of_shape(profile_of(model, trials), pooled, target)
    if life.supported:
        notes += cautions.of_rival(model, trials, life.claim, target, confidence)
    if lots and lots.known and method in POOLING:
        notes += cautions.of_pooling(lots.stock_life(target, confidence), life.claim)
    elif lots:
        notes += cautions.of_lots(lots.count)
    notes += cautions.of_reach(ages[-1], estimate, life.lower, life.limit)
    if life.lower < ages[0]:
        notes.append(
            cautions.more_rounds(trials.aged(), target, confidence, life.supported, pooled)
        )
    return replace(life, warnings=tuple(notes))


def require_extrapolation(factor: float) -> None:
    require(
        factor >= 1,
        "The limit on extrapolation is a multiple of the oldest age tested, 1 or more, "
        f"not {factor:g}.",
    )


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
        return monotone_life(model, trials, target, confidence)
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
