"""The shelf life: the age at which reliability falls to a target, and a lower bound on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reliability.errors import require, require_confidence, require_fraction
from reliability.oneshot.calibration import calibrated_life
from reliability.oneshot.comparison import fit_p_value
from reliability.oneshot.demonstration import demonstration_rounds
from reliability.oneshot.life import LifeFit, LifeModel
from reliability.oneshot.posterior import posterior_of
from reliability.oneshot.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.profile import Profile
from reliability.oneshot.status import REASONS
from reliability.oneshot.trials import Trials, pool_one

METHODS = {
    "calibrated": "Calibrated likelihood ratio",
    "likelihood_ratio": "Likelihood ratio",
    "wald": "Wald",
    "posterior": "Posterior (credible)",
}
LEAST_SHAPE = 0.8
"""The default bound leaves out shapes below this, or below half the fitted one if that is less."""

_FEW = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
BAYES_IGNORES_NEW = (
    "The Bayesian Weibull (BW) takes every round to be sound when new, so it leaves out the "
    "rounds tested at age 0 and reads high at young ages."
)


@dataclass(frozen=True)
class ShelfLife:
    """`estimate` is NaN where the fit has no maximum, which `status` names.

    `supported` is false where the bound is so low that no shelf life can be claimed.
    """

    estimate: float
    lower: float
    method: str
    status: str
    supported: bool
    warnings: tuple[str, ...]


def shelf_life(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    *,
    target: float = 0.9,
    confidence: float = 0.9,
    method: str = "calibrated",
    prior: WeibullPrior = DEFAULT_PRIOR,
    initial_duds: bool = False,
) -> ShelfLife:
    """The Weibull age at `target` reliability, with a one-sided lower bound at `confidence`.

    `method` is "calibrated", "likelihood_ratio", "wald" or "posterior". Only the last uses
    `prior`, and its estimate is the posterior median.
    """
    require_fraction("target reliability", target)
    require_confidence(confidence)
    require(method in METHODS, f"Unknown method {method!r}. Choose from {', '.join(METHODS)}.")
    trials = pool_one(age, tested, failed)
    model = LifeModel(with_duds=initial_duds).needed_for(trials)
    fit = model.fit(trials)
    notes = _fit_warnings(model, trials, fit)
    if method == "posterior":
        posterior = posterior_of(trials, prior)
        estimate, lower = posterior.life(target), posterior.life(target, confidence)
        if model.with_duds:
            notes.append(BAYES_IGNORES_NEW)
    else:
        estimate = float(fit.life(target))
        lower = lower_bound(model, trials, target, confidence, method)
    youngest = trials.aged().age[0]
    supported = bool(lower >= youngest / 100)
    if method == "calibrated" and supported:
        notes += shape_warnings(Profile(model, trials, LEAST_SHAPE), lower, target)
    elif method != "calibrated":
        notes.append(
            "On small samples this method's bound is often too high; the default's is not."
        )
    if fit.initial_reliability <= target:
        notes.append(f"Reliability when new, {fit.initial_reliability:.3f}, is below the target.")
    notes += _reach_warnings(trials.age[-1], estimate, lower)
    if lower < youngest:
        notes.append(_more_rounds(trials.aged(), target, confidence, supported))
    return ShelfLife(estimate, lower, method, fit.status, supported, tuple(notes))


def lower_bound(
    model: LifeModel, trials: Trials, target: float, confidence: float, method: str
) -> float:
    """By any method that needs no prior."""
    if method == "calibrated":
        return calibrated_life(Profile(model, trials, LEAST_SHAPE), target, confidence)
    profile = Profile(model, trials)
    if method == "likelihood_ratio":
        return profile.lower_life(target, confidence)
    # Wald's standard error of log life is the slope of the profile at its peak.
    estimate = float(model.fit(trials).life(target))
    if not 0 < estimate < np.inf:
        return estimate if estimate == 0 else np.nan
    below, above = profile.signed_root(estimate * np.exp([-1e-3, 1e-3]), target)
    return float(estimate * np.exp(-ndtri(confidence) * 2e-3 / max(below - above, 1e-12)))


def _fit_warnings(model: LifeModel, trials: Trials, fit: LifeFit) -> list[str]:
    notes = []
    if trials.failed_when_new:
        notes.append(
            "A round failed when new (age 0), so the model with an initial reliability below 1 "
            "is used."
        )
    failures = int(trials.failed.sum())
    if fit.status != "ok":
        notes.append(f"The Weibull fit has no maximum: {REASONS[fit.status]}.")
    elif failures < len(_FEW):
        notes.append(
            f"The fit rests on {_FEW[failures]} failure{'s' * (failures > 1)} "
            f"({failures} of {trials.tested.sum():,.0f} rounds)."
        )
    if (p_value := fit_p_value(model, trials)) < 0.05:
        notes.append(
            f"A Weibull curve fits these results poorly (p = {p_value:.2g}), so the bound may not "
            "hold. Look for lots that differ, or duds from new."
        )
    return notes


def _reach_warnings(oldest: float, estimate: float, lower: float) -> list[str]:
    if not (estimate > oldest or lower > oldest):
        return []
    which = "The shelf life" if lower > oldest else "The best estimate"
    return [f"{which} lies beyond the oldest age tested ({oldest:.4g}): it is an extrapolation."]


def shape_warnings(profile: Profile, lower: float, target: float) -> list[str]:
    least = profile.shapes[0]
    if least < 0.1 or profile.through(lower, target).shape[0] > least * 1.001:
        return []
    return [
        f"The bound takes the Weibull shape to be at least {least:.2g}, which the results alone "
        "do not show. It is too high if failures come mostly from duds and not from age."
    ]


def _more_rounds(aged: Trials, target: float, confidence: float, supported: bool) -> str:
    age, tested, failed = aged.age[0], aged.tested[0], int(aged.failed[0])
    opening = (
        f"The bound lies below the youngest age tested ({age:.4g})."
        if supported
        else "The results are too few or too poor to support any shelf life."
    )
    more = demonstration_rounds(target, confidence=confidence, failures=failed) - tested
    where = f"age {age:.4g}"
    if failed / tested >= 1 - target or more <= 0:
        more, where = demonstration_rounds(target, confidence=confidence), "a younger age"
    return (
        f"{opening} {more:,.0f} more rounds at {where}, all passing, would show the target there."
    )
