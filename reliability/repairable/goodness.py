"""Goodness of fit, judged against simulated histories that are each refitted.

The simulations keep the number of failures, the windows, and any failure that ended a window.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliability.numerics import Array, Progress, Seed, simulated_p_value
from reliability.repairable import search
from reliability.repairable.fitting import Curve, Segments
from reliability.repairable.history import History
from reliability.repairable.likelihood import Sample, sample_of, values_at
from reliability.repairable.models import Model

_DATASETS_PER_CHUNK, _CELLS_PER_CHUNK = 250, 50_000
_ENOUGH_WORSE = 50
"""Once so many simulations fit worse than the data, the p-value is known to within about a seventh
of itself, and at the default number of refits is above 0.05. A slow model's refits stop there."""


@dataclass(frozen=True)
class Goodness:
    p_value: float = np.nan
    critical: float = np.nan
    """The statistic that 5% of the simulations exceed."""


def expected_by(history: History, model: Model, values: list[Array], time: Array) -> Array:
    """At a multiplier of 1, the failures expected in all windows up to each scaled time.

    `time` is (rows, any), and each value is (rows, 1).
    """
    edges, stretch = history.edges / history.span, history.stretch(time * history.span)
    with np.errstate(all="ignore"):
        whole = model.between(edges[:-1], edges[1:], *values) * history.watched
        before = np.broadcast_to(np.cumsum(whole, -1) - whole, (len(time), len(edges) - 1))
        part = model.between(edges[stretch], time, *values) * history.watched[stretch]
    return np.take_along_axis(before, stretch, 1) + part


def statistic(history: History, curve: Curve) -> float:
    """Cramer-von Mises for failure times, and Pearson's chi-square for counts."""
    sample, values = sample_of(history), [np.full((1, 1), value) for value in curve.values]
    data = sample.data if history.grouped else sample.data[:, ~history.closing]
    return (
        float(_statistics(history, sample, curve.model, values, data)[0]) if data.size else np.nan
    )


def _statistics(
    history: History, sample: Sample, model: Model, values: list[Array], data: Array
) -> Array:
    with np.errstate(all="ignore"):
        expected = np.atleast_2d(model.between(sample.low, sample.high, *values) * sample.watched)
        total = expected.sum(axis=1, keepdims=True)
        if history.grouped:
            expected = np.maximum(expected / total * history.failures, 1e-100)
            return np.sum((data - expected) ** 2 / expected, axis=1)
        count = data.shape[1]
        gaps = expected_by(history, model, values, data) / total - (np.arange(count) + 0.5) / count
    return 1 / (12 * count) + np.sum(gaps**2, axis=1)


def quantiles(history: History, curve: Curve, levels: Array) -> Array:
    """The scaled times by which these shares of all failures are expected."""
    early = np.r_[np.geomspace(1e-100, 1e-7, 300), np.geomspace(1e-7, 1, 1500)]
    edges = history.edges[1:] / history.span
    grid = np.unique(
        np.r_[early, np.linspace(history.start.min() / history.span, 1, 2001)[1:], edges]
    )
    values = [np.full((1, 1), value) for value in curve.values]
    mass = np.maximum.accumulate(expected_by(history, curve.model, values, grid[None])[0])
    return np.exp(np.interp(levels * mass[-1], mass, np.log(grid)))


def goodness(
    history: History,
    curve: Curve,
    segments: Segments,
    refits: int,
    *,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Goodness:
    model, sample, generator = curve.model, sample_of(history), np.random.default_rng(rng)
    observed = statistic(history, curve)
    saturated = history.grouped and len(sample.low) <= 1 + len(curve.values)
    if not refits or saturated or np.isnan(observed):
        return Goodness()
    width = min(sample.data.shape[1], 500) + len(sample.low)
    size = int(np.clip(_CELLS_PER_CHUNK // width, 1, _DATASETS_PER_CHUNK))
    simulated = []
    for done in range(0, refits, size):
        tested, data = _draw(history, sample, curve, min(size, refits - done), generator)
        batch = replace(sample, data=data)
        places = segments.places(batch, history.span) if model.change_point else data[:, :1]
        coarse = batch.coarse()
        best, _ = search.maxima(model, coarse, coarse, places, search.QUICK)
        values = [value[:, 0] for value in values_at(model, best.point, best.change[:, 0])]
        simulated.append(_statistics(history, sample, model, values, tested))
        if progress:
            progress(min(done + size, refits) / refits)
        is_slow = len(curve.values) > 1
        if is_slow and np.sum(np.concatenate(simulated) >= observed) >= max(
            _ENOUGH_WORSE, refits / 20
        ):
            break
    statistics = np.concatenate(simulated)
    statistics = statistics[np.isfinite(statistics)]
    return Goodness(simulated_p_value(observed, statistics), float(np.quantile(statistics, 0.95)))


def _draw(
    history: History, sample: Sample, curve: Curve, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Datasets as the statistic sees them, and as the fit does."""
    if history.grouped:
        mass = curve.between(sample.low * history.span, sample.high * history.span) * sample.watched
        counts = rng.multinomial(history.failures, mass / mass.sum(), count).astype(float)
        return counts, counts
    closing = np.tile(sample.data[:, history.closing], (count, 1))
    levels = np.sort(rng.random((count, history.failures - closing.shape[1])))
    time = quantiles(history, curve, levels)
    return time, np.sort(np.hstack([time, closing]), kind="stable")
