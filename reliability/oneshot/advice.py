"""From each lot's curves to what should be done with it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.errors import require
from reliability.oneshot.comparison import fit_p_value
from reliability.oneshot.life import LifeModel
from reliability.oneshot.lot_curves import LotCurves, lot_curves, own_curves
from reliability.oneshot.lots import LEAST_LOTS, MOST_LOTS, Lots, Spread, fit_spread
from reliability.oneshot.shelf import Terms

ACTIONS = RESTRICT, TEST_AGAIN, ISSUE_FIRST, KEEP = "restrict", "test again", "issue first", "keep"
VERY_PROBABLE = 0.9


@dataclass(frozen=True)
class LotModel:
    """What does not depend on the target, the date or the rules.

    `records` has a row for each lot, in the order of the curves. `fit_p_value` tests one Weibull
    for all lots, and is NaN where they differ.
    """

    records: pd.DataFrame
    spread: Spread
    fit_p_value: float
    curves: LotCurves
    own: LotCurves


@dataclass(frozen=True)
class Rules:
    restrict_below: float
    issue_within: float
    test_interval: float


def lot_model(rows: pd.DataFrame) -> LotModel:
    """From rows of lot, age, tested and failed, and for inspections since."""
    groups = rows.assign(failed_new=rows.failed * (rows.age == 0)).groupby("lot")
    count = groups.ngroups
    require(
        count <= MOST_LOTS,
        "There are {count:,} lots; the limit is {most:,}.",
        count=count,
        most=MOST_LOTS,
    )
    records = groups[["tested", "failed", "failed_new"]].sum().assign(last=groups.age.max())
    stored = rows[rows.age > 0]
    require(len(stored), "No stored rounds were tested.")
    age, tested, failed = stored[["age", "tested", "failed"]].to_numpy(float).T
    since = stored.since.to_numpy(float) if "since" in stored else None
    lots = Lots(records.index.get_indexer(stored.lot), age, tested, failed, count, since=since)
    spread = fit_spread(lots)
    p_value = np.nan if spread.p_value < 0.05 else fit_p_value(LifeModel(), lots.pooled)
    return LotModel(records, spread, p_value, lot_curves(lots), own_curves(lots))


def advise(model: LotModel, now: pd.DataFrame, terms: Terms, rules: Rules) -> pd.DataFrame:
    """The lots, worst first. `now` holds each lot's `age` and its `critical` defectives.

    It also holds the ages until which its measured values are `assured`, and have not `drifted`.
    """
    lots = model.records.join(now)
    age, target, confidence = lots.age.to_numpy(), terms.target, terms.confidence
    # Lots that stand alone borrow nothing, not even each other's ages.
    limit = terms.extrapolation * (lots["last"].max() if len(lots) >= LEAST_LOTS else lots["last"])
    until = np.minimum(model.curves.lower_life(target, confidence), limit)
    until = np.minimum(until, lots.assured)
    lots["reliability"], lots["lower"] = model.curves.reliability(age, confidence)
    lots["own_lower"] = model.own.reliability(age, confidence)[1]
    lots.loc[lots["last"] == 0, "own_lower"] = np.nan
    lots["life_remaining"] = np.maximum(until - age, 0)
    lots["overdue"] = age > (lots["last"] + rules.test_interval) * (1 + 1e-9)
    rules_in_order = [
        (lots.critical > 0, RESTRICT, "critical"),
        (lots.reliability < rules.restrict_below, RESTRICT, "estimate_low"),
        (model.curves.chance_below(age, target) >= VERY_PROBABLE, RESTRICT, "below_target"),
        (age > lots.drifted, RESTRICT, "drifted"),
        (lots.lower < target, TEST_AGAIN, "bound_low"),
        (age > lots.assured, TEST_AGAIN, "may_have_drifted"),
        (lots.failed_new > 0, TEST_AGAIN, "failed_when_new"),
        (lots.overdue, TEST_AGAIN, "overdue"),
        (age > limit, TEST_AGAIN, "past_limit"),
        (lots.life_remaining < rules.issue_within, ISSUE_FIRST, "little_left"),
    ]
    holds, actions, reasons = map(list, zip(*rules_in_order))
    lots["recommendation"] = np.select(holds, actions, KEEP)
    lots["rule"] = np.select(holds, reasons, "enough_left")
    lots.loc[(lots.rule == "little_left") & (until == lots.assured), "rule"] = "drifting"
    due = np.maximum(np.minimum(lots["last"] + rules.test_interval, until), age)
    lots["next_test_age"] = np.where(lots.recommendation.isin([RESTRICT, TEST_AGAIN]), age, due)
    order = np.lexsort((lots.lower, lots.critical == 0, lots.recommendation.map(ACTIONS.index)))
    return lots.iloc[order].reset_index()
