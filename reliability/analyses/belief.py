"""What do the prior and the results together say about the shelf life?"""

from dataclasses import dataclass, replace

import pandas as pd

from reliability.analyses.finding import Finding, amount, chance, given, number, percent, with_unit
from reliability.analyses.settings import Goal
from reliability.analyses.shelf import POOLED, Curve
from reliability.analyses.stock import Stock
from reliability.numerics import Array
from reliability.oneshot.cautions import BAYES_IGNORES_NEW
from reliability.oneshot.conflict import conflict
from reliability.oneshot.posterior import Posterior, posterior_of, prior_alone
from reliability.oneshot.priors import DEFAULT_PRIOR, MeanLifePrior, RangePrior, WeibullPrior


@dataclass(frozen=True)
class Belief:
    before: Posterior
    after: Posterior
    lower: float
    median: float
    finding: Finding


def update(stock: Stock, goal: Goal, prior: WeibullPrior, age: float | None) -> Belief:
    before, after = prior_alone(stock.trials, prior), posterior_of(stock.trials, prior)
    lower, median = after.life(goal.target, goal.confidence), after.life(goal.target)
    age = age or stock.oldest
    meets = float(after.probability_meets(age, goal.target))
    warnings = [BAYES_IGNORES_NEW] if stock.trials.failed_when_new else []
    warnings += conflicts(stock, prior, before)
    finding = Finding(
        f"With this prior: {amount(lower, stock.unit, down=True)} at "
        f"{percent(goal.confidence)} credibility, median {number(median)}",
        f"The probability that reliability is at least {percent(goal.target)} at "
        f"age {given(age, stock.unit)} is {chance(meets)}. {POOLED}",
        tuple(warnings),
    )
    return Belief(before, after, lower, median, finding)


def conflicts(stock: Stock, prior: WeibullPrior, before: Posterior | None = None) -> list[str]:
    """The default prior states no belief to reconsider."""
    if prior == DEFAULT_PRIOR:
        return []
    clash = conflict(stock.trials, before or prior_alone(stock.trials, prior))
    return [f"Prior and results conflict. {clash} Reconsider the prior."] if clash else []


def curve(distribution: Posterior, age: Array, confidence: float) -> Curve:
    return Curve(age, distribution.reliability(age), *distribution.band(age, confidence))


def sensitivity(stock: Stock, goal: Goal, prior: WeibullPrior) -> Finding:
    """The answer when the prior's life is a third shorter or longer."""
    rows = []
    for name, factor in (("A third shorter", 2 / 3), ("As stated", 1), ("A third longer", 4 / 3)):
        if isinstance(prior, MeanLifePrior):
            moved: WeibullPrior = MeanLifePrior(prior.mean * factor, prior.sd * factor)
        elif isinstance(prior, RangePrior):
            moved = replace(prior, age=prior.age * factor)
        else:
            return Finding(
                "The default prior states no mean life",
                "Choose a prior by mean life or by ranges to see how much an error in it matters.",
            )
        posterior = posterior_of(stock.trials, moved)
        rows.append(
            (name, posterior.life(goal.target, goal.confidence), posterior.life(goal.target))
        )
    columns = [with_unit(label, stock.unit) for label in ("Credible bound", "Posterior median")]
    return Finding(
        f"If the prior's life is off by a third, the credible bound runs from {number(rows[0][1])} "
        f"to {amount(rows[2][1], stock.unit)}",
        "The whole prior is stretched in time: its spread moves with its mean.",
        tables={"Sensitivity to the prior": pd.DataFrame(rows, columns=["Prior's life", *columns])},
    )
