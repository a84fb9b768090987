"""What should be fired next?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.analyses.belief import conflicts
from reliability.analyses.finding import Finding, chance, counted, given, listed, percent, with_unit
from reliability.analyses.settings import Goal, Plan
from reliability.analyses.stock import Stock
from reliability.analyses.typed import typed_numbers, typed_rows
from reliability.errors import require
from reliability.numerics import Array
from reliability.oneshot.demonstration import acceptance, demonstration_rounds
from reliability.oneshot.posterior import posterior_of
from reliability.oneshot.priors import WeibullPrior
from reliability.simulation import planning
from reliability.simulation.planning import Planner

BEST, EVEN, OWN = "Best plan", "Even spread", "My plan"
ROUNDS, PRECISION = "Rounds at each age", "Precision of each plan"


@dataclass(frozen=True)
class Plans:
    age: Array
    unit: str
    rounds: dict[str, Array]
    variance_ratio: float
    simulated_ratio: float
    rounds_saved: float
    finding: Finding


def belief_of(plan: Plan, stock: Stock | None, prior: WeibullPrior) -> Array:
    if stock:
        return planning.posterior_belief(posterior_of(stock.trials, prior))
    return planning.stated_belief(plan.scale, plan.shape, plan.scale_factor, plan.shape_factor)


def ages_text(plan: Plan, stock: Stock | None) -> str:
    """The user's ages, or twenty up to about the oldest tested."""
    return plan.ages or ages_up_to(stock.oldest if stock else 20)


def ages_up_to(oldest: float) -> str:
    step = 1 if 4 <= oldest <= 60 else float(f"{oldest / 20:.12g}")
    return f"{step:.12g} to {oldest:.12g}" + f" by {step:.12g}" * (step != 1)


def _planner(plan: Plan, goal: Goal, stock: Stock | None, prior: WeibullPrior) -> Planner:
    age = np.unique(typed_numbers(ages_text(plan, stock), "Ages available"))
    require(age.size, "Give the ages at which rounds are available.")
    fired = stock.trials.aged().grouped(200) if stock else None
    return Planner(age, belief_of(plan, stock, prior), goal.target, fired)


def _own(plan: Plan, age: Array) -> Array:
    rounds = np.zeros(len(age))
    for row, (at, count) in typed_rows(plan.own, "my plan", "an age, then its rounds"):
        require(
            np.isclose(age, at, 1e-9, 0).any(),
            f"Row {row} of my plan: age {at:g} is not among the ages available.",
        )
        require(
            count % 1 == 0 and count <= planning.MOST_ROUNDS,
            f"Row {row} of my plan needs a whole number of rounds, up to {planning.MOST_ROUNDS:,}.",
        )
        rounds[np.abs(age - at).argmin()] += count
    return rounds


def _ratio(error: float, other: float) -> float:
    return (error / other) ** 2 if other else 1.0


