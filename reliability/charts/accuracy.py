"""Charts of a Monte Carlo study."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from reliability.analyses.accuracy import FACTOR_NAMES, by_age
from reliability.charts import style
from reliability.charts.style import ESTIMATOR_COLOURS, Trace, axis, figure
from reliability.oneshot.estimators import ESTIMATORS
from reliability.simulation.contrasts import Factor, along, steps
from reliability.simulation.study import Cell, StudyResult


def _series(code: str, x: ArrayLike, y: ArrayLike, *, short: bool = False, **more: Any) -> Trace:
    return style.estimator_line(code, code if short else ESTIMATORS[code].label, x, y, **more)


def mean_curves(cell: Cell, unit: str, spread_of: str) -> go.Figure:
    traces = []
    for code in cell.sse:
        mean, sd, colour = cell.truth + cell.bias[code], cell.sd[code], ESTIMATOR_COLOURS[code]
        limits = np.maximum(mean - sd, 0), np.minimum(mean + sd, 1)
        if len(cell.age) == 1:
            bars = style.error_bars(mean, *limits, colour)
            traces.append(_series(code, [code], mean, error_y=bars))
            continue
        if code == spread_of:
            traces.insert(
                0, style.band(cell.age, *limits, f"{code}: ± 1 standard deviation", colour)
            )
        traces.append(_series(code, cell.age, mean))
    if len(cell.age) == 1:
        y = axis(f"Mean estimate at age {cell.age[0]:g}, ± 1 standard deviation")
        truth = style.rule("Truth", y=cell.truth[0])
        return figure(traces, axis("Estimator"), y, 340, shapes=[truth], legend=style.LEGEND_BESIDE)
    traces.append(style.truth_line(cell.age, cell.truth))
    y = axis("Mean estimated reliability")
    return figure(traces, axis("Age", unit), y, 340, legend=style.LEGEND_BESIDE)


def error_by_age(cell: Cell, unit: str, measure: str) -> go.Figure:
    traces = [_series(code, cell.age, by_age(cell, code)[measure]) for code in cell.sse]
    title = "Bias (estimate minus truth)" if measure == "Bias" else measure
    return figure(traces, axis("Age", unit), axis(title), 340, legend=style.LEGEND_BESIDE)


def error_against(result: StudyResult, cell: Cell, factor: Factor) -> go.Figure:
    """With bars of two Monte Carlo standard errors."""
    cells, traces = along(result, cell, factor), []
    levels = [getattr(c, factor) for c in cells]
    divisor = np.array([len(c.age) if factor == "ages" else 1 for c in cells])
    for code in cell.sse:
        sse, error = np.transpose([(c.sse[code], 2 * c.sse_error[code]) for c in cells]) / divisor
        bars = style.error_bars(sse, sse - error, sse + error, ESTIMATOR_COLOURS[code])
        traces.append(_series(code, levels, sse, short=True, error_y=bars))
    title = "SSE per age" if factor == "ages" else "SSE"
    y = style.log_axis(title, values=np.maximum([trace["y"] for trace in traces], 1e-12))
    return figure(traces, _level_axis(factor, levels), y, 340)


def sensitivities(result: StudyResult, cell: Cell, factor: Factor) -> go.Figure:
    changes = steps(result, cell, factor)
    names = [f"{getattr(s.start, factor):.4g} to {getattr(s.end, factor):.4g}" for s in changes]
    bars = [
        style.bars(
            names, [step.sensitivity(code) for step in changes], code, ESTIMATOR_COLOURS[code]
        )
        for code in cell.sse
    ]
    return figure(bars, axis(FACTOR_NAMES[factor]), axis("Sensitivity (below 0 helps)"), 300)


def _level_axis(factor: Factor, levels: list[float]) -> Trace:
    labels = [f"{level:.4g}" for level in levels]
    return axis(FACTOR_NAMES[factor], type="log", tickvals=levels, ticktext=labels)
