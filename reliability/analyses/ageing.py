"""What do oven-aged and naturally stored rounds together say about the shelf life?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability.analyses import stock
from reliability.analyses.finding import Finding, amount, number, with_unit
from reliability.analyses.settings import Goal, Selection
from reliability.analyses.shelf import Curve, about_lots, chart_ages, life_headline
from reliability.analyses.stock import Stock, temperature_name
from reliability.errors import require
from reliability.numerics import Array
from reliability.oneshot import cautions
from reliability.oneshot.arrhenius import HeatedCurves, by_temperature, heat_of, stacked
from reliability.oneshot.calibration import MOST_AGES, calibrated_life
from reliability.oneshot.comparison import deviance_p_value
from reliability.oneshot.families import WEIBULL
from reliability.oneshot.monotone import LEAST_SHAPE
from reliability.oneshot.populations import populations_of
from reliability.oneshot.profile import Profile
from reliability.oneshot.shelf import METHODS, ShelfLife, claimed
from reliability.oneshot.status import REASONS, Status
from reliability.oneshot.trials import Trials, pool
from reliability.tables.reader import Dataset

FACTORS = "By temperature"
_MOST_ROWS = 400


@dataclass(frozen=True)
class Ageing:
    """`equivalent` holds every result at the storage age that its heat is worth."""

    parameters: dict[str, float]
    life: ShelfLife
    groups: dict[float, Trials]
    factors: dict[float, float]
    equivalent: Stock
    profile: Profile
    finding: Finding


def applies(dataset: Dataset, selection: Selection) -> bool:
    frame, _ = stock.chosen_rows(dataset, selection, every_temperature=True)
    return len(stock.temperatures(frame)) > 1


def assess(dataset: Dataset, selection: Selection, goal: Goal, storage: float | None) -> Ageing:
    frame, scope = stock.chosen_rows(dataset, selection, every_temperature=True)
    require("temp_k" in frame, "Accelerated ageing needs a temperature column.")
    groups = by_temperature(*frame[["age", "tested", "failed", "temp_k"]].to_numpy(float).T)
    warnings, coolest = list(scope), min(groups)
    assumed = ", the coolest temperature tested, as no other was given" * (storage is None)
    storage = storage or coolest
    model, trials = stacked(groups, storage, _MOST_ROWS)
    curves, (code,) = model.best(trials.batch())
    assert isinstance(curves, HeatedCurves)
    status, blank = Status(code).name.lower(), 0.0 if code == Status.OK else np.nan
    fitted = {
        "shape": curves.shape,
        "activation_energy": curves.energy,
        "scale": curves.scale,
        "loglik": curves.loglik,
    }
    parameters = {name: float(value[0] + blank) for name, value in fitted.items()}
    factors = dict(
        zip(groups, np.exp(parameters["activation_energy"] * heat_of(list(groups), storage)))
    )
    profile = Profile(model, trials, LEAST_SHAPE)
    coarse = Profile(*stacked(groups, storage, MOST_AGES), LEAST_SHAPE)
    estimate = float(curves.life(goal.target)[0] + blank)
    pooled = calibrated_life(profile, goal.target, goal.confidence, coarse)
    if code != Status.OK:  # failures that give no fit must not lengthen the life
        spotless = replace(coarse, trials=coarse.trials.with_failed(0 * coarse.trials.failed))
        pooled = min(pooled, calibrated_life(spotless, goal.target, goal.confidence))
    by_lot = stock.lots_of(frame, heat_of(frame.temp_k, storage))
    lots = populations_of(by_lot) if by_lot else None
    worth = trials.age * np.exp(curves.energy[0] * model.heat * (code == Status.OK))
    life = claimed(estimate, pooled, lots, worth, goal.terms, "calibrated", status)

    detail = f"Stored at {temperature_name(storage)}{assumed}."
    if code == Status.OK:
        detail += (
            f" Best estimate {amount(estimate, dataset.unit)} (Weibull-Arrhenius: activation "
            f"energy "
            f"{number(curves.energy[0])} eV, scale {number(curves.scale[0])}, shape "
            f"{number(curves.shape[0])})."
        )
    else:
        warnings.append(f"The Weibull-Arrhenius fit has no maximum: {REASONS[status]}.")
    if not coolest - 0.5 <= storage <= max(groups) + 0.5:
        warnings.append(
            "The storage temperature lies outside those tested. The answer holds only if the same "
            "process of ageing acts there."
        )
    if life.claim > groups[coolest].age[-1]:
        warnings.append(
            "This is beyond the ages tested in the coolest store: it rests on the Arrhenius law."
        )
    if reach := cautions.of_reach(worth.max(), np.nan, life.lower, life.limit):
        warnings += [*reach, "Oven tests count at the age in the store that they are worth."]
    if by_lot:
        warnings += cautions.of_lots(by_lot.count)
        if by_lot.confounded:
            warnings.append(
                "No lot was tested at two temperatures, so lot and oven cannot be told apart: a "
                "poor lot in a hot oven looks like strong acceleration. Age one lot at several "
                "temperatures."
            )
    if frame.failed[frame.age == 0].any():
        warnings.append(
            "Rounds that failed when new are not in this model, so it reads high at young ages."
        )
    if (p_value := deviance_p_value(coarse.model, coarse.trials)) < 0.05:
        warnings.append(
            f"The model fits these results poorly (p = {p_value:.2g}), so the bound may not hold."
        )
    if life.supported:
        warnings += cautions.of_shape(profile, pooled, goal.target)
    table = pd.DataFrame(
        [
            (temperature_name(k), t.tested.sum(), t.failed.sum(), factors[k], estimate / factors[k])
            for k, t in groups.items()
        ],
        columns=[
            "Temperature",
            "Tested",
            "Failed",
            "Acceleration factor",
            with_unit("Estimated life", dataset.unit),
        ],
    )
    finding = Finding(
        life_headline(life, dataset.unit, goal),
        f"{about_lots(life, lots, dataset.unit)} {detail} Lower bound: {METHODS['calibrated']}. "
        "One more failure can lengthen it, if it makes heat look stronger or age weaker.".strip(),
        tuple(warnings),
        {FACTORS: table},
    )
    equivalent = Stock(pool(worth, trials.tested, trials.failed), dataset.unit)
    life = replace(life, warnings=tuple(warnings))
    return Ageing(
        parameters | {"temperature": storage}, life, groups, factors, equivalent, coarse, finding
    )


def reliability(result: Ageing, age: Array) -> Array:
    """At the storage temperature; NaN without a fit."""
    z = result.parameters["shape"] * np.log(age / result.parameters["scale"])
    return np.exp(WEIBULL.log_pass(z))


def curve(result: Ageing, goal: Goal) -> Curve:
    life = result.life
    age = chart_ages(result.equivalent.oldest, life.estimate, life.lower)
    band = result.profile.band_through(age, life.lower, goal.target, goal.confidence)
    return Curve(age, reliability(result, age), *band)
