"""Charts of failure histories and fitted intensities."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from reliability.analyses.finding import per, percent
from reliability.analyses.intensity import Comparison
from reliability.charts import style
from reliability.charts.style import NEUTRAL, Trace, axis, figure, line
from reliability.numerics import Array
from reliability.repairable import observed
from reliability.repairable.fitting import Curve, IntensityFit, found
from reliability.repairable.history import History
from reliability.repairable.models import MODELS

_COLOURS = [style.BLUE, style.ORANGE, style.GREEN, style.PINK, style.RED, style.PURPLE, style.SKY]
_STYLES = {key: (_COLOURS[i % 7], "dashdot" if i >= 7 else "solid") for i, key in enumerate(MODELS)}
_HEIGHT = 340


def _model_line(key: str, x: Array, y: Array, **more: Any) -> Trace:
    return line(x, y, MODELS[key].name, *_STYLES[key], **more)


def _curves(result: Comparison, chosen: str | None) -> list[tuple[str, Curve, Trace]]:
    """Every fitted model. The best three and the chosen one show; the legend offers the rest."""
    shown = {*result.usable[:3], chosen}
    return [
        (key, found(result.fits[key]).curve, {"visible": key in shown or "legendonly"})
        for key in result.usable
    ]


def _times(history: History, beyond: float) -> Array:
    first = history.start.min()
    return first + (history.span + beyond - first) * np.linspace(0.002, 1, 250)


def _over_time(
    traces: list[Trace], history: History, unit: str, y: Trace, beyond: float = 0
) -> go.Figure:
    shapes = [style.extrapolation(history.span, history.span + beyond)] * (beyond > 0)
    x = axis("Time", unit, range=[history.start.min(), history.span + beyond])
    return figure(traces, x, y, _HEIGHT, shapes=shapes, legend=style.LEGEND_BESIDE)


def cumulative(
    result: Comparison, chosen: str | None, period: float, confidence: float
) -> go.Figure:
    history, seen = result.history, observed.mean_cumulative(result.history)
    first, time, traces = history.start.min(), _times(history, period), []
    if np.isfinite(seen.error).any():
        x = np.repeat(np.r_[seen.time, history.span], 2)[1:-1]
        lower, upper = (np.repeat(edge, 2) for edge in seen.band(confidence))
        traces.append(style.band(x, lower, upper, f"{percent(confidence)} band", NEUTRAL))
    kept = seen.time >= first
    x, y = (
        np.r_[first, seen.time[kept], history.span],
        np.r_[0, seen.mean[kept], seen.mean.max(initial=0)],
    )
    steps = {"shape": "linear" if history.grouped else "hv", "width": 2}
    traces.append(line(x, y, "Observed", NEUTRAL, line=steps))
    traces += [
        _model_line(k, time, c.between(first, time), **more)
        for k, c, more in _curves(result, chosen)
    ]
    title = (
        "Mean cumulative failures per system" if len(history.last) > 1 else "Cumulative failures"
    )
    return _over_time(traces, history, result.unit, axis(title, rangemode="tozero"), period)


def _rates(history: History, unit: str, traces: list[Trace], beyond: float = 0) -> go.Figure:
    bins = observed.bins(history)
    middle, colour = (bins.edges[1:] + bins.edges[:-1]) / 2, style.faded(NEUTRAL, 0.35)
    bars = style.bars(middle, bins.rate, "Observed rate", colour, width=np.diff(bins.edges))
    # An intensity may be infinite at time 0, which must not set the scale.
    top = max(
        [
            np.nanmax(bins.rate),
            *(np.nanmax(t["y"][10:]) for t in traces if t.get("visible", True) is True),
        ]
    )
    y = axis("Intensity", per(unit), range=[0, 1.1 * top or 1])
    return _over_time([bars, *traces], history, unit, y, beyond)


def intensity(result: Comparison, chosen: str | None, period: float) -> go.Figure:
    time = _times(result.history, period)
    traces = [
        _model_line(k, time, c.intensity(time), **more) for k, c, more in _curves(result, chosen)
    ]
    return _rates(result.history, result.unit, traces, period)


def against_truth(truth: Curve, history: History, fit: IntensityFit, unit: str) -> go.Figure:
    time = _times(history, 0)
    traces = [style.truth_line(time, truth.intensity(time))]
    if fit.status == "ok":
        traces.append(_model_line(fit.model, time, fit.intensity(time)))
    return _rates(history, unit, traces)


def change_points(result: Comparison) -> go.Figure | None:
    traces = []
    for key in result.usable:
        fit = found(result.fits[key])
        if fit.profile.change.size > 1:
            height = fit.profile.height[0] - fit.profile.height.max() + result.fits[key].loglik
            best = [fit.best.change.item() * result.history.span], [result.fits[key].loglik]
            traces.append(_model_line(key, fit.profile.change[0] * result.history.span, height))
            traces.append(style.points(*best, "Maximum", _STYLES[key][0], showlegend=False))
    x, y = axis("Change point", result.unit), axis("Profile log-likelihood")
    return figure(traces, x, y, _HEIGHT, legend=style.LEGEND_BESIDE) if traces else None


def duane(result: Comparison) -> go.Figure | None:
    seen, first = observed.mean_cumulative(result.history), result.history.start.min()
    if not (kept := (seen.mean > 0) & (seen.time > first)).any():
        return None
    time = seen.time[kept]
    mtbf = (time - first) / seen.mean[kept]
    traces = [style.points(time, mtbf, "Observed", NEUTRAL)]
    if "power_law" in result.usable:
        fitted = found(result.fits["power_law"]).curve.between(first, time)
        traces.append(_model_line("power_law", time, (time - first) / fitted))
    x, y = (
        style.log_axis("Time", result.unit, time),
        style.log_axis("Cumulative MTBF", result.unit, mtbf),
    )
    return figure(traces, x, y, _HEIGHT, legend=style.LEGEND_BESIDE)


def residuals(result: Comparison, chosen: str | None) -> go.Figure:
    history = result.history
    time = observed.mean_cumulative(history).time
    if not history.grouped:  # both sides of each step
        time = np.sort(np.r_[history.start.min(), time * (1 - 1e-9), time, history.span])
    seen = observed.failures_by(history, time)
    traces = [
        _model_line(key, time, seen - observed.expected_failures_by(history, curve, time), **more)
        for key, curve, more in _curves(result, chosen)
    ]
    return _over_time(
        traces, history, result.unit, axis("Failures so far, observed minus expected")
    )
