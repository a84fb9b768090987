"""From each lot's curves to what should be done with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliability.errors import require
from reliability.oneshot.bounds.shelf import Terms
from reliability.oneshot.fitting.comparison import fit_p_value
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.lots.curves import LotCurves, lot_curves, own_curves
from reliability.oneshot.lots.model import MOST_LOTS, Lots, Spread, fit_spread

ACTIONS = RESTRICT, TEST_AGAIN, ISSUE_FIRST, KEEP = "restrict", "test again", "issue first", "keep"
VERY_PROBABLE = 0.9


@dataclass(frozen=True)
class LotModel:
    """What does not depend on the target, the date or the rules.

    `records` has a row for each lot, in the order of the curves.
    """

    records: pd.DataFrame
    lots: Lots
    curves: LotCurves

    @cached_property
    def own(self) -> LotCurves:
        return own_curves(self.lots)

    @cached_property
    def spread(self) -> Spread:
        return fit_spread(self.lots)

    @cached_property
    def fit_p_value(self) -> float:
        """Of one Weibull for all lots, and NaN where they differ."""
        return np.nan if self.spread.p_value < 0.05 else fit_p_value(LifeModel(), self.lots.pooled)

    def own_lower(self, age: pd.Series, confidence: float) -> pd.Series:
        """By lot: the bound from its own rounds alone."""
        lower = self.own.reliability(age[self.records.index].to_numpy(), confidence)[1]
        return pd.Series(lower, self.records.index).mask(self.records["last"] == 0)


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
    return LotModel(records, lots, lot_curves(lots))


def advise(
    lots: pd.DataFrame, curves: LotCurves, terms: Terms, rules: Rules, oldest: float | pd.Series
) -> pd.DataFrame:
    """The lots, worst first. `oldest` is the age on which their limit on extrapolation rests.

    Beside its record, each has its `age`, whether that is `undated`, its `critical` defectives,
    and the ages until which its measured values are `assured`, and have not `drifted`.
    """
    lots, limit = lots.copy(), terms.extrapolation * oldest
    age, target, confidence = lots.age.to_numpy(), terms.target, terms.confidence
    until = np.minimum(np.minimum(curves.lower_life(target, confidence), limit), lots.assured)
    lots["reliability"], lots["lower"] = curves.reliability(age, confidence)
    lots["life_remaining"] = np.maximum(until - age, 0)
    lots["overdue"] = age > (lots["last"] + rules.test_interval) * (1 + 1e-9)
    rules_in_order = [
        (lots.critical > 0, RESTRICT, "critical"),
        (lots.reliability < rules.restrict_below, RESTRICT, "estimate_low"),
        (curves.chance_below(age, target) >= VERY_PROBABLE, RESTRICT, "below_target"),
        (age > lots.drifted, RESTRICT, "drifted"),
        (lots.lower < target, TEST_AGAIN, "bound_low"),
        (age > lots.assured, TEST_AGAIN, "may_have_drifted"),
        (lots.failed_new > 0, TEST_AGAIN, "failed_when_new"),
        (lots.undated, TEST_AGAIN, "undated"),
        (lots.overdue & (lots.tested == 0), TEST_AGAIN, "untested"),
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
