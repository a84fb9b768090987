"""Set a path's clock: the activation energy, and a reaction's order and rate."""

from dataclasses import astuple, dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.optimize import least_squares

from reliability.heat import MOST_ENERGY
from reliability.measured.lines import Lines, LinesFit, Pooling, fit_lines
from reliability.measured.paths import Clock
from reliability.measured.sample import Sample
from reliability.numerics import Array

_LOWEST, _HIGHEST = np.array([0, 0, -25.0]), np.array([MOST_ENERGY, 20, 25])
_STARTS: tuple[list[float], ...] = [0.1, 0.4, 0.7, 1, 1.4, 2, 3], [0.5, 3], [-4, -2, 0]
_RADII = np.r_[0.25:3:0.25, 3:5:0.5, 5, 6, 8, 12]  # in standard errors


@dataclass(frozen=True)
class Rivals:
    """Kinetics with their lines, along the first axis. `excess` is how much worse they fit."""

    kinetics: Array
    lines: Lines
    excess: Array

    def within(self, excess: float) -> "Rivals":
        kept = self.excess < excess
        lines = Lines(*(values[kept] for values in vars(self.lines).values()))
        return Rivals(self.kinetics[kept], lines, self.excess[kept])


@dataclass(frozen=True)
class Model:
    """A path and a way of pooling the lots, fitted to weighted cells."""

    cells: Sample
    weight: Array
    clock: Clock
    pooling: Pooling

    @cached_property
    def free(self) -> Array:
        return np.array([self.cells.is_heated, *[self.clock.path.has_order] * 2])

    def lines_for(self, kinetics: Array, *, held: bool = False) -> LinesFit:
        """A reaction's slope only corrects its rate. `held` leaves that to the kinetics."""
        base, time = self.clock.read(kinetics, self.cells.age, self.cells.heat)
        time = 0 * time if held and self.clock.path.has_order else time
        return fit_lines(self.cells, self.weight, base, time, self.pooling)

    def _filled(self, values: Array) -> Array:
        kinetics = np.zeros(3)
        kinetics[self.free] = values
        return kinetics

    @cached_property
    def _best(self) -> tuple[Array, Array]:
        """The kinetics, and the curvature of the sum of squares in those that are free."""
        if not self.free.any():
            return np.zeros(3), np.zeros((0, 0))
        size = np.ptp(self.cells.value) or 1

        def residuals(values: Array) -> Array:
            return self.lines_for(self._filled(values), held=True).residual / size

        starts = product(*(values for values, free in zip(_STARTS, self.free) if free))
        start = min(map(np.array, starts), key=lambda values: np.sum(residuals(values) ** 2))
        box = _LOWEST[self.free], _HIGHEST[self.free]
        found = least_squares(residuals, start, bounds=box, ftol=1e-12, gtol=1e-12, max_nfev=60)
        return self._filled(found.x), size**2 * found.jac.T @ found.jac

    @property
    def kinetics(self) -> Array:
        return self._best[0]

    @cached_property
    def fit(self) -> LinesFit:
        fit = self.lines_for(self.kinetics)
        return replace(fit, parameters=fit.parameters + int(self.free[:2].sum()))

    @property
    def df(self) -> int:
        """Of the cells about their lines."""
        return len(self.weight) - self.fit.parameters

    def mean(self, age: Array, heat: float = 0) -> Array:
        """A row for each line."""
        return self.fit.lines.at(*self.clock.read(self.kinetics, age, heat), 0)[0]

    def rivals(self, mean_square: float) -> Rivals:
        """The best kinetics first, and then others around them, for a profile of the fit."""
        tried, lines, squares = [self.kinetics], [self.fit.lines], [self.fit.squares]
        for kinetics in self._around(mean_square):
            fit = self.lines_for(kinetics)
            if self.clock.path.has_order:  # one step to the best rate for this order and energy
                step = fit.lines.slope.mean() / fit.lines.level.mean()
                kinetics = kinetics + np.array([0, 0, np.clip(step, -1, 1)])
                fit = self.lines_for(kinetics)
            tried.append(kinetics)
            lines.append(fit.lines)
            squares.append(fit.squares)
        excess = np.maximum(np.array(squares) - squares[0], 0) / (mean_square or 1)
        return Rivals(np.array(tried), Lines(*map(np.array, zip(*map(astuple, lines)))), excess)

    def _around(self, mean_square: float) -> list[Array]:
        if not (self.free.any() and mean_square):
            return []
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        ways = np.c_[np.cos(angles), np.sin(angles)] if self.free.all() else np.array([[1], [-1]])
        information = self._best[1] / mean_square
        floor = np.eye(len(information)) * (1 + 1e-12 * np.trace(information)) / 25
        errors = np.linalg.cholesky(np.linalg.inv(information + floor))
        radii = _RADII[1::2] if self.free.all() else _RADII
        steps = [radius * errors[:, : len(way)] @ way for way in ways for radius in radii]
        points = [self.kinetics + self._filled(step) for step in steps]
        if self.free[0]:  # where little drifts, any energy fits
            points += [np.r_[energy, self.kinetics[1:]] for energy in (0, 0.2, 0.5, 1, 2, 3, 5)]
        return list(np.unique(np.clip(points, _LOWEST, _HIGHEST), axis=0))
