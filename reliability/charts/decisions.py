"""Charts of lots, accelerated ageing and test plans."""

import numpy as np
import plotly.graph_objects as go

from reliability.analyses import ageing, lot_advice, plans
from reliability.analyses.finding import percent
from reliability.analyses.settings import Goal
from reliability.analyses.stock import temperature_name
from reliability.charts import oneshot, style
from reliability.charts.style import axis, figure, line
from reliability.oneshot.demonstration import acceptance

MOST_LOTS = 30
_ACTION_STYLES = dict(
    zip(
        lot_advice.ACTIONS,
        [
            (style.RED, "x"),
            (style.ORANGE, "diamond"),
            (style.SKY, "square"),
            (style.GREEN, "circle"),
        ],
    )
)
_COOL_TO_HOT = [style.BLUE, style.GREEN, style.ORANGE, style.RED, style.PINK, style.PURPLE]


def lots(advice: lot_advice.Advice, goal: Goal) -> go.Figure:
    shown, traces = advice.lots.head(MOST_LOTS), []
    for action, (colour, symbol) in _ACTION_STYLES.items():
        if len(rows := shown[shown.recommendation == action]):
            bars = style.error_bars(rows.reliability, rows.lower, rows.reliability, colour)
            traces.append(
                style.points(
                    rows.index,
                    rows.reliability,
                    action.capitalize(),
                    colour,
                    symbol,
                    error_y=bars,
                    text=rows.reason.map(style.plain),
                )
            )
    own = style.points(
        shown.index, shown.own_lower, "Bound from own rounds", style.NEUTRAL, "line-ew-open"
    )
    traces.append(own | {"marker": own["marker"] | {"size": 12, "line": {"width": 2}}})
    x = style.name_axis(list(shown.lot)) | {
        "range": [-0.6, len(shown) - 0.4],
        "tickangle": -90 if len(shown) > 8 else 0,
    }
    y = oneshot.reliability_axis(shown.lower.min(), shown.own_lower.min(), goal.target - 0.01)
    y["title"]["text"] = style.plain(f"Reliability as of {advice.when}")
    target = style.rule(f"Target {percent(goal.target)}", y=goal.target)
    target["label"] |= {"textposition": "start", "xanchor": "left"}  # clear of the best lots
    return figure(traces, x, y, 340, shapes=[target], showlegend=True)


def at_storage(result: ageing.Ageing, goal: Goal) -> go.Figure:
    chart = oneshot.fitted_curve(result.equivalent, goal, ageing.curve(result, goal), result.life)
    return chart.update_xaxes(
        axis("Age, or its worth at the storage temperature", result.equivalent.unit)
    )


def by_temperature(result: ageing.Ageing, goal: Goal) -> go.Figure:
    traces, ages = [], np.concatenate([trials.age for trials in result.groups.values()])
    age = np.geomspace(ages.min() / 1.5, ages.max() * 1.5, 80)
    for number, (kelvin, trials) in enumerate(result.groups.items()):
        colour, name = _COOL_TO_HOT[number % len(_COOL_TO_HOT)], temperature_name(kelvin)
        traces.append(oneshot.observed(trials, 1 - goal.confidence, name, colour))
        fitted = ageing.reliability(result, age * result.factors[kelvin])
        traces.append(line(age, fitted, name, colour, showlegend=False))
    return figure(traces, style.log_axis("Age", result.equivalent.unit, age), axis("Reliability"))


def rounds(result: plans.Plans) -> go.Figure:
    colours = {plans.BEST: style.BLUE, plans.EVEN: style.NEUTRAL, plans.OWN: style.ORANGE}
    bars = [
        style.bars(result.age, counts, name, colours[name])
        for name, counts in result.rounds.items()
    ]
    return figure(bars, axis("Age", result.unit), axis("Rounds to fire"), 320)


def operating_curve(rounds: int, failures: int, goal: Goal) -> go.Figure:
    reliability = np.linspace(max(1 - 2 * (1 - goal.target), 0), 1, 200)
    curve = line(
        reliability, acceptance(rounds, failures, reliability), "Chance of passing", style.BLUE
    )
    shapes = [style.rule(f"Target {percent(goal.target)}", x=goal.target)]
    return figure(
        [curve],
        axis("The lot's true reliability"),
        axis("Chance of passing the test", range=[0, 1.02]),
        340,
        shapes=shapes,
    )
