"""How long may the stock be kept?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses.finding import Finding, amount, listed, number, percent, with_unit
from reliability.analyses.settings import Bound, Goal, LifePrior
from reliability.analyses.stock import Stock, lots_of, weibull_prior
from reliability.numerics import Array
from reliability.oneshot.comparison import Candidate, compare, probability_plot
from reliability.oneshot.life import LifeFit, LifeModel
from reliability.oneshot.lots import MOST_LOTS, fit_spread
from reliability.oneshot.posterior import posterior_of
from reliability.oneshot.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.profile import Profile
from reliability.oneshot.shelf import METHODS, ShelfLife, lower_bound, shelf_life
from reliability.oneshot.status import REASONS


@dataclass(frozen=True)
class Assessment:
    life: ShelfLife
    model: LifeModel
    fit: LifeFit
    finding: Finding


@dataclass(frozen=True)
class Curve:
    """Reliability against age. `middle` is NaN where there is no estimate."""

    age: Array
    middle: Array
    lower: Array
    upper: Array


def prior_in_use(bound: Bound, prior: LifePrior, stock: Stock) -> WeibullPrior:
    """Only the posterior bound depends on the prior; the others need not be recomputed for it."""
    return weibull_prior(prior, stock.oldest) if bound.method == "posterior" else DEFAULT_PRIOR


def assess(stock: Stock, goal: Goal, bound: Bound, prior: WeibullPrior) -> Assessment:
    trials = stock.trials
    life = shelf_life(
        trials.age, trials.tested, trials.failed, **dict(goal), **dict(bound), prior=prior
    )
    model = LifeModel(with_duds=bound.initial_duds).needed_for(trials)
    fit = model.fit(trials)
    credible = bound.method == "posterior"
    detail, estimate = f"Lower bound: {METHODS[life.method]}.", amount(life.estimate, stock.unit)
    if credible:
        detail = f"A credible bound: it leans on the prior. Posterior median {estimate}."
    elif fit.status == "ok":
        detail = f"Best estimate {estimate} ({parameters(fit)}). {detail}"
    finding = Finding(
        life_headline(life.lower, life.supported, stock.unit, goal, credible=credible),
        detail,
        stock.scope + life.warnings + _lot_warnings(stock),
    )
    return Assessment(life, model, fit, finding)


def _lot_warnings(stock: Stock) -> tuple[str, ...]:
    if stock.by_lot is None or stock.by_lot.lot.max() >= MOST_LOTS:
        return ()
    if not fit_spread(lots_of(stock.by_lot)).p_value < 0.05:
        return ()
    return (
        "The lots differ. This is for the stock as a whole, and is too high for the worst lots.",
    )


def life_headline(
    lower: float, supported: bool, unit: str, goal: Goal, *, credible: bool = False
) -> str:
    sureness = "credibility" if credible else "confidence"
    terms = f"({percent(goal.target)} reliability, {percent(goal.confidence)} {sureness})"
    if not supported:
        return f"No shelf life can be claimed {terms}"
    return f"Shelf life {amount(lower, unit, down=True)} {terms}"


def parameters(fit: LifeFit) -> str:
    duds = f", reliability {fit.initial_reliability:.3f} when new" * (
        fit.initial_reliability < 0.9995
    )
    return f"Weibull scale {number(fit.scale)}, shape {number(fit.shape)}{duds}"


def chart_ages(oldest: float, *marks: float) -> Array:
    """Past the oldest age tested, and past each mark that is not absurdly far beyond it."""
    reach = max([1.25 * oldest, *(1.15 * mark for mark in marks if mark < 8 * oldest)])
    return reach * np.linspace(0.03, 1, 60) ** 1.5


def curve(stock: Stock, model: LifeModel, age: Array, confidence: float) -> Curve:
    lower, upper = Profile(model, stock.trials.grouped(100)).band(age, confidence)
    return Curve(age, model.fit(stock.trials).reliability(age), lower, upper)


def bounds_by_method(stock: Stock, goal: Goal, model: LifeModel, prior: WeibullPrior) -> Finding:
    bounds = {
        name: posterior_of(stock.trials, prior).life(goal.target, goal.confidence)
        if method == "posterior"
        else lower_bound(model, stock.trials, goal.target, goal.confidence, method)
        for method, name in METHODS.items()
    }
    table = pd.DataFrame(bounds.items(), columns=["Method", with_unit("Lower bound", stock.unit)])
    table["On small samples"] = [
        "Holds its stated confidence. The default.",
        "Often too high.",
        "Often too high, and has no answer without a maximum.",
        "As good as the prior.",
    ]
    return Finding("The same results under each method", tables={"Lower bounds by method": table})


def distributions(stock: Stock, goal: Goal) -> Finding:
    candidates = compare(stock.trials, goal.target, goal.confidence)
    table = pd.DataFrame([_row(candidate, stock, goal) for candidate in candidates])
    ranked = [candidate for candidate in candidates if np.isfinite(candidate.aicc)]
    close = [c.model.name for c in ranked if c.aicc < ranked[0].aicc + 2]
    if not close:
        headline = "The distributions cannot be ranked on these results"
    elif len(close) == 1:
        headline = f"{close[0]} fits best"
    else:
        headline = f"{listed(close)} fit about equally well"
    detail = (
        "Models within 2 of the lowest AICc are about equally good. A fit p-value below 0.05 "
        "speaks against a model. The bounds here are plain likelihood-ratio ones, for comparison. "
        "For the lognormal, the scale is the median and the shape is 1 / sigma."
    )
    return Finding(headline, detail, tables={"Life distributions": table})


def _row(candidate: Candidate, stock: Stock, goal: Goal) -> dict[str, object]:
    fit, remark = candidate.fit, ""
    if fit.status != "ok":
        remark = f"No maximum: {REASONS[fit.status]}."
    elif np.isnan(candidate.p_value):
        remark = "As many parameters as ages: no test of fit is left to make."
    return {
        "Distribution": candidate.model.name,
        "AICc": candidate.aicc,
        "Weight": candidate.weight,
        "Fit p-value": candidate.p_value,
        with_unit("Life", stock.unit): fit.life(goal.target),
        "Lower bound": candidate.lower_life,
        "Scale": fit.scale,
        "Shape": fit.shape,
        "R when new": fit.initial_reliability,
        "Log-likelihood": fit.loglik,
        "Remark": remark,
    }


def least_squares(stock: Stock) -> Finding:
    plot = probability_plot(stock.trials)
    headline = f"Least squares: scale {number(plot.scale)}, shape {number(plot.shape)}"
    if np.isnan(plot.shape):
        headline = "No rising line can be drawn through the points"
    detail = "A Weibull is a straight line here. Maximum likelihood is the more accurate fit."
    if plot.left_out:
        detail += (
            f" Ages at which none or all failed ({plot.left_out}) have no place on this paper, "
            "which biases least squares."
        )
    return Finding(headline, detail)
