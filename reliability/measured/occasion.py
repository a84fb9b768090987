"""Whether the values of one lot on one occasion meet the criterion."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from reliability.numerics import Array


class Breach(NamedTuple):
    """`value` is the worst "round", or the "mean", or a mean whose "scatter" reaches the limit."""

    kind: str
    value: float
    limit: float


def breach(
    value: Array,
    count: Array,
    sd: Array,
    limits: tuple[float | None, float | None],
    criterion: str,
    target: float,
) -> Breach | None:
    """Each row is the mean of `count` rounds. Where it has an `sd`, they count as normal."""
    low = -np.inf if limits[0] is None else limits[0]
    high = np.inf if limits[1] is None else limits[1]

    def beside_its_limit(kind: str, figure: float) -> Breach:
        return Breach(kind, float(figure), low if figure - low < high - figure else high)

    mean, excess = np.average(value, weights=count), np.maximum(low - value, value - high)
    if criterion == "mean":
        return None if low <= mean <= high else beside_its_limit("mean", mean)
    spread = np.where(sd > 0, sd, 1)
    normal = ndtr((low - value) / spread) + ndtr((value - high) / spread)
    outside = np.average(np.where(sd > 0, normal, excess > 0), weights=count)
    if outside <= 1 - target or np.isclose(outside, 1 - target):
        return None
    worst = excess.argmax()
    if excess[worst] <= 0:
        return beside_its_limit("scatter", mean)
    return beside_its_limit("round" if count[worst] == 1 else "mean", value[worst])
