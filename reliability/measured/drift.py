"""Fit one path: with lots that vary about a population, or pooled by the tests of ICH Q1E."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from reliability.measured.kinetics import Model, Rivals
from reliability.measured.lines import LinesFit, Pooling, fit_lines
from reliability.measured.paths import Clock, Path
from reliability.measured.population import Cells, Population, fit_population
from reliability.measured.sample import Sample
from reliability.measured.scatter import Scatter, Squares
from reliability.numerics import Array

LOTS_DIFFER = {"mean": 0.25, "rounds": 0.4}
"""The p-values below which lots are kept apart, by criterion. The first is ICH Q1E's, under which
the bound on the worst of several slightly different lots holds only 85% of the time. The second
serves only ovens and reactions, whose lots are not fitted as a population."""
OCCASIONS_DIFFER = 0.25
CLEARLY_DIFFER = 0.01
"""That for occasions of fewer than two rounds, whose residuals are mostly the occasions' own."""
_MOST_RATIO = 1e4  # of a spread to the scatter; beyond it, rounding swamps the sums of squares


@dataclass(frozen=True)
class Drift:
    """`sample` is on the path's scale. `tests` holds p-values, NaN where there is no test.

    `model` weights every round alike, and gives the estimates. `guarded` gives the bounds: where
    occasions differ, it weights every occasion alike. `richest` is the most that could be tested.
    `aic` compares paths on the values' own scale.
    """

    sample: Sample
    model: Model
    guarded: Model
    scatter: Scatter
    rivals: Rivals
    tests: dict[str, float]
    allows_for: str
    richest: Pooling
    aic: float
    population: Population | None = None
    refit: "Callable[[Drift], Drift] | None" = None

    @cached_property
    def final(self) -> "Drift":
        """What lives are read from. A population is slow to fit, and most paths never need it."""
        return self.refit(self) if self.refit else self

    @property
    def path(self) -> Path:
        return self.model.clock.path

    @property
    def has_scatter(self) -> bool:
        size = np.abs(self.sample.value).max()
        return self.scatter.of_dates.df > 0 and self.scatter.sigma > 1e-10 * size

    @cached_property
    def line_of_row(self) -> Array:
        return self.sample.lot * (self.model.pooling != "one_line")

    @cached_property
    def fitted(self) -> Array:
        """For each row."""
        cells, model = self.sample.cells, self.model
        return (cells.value - model.fit.residual / np.sqrt(model.weight))[self.sample.cell]

    @cached_property
    def age_in_store(self) -> Array:
        """What each row's age is worth at the storage temperature."""
        return self.sample.age * self.factor(self.sample.heat)

    def factor(self, heat: Array) -> Array:
        """How much faster time passes. An energy that is not established counts as none."""
        energy = self.model.kinetics[0] if self.energy_is_known else 0
        return np.exp(energy * heat / self.path.power)

    @cached_property
    def energy_is_known(self) -> bool:
        lowest, highest = self.energy_range(0.95)
        return bool(lowest > 1e-6 and highest < 4.999)

    def energy_range(self, level: float) -> tuple[float, float]:
        reach = self.scatter.t(level) ** 2 if self.has_scatter else 1e-9
        energies = self.rivals.within(reach).kinetics[:, 0]
        return float(energies.min()), float(energies.max())

    @property
    def sigma(self) -> float:
        """For the estimates. By custom that of an oven trial is the maximum-likelihood one."""
        rounds = self.sample.count.sum()
        shrunk = self.sample.is_heated and self.allows_for == "rounds"
        return self.scatter.sigma * (
            np.sqrt(1 - self.model.fit.parameters / rounds) if shrunk else 1
        )


@dataclass(frozen=True)
class _AmongLots(Model):
    """With each lot's posterior line. The residuals stay those of least squares, for the checks."""

    drawn_together: LinesFit

    @property
    def fit(self) -> LinesFit:
        return self.drawn_together


def fit_drift(values: Sample, path: Path, criterion: str, *, guard: bool = False) -> Drift:
    """ICH Q1E's bound on the mean takes rounds to be independent, unless told to `guard`."""
    guard = guard or criterion == "rounds" or values.is_heated
    sample = values.logged() if path.logged else values
    cells = sample.cells
    hottest = cells.heat[cells.age > 0].max()
    clock = Clock(path, cells.age[cells.heat == hottest].max(), hottest)
    within = Squares(cells.squares.sum(), cells.count.sum() - len(cells.count))
    models = _testable(Model(cells, cells.count, clock, "one_line"), 0 if guard else within.df)
    aic = _aic(models[-1], within, np.average(sample.value, weights=sample.count) * path.logged)

    tests = {"occasions": _left(models[-1]).p_value(within)}
    weighted = {model.pooling: model for model in models}
    ones = np.ones(len(cells.count))
    unweighted = [replace(model, weight=ones) for model in models] if within.df else models
    dates, cells_a_date = _between_dates(unweighted[-1])
    tests["dates"] = dates.p_value(_left(unweighted[-1]) - dates)
    replicated = cells.count.mean() >= 2
    shows_dates = replicated or cells.is_dated
    by_date = guard and shows_dates and tests["dates"] < OCCASIONS_DIFFER
    least_p = OCCASIONS_DIFFER if replicated else CLEARLY_DIFFER
    by_occasion = by_date or (guard and tests["occasions"] < least_p)
    models = unweighted if by_occasion else models

    def error(model: Model) -> Squares:
        if by_date:
            return _left(model) - dates
        return _left(model) if by_occasion else _left(model) + within

    richest, model = models[-1].pooling, models.pop()
    while models:
        name = "slopes" if model.pooling == "separate" else "levels"
        tests[name] = (_left(models[-1]) - _left(model)).p_value(error(model))
        if tests[name] < LOTS_DIFFER[criterion]:
            break
        model = models.pop()

    parts = [error(model)]
    if by_date:
        parts = [dates * (1 / cells_a_date), error(model) * (1 - 1 / cells_a_date)]
    if by_occasion and within.df:  # a cell's mean shows only part of the scatter within it
        parts.append(within * (1 - np.mean(1 / cells.count)))
    shared = error(model)
    if by_date:
        shared = Squares(max(dates.mean, shared.mean) * dates.df, dates.df)
    tests["drift"] = _explained(model).p_value(shared)
    scatter = Scatter(tuple(parts), error(model), shared)
    rivals, estimating = model.rivals(shared.mean), weighted[model.pooling]
    allows_for = "dates" if by_date else "occasions" if by_occasion else "rounds"
    drift = Drift(sample, estimating, model, scatter, rivals, tests, allows_for, richest, aic)
    if criterion == "mean" or len(cells.lots) < 2 or model.free.any() or not drift.has_scatter:
        return drift
    refit = partial(_as_a_population, weighted[richest], within, shows_dates and dates.df > 0)
    return replace(drift, refit=refit)


