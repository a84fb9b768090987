"""Charts of failure rates."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from reliability.analyses import rare
from reliability.analyses.finding import per, percent
from reliability.analyses.rare import Distribution, Evidence, Pooling
from reliability.charts import style
from reliability.charts.style import axis, figure, line
from reliability.rates.systems import System

MOST_SOURCES = 60
_COLOURS = {rare.COUNTS: style.BLUE, rare.PUBLISHED: style.ORANGE, rare.BOTH: style.GREEN}
_HEIGHT = 330


def distributions(
    named: Mapping[str, Distribution], unit: str, target: float, *, exceedance: bool = False
) -> go.Figure:
    ends = np.array([distribution.quantile([0.001, 0.999]) for distribution in named.values()])
    edges = np.geomspace(
        max(min(ends.min(), target) / 1.02, 1e-100), max(ends.max(), target) * 1.02, 200
    )
    traces = []
    for name, distribution in named.items():
        low, high = np.maximum(distribution.quantile([0.0005, 0.9995]), 1e-100)
        own = np.geomspace(low, high, 70)
        x, y = edges, 1 - distribution.below(edges)
        if not exceedance and own[-1] > own[0]:
            x, y = (
                np.sqrt(own[1:] * own[:-1]),
                np.diff(distribution.below(own)) / np.diff(np.log(own)),
            )
        traces.append(line(x, y, name, _COLOURS.get(name, style.PURPLE)))
    title = "Probability that the rate is higher" if exceedance else "Density of the log rate"
    x_axis = style.log_axis("Failure rate", per(unit), edges, range=np.log10(edges[[0, -1]]))
    y_axis = axis(title, rangemode="tozero", showticklabels=exceedance)
    return figure(
        traces, x_axis, y_axis, _HEIGHT, shapes=[style.rule("Target", x=target)], showlegend=True
    )


def mission(result: Pooling, length: float, system: System | None = None) -> go.Figure:
    time = np.linspace(0, 4 * length, 61)
    kinds = {"One component": result.rate} if system else result.kinds
    traces = [
        line(time, d.mission_reliability(time), name, _COLOURS.get(name, style.BLUE))
        for name, d in kinds.items()
    ]
    if system:
        traces.append(line(time, system.mission_reliability(time), "System", style.PURPLE))
    x, y = axis("Mission length", result.unit), axis("Mission reliability")
    return figure(traces, x, y, _HEIGHT, shapes=[style.rule("Mission", x=length)], showlegend=True)


def forest(evidence: Evidence, result: Pooling) -> go.Figure:
    """Of very many sources, those with the highest rates."""
    series, names = [], []
    if (table := result.finding.tables.get(rare.SOURCES)) is not None:
        table = table.nlargest(MOST_SOURCES, "Pooled rate").sort_index()
        names, rows = list(table.Source), np.arange(len(table)) * 1.0
        for kind, shift, colour in ("Raw", -0.17, style.NEUTRAL), ("Pooled", 0.17, style.BLUE):
            values = table[[f"{kind} {part}" for part in ("rate", "low", "high")]].to_numpy().T
            series.append(
                (f"{kind}, {percent(evidence.confidence)} interval", rows + shift, values, colour)
            )
    if evidence.estimates is not None:
        table = evidence.estimates.nlargest(MOST_SOURCES, "point").sort_index()
        values = table[["point", "lower", "upper"]].to_numpy().T
        series.append(
            ("Published range", len(names) + np.arange(len(table)) * 1.0, values, style.ORANGE)
        )
        names += list(table.source)
    every = np.concatenate([values.ravel() for _, _, values, _ in series])
    top = every.max() * 1.1
    lowest = min(values[0][values[0] > 0].min(initial=top) for _, _, values, _ in series)
    floor = max(every[every > 0].min() / (1.1 if every.all() else 4), lowest / 100)
    traces = []
    for name, rows, values, colour in series:
        middle, lower, upper = np.maximum(values, floor * 1.05)
        symbols = np.where(values[0] > 0, "circle", "triangle-left")
        bars = style.error_bars(middle, lower, upper, colour)
        more = {
            "marker": {"symbol": symbols},
            "customdata": values[0],
            "hovertemplate": "%{customdata:.3~g}",
        }
        traces.append(style.points(middle, rows, name, colour, error_x=bars, **more))
    x = style.log_axis("Failure rate", per(result.unit), [floor, top], range=np.log10([floor, top]))
    return figure(traces, x, style.name_axis(names), max(300, 110 + 26 * len(names)))
