"""How long may the stock be kept?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses.finding import (
    Cached,
    Finding,
    amount,
    call,
    listed,
    number,
    percent,
    with_unit,
)
from reliability.analyses.settings import Bound, Goal, LifePrior, Settings
from reliability.analyses.stock import Stock, weibull_prior
from reliability.numerics import Array
from reliability.oneshot.comparison import AS_GOOD, Candidate, compare, probability_plot
from reliability.oneshot.life import LifeFit, LifeModel
from reliability.oneshot.monotone import profile_of
from reliability.oneshot.populations import Populations, populations_of
from reliability.oneshot.posterior import posterior_of
from reliability.oneshot.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.profile import Profile
from reliability.oneshot.shelf import METHODS, ShelfLife, life_of, lower_bound
from reliability.oneshot.status import REASONS

POOLED = (
    "These figures are for comparison. Unlike the shelf life, they take all lots to be alike and "
    "have no limit on extrapolation."
)


@dataclass(frozen=True)
class Assessment:
    life: ShelfLife
    model: LifeModel
    fit: LifeFit
    prior: WeibullPrior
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


def lot_populations(stock: Stock, prior: WeibullPrior) -> Populations | None:
    return populations_of(stock.lots, prior) if stock.lots else None


def assess(stock: Stock, settings: Settings, cached: Cached = call) -> Assessment:
    prior = prior_in_use(settings.bound, settings.life_prior, stock)
    lots = cached(lot_populations, stock, prior)
    return cached(_assess, stock, lots, settings.goal, settings.bound, prior)


def _assess(
    stock: Stock, lots: Populations | None, goal: Goal, bound: Bound, prior: WeibullPrior
) -> Assessment:
    life = life_of(stock.trials, lots, goal.terms, **dict(bound), prior=prior)
    model = LifeModel(with_duds=bound.initial_duds).needed_for(stock.trials)
    fit = model.fit(stock.trials)
    detail, estimate = f"Lower bound: {METHODS[life.method]}.", amount(life.estimate, stock.unit)
    if bound.method == "posterior":
        detail = f"A credible bound: it leans on the prior. Posterior median {estimate}."
    elif fit.status == "ok":
        detail = f"Best estimate {estimate} ({parameters(fit)}). {detail}"
    finding = Finding(
        life_headline(life, stock.unit, goal),
        f"{about_lots(life, lots, stock.unit)} {detail}".strip(),
        stock.scope + life.warnings,
    )
    return Assessment(life, model, fit, prior, finding)


def life_headline(life: ShelfLife, unit: str, goal: Goal) -> str:
    sureness = "credibility" if life.method == "posterior" else "confidence"
    terms = f"({percent(goal.target)} reliability, {percent(goal.confidence)} {sureness})"
    if not life.supported:
        return f"No shelf life can be claimed {terms}"
    headline = f"Shelf life {amount(life.claim, unit, down=True)} {terms}"
    if life.claim < life.lower:
        return f"{headline}, limited by the oldest age tested"
    return headline


def about_lots(life: ShelfLife, lots: Populations | None, unit: str) -> str:
    if not (lots and life.supported and np.isfinite(life.nine_in_ten)):
        return ""
    return (
        f"This is for the stock as a whole, allowing for differences between its {lots.count:,} "
        f"lots. Single lots may last longer or less long: 9 in 10 meet the target until "
        f"{amount(life.nine_in_ten, unit, down=True)}."
    )


def parameters(fit: LifeFit) -> str:
    duds = f", reliability {fit.initial_reliability:.3f} when new" * (
        fit.initial_reliability < 0.9995
    )
    return f"Weibull scale {number(fit.scale)}, shape {number(fit.shape)}{duds}"


def chart_ages(oldest: float, *marks: float) -> Array:
    """Through each mark that is not absurdly far beyond the oldest age tested, and past them."""
    shown = [mark for mark in marks if 0 < mark < 8 * oldest]
    reach = max([1.25 * oldest, *(1.15 * mark for mark in shown)])
    return np.unique(np.r_[reach * np.linspace(0.03, 1, 60) ** 1.5, shown])


def curve(stock: Stock, goal: Goal, assessment: Assessment) -> Curve:
    """Its band's lower edge meets the target at the bound, whatever the method."""
    life, trials = assessment.life, stock.trials.grouped(100)
    age = chart_ages(stock.oldest, life.estimate, life.lower)
    middle = assessment.fit.reliability(age)
    if life.method == "posterior":
        posterior = posterior_of(stock.trials, assessment.prior)
        # Lots that differ shorten the bound, and move the edge with it.
        stretch = posterior.life(goal.target, goal.confidence) / life.lower
        lower, _ = posterior.band(age * stretch, goal.confidence)
        return Curve(age, middle, lower, posterior.band(age, goal.confidence)[1])
    profile = Profile(assessment.model, trials)
    if life.method == "calibrated":
        profile = profile_of(assessment.model, trials)
    lower, upper = profile.band_through(age, life.lower, goal.target, goal.confidence)
    # The default bound leaves out the flattest curves, of which the fit may be one.
    return Curve(age, middle, np.fmin(lower, middle), np.fmax(upper, middle))


def bounds_by_method(stock: Stock, goal: Goal, bound: Bound, prior: WeibullPrior) -> Finding:
    model = LifeModel(with_duds=bound.initial_duds)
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
    return Finding(
        "The same results under each method", POOLED, tables={"Lower bounds by method": table}
    )


def distributions(stock: Stock, goal: Goal) -> Finding:
    candidates = compare(stock.trials, goal.target, goal.confidence)
    table = pd.DataFrame([_row(candidate, stock, goal) for candidate in candidates])
    ranked = [candidate for candidate in candidates if np.isfinite(candidate.aicc)]
    close = [c.model.name for c in ranked if c.aicc < ranked[0].aicc + AS_GOOD]
    if not close:
        headline = "The distributions cannot be ranked on these results"
    elif len(close) == 1:
        headline = f"{close[0]} fits best"
    else:
        headline = f"{listed(close)} fit about equally well"
    detail = (
        "Models within 2 of the lowest AICc are about equally good. A fit p-value below 0.05 "
        "speaks against a model. The bounds here are plain likelihood-ratio ones. "
        f"{POOLED} "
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
