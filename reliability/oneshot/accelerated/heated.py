"""The shelf life from oven-aged and naturally stored rounds together."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.errors import Cautions
from reliability.heat import heat_of
from reliability.numerics import Array
from reliability.oneshot.accelerated.arrhenius import HeatedCurves, by_temperature, stacked
from reliability.oneshot.bounds import cautions
from reliability.oneshot.bounds.bands import Band, ages_through
from reliability.oneshot.bounds.calibration import MOST_AGES, calibrated_life
from reliability.oneshot.bounds.monotone import LEAST_SHAPE
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.bounds.shelf import ShelfLife, Terms, claimed
from reliability.oneshot.fitting.comparison import deviance_p_value
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Trials, pool
from reliability.oneshot.lots.model import stored_lots
from reliability.oneshot.lots.populations import populations_of

_MOST_ROWS = 400


@dataclass(frozen=True)
class HeatedFit:
    """What does not depend on the terms. Its figures are NaN without a maximum."""

    rows: Array
    curves: HeatedCurves
    status: Status
    parameters: dict[str, float]
    groups: dict[float, Trials]
    factors: dict[float, float]

    def reliability(self, age: Array) -> Array:
        """At the storage temperature; NaN without a fit."""
        z = self.parameters["shape"] * np.log(age / self.parameters["scale"])
        return np.exp(WEIBULL.log_pass(z))


@dataclass(frozen=True)
class HeatedLife(HeatedFit):
    """`equivalent` holds every result at the storage age that its heat is worth."""

    life: ShelfLife
    equivalent: Trials
    profile: Profile
    lots: int


def heated_fit(rows: Array, storage: float | None) -> HeatedFit:
    """`rows` holds age, tested, failed and kelvin. The store is the coolest, unless given."""
    groups = by_temperature(*rows.T)
    storage = storage or min(groups)
    model, trials = stacked(groups, storage, _MOST_ROWS)
    curves, (code,) = model.best(trials.batch())
    assert isinstance(curves, HeatedCurves)
    blank = 0.0 if code == Status.OK else np.nan
    fitted = {
        "shape": curves.shape,
        "activation_energy": curves.energy,
        "scale": curves.scale,
        "loglik": curves.loglik,
    }
    parameters = {name: float(value[0] + blank) for name, value in fitted.items()}
    factors = np.exp(parameters["activation_energy"] * heat_of(list(groups), storage))
    parameters["temperature"] = storage
    return HeatedFit(rows, curves, Status(code), parameters, groups, dict(zip(groups, factors)))


def heated_life(fit: HeatedFit, lot: Array | None, terms: Terms) -> HeatedLife:
    (age, tested, failed, kelvin), groups, curves = fit.rows.T, fit.groups, fit.curves
    target, confidence, code = terms.target, terms.confidence, fit.status
    storage, status = fit.parameters["temperature"], code.name.lower()
    model, trials = stacked(groups, storage, _MOST_ROWS)
    profile = Profile(model, trials, LEAST_SHAPE)
    coarse = Profile(*stacked(groups, storage, MOST_AGES), LEAST_SHAPE)
    pooled = calibrated_life(profile, target, confidence, coarse)
    if code != Status.OK:  # failures that give no fit must not lengthen the life
        spotless = replace(coarse, trials=coarse.trials.with_failed(0 * coarse.trials.failed))
        pooled = min(pooled, calibrated_life(spotless, target, confidence))
    lots = None if lot is None else stored_lots(lot, age, tested, failed, heat_of(kelvin, storage))
    populations = populations_of(lots) if lots else None
    worth = trials.age * np.exp(curves.energy[0] * model.heat * (code == Status.OK))
    estimate = float(curves.life(target)[0]) if code == Status.OK else np.nan
    life = claimed(estimate, pooled, populations, worth, terms, "calibrated", status)

    found = _of_reach(life, groups, storage, worth.max())
    if lots:
        found |= cautions.of_lots(lots.count)
        if lots.confounded:
            found["lot_is_oven"] = {}
    if failed[age == 0].any():
        found["new_left_out"] = {}
    if (p_value := deviance_p_value(coarse.model, coarse.trials)) < 0.05:
        found["poor_heated_fit"] = {"p": p_value}
    if life.supported:
        found |= cautions.of_shape(profile, pooled, target)
    return HeatedLife(
        **vars(fit),
        life=replace(life, cautions=found),
        equivalent=pool(worth, trials.tested, trials.failed),
        profile=coarse,
        lots=lots.count if lots else 0,
    )


def _of_reach(
    life: ShelfLife, groups: dict[float, Trials], storage: float, oldest: float
) -> Cautions:
    found: Cautions = {}
    if life.status != "ok":
        found["no_heated_maximum"] = {"status": life.status}
    if not min(groups) - 0.5 <= storage <= max(groups) + 0.5:
        found["storage_untested"] = {}
    if life.claim > groups[min(groups)].age[-1]:
        found["rests_on_arrhenius"] = {}
    if beyond := cautions.of_reach(oldest, np.nan, life.lower, life.limit):
        found |= beyond | {"equivalent_ages": {}}
    return found


def band_in_store(result: HeatedLife, terms: Terms) -> Band:
    life = result.life
    age = ages_through(result.equivalent.age[-1], life.estimate, life.lower)
    edges = result.profile.band_through(age, life.lower, terms.target, terms.confidence)
    return Band(age, result.reliability(age), *edges)
