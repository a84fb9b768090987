"""What should be done with each lot?"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.analyses import ageing, lot_model, shelf, stock
from reliability.analyses.finding import (
    Cached,
    Finding,
    amount,
    call,
    counted,
    duration,
    given,
    listed,
    percent,
    round_figure,
    with_unit,
)
from reliability.analyses.lot_model import LotModel
from reliability.analyses.settings import Goal, LotRules, Settings
from reliability.oneshot.lots import LEAST_LOTS
from reliability.oneshot.shelf import ShelfLife
from reliability.tables.reader import Dataset
from reliability.tables.values import PER_YEAR, in_years

ACTIONS = RESTRICT, TEST_AGAIN, ISSUE_FIRST, KEEP = (
    "restrict",
    "test again",
    "issue first",
    "keep",
)
TABLE = "Lots, worst first"
BORROWING = (
    "Each lot is drawn towards the rest, so an unusually poor one with few rounds tested reads "
    "high: check the bound from its own rounds."
)
VERY_PROBABLE = 0.9


@dataclass(frozen=True)
class Advice:
    """`date` is None where lots are judged by their last test; `when` says either in words."""

    lots: pd.DataFrame
    date: dt.date | None
    when: str
    against_the_stock: list[str]
    finding: Finding


def answer(
    dataset: Dataset, settings: Settings, cached: Cached = call, life: ShelfLife | None = None
) -> tuple[LotModel, Advice]:
    """`life` is the stock's shelf life, if the caller has it already."""
    model = cached(lot_model.fit, dataset, settings.selection)
    if ageing.applies(dataset, settings.selection):
        life = None
    elif not life:
        life = shelf.assess(stock.select(dataset, settings.selection), settings, cached).life
    return model, advise(model, settings.goal, settings.lots, life)


def _age_on(lots: pd.DataFrame, date: dt.date, unit: str) -> pd.Series:
    return np.maximum(in_years(date.isoformat()) - lots.made.map(in_years), 0) * PER_YEAR[unit]


def thresholds(model: LotModel, goal: Goal, rules: LotRules) -> tuple[float, float, float]:
    """The reliability to restrict below, the life to issue first within, and the test interval."""
    oldest = model.records["last"].max()
    return (
        rules.restrict_below or max(round(1 - 2 * (1 - goal.target), 3), goal.target / 2),
        rules.issue_within or round_figure(oldest / 7.5),
        rules.test_interval or round_figure(oldest / 4.5),
    )


def _ages(model: LotModel, rules: LotRules) -> tuple[pd.Series, dt.date | None, str]:
    """Each lot's age at the time of the advice, its date if it has one, and that time in words."""
    lots = model.records
    if model.dated and rules.date:
        return _age_on(lots, rules.date, model.unit), rules.date, str(rules.date)
    if model.dated and rules.as_of == "today":
        today = dt.date.today()
        # A bare year of manufacture can put today before a test that has already been made.
        return np.maximum(_age_on(lots, today, model.unit), lots["last"]), today, str(today)
    if rules.later and not model.dated:
        later = duration(rules.later, model.unit)
        return lots["last"] + rules.later, None, f"{later} after the last test"
    return lots["last"], None, "the last test"


def advise(model: LotModel, goal: Goal, rules: LotRules, life: ShelfLife | None = None) -> Advice:
    lots, unit = model.records.copy(), model.unit
    lots["age"], date, when = _ages(model, rules)
    age = lots.age.to_numpy()
    # Lots that stand alone borrow nothing, not even each other's ages.
    limit = goal.extrapolation * (lots["last"].max() if len(lots) >= LEAST_LOTS else lots["last"])
    until = np.minimum(model.curves.lower_life(goal.target, goal.confidence), limit)
    lots["reliability"], lots["lower"] = model.curves.reliability(age, goal.confidence)
    lots["own_lower"] = model.own.reliability(age, goal.confidence)[1]
    lots.loc[lots["last"] == 0, "own_lower"] = np.nan
    lots["life_remaining"] = np.maximum(until - age, 0)
    floor, soon, interval = thresholds(model, goal, rules)
    lots["overdue"] = age > (lots["last"] + interval) * (1 + 1e-9)
    below = model.curves.chance_below(age, goal.target) >= VERY_PROBABLE
    rules_in_order = [
        (lots.critical > 0, RESTRICT, "A critical defective was found"),
        (lots.reliability < floor, RESTRICT, f"The estimate is below {percent(floor)}"),
        (below, RESTRICT, f"Very probably below {percent(goal.target)}"),
        (lots.lower < goal.target, TEST_AGAIN, f"The bound is below {percent(goal.target)}"),
        (lots.failed_new > 0, TEST_AGAIN, "A round failed when new, which the model leaves out"),
        (lots.overdue, TEST_AGAIN, f"Untested for over {duration(interval, unit)}"),
        (age > limit, TEST_AGAIN, "Past the limit on extrapolation"),
        (lots.life_remaining < soon, ISSUE_FIRST, f"Less than {given(soon, unit)} remain"),
    ]
    holds, actions, reasons = map(list, zip(*rules_in_order))
    lots["recommendation"] = np.select(holds, actions, KEEP)
    lots["reason"] = np.select(holds, reasons, f"At least {given(soon, unit)} remain")
    due = np.maximum(np.minimum(lots["last"] + interval, until), age)
    lots["next_test_age"] = np.where(lots.recommendation.isin([RESTRICT, TEST_AGAIN]), age, due)
    order = np.lexsort((lots.lower, lots.critical == 0, lots.recommendation.map(ACTIONS.index)))
    lots = lots.iloc[order].reset_index(drop=True)

    counts = lots.recommendation.value_counts()
    parts = [f"{action} {counts[action]:,}" for action in ACTIONS if action in counts]
    against = _against_the_stock(lots, life, unit) if life else []
    detail = [
        f"Advice for the responsible specialist, from {percent(goal.confidence)} credible bounds.",
        *against,
    ]
    if len(lots) >= LEAST_LOTS:
        detail += [_spread(model), BORROWING]
    finding = Finding(
        f"{counted(len(lots), 'lot')}: {', '.join(parts)} (as of {when})",
        " ".join(detail),
        _warnings(model, lots, date),
        {TABLE: _table(lots, unit, when)},
    )
    return Advice(lots, date, when, against, finding)


