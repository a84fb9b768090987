"""From each lot's curves to what should be done with it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability.oneshot.bounds.shelf import Terms
from reliability.oneshot.lots.curves import LotCurves

ACTIONS = RESTRICT, TEST_AGAIN, ISSUE_FIRST, KEEP = "restrict", "test again", "issue first", "keep"
CLEARED = ISSUE_FIRST, KEEP
VERY_PROBABLE = 0.9


@dataclass(frozen=True)
class Rules:
    restrict_below: float
    issue_within: float
    test_interval: float


def advise(
    lots: pd.DataFrame, curves: LotCurves, terms: Terms, rules: Rules, oldest: float | pd.Series
) -> pd.DataFrame:
    """The lots, worst first. `oldest` is the age on which their limit on extrapolation rests.

    Beside its totals, each has its `age`, whether that is `undated`, its `critical` defectives,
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
