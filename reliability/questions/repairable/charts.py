from collections.abc import Callable
from typing import Any

import numpy as np

from reliability.language import _
from reliability.language.codes import MODEL_NAMES
from reliability.language.figures import per, percent
from reliability.numerics import Array
from reliability.questions.common import style
from reliability.questions.common.style import NEUTRAL, Figure, Trace, axis, line, log_axis
from reliability.repairable import observed
from reliability.repairable.comparison import Comparison
from reliability.repairable.fitting import Curve, IntensityFit, found
from reliability.repairable.history import History

_COLOURS = [style.BLUE, style.ORANGE, style.GREEN, style.PINK, style.RED, style.PURPLE, style.SKY]
_STYLES = {
    k: (_COLOURS[i % 7], "dashdot" if i >= 7 else "solid") for i, k in enumerate(MODEL_NAMES)
}


def _figure(traces: list[Trace], x: Trace, y: Trace, **layout: Any) -> Figure:
    return style.figure(traces, x, y, **layout)


def _model_line(key: str, x: Array, y: Array, **more: Any) -> Trace:
    return line(x, y, MODEL_NAMES[key], *_STYLES[key], **more)


def _lines(
    result: Comparison, chosen: str | None, x: Array, y: Callable[[Curve], Array]
) -> list[Trace]:
    """The best three models, or the best two and the chosen one."""
    shown = list(dict.fromkeys(filter(None, [chosen, *result.curves])))[:3]
    return [_model_line(key, x, y(result.curves[key])) for key in shown]


def _times(history: History, beyond: float) -> Array:
    first = history.start.min()
    return first + (history.span + beyond - first) * np.linspace(0.002, 1, 250)


def _over_time(
    traces: list[Trace], history: History, unit: str, y: Trace, beyond: float = 0
) -> Figure:
    shapes = [style.extrapolation(history.span, history.span + beyond)] if beyond else []
    x = axis(_("Time"), unit, range=[history.start.min(), history.span + beyond])
    return _figure(traces, x, y, shapes=shapes)


def cumulative(
    result: Comparison, unit: str, chosen: str | None, period: float, confidence: float
) -> Figure:
    history, seen = result.history, observed.mean_cumulative(result.history)
    first, time, traces = history.start.min(), _times(history, period), []
    if np.isfinite(seen.error).any():
        x = np.repeat(np.r_[seen.time, history.span], 2)[1:-1]
        lower, upper = (np.repeat(edge, 2) for edge in seen.band(confidence))
        name = _("{level} band", level=percent(confidence))
        traces.append(style.band(x, lower, upper, name, NEUTRAL))
    x = np.r_[first, seen.time[seen.time >= first], history.span]
    y = np.r_[0, seen.mean[seen.time >= first], seen.mean.max(initial=0)]
    steps = {"shape": "linear" if history.grouped else "hv", "width": 2}
    traces.append(line(x, y, _("Observed"), NEUTRAL, line=steps))
    traces += _lines(result, chosen, time, lambda curve: curve.between(first, time))
    title = _("Mean failures per system") if len(history.last) > 1 else _("Cumulative failures")
    return _over_time(traces, history, unit, axis(title, rangemode="tozero"), period)


def _rates(history: History, unit: str, traces: list[Trace], beyond: float = 0) -> Figure:
    bins = observed.bins(history)
    middle, colour = (bins.edges[1:] + bins.edges[:-1]) / 2, style.faded(NEUTRAL, 0.35)
    bars = style.bars(middle, bins.rate, _("Observed rate"), colour, width=np.diff(bins.edges))
    # An intensity may be infinite at time 0, which must not set the scale.
    shown = [trace["y"][10:] for trace in traces]
    y = axis(
        _("Intensity"), per(unit), range=[0, 1.1 * max(map(np.nanmax, [bins.rate, *shown])) or 1]
    )
    return _over_time([bars, *traces], history, unit, y, beyond)


def intensity(result: Comparison, unit: str, chosen: str | None, period: float) -> Figure:
    time = _times(result.history, period)
    traces = _lines(result, chosen, time, lambda curve: curve.intensity(time))
    return _rates(result.history, unit, traces, period)


def against_truth(truth: Curve, history: History, fit: IntensityFit, unit: str) -> Figure:
    time = _times(history, 0)
    traces = [style.truth_line(time, truth.intensity(time))]
    if fit.status == "ok":
        traces.append(_model_line(fit.model, time, fit.intensity(time)))
    return _rates(history, unit, traces)


def checks(result: Comparison, unit: str, chosen: str | None) -> dict[str, Figure]:
    figures = {
        _("Residuals"): _residuals(result, unit, chosen),
        _("Duane plot"): _duane(result, unit),
        _("Profile likelihood of the change point"): _change_points(result, unit),
    }
    return {title: figure for title, figure in figures.items() if figure.get("data")}


def _change_points(result: Comparison, unit: str) -> Figure:
    traces, span = [], result.history.span
    for key in result.curves:
        fit, loglik = found(result.fits[key]), result.fits[key].loglik
        if fit.profile.change.size > 1:
            height = fit.profile.height[0] - fit.profile.height.max() + loglik
            best = [fit.best.change.item() * span], [loglik]
            traces.append(_model_line(key, fit.profile.change[0] * span, height))
            traces.append(style.points(*best, _("Maximum"), _STYLES[key][0], showlegend=False))
    return _figure(traces, axis(_("Change point"), unit), axis(_("Profile log-likelihood")))


def _duane(result: Comparison, unit: str) -> Figure:
    seen, first = observed.mean_cumulative(result.history), result.history.start.min()
    if not (kept := (seen.mean > 0) & (seen.time > first)).any():
        return {}
    time = seen.time[kept]
    mtbf = (time - first) / seen.mean[kept]
    traces = [style.points(time, mtbf, _("Observed"), NEUTRAL)]
    if curve := result.curves.get("power_law"):
        traces.append(_model_line("power_law", time, (time - first) / curve.between(first, time)))
    return _figure(
        traces, log_axis(_("Time"), unit, time), log_axis(_("Cumulative MTBF"), unit, mtbf)
    )


def _residuals(result: Comparison, unit: str, chosen: str | None) -> Figure:
    history = result.history
    time = observed.mean_cumulative(history).time
    if not history.grouped:  # both sides of each step
        time = np.sort(np.r_[history.start.min(), time * (1 - 1e-9), time, history.span])
    seen, expected = observed.failures_by(history, time), observed.expected_failures_by
    traces = _lines(result, chosen, time, lambda curve: seen - expected(history, curve, time))
    return _over_time(traces, history, unit, axis(_("Failures so far, observed minus expected")))
