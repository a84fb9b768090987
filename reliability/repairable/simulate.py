"""Simulated failure histories."""

from collections.abc import Sequence

import numpy as np

from reliability.errors import require
from reliability.numerics import Seed
from reliability.repairable.fitting import Curve
from reliability.repairable.goodness import quantiles
from reliability.repairable.history import History, of_times
from reliability.repairable.models import Model

MOST_FAILURES = 200_000


def curve_of(model: Model, values: Sequence[float], end: float, expected: float) -> Curve:
    """From the parameters in the user's unit, and the failures expected of a system by `end`."""
    with np.errstate(all="ignore"):
        scaled = model.in_unit(np.float64(1 / end), *np.array(values, float))
    for parameter, value in zip(model.parameters, scaled):
        low, high = parameter.limits
        require(
            low <= value <= high,
            f"This {parameter.name} is outside the model's range for a system watched until "
            f"{end:g}.",
        )
    if model.change_point:
        require(0 < scaled[-1] < 1, "The change point must lie between 0 and the end.")
    total = Curve(model, end, 1.0, scaled).between(0, end)
    require(1e-250 < total < 1e250, "These parameters are too extreme to simulate from.")
    return Curve(model, end, expected / float(total), scaled)


def draw_history(curve: Curve, systems: int, *, rng: Seed = None) -> History:
    """Systems that are all watched from 0 to the curve's span."""
    generator, expected = np.random.default_rng(rng), systems * curve.between(0, curve.span)
    require(
        expected <= MOST_FAILURES * (1 + 1e-9),
        f"The limit is {MOST_FAILURES:,} expected failures in all.",
    )
    count, windows = generator.poisson(expected), (np.zeros(systems), np.full(systems, curve.span))
    empty = of_times(np.zeros(0), np.zeros(0, int), *windows)
    time = curve.span * quantiles(empty, curve, generator.random(count))
    return of_times(time, generator.integers(systems, size=count), *windows)
