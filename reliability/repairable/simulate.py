"""Simulated failure histories."""

from collections.abc import Sequence

import numpy as np

from reliability.errors import require
from reliability.numerics import Array, Seed, bisect
from reliability.repairable.fitting import Curve
from reliability.repairable.goodness import quantiles
from reliability.repairable.history import History, of_times
from reliability.repairable.models import MODELS, Model

MOST_FAILURES = 200_000


def curve_of(model: Model, values: Sequence[float], end: float, expected: float) -> Curve:
    """From the parameters in the user's unit, and the failures expected of a system by `end`."""
    with np.errstate(all="ignore"):
        scaled = model.in_unit(np.float64(1 / end), *np.array(values, float))
    for parameter, value in zip(model.parameters, scaled):
        low, high = parameter.limits
        require(
            low <= value <= high,
            "This {name} is outside the model's range for a system watched until {end:g}.",
            name=parameter.name,
            end=end,
        )
    if model.change_point:
        require(0 < scaled[-1] < 1, "The change point must lie between 0 and the end.")
    total = Curve(model, end, 1.0, scaled).between(0, end)
    require(1e-250 < total < 1e250, "These parameters are too extreme to simulate from.")
    return Curve(model, end, expected / float(total), scaled)


def peaked_curve(peak: float, rise: float, fall: float, end: float, expected: float) -> Curve:
    """S-PLP and LIP, from the share of the time at which it peaks, the factor by which it rises
    over the second half of that, and the share of its peak that it has lost by the end."""

    def lost(log_decay: Array) -> Array:
        at_peak, at_end = np.logaddexp(0, np.exp(log_decay) * np.array([peak, 1]))
        return -np.expm1(at_peak - at_end) - fall

    values = 1 + np.log2(rise), float(np.exp(bisect(lost, -10, 10))) / end, peak * end
    return curve_of(MODELS["splp_lip"], values, end, expected)


def starting_values(model: Model, fitted: Curve | None, end: float) -> dict[str, float]:
    """Parameters to offer for a simulation, in the user's unit: the fitted ones, if any."""
    scaled = [parameter.starts[2] for parameter in model.parameters]
    if model.change_point:
        scaled.append(0.4)
    names = [parameter.name for parameter in model.parameters] + [model.change_point]
    with np.errstate(all="ignore"):
        values = model.in_unit(np.float64(end), *(fitted.values if fitted else scaled))
    return {name: float(f"{value:.3g}") for name, value in zip(names, np.nan_to_num(values))}


def draw_history(curve: Curve, systems: int, *, rng: Seed = None) -> History:
    """Systems that are all watched from 0 to the curve's span."""
    generator, expected = np.random.default_rng(rng), systems * curve.between(0, curve.span)
    require(
        expected <= MOST_FAILURES * (1 + 1e-9),
        "The limit is {most:,} expected failures in all.",
        most=MOST_FAILURES,
    )
    count, windows = generator.poisson(expected), (np.zeros(systems), np.full(systems, curve.span))
    empty = of_times(np.zeros(0), np.zeros(0, int), *windows)
    time = curve.span * quantiles(empty, curve, generator.random(count))
    return of_times(time, generator.integers(systems, size=count), *windows)