def _against_the_stock(lots: pd.DataFrame, life: ShelfLife, unit: str) -> list[str]:
    """Why the advice on some lots is not what the stock's shelf life would suggest."""
    usable = lots.recommendation.isin([KEEP, ISSUE_FIRST])
    if not life.supported:
        if not usable.any():
            return []
        return [
            f"No shelf life can be claimed for the stock, yet {counted(usable.sum(), 'lot')} may "
            "stay in use: each is judged by its own results, and by a prior that expects ageing."
        ]
    ways = []
    if longer := (usable & (lots.age + lots.life_remaining > life.claim)).sum():
        ways.append(f"{counted(longer, 'lot')} may be kept longer")
    if sooner := (~usable & (lots.age < life.claim)).sum():
        ways.append(f"{counted(sooner, 'lot')} must be tested or restricted sooner")
    if not ways:
        return []
    return [
        f"The shelf life of {amount(life.claim, unit, down=True)} is for the stock as a whole. "
        f"Judged one by one, {listed(ways)}."
    ]


def _warnings(model: LotModel, lots: pd.DataFrame, date: dt.date | None) -> tuple[str, ...]:
    warnings = list(model.scope)
    if len(lots) < LEAST_LOTS:
        warnings.append(
            "With fewer than three lots, no spread can be estimated. Each lot stands alone, by "
            "the Bayesian Weibull."
        )
    if critical := list(lots.lot[lots.critical > 0]):
        warnings.append(
            f"Critical defectives in {counted(len(critical), 'lot')}: "
            f"{listed(critical[:10])}{'...' if critical[10:] else '.'}"
        )
    if not model.dated:
        warnings.append(
            "This is not advice for today: the lots have aged since their last test. For today's, "
            "add the dates of manufacture and the unit of age."
        )
    elif not date:
        passed = _age_on(lots, dt.date.today(), model.unit) > lots.age + lots.life_remaining
        if overdue := np.sum(passed & (lots.life_remaining > 0)):
            warnings.append(
                f"By today, {counted(overdue, 'lot')} had used up the life left shown here. Ask "
                "for today's advice."
            )
    if lots.failed_new.any():
        warnings.append(
            "Rounds that failed when new are not in the model, so it reads high for their lots."
        )
    if beyond := int(np.sum(lots.age > lots["last"].max())):
        warnings.append(
            f"For {counted(beyond, 'lot')}, this is beyond the oldest age tested: an extrapolation."
        )
    if (failures := int(lots.failed.sum())) < 10:
        warnings.append(
            f"With {counted(failures, 'failure')} in all, the life remaining leans on the prior's "
            f"shape."
        )
    return tuple(warnings)


def _table(lots: pd.DataFrame, unit: str, when: str) -> pd.DataFrame:
    names = {
        "lot": "Lot",
        "recommendation": "Advice",
        "reliability": "Reliability",
        "lower": "Lower bound",
        "own_lower": "Own bound",
        "age": with_unit("Age", unit),
        "life_remaining": "Life left",
        "next_test_age": "Next test age",
        "reason": "Reason",
        "tested": "Tested",
        "failed": "Failed",
    }
    shown = lots.assign(next_test_age=lots.next_test_age.mask(lots.recommendation == RESTRICT))
    return shown[list(names)].rename(columns=names).assign(**{"As of": when})


def _spread(model: LotModel) -> str:
    spread = model.spread
    if np.isnan(spread.p_value):
        return "The results are too few to test whether the lots differ."
    p_value = f"p = {spread.p_value:.2g}" if spread.p_value >= 1e-4 else "p < 0.0001"
    if spread.p_value < 0.05:
        return f"The lots differ ({p_value})."
    return f"The lots are not shown to differ ({p_value}); the bounds allow for it all the same."
