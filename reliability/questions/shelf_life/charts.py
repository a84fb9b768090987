import numpy as np

from reliability.language import _
from reliability.language.figures import percent
from reliability.oneshot.bayes.posterior import Posterior, credible_regions, life_density
from reliability.oneshot.bounds.bands import ages_through, credible_band
from reliability.oneshot.fitting.comparison import ProbabilityPlot
from reliability.oneshot.fitting.families import WEIBULL
from reliability.oneshot.fitting.life import LifeFit
from reliability.oneshot.fitting.trials import Trials
from reliability.questions.common import curves, style
from reliability.questions.common.settings import Goal
from reliability.questions.common.stock import StockQuestion
from reliability.questions.common.style import ORANGE, PURPLE, Figure, axis, figure, line

_SHARES = np.array(
    [1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.632, 0.9, 0.99]
)


def edges(goal: Goal) -> str:
    level = percent(goal.confidence)
    return _("Each edge of a band or bar is a one-sided {level} limit.", level=level)


def prior_and_posterior(
    stock: StockQuestion, before: Posterior, after: Posterior, lower: float, median: float
) -> Figure:
    age, traces = ages_through(stock.oldest, median), []
    names = _("Prior mean and band"), _("Posterior mean and band")
    for source, name, colour in zip((before, after), names, (ORANGE, PURPLE)):
        band = credible_band(source, age, stock.goal.confidence)
        traces.append(style.band(age, band.lower, band.upper, name, colour, showlegend=False))
        traces.append(line(age, band.middle, name, colour))
    if 0 < lower < age[-1]:
        traces.append(curves.on_target(lower, _("Credible bound"), stock.goal))
    x, lowest = axis(_("Age"), stock.unit), float(before.reliability(stock.oldest))
    return curves.against_target(stock.trials, x, stock.goal, band, traces, lowest)


def weibull_paper(plot: ProbabilityPlot, trials: Trials, fit: LifeFit, unit: str) -> Figure:
    age = np.geomspace(trials.aged().age[0] / 1.2, trials.age[-1] * 1.2, 40)
    name = _("Turnbull's estimate") if trials.spans else _("Share failed")
    traces = [style.points(plot.age, WEIBULL.z_at(plot.failing), name, style.SKY)]
    if fit.status == "ok":
        failing = np.clip(1 - fit.reliability(age), 1e-15, 1 - 1e-15)
        traces.append(line(age, WEIBULL.z_at(failing), _("Maximum likelihood"), style.BLUE))
    if not np.isnan(plot.shape):
        straight = plot.shape * np.log(age / plot.scale)
        traces.append(line(age, straight, _("Least squares"), ORANGE, "dashdot"))
    ends = WEIBULL.z_at(np.array([plot.failing.min(initial=0.05), plot.failing.max(initial=0.3)]))
    ticks = {"tickvals": WEIBULL.z_at(_SHARES), "ticktext": list(map(percent, _SHARES))}
    y = axis(_("Share failed (Weibull scale)"), range=ends + np.array([-1.5, 0.7])) | ticks
    x = style.log_axis(_("Age"), unit, age)
    return figure([trace | {"hoverinfo": "x+name"} for trace in traces], x, y)


def life_posterior(stock: StockQuestion, after: Posterior, lower: float) -> Figure:
    age, density = life_density(after, stock.goal.target)
    shapes = [style.rule(_("Credible bound"), x=lower)]
    if age[-1] > stock.oldest:
        shapes.append(style.extrapolation(max(stock.oldest, age[0]), age[-1]))
    area = line(age, density, "", PURPLE, fill="tozeroy", fillcolor=style.faded(PURPLE, 0.2))
    x = axis(_("Age at {target} reliability", target=percent(stock.goal.target)), stock.unit)
    y = axis(_("Posterior density"), showticklabels=False, rangemode="tozero")
    return figure([area], x, y, 320, shapes=shapes)


def joint_posterior(after: Posterior, unit: str) -> Figure:
    scale, shape, mass = credible_regions(after)
    regions = [
        {
            **{"type": "contour", "x": scale, "y": shape, "z": mass, "hoverinfo": "x+y"},
            "name": _("{share:.0%} region", share=share),
            "contours": {"type": "constraint", "operation": ">", "value": share},
            "fillcolor": style.faded(PURPLE, opacity),
            "line": {"color": style.NEUTRAL, "width": 1},
        }
        for share, opacity in ((0.9, 0.25), (0.5, 0.55))
    ]
    x, y = style.log_axis(_("Scale"), unit, scale), style.log_axis(_("Shape"), "", shape)
    return figure(regions, x, y, 320)