def _errors_of_dates(model: Model) -> tuple[Array, Squares, float]:
    """For each cell, the error that its date shares; their squares; and the cells to a date."""
    model = replace(model, weight=np.ones(len(model.weight)))
    date = np.unique(model.cells.date, return_inverse=True)[1]
    return (np.bincount(date, model.fit.residual) / np.bincount(date))[date], *_between_dates(model)


def _as_a_population(fullest: Model, within: Squares, by_date: bool, drift: Drift) -> Drift:
    """Nothing in the result depends on a test, so it moves smoothly with the values."""
    cells, left = fullest.cells, _left(fullest) + within
    errors, between, cells_a_date = _errors_of_dates(fullest) if by_date else (0, Squares(0, 0), 1)
    time = fullest.clock.read(fullest.kinetics, cells.age)[1]
    slope, level = np.polyfit(time, cells.value, 1)
    rest = cells.value - level - slope * time - errors
    mean = np.average(cells.value, weights=cells.count)
    whole = (within.total + cells.count @ (cells.value - mean) ** 2) / (cells.count.sum() - 1)
    population = fit_population(
        Cells(cells.lot, time, cells.count, rest, within, between, cells_a_date),
        np.array([level, slope]),
        np.sqrt(np.clip(whole / (left.mean + 1e-300), 1, _MOST_RATIO**2)),
    )
    fit = replace(fullest.fit, lines=population.lines())
    model = _AmongLots(cells, fullest.weight, fullest.clock, "separate", fit)
    return replace(
        drift,
        model=model,
        guarded=model,
        scatter=Scatter((population.scatter,), population.scatter, population.scatter),
        rivals=model.rivals(0),
        allows_for="dates" if by_date else "occasions" if within.df else "rounds",
        population=population,
        refit=None,
    )


def _left(model: Model) -> Squares:
    return Squares(model.fit.squares, model.df)


def _testable(pooled: Model, spare: float) -> list[Model]:
    """From one line up to the richest that leaves occasions, or `spare` rounds, to judge it by."""
    cells, models = pooled.cells, [pooled]
    if len(cells.lots) < 2 or np.mean(np.bincount(cells.lot) > 1) < 0.5:
        return models
    poolings: list[Pooling] = ["common_slope", "separate"]
    for pooling in poolings[:1] if lot_is_oven(cells) else poolings:
        model = replace(pooled, pooling=pooling)
        if -spare < model.df < models[-1].df:
            models.append(model)
    return models


def lot_is_oven(cells: Sample) -> bool:
    """Whether there are several temperatures, but no lot was aged at two."""
    pairs = np.unique(np.c_[cells.lot, cells.kelvin][cells.age > 0], axis=0)
    return cells.is_heated and len(pairs) == len(set(pairs[:, 0]))


def _between_dates(model: Model) -> tuple[Squares, float]:
    """The part of an unweighted fit's residuals that dates share, and the cells to a date."""
    date = np.unique(model.cells.date, return_inverse=True)[1]
    size = np.bincount(date)
    if model.pooling == "one_line":
        df = len(size) - model.fit.parameters * 1.0
    else:
        df = np.sum((1 - model.fit.leverage) / size[date]) - model.free[:2].sum()
    if df < 0.999 or model.df - df < 0.999:
        return Squares(0, 0), 1
    total = np.sum(np.bincount(date, model.fit.residual) ** 2 / size)
    return Squares(float(total), float(df)), len(date) / len(size)


def _explained(model: Model) -> Squares:
    ones = np.ones(len(model.weight))
    flat = fit_lines(model.cells, model.weight, ones, 0 * ones, model.pooling)
    return Squares(flat.squares, len(ones) - len(flat.lines.level)) - _left(model)


def _aic(model: Model, within: Squares, mean_log: float) -> float:
    """By degrees of freedom and not by rounds, so that a few odd occasions decide nothing."""
    between = Squares(model.fit.squares, max(model.df + model.clock.path.has_order, 0))
    parts = [between, within] if between.mean > within.mean > 0 else [between + within]
    floor = (1e-10 * np.abs(model.cells.value).max()) ** 2 + 1e-300
    misfit = sum(part.df * (np.log(max(part.mean, floor)) + 2 * mean_log) for part in parts)
    return float(misfit + 2 * model.clock.path.has_order)
