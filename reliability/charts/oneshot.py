"""Charts of reliability against age, and of the shelf life."""

import numpy as np
import plotly.graph_objects as go

from reliability.analyses import belief, shelf
from reliability.analyses.belief import Belief
from reliability.analyses.estimates import MONOTONE, MOST_AGES, Estimates
from reliability.analyses.finding import number, percent
from reliability.analyses.settings import Goal
from reliability.analyses.stock import Stock
from reliability.charts import style
from reliability.charts.style import ESTIMATOR_COLOURS, NEUTRAL, Trace, axis, figure, line
from reliability.oneshot.comparison import probability_plot
from reliability.oneshot.estimators import ESTIMATORS, exact_limits
from reliability.oneshot.families import WEIBULL
from reliability.oneshot.posterior import credible_regions, life_density
from reliability.oneshot.shelf import ShelfLife
from reliability.oneshot.trials import Trials

_FIT, _BAYES = ESTIMATOR_COLOURS["P"], ESTIMATOR_COLOURS["BW"]


def observed(trials: Trials, tail: float, name: str, colour: str = ESTIMATOR_COLOURS["N"]) -> Trace:
    shown = trials.grouped(MOST_AGES)
    rate = shown.passed / shown.tested
    return style.points(
        shown.age,
        rate,
        name if shown is trials else f"{name}, ages grouped",
        colour,
        error_y=style.error_bars(rate, *exact_limits(shown, tail), colour),
        text=[f"{f:,.0f} of {n:,.0f} failed" for f, n in zip(shown.failed, shown.tested)],
    )


def reliability_axis(*lowest: float) -> Trace:
    floor = min(float(np.nanmin(lowest)), 0.99)
    return axis("Reliability", range=[floor - 0.04 * (1 - floor), 1 + 0.04 * (1 - floor)])


def estimators(result: Estimates, band_of: str | None = None) -> go.Figure:
    age, traces = result.trials.age, []
    if band_of in result.limits:
        name = f"{band_of}: {percent(result.confidence)} credible"
        traces.append(style.band(age, *result.limits[band_of], name, ESTIMATOR_COLOURS[band_of]))
    traces.append(observed(result.trials, (1 - result.confidence) / 2, ESTIMATORS["N"].label))
    for code, values in result.values.items():
        if code != "N" and not np.isnan(values).all():
            traces.append(style.estimator_line(code, ESTIMATORS[code].label, age, values))
    traces.append(line(age, result.monotone, MONOTONE, ESTIMATOR_COLOURS["N"], "dot"))
    if result.truth:
        smooth = np.linspace(age[0], age[-1], 80)
        traces.append(style.truth_line(smooth, result.truth.reliability(smooth)))
    return figure(traces, axis("Age", result.unit), axis("Reliability"), legend=style.LEGEND_BESIDE)


def life_curve(stock: Stock, goal: Goal, assessment: shelf.Assessment) -> go.Figure:
    return fitted_curve(stock, goal, shelf.curve(stock, goal, assessment), assessment.life)


def fitted_curve(stock: Stock, goal: Goal, curve: shelf.Curve, life: ShelfLife) -> go.Figure:
    name = f"{percent(goal.confidence)} limits"
    traces = [style.band(curve.age, curve.lower, curve.upper, name, _FIT)]
    if not np.isnan(curve.middle).all():
        traces.append(line(curve.age, curve.middle, "Weibull fit", _FIT))
    if life.claim < life.lower < curve.age[-1]:
        label = f"Bound {number(life.lower, down=True)}"
        traces.append(style.points([life.lower], [goal.target], label, style.RED, "diamond-open"))
    claim = life.claim if life.supported else 0
    return _against_target(stock, goal, curve, traces, claim, "Shelf life")


def prior_and_posterior(stock: Stock, goal: Goal, result: Belief) -> go.Figure:
    age, traces = shelf.chart_ages(stock.oldest, result.median), []
    for source, name, colour in (
        (result.before, "Prior", style.ORANGE),
        (result.after, "Posterior", _BAYES),
    ):
        curve = belief.curve(source, age, goal.confidence)
        traces += [
            style.band(age, curve.lower, curve.upper, name, colour, showlegend=False),
            line(age, curve.middle, f"{name} mean and band", colour),
        ]
    chart = _against_target(stock, goal, curve, traces, result.lower, "Credible bound")
    lowest = min(chart.layout.yaxis.range[0], float(result.before.reliability(stock.oldest)))
    return chart.update_yaxes(reliability_axis(max(lowest, 0)))


