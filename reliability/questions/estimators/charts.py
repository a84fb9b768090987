import numpy as np

from reliability.language import _
from reliability.language.codes import estimator_label
from reliability.language.figures import percent
from reliability.numerics import Array
from reliability.oneshot.estimators import Limits, monotone
from reliability.oneshot.fitting.trials import Trials
from reliability.questions.common import curves, style
from reliability.simulation.truths import Truth


def estimators(
    trials: Trials,
    estimates: dict[str, Array],
    limits: dict[str, Limits],
    shaded: str,
    truth: Truth | None,
    unit: str,
    confidence: float,
) -> style.Figure:
    age, traces = trials.age, []
    if shaded in limits:
        name = _("{code}: {level} credible", code=shaded, level=percent(confidence))
        traces.append(style.band(age, *limits[shaded], name, style.ESTIMATOR_COLOURS[shaded]))
    traces.append(curves.observed(trials, (1 - confidence) / 2, estimator_label("N")))
    for code, values in estimates.items():
        if code != "N" and not np.isnan(values).all():
            traces.append(style.estimator_line(code, age, values))
    if not trials.spans:
        traces.append(
            style.line(
                age, monotone(trials), _("Monotone pass rate"), style.SKY, "dot", meta=_("Monotone")
            )
        )
    if truth:
        smooth = np.linspace(age[0], age[-1], 80)
        traces.append(style.truth_line(smooth, truth.reliability(smooth)))
    x, y = style.axis(_("Age"), unit), style.axis(_("Reliability"))
    return style.labelled(style.figure(traces, x, y))
