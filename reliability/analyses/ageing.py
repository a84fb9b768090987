"""What do oven-aged and naturally stored rounds together say about the shelf life?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses import stock
from reliability.analyses.finding import Finding, amount, number, with_unit
from reliability.analyses.settings import Goal, Selection
from reliability.analyses.shelf import Curve, chart_ages, life_headline
from reliability.analyses.stock import Stock, temperature_name
from reliability.errors import require
from reliability.numerics import Array
from reliability.oneshot.arrhenius import HeatedCurves, by_temperature, heat_of, stacked
from reliability.oneshot.calibration import MOST_AGES, calibrated_life
from reliability.oneshot.comparison import deviance_p_value
from reliability.oneshot.families import WEIBULL
from reliability.oneshot.profile import Profile
from reliability.oneshot.shelf import LEAST_SHAPE, METHODS, ShelfLife, shape_warnings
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
    lower = calibrated_life(profile, goal.target, goal.confidence, coarse)
    supported = bool(lower >= trials.age[0] / 100)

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
    if lower > groups[coolest].age[-1]:
        warnings.append(
            "This is beyond the ages tested in the coolest store: it rests on the Arrhenius law."
        )
    if frame.failed[frame.age == 0].any():
        warnings.append(
            "Rounds that failed when new are not in this model, so it reads high at young ages."
        )
    if (p_value := deviance_p_value(coarse.model, coarse.trials)) < 0.05:
        warnings.append(
            f"The model fits these results poorly (p = {p_value:.2g}), so the bound may not hold."
        )
    if supported:
        warnings += shape_warnings(profile, lower, goal.target)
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
        life_headline(lower, supported, dataset.unit, goal),
        f"{detail} Lower bound: {METHODS['calibrated']}.",
        tuple(warnings),
        {FACTORS: table},
    )
    worth = trials.age * np.exp(curves.energy[0] * model.heat * (code == Status.OK))
    equivalent = Stock(pool(worth, trials.tested, trials.failed), dataset.unit)
    life = ShelfLife(estimate, lower, "calibrated", status, supported, tuple(warnings))
    return Ageing(
        parameters | {"temperature": storage}, life, groups, factors, equivalent, coarse, finding
    )


def reliability(result: Ageing, age: Array) -> Array:
    """At the storage temperature; NaN without a fit."""
    z = result.parameters["shape"] * np.log(age / result.parameters["scale"])
    return np.exp(WEIBULL.log_pass(z))


def curve(result: Ageing, confidence: float) -> Curve:
    age = chart_ages(result.equivalent.oldest, result.life.estimate)[::2]
    return Curve(age, reliability(result, age), *result.profile.band(age, confidence))