def _against_target(
    stock: Stock, goal: Goal, curve: shelf.Curve, traces: list[Trace], lower: float, name: str
) -> go.Figure:
    seen, end = observed(stock.trials, 1 - goal.confidence, "Pass rate"), curve.age[-1]
    traces.append(seen)
    if 0 < lower < end:
        label = f"{name} {number(lower, down=True)}"
        traces.append(
            style.points([lower], [goal.target], label, style.RED, "diamond", marker={"size": 14})
        )
    return figure(
        traces,
        axis("Age", stock.unit, range=[-0.01 * end, end]),
        reliability_axis(
            seen["y"].min(),
            curve.lower[curve.age <= stock.oldest].min(initial=1),
            2 * goal.target - 1 if goal.target > 0.5 else 0,
        ),
        shapes=[
            style.extrapolation(stock.oldest, end),
            style.rule(f"Target {percent(goal.target)}", y=goal.target),
        ],
    )


def weibull_paper(stock: Stock, assessment: shelf.Assessment) -> go.Figure:
    plot, aged = probability_plot(stock.trials), stock.trials.aged().age
    age = np.geomspace(aged[0] / 1.2, aged[-1] * 1.2, 40)
    traces = [
        style.points(plot.age, WEIBULL.z_at(plot.failing), "Share failed", ESTIMATOR_COLOURS["N"])
    ]
    if assessment.fit.status == "ok":
        failing = np.clip(1 - assessment.fit.reliability(age), 1e-15, 1 - 1e-15)
        traces.append(line(age, WEIBULL.z_at(failing), "Maximum likelihood", _FIT))
    if not np.isnan(plot.shape):
        traces.append(
            line(
                age, plot.shape * np.log(age / plot.scale), "Least squares", style.ORANGE, "dashdot"
            )
        )
    ticks = np.array(
        [1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.632, 0.9, 0.99]
    )
    ends = WEIBULL.z_at(np.array([plot.failing.min(initial=0.05), plot.failing.max(initial=0.3)]))
    return figure(
        [trace | {"hoverinfo": "x+name"} for trace in traces],
        style.log_axis("Age", stock.unit, age),
        axis(
            "Share failed (Weibull scale)",
            tickvals=WEIBULL.z_at(ticks),
            ticktext=list(map(percent, ticks)),
            range=ends + np.array([-1.5, 0.7]),
        ),
    )


def life_posterior(stock: Stock, goal: Goal, result: Belief) -> go.Figure:
    age, density = life_density(result.after, goal.target)
    shapes = [style.rule("Credible bound", x=result.lower)]
    if age[-1] > stock.oldest:
        shapes.append(style.extrapolation(max(stock.oldest, age[0]), age[-1]))
    return figure(
        [
            line(
                age,
                density,
                "Posterior",
                _BAYES,
                fill="tozeroy",
                fillcolor=style.faded(_BAYES, 0.2),
            )
        ],
        axis(f"Age at {percent(goal.target)} reliability", stock.unit),
        axis("Posterior density", showticklabels=False, rangemode="tozero"),
        height=320,
        shapes=shapes,
    )


def joint_posterior(stock: Stock, result: Belief) -> go.Figure:
    scale, shape, mass = credible_regions(result.after)
    regions = [
        {
            "type": "contour",
            "x": scale,
            "y": shape,
            "z": mass,
            "name": f"{share:.0%} region",
            "contours": {"type": "constraint", "operation": ">", "value": share},
            "fillcolor": style.faded(_BAYES, opacity),
            "line": {"color": NEUTRAL, "width": 1},
            "hoverinfo": "x+y",
        }
        for share, opacity in ((0.9, 0.25), (0.5, 0.55))
    ]
    x, y = style.log_axis("Scale", stock.unit, scale), style.log_axis("Shape", "", shape)
    return figure(regions, x, y, height=320)
