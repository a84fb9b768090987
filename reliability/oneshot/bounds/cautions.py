"""What must be said beside a shelf life, as codes with their numbers."""

import numpy as np

from reliability.caching import Cached
from reliability.errors import Cautions
from reliability.oneshot.bounds.demonstration import demonstration_rounds
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.fitting.comparison import rivals_of, shorter_rival
from reliability.oneshot.fitting.life import LifeFit, LifeModel
from reliability.oneshot.fitting.trials import Trials
from reliability.oneshot.lots.model import MOST_LOTS


def of_fit(trials: Trials, fit: LifeFit, p_value: float, target: float) -> Cautions:
    found: Cautions = {}
    if trials.failed_when_new:
        found["failed_when_new"] = {}
    failures = int(trials.failed.sum())
    if fit.status != "ok":
        found["no_maximum"] = {"status": fit.status}
    elif failures < 10:
        code = "one_failure" if failures == 1 else "few_failures"
        found[code] = {"failures": failures, "tested": trials.tested.sum()}
    if p_value < 0.05:
        found["poor_fit"] = {"p": p_value}
    if fit.initial_reliability <= target:
        found["poor_when_new"] = {"initial": fit.initial_reliability}
    return found


def of_shape(profile: Profile, lower: float, target: float) -> Cautions:
    least = profile.shapes[0]
    if least < 0.1 or profile.through(lower, target).shape[0] > least * 1.001:
        return {}
    return {"least_shape": {"least": least}}


def of_rival(
    model: LifeModel, trials: Trials, claim: float, target: float, confidence: float, cached: Cached
) -> Cautions:
    grouped = trials.grouped(100)
    rivals = cached(rivals_of, model, grouped)
    if not (found := cached(shorter_rival, model, rivals, grouped, claim, target, confidence)):
        return {}
    rival, life = found
    code = "hopeless_rival" if life < trials.aged().age[0] / 100 else "shorter_rival"
    return {code: {"distribution": rival, "life": life}}


def of_lots(count: int) -> Cautions:
    if count == 1:
        return {"one_lot": {}}
    if count > MOST_LOTS:
        return {"too_many_lots": {"most": MOST_LOTS}}
    return {"few_lots": {"count": count}} if count < 4 else {}


def of_pooling(with_lots: float, claim: float) -> Cautions:
    return {"lots_pooled": {"life": with_lots}} if with_lots < claim else {}


def of_reach(oldest: float, estimate: float, lower: float, limit: float) -> Cautions:
    found: Cautions = {}
    if lower > limit:
        found["limited"] = {
            "factor": limit / oldest,
            "oldest": oldest,
            "lower": lower,
            "limit": limit,
        }
    if np.minimum(lower, limit) > oldest:
        found["life_extrapolated"] = {"oldest": oldest}
    elif estimate > oldest and not found:
        found["estimate_extrapolated"] = {"oldest": oldest}
    return found


def more_rounds(
    aged: Trials, target: float, confidence: float, supported: bool, pooled: float
) -> Cautions:
    """For a bound below the youngest age. `pooled` is the bound before it allowed for lots."""
    age, tested, failed = aged.age[0], aged.tested[0], int(aged.failed[0])
    found: Cautions = {"below_youngest" if supported else "unsupported": {"age": age}}
    if pooled >= age:
        return found | {"more_lots": {}}
    more = demonstration_rounds(target, confidence=confidence, failures=failed) - tested
    if failed / tested >= 1 - target or more <= 0:
        more = demonstration_rounds(target, confidence=confidence)
        return found | {"younger_rounds": {"more": more}}
    return found | {"more_rounds": {"more": more, "age": age}}