def compare(plan: Plan, goal: Goal, stock: Stock | None, prior: WeibullPrior) -> Plans:
    """With a `stock`, the belief is its posterior and its rounds count."""
    planner, unit = _planner(plan, goal, stock, prior), stock.unit if stock else ""
    rounds = {BEST: planner.best(plan.rounds), EVEN: planner.even(plan.rounds)}
    if (own := _own(plan, planner.age)).any():
        rounds[OWN] = own
    variance = {name: planner.variance(counts) for name, counts in rounds.items()}
    simulated = {name: planner.simulate(counts) for name, counts in rounds.items()}
    # The simulation says how much worse a plan is; the formula, how many rounds make up for that.
    ratios = {name: _ratio(simulated[BEST][0], simulated[name][0]) for name in rounds}
    matching = {
        name: planner.rounds_to_match(counts, variance[name] * ratios[name])
        for name, counts in rounds.items()
    }
    ratio, confirmed = variance[BEST] / variance[EVEN], ratios[EVEN]
    saved = max(matching[EVEN] - plan.rounds, 0) if confirmed < 1 else 0.0
    used = np.flatnonzero(rounds[BEST])
    parts = [f"{rounds[BEST][i]:,.0f} at age {given(planner.age[i])}" for i in used]
    headline = (
        f"Fire {listed(parts)}"
        if len(used) < 5
        else f"Fire {plan.rounds:,} rounds at {len(used)} ages"
    )
    if not saved:
        headline = f"No plan is shown to beat an even spread of the {plan.rounds:,} rounds"
    saving = (
        f"the best plan saves {counted(saved, 'round')}"
        if saved < np.inf
        else "no even spread matches it"
    )
    source = (
        f"the posterior, and counting the {stock.trials.tested.sum():,.0f} rounds already fired"
        if stock
        else "the stated belief"
    )
    detail = (
        f"Against an even spread {saving}: in simulation, the variance of log shelf life is "
        f"{confirmed:.2f} times as large, over {source}."
    )
    warnings = list(stock.scope) if stock else []
    if stock:
        warnings += conflicts(stock, prior)
    if simulated[BEST][1] > 0.1 or variance[BEST] > 1:
        warnings.append(
            "The rounds are too few, or the belief too narrow, for the formula behind this plan: "
            f"{chance(simulated[BEST][1])} of its simulated fits have no maximum. Go by the "
            f"simulated errors."
        )
    if len(used) < 3 and not stock:
        warnings.append(
            "Two ages cannot show whether the life is Weibull. Keep a few rounds for a third."
        )
    precision = pd.DataFrame(
        [
            (
                name,
                counts.sum(),
                matching[name],
                np.sqrt(variance[name]) if variance[name] < 1e4 else np.nan,
                *simulated[name],
            )
            for name, counts in rounds.items()
        ],
        columns=[
            "Plan",
            "Rounds",
            "Rounds to match the best",
            "Error in log life, by formula",
            "In simulation",
            "Share with no maximum",
        ],
    ).replace(np.inf, np.nan)
    tables = {
        PRECISION: precision,
        ROUNDS: pd.DataFrame({with_unit("Age", unit): planner.age, **rounds}),
    }
    return Plans(
        planner.age,
        unit,
        rounds,
        ratio,
        confirmed,
        saved,
        Finding(headline, detail, tuple(warnings), tables),
    )


def rounds_needed(plan: Plan, goal: Goal, stock: Stock | None, prior: WeibullPrior) -> Finding:
    planner, rows = _planner(plan, goal, stock, prior), {}
    for margin in sorted({0.05, 0.1, 0.2, 0.3, plan.margin}):
        variance = (np.log1p(-margin) / max(ndtri(goal.confidence), 1e-9)) ** 2
        rows[margin] = (
            planner.rounds_needed(variance),
            planner.rounds_to_match(np.ones(len(planner.age)), variance),
        )
    needed = rows[plan.margin][0]
    amount = f"{needed:,.0f}" if needed < np.inf else f"Over {planning.MOST_ROUNDS:,}"
    table = pd.DataFrame(
        [(percent(m), *row) for m, row in rows.items()], columns=["Bound within", BEST, EVEN]
    )
    return Finding(
        f"{amount} {'more ' * bool(stock)}rounds bring the bound within {percent(plan.margin)} of "
        f"the estimate",
        f"For the {percent(goal.confidence)} lower bound on the age at {percent(goal.target)} "
        f"reliability, "
        "under the best plan. This is a large-sample figure: with fewer than about 20 failures, "
        "allow for more.",
        tables={"Rounds needed": table.replace(np.inf, np.nan)},
    )


def demonstration(goal: Goal, failures: int) -> tuple[int, Finding]:
    needed = {
        c: demonstration_rounds(goal.target, confidence=goal.confidence, failures=c)
        for c in sorted({*range(6), failures})
    }
    good = 1 - (1 - goal.target) / 2
    table = pd.DataFrame(
        [(c, n, acceptance(n, c, good)) for c, n in needed.items()],
        columns=["Failures allowed", "Rounds", f"Chance that a lot at {percent(good)} passes"],
    )
    return needed[failures], Finding(
        f"Fire {counted(needed[failures], 'round')} and accept on "
        f"{f'at most {failures:,} failed' if failures else 'no failure'}",
        f"That shows {percent(goal.target)} reliability at {percent(goal.confidence)} confidence, "
        f"at the age tested. "
        f"A lot at {percent(good)} passes "
        f"{chance(float(acceptance(needed[failures], failures, good)))} of the time.",
        tables={"Demonstration tests": table},
    )
