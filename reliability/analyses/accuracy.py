"""Which estimator should be trusted for a design? The findings of a Monte Carlo study."""

from itertools import combinations

import numpy as np
import pandas as pd

from reliability.analyses.finding import Finding, chance, counted, given, listed
from reliability.analyses.papers import ranking_text
from reliability.oneshot.estimators import ESTIMATORS
from reliability.simulation import contrasts
from reliability.simulation.study import Cell, StudyResult

RANKING, PAIRS, BY_AGE = "Ranking", "Paired 90% t intervals of the SSE", "Error by age"
EVERY_CELL, SENSITIVITIES = "SSE in every cell", "Sensitivities of the SSE per age"
FACTOR_NAMES = {"tested": "Rounds per age", "ages": "Number of ages"}


def design_text(cell: Cell) -> str:
    fewest, most = cell.rounds.min(), cell.rounds.max()
    each = counted(most, "round") if fewest == most else f"{fewest:,} to {most:,} rounds"
    return f"{counted(cell.ages, 'age')} with {each} each"


def find_cell(
    result: StudyResult, case: str | None, ages: int | None, tested: float | None
) -> Cell:
    """The first cell that matches the most of these."""
    return max(
        result.cells, key=lambda c: (c.case == case) + (c.ages == ages) + (c.tested == tested)
    )


def verdict(result: StudyResult, cell: Cell, about: str = "") -> Finding:
    winners, *others = contrasts.ranking(cell)
    headline = f"{ESTIMATORS[winners[0]].label} is the most accurate"
    if len(winners) > 1:
        headline = f"{listed(winners)} are tied as the most accurate"
    case = f"Case {cell.case}, " if len(result.study.cases) > 1 else "For "
    detail = f"{case}{design_text(cell)}, in {cell.replications:,} simulated programmes"
    if others:
        saving = 1 - cell.sse[winners[0]] / cell.sse[others[0][0]]
        detail += f": {chance(saving)} less squared error than {ESTIMATORS[others[0][0]].label}"
    warnings = []
    if cell.no_maximum >= 0.01:
        warnings.append(
            f"The Weibull fit has no maximum in {chance(cell.no_maximum)} of the datasets. They "
            "are kept, with the shape held between 0.05 and 30."
        )
    return Finding(
        headline,
        " ".join(filter(None, [f"{detail}.", _what_helps(result, cell, winners[0]), about])),
        tuple(warnings),
        {RANKING: _ranking(cell), PAIRS: _pairs(cell), BY_AGE: _by_age(cell)},
    )


def _what_helps(result: StudyResult, cell: Cell, code: str) -> str:
    found = {factor: contrasts.step_from(result, cell, factor) for factor in contrasts.FACTORS}
    ratios = {factor: step.doubling(code) for factor, step in found.items() if step}
    if not ratios or not np.isfinite(list(ratios.values())).all():
        return ""
    words = {"tested": "twice the rounds per age", "ages": "twice the ages"}
    changes = listed([f"{r - 1:+.0%} with {words[factor]}" for factor, (r, _) in ratios.items()])
    if len(ratios) == 1:
        return f"{code}'s error per age changes by about {changes}."
    (rounds, ages), errors = np.transpose(list(ratios.values()))
    opening = f"More {'rounds' if rounds < ages else 'ages'} would help most"
    if abs(rounds - ages) < 2 * np.hypot(*errors):
        opening = "More rounds and more ages would help about equally"
    return f"{opening}: {code}'s error per age changes by about {changes}."


def _ranking(cell: Cell) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for group in contrasts.ranking(cell):
        rank = len(rows) + 1
        for code in group:
            ties = [
                other for other in cell.sse if other != code and contrasts.tied(cell, code, other)
            ]
            figures = cell.sse[code], cell.sse_error[code], cell.bias[code].mean()
            rows.append((rank, ESTIMATORS[code].label, *figures, ", ".join(ties)))
    columns = ["Rank", "Estimator", "SSE", "Monte Carlo error", "Mean bias", "Tied with"]
    return pd.DataFrame(rows, columns=columns)


def _pairs(cell: Cell) -> pd.DataFrame:
    rows = []
    for first, second in combinations(cell.sse, 2):
        low, high = cell.difference(first, second)
        better = first if high < 0 else second if low > 0 else "Tie"
        rows.append((f"{first} - {second}", low, high, better))
    return pd.DataFrame(rows, columns=["Pair", "Low", "High", "More accurate"])


def by_age(cell: Cell, code: str) -> dict[str, np.ndarray]:
    bias, sd = cell.bias[code], cell.sd[code]
    return {
        "Mean": cell.truth + bias,
        "Bias": bias,
        "Standard deviation": sd,
        "MSE": bias**2 + sd**2,
    }


def _by_age(cell: Cell) -> pd.DataFrame:
    start = {"Age": cell.age, "Truth": cell.truth}
    return pd.concat(
        [pd.DataFrame({"Estimator": code, **start, **by_age(cell, code)}) for code in cell.sse],
        ignore_index=True,
    )


def overview(result: StudyResult) -> Finding:
    rows, changes = [], []
    for cell in result.cells:
        place = {"Case": cell.case, "Ages": cell.ages, "Rounds per age": cell.tested}
        rest = {"Share with no maximum": cell.no_maximum, "Ranking": ranking_text(cell)}
        rows.append(place | cell.sse | rest)
        for factor in contrasts.FACTORS:
            if (step := contrasts.step_from(result, cell, factor)) and step.start is cell:
                raised = f"{FACTOR_NAMES[factor]} to {given(getattr(step.end, factor))}"
                changes.append(
                    place | {"Change": raised} | {c: step.sensitivity(c) for c in cell.sse}
                )
    tables = {EVERY_CELL: pd.DataFrame(rows), SENSITIVITIES: pd.DataFrame(changes)}
    return Finding(
        f"{result.study.datasets:,} simulated datasets in {counted(len(rows), 'cell')}, "
        f"seed {result.study.seed}",
        "SSE is the squared error summed over the ages, averaged over the datasets, which all "
        "estimators share. A sensitivity is the relative change in the SSE per age, divided by "
        "the relative change that caused it.",
        tables={title: table for title, table in tables.items() if len(table)},
    )
