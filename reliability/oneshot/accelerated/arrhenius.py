"""The Weibull-Arrhenius model: one shape, and a scale proportional to exp(energy / kT)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linprog

from reliability.errors import require
from reliability.heat import MOST_ENERGY, MOST_TEMPERATURES, heat_of
from reliability.numerics import Array, maximize
from reliability.oneshot.fitting.curves import HELD_SHAPES, Curves
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.spans import THIN
from reliability.oneshot.fitting.status import Status
from reliability.oneshot.fitting.trials import Trials, pool

_Unpack = Callable[[Array, Array], tuple[Array, Array, Array]]


@dataclass(frozen=True)
class HeatedCurves(Curves):
    """Curves at the storage temperature, with their activation energies in eV."""

    energy: Array


@dataclass(frozen=True, kw_only=True)
class ArrheniusModel(LifeModel):
    """For trials that have one row for each pair of age and temperature.

    A row's `heat` times the energy is the log of its acceleration over the storage temperature.
    Heat is taken never to slow ageing. An inspected unit that failed has two rows: a pass when it
    was last seen sound, and a failure whose `gap` is the log of its age over that earlier one.
    """

    heat: Array
    gap: Array

    @property
    def parameters(self) -> int:
        return 3

    @property
    def inspected(self) -> bool:
        return bool(np.isfinite(self.gap).any())

    def _start(self, count: int) -> Array:
        """Rows of ln shape and of the energy's effect across the temperatures tested."""
        return np.tile([0.0, 0.5], (count, 1))

    def failing(self, curves: Curves, trials: Trials) -> Array:
        assert isinstance(curves, HeatedCurves)
        return 1 - curves.reliability(trials.age * np.exp(curves.energy[0] * self.heat))[0]

    def best(
        self, batch: Trials, shapes: tuple[float, float] | None = None
    ) -> tuple[Curves, Array]:
        """Only a single dataset is diagnosed; those of a bound need no status."""
        low, high = np.log(shapes or (1e-3, 1e3))
        middle = np.average(self.heat, weights=np.atleast_2d(batch.tested)[0])

        def unpack(points: Array, rows: Array) -> tuple[Array, Array, Array]:
            shape, energy = np.exp(points[..., 1]), points[..., 2] / np.ptp(self.heat)
            return points[..., 0] - shape * energy * middle, shape, energy

        share = (batch.failed.sum(axis=1) + 0.5) / (batch.tested.sum(axis=-1) + 1)
        level = WEIBULL.z_at(share)
        start = np.column_stack([level, self._start(len(share))])
        curves = self._climb(batch, unpack, start, [-200, low], [200, high])
        status = self._diagnose(batch, curves) if len(share) == 1 else Status.OK
        return curves, np.full(len(share), status)

    def through(
        self,
        batch: Trials,
        age: ArrayLike,
        reliability: ArrayLike,
        shapes: tuple[float, float] = HELD_SHAPES,
        guess: ArrayLike = 1.0,
    ) -> Curves:
        count = len(batch.failed)
        pivot = np.broadcast_to(np.log(age) - batch.centre, count)
        z = np.broadcast_to(WEIBULL.z_at(1 - np.asarray(reliability)), count)

        def unpack(points: Array, rows: Array) -> tuple[Array, Array, Array]:
            shape = np.exp(points[..., 0])
            return (
                z[rows, None] - shape * pivot[rows, None],
                shape,
                points[..., 1] / np.ptp(self.heat),
            )

        return self._climb(
            batch, unpack, self._start(count), [np.log(shapes[0])], [np.log(shapes[1])]
        )

    def _climb(
        self, batch: Trials, unpack: _Unpack, start: Array, lower: list[float], upper: list[float]
    ) -> HeatedCurves:
        log_age, passed = np.log(batch.age) - batch.centre, batch.passed
        gap = np.maximum(self.gap, THIN)

        def loglik(points: Array, rows: Array) -> Array:
            level, shape, energy = (part[..., None] for part in unpack(points, rows))
            z = level + shape * (log_age + energy * self.heat)
            # Past z = 6 a pass is hopeless anyway; a straight line lets the search come back fast.
            log_pass = WEIBULL.log_pass(np.minimum(z, 6)) * (1 + np.maximum(z - 6, 0))
            if self.inspected:
                z = z + np.log(-np.expm1(-shape * gap))
            return (
                log_pass @ passed[rows, :, None] + WEIBULL.log_fail(z) @ batch.failed[rows, :, None]
            )[..., 0]

        points, heights = maximize(
            loglik, start, [*lower, 0], [*upper, MOST_ENERGY * np.ptp(self.heat)]
        )
        level, shape, energy = (
            part[:, 0] for part in unpack(points[:, None], np.arange(len(points)))
        )
        heights -= batch.failed @ (np.log(THIN * batch.age) * (self.gap == 0))  # as densities
        return HeatedCurves(
            WEIBULL, batch.centre, level, shape, np.ones(len(level)), heights, energy
        )

    def _diagnose(self, batch: Trials, curves: HeatedCurves) -> Status:
        failed, passed = batch.failed[0] > 0, batch.passed[0] > 0
        design = np.column_stack(
            [np.ones(len(self.heat)), np.log(batch.age) - batch.centre, self.heat]
        )
        if not failed.any():
            return Status.NO_FAILURES
        if not passed.any():
            return Status.ALL_FAILED
        if np.linalg.matrix_rank(design, 1e-8) < 3:
            return Status.CONFOUNDED
        if curves.shape[0] < HELD_SHAPES[0]:
            return Status.NOT_INCREASING
        # Is there a direction that makes some results likelier, and none less likely?
        signed = np.vstack([design[failed], -design[passed]])
        limits = [(-1, 1), (0, 1), (0, 1)]
        gain = -linprog(-signed.sum(axis=0), -signed, np.zeros(len(signed)), bounds=limits).fun
        if gain > 1e-6:
            return Status.SEPARATED_BY_HEAT
        if curves.energy[0] > 0.999 * MOST_ENERGY:
            # The energy is heat's effect over age's, so it also soars where age has none.
            return Status.NOT_INCREASING if curves.shape[0] < 0.4 else Status.ENERGY_TOO_HIGH
        return Status.OK if curves.energy[0] > 0 else Status.NO_ACCELERATION


