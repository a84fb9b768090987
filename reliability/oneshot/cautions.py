"""What must be said beside a shelf life."""

import numpy as np

from reliability.oneshot.comparison import fit_p_value, shorter_rival
from reliability.oneshot.demonstration import demonstration_rounds
from reliability.oneshot.life import LifeFit, LifeModel
from reliability.oneshot.lots import MOST_LOTS
from reliability.oneshot.profile import Profile
from reliability.oneshot.status import REASONS
from reliability.oneshot.trials import Trials

BAYES_IGNORES_NEW = (
    "The Bayesian Weibull (BW) takes every round to be sound when new, so it leaves out the "
    "rounds tested at age 0 and reads high at young ages."
)
NOT_THE_DEFAULT = (
    "On small samples this method's bound is often too high, and a failure can lengthen it. Use "
    "the default for decisions."
)
_FEW = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def of_fit(model: LifeModel, trials: Trials, fit: LifeFit, target: float) -> list[str]:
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
    if fit.initial_reliability <= target:
        notes.append(f"Reliability when new, {fit.initial_reliability:.3f}, is below the target.")
    return notes


def of_shape(profile: Profile, lower: float, target: float) -> list[str]:
    least = profile.shapes[0]
    if least < 0.1 or profile.through(lower, target).shape[0] > least * 1.001:
        return []
    return [
        f"The bound takes the Weibull shape to be at least {least:.2g}, which the results alone "
        "do not show. It is too high if failures come mostly from duds and not from age."
    ]


def of_rival(
    model: LifeModel, trials: Trials, claim: float, target: float, confidence: float
) -> list[str]:
    if not (found := shorter_rival(model, trials, claim, target, confidence)):
        return []
    rival, life = found
    gives = f"a shelf life of only {life:.3g}"
    if life < trials.aged().age[0] / 100:
        gives = "no shelf life"
    return [f"Another life distribution fits as well and gives {gives}: {rival.name}."]


def of_lots(count: int) -> list[str]:
    if count == 1:
        return ["All stored rounds come from one lot, so this holds for that lot alone."]
    if count > MOST_LOTS:
        return [
            f"There are more than {MOST_LOTS:,} lots, so they are taken to be alike. The bound is "
            "too high if they differ."
        ]
    if count < 4:
        return [
            f"Only {count} lots were tested, so the allowance for lots that differ rests largely "
            "on the prior. Testing more lots would lengthen the life most."
        ]
    return []


def of_pooling(with_lots: float, claim: float) -> list[str]:
    if not with_lots < claim:
        return []
    return [
        "This method takes the lots to be alike. Allowing for lots that differ, as the default "
        f"does, leaves a shelf life of at most {with_lots:.3g}."
    ]


def of_reach(oldest: float, estimate: float, lower: float, limit: float) -> list[str]:
    notes = []
    if lower > limit:
        notes.append(
            f"The limit on extrapolation holds the shelf life to {limit / oldest:.4g} times the "
            f"oldest age tested ({oldest:.4g}); the bound itself is {lower:.3g}. To claim more, "
            f"test rounds at age {limit:.4g} next."
        )
    if np.minimum(lower, limit) > oldest:
        notes.append(
            f"The shelf life lies beyond the oldest age tested ({oldest:.4g}): it is an "
            "extrapolation, and its confidence does not hold if ageing sets in after that age."
        )
    elif estimate > oldest and not notes:
        notes.append(
            f"The best estimate lies beyond the oldest age tested ({oldest:.4g}): it is an "
            "extrapolation."
        )
    return notes


def more_rounds(
    aged: Trials, target: float, confidence: float, supported: bool, pooled: float
) -> str:
    """For a bound below the youngest age. `pooled` is the bound before it allowed for lots."""
    age, tested, failed = aged.age[0], aged.tested[0], int(aged.failed[0])
    opening = (
        f"The bound lies below the youngest age tested ({age:.4g})."
        if supported
        else "The results are too few or too poor to support any shelf life."
    )
    if pooled >= age:
        return f"{opening} That comes from allowing for lots that differ, so test more lots."
    more = demonstration_rounds(target, confidence=confidence, failures=failed) - tested
    where = f"age {age:.4g}"
    if failed / tested >= 1 - target or more <= 0:
        more, where = demonstration_rounds(target, confidence=confidence), "a younger age"
    return (
        f"{opening} {more:,.0f} more rounds at {where}, all passing, would show the target there."
    )
