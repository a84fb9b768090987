"""The shapes of a drift. On its own clock, each is a straight line: level * base + slope * time."""

from dataclasses import dataclass

import numpy as np
from scipy.special import inv_boxcox

from reliability.numerics import Array


@dataclass(frozen=True)
class Path:
    """The value, or its log, moves with a `power` of the age, or as a reaction of some order."""

    key: str
    logged: bool = False
    power: float = 1
    has_order: bool = False

    def scaled(self, value: float) -> float:
        """A limit, on the scale on which the scatter is normal."""
        if not self.logged:
            return value
        return float(np.log(value)) if value > 0 else -np.inf

    def unscaled(self, value: Array) -> Array:
        return np.exp(np.minimum(value, 600)) if self.logged else value


PATHS = {
    path.key: path
    for path in (
        Path("linear"),
        Path("exponential", logged=True),
        Path("root", power=0.5),
        Path("log_root", logged=True, power=0.5),
        Path("square", power=2),
        Path("cube", power=3),
        Path("nth_order", has_order=True),
    )
}


@dataclass(frozen=True)
class Clock:
    """Time runs to about 1 at the age `span` in the heat `hottest`, whatever its unit.

    `kinetics` holds the activation energy, the order and the log of the rate, along its first axis.
    """

    path: Path
    span: float
    hottest: float

    def read(self, kinetics: Array, age: Array, heat: Array | float = 0) -> tuple[Array, Array]:
        """The base and the time. For a reaction: the share left, and its change with the rate."""
        energy, order, log_rate = kinetics
        speed = np.exp(np.clip(energy * (heat - self.hottest), -200, 200))
        time = (age / self.span) ** self.path.power * speed
        if not self.path.has_order:
            return np.ones_like(time), time
        spent = np.exp(log_rate) * time
        left = np.nan_to_num(inv_boxcox(-spent, 1 - order))
        return left, np.where(left > 0, -spent * left**order, 0)