def by_temperature(
    age: Array, tested: Array, failed: Array, kelvin: Array, since: Array
) -> dict[float, Trials]:
    """The stored rounds at each temperature, coolest first."""
    used = (age > 0) & (tested > 0)
    levels = np.unique(kelvin[used])
    require(
        len(levels) > 1, "Accelerated ageing needs stored rounds from two or more temperatures."
    )
    require(
        len(levels) <= MOST_TEMPERATURES,
        "The limit is {most} temperatures. Round them to the ovens' settings.",
        most=MOST_TEMPERATURES,
    )
    groups = {}
    for level in levels:
        own = used & (kelvin == level)
        groups[level] = pool(
            age[own], tested[own], failed[own], since[own] if since.any() else None
        )
    return groups


def stacked(
    groups: dict[float, Trials], storage: float, most_rows: int
) -> tuple[ArrheniusModel, Trials]:
    """The model and its trials, with the ages grouped to about `most_rows` in all."""
    parts = [_rows(trials.grouped(max(most_rows // len(groups), 3))) for trials in groups.values()]
    heat = np.repeat(heat_of(list(groups), storage), [part.shape[1] for part in parts])
    rows = np.vstack([np.hstack(parts), heat])
    age, tested, failed, gap, heat = rows[:, np.argsort(rows[0], kind="stable")]
    return ArrheniusModel(heat=heat, gap=gap), Trials(age, tested, failed)


def _rows(trials: Trials) -> Array:
    """The age, tested, failed and gap of one temperature's rows."""
    rows = [[trials.age, trials.passed + trials.unseen, trials.unseen, trials.age + np.inf]]
    if spans := trials.spans:
        rows.append([spans.left, spans.count, 0 * spans.count, spans.left + np.inf])
        rows.append([spans.right, spans.count, spans.count, np.log(spans.right / spans.left)])
    joined = np.hstack(rows)
    return joined[:, joined[1] > 0]
