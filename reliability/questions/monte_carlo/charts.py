import numpy as np

from reliability.language import _
from reliability.questions.common import style
from reliability.questions.common.style import (
    ESTIMATOR_COLOURS,
    Figure,
    axis,
    estimator_line,
    figure,
)
from reliability.questions.monte_carlo.tables import FACTOR_NAMES, errors_of
from reliability.simulation.contrasts import Factor, along, steps
from reliability.simulation.study import Cell, StudyResult


def mean_curves(cell: Cell, unit: str, spread_of: str) -> Figure:
    traces = []
    for code in cell.sse:
        mean, sd, colour = cell.truth + cell.bias[code], cell.sd[code], ESTIMATOR_COLOURS[code]
        limits = np.maximum(mean - sd, 0), np.minimum(mean + sd, 1)
        if len(cell.age) == 1:
            bars = style.error_bars(mean, *limits, colour)
            traces.append(estimator_line(code, [code], mean, error_y=bars))
            continue
        if code == spread_of:
            name = _("{code}: ± 1 standard deviation", code=code)
            traces.insert(0, style.band(cell.age, *limits, name, colour))
        traces.append(estimator_line(code, cell.age, mean))
    if len(cell.age) == 1:
        y = axis(_("Mean estimate at age {age:g}, ± 1 standard deviation", age=cell.age[0]))
        shapes = [style.rule(_("Truth"), y=cell.truth[0])]
        return figure(traces, axis(_("Estimator")), y, shapes=shapes, showlegend=False)
    traces.append(style.truth_line(cell.age, cell.truth))
    y = axis(_("Mean estimated reliability"))
    return style.labelled(figure(traces, axis(_("Age"), unit), y))


def error_by_age(cell: Cell, unit: str, measure: str) -> Figure:
    traces = [estimator_line(code, cell.age, errors_of(cell, code)[measure]) for code in cell.sse]
    return style.labelled(figure(traces, axis(_("Age"), unit), axis(measure)))


def error_against(result: StudyResult, cell: Cell, factor: Factor) -> Figure:
    """With bars of two Monte Carlo standard errors."""
    cells, traces = along(result, cell, factor), []
    levels = [getattr(c, factor) for c in cells]
    divisor = np.array([len(c.age) if factor == "ages" else 1 for c in cells])
    for code in cell.sse:
        sse, error = np.transpose([(c.sse[code], 2 * c.sse_error[code]) for c in cells]) / divisor
        bars = style.error_bars(sse, sse - error, sse + error, ESTIMATOR_COLOURS[code])
        traces.append(estimator_line(code, levels, sse, name=code, error_y=bars))
    title = _("SSE per age") if factor == "ages" else "SSE"
    y = style.log_axis(title, values=np.maximum([trace["y"] for trace in traces], 1e-12))
    labels = [f"{level:.4g}" for level in levels]
    x = axis(FACTOR_NAMES[factor], type="log", tickvals=levels, ticktext=labels)
    return figure(traces, x, y, 340)


def sensitivities(result: StudyResult, cell: Cell, factor: Factor) -> Figure:
    changes = steps(result, cell, factor)
    names = [f"{getattr(s.start, factor):.4g} → {getattr(s.end, factor):.4g}" for s in changes]
    bars = [
        style.bars(names, [s.sensitivity(code) for s in changes], code, ESTIMATOR_COLOURS[code])
        for code in cell.sse
    ]
    return figure(bars, axis(FACTOR_NAMES[factor]), axis(_("Sensitivity (below 0 helps)")), 300)
