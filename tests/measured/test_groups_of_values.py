import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability.measured.bounds import Demand
from reliability.measured.groups import compare_values


def values(rates, ages=(4, 8, 12, 16)):
    rng, lot = np.random.default_rng(0), np.repeat(np.arange(len(rates)), len(ages))
    age = np.tile(ages, len(rates))
    value = 830 - np.array(rates)[lot] * age + rng.normal(0, 0.3, len(lot))
    return pd.DataFrame(
        {"group": np.where(lot < 4, "A", "B"), "lot": lot, "age": age, "value": value}
    )


def compared(rows, limit):
    return compare_values(rows, Demand(limit, None, "mean", 0.9, 0.9, 1.5))


def test_balanced_lots_give_the_t_test_of_their_own_lines():
    rows = values([1, 1.2, 0.9, 1.1, 1.3, 1.2, 1.6, 1.4])
    own = [np.polyval(np.polyfit(lot.age, lot.value, 1), 16) for _, lot in rows.groupby("lot")]
    found, expected = compared(rows, None), stats.ttest_ind(own[4:], own[:4])
    assert (found.measure, found.age) == ("value", 16)
    assert found.p_value == pytest.approx(expected.pvalue)
    assert (found.lower["B"], found.upper["B"]) == pytest.approx(expected.confidence_interval())


def test_twice_the_rate_is_half_the_life_unless_the_limit_is_far_beyond_the_tests():
    rows = values([1, 1.05, 0.95, 1, 2, 2.1, 1.9, 2])
    found = compared(rows, 810)
    assert found.ratio["B"] == pytest.approx(0.5, abs=0.01)
    assert found.differ and found.lower["B"] < 0.5 < found.upper["B"]
    assert not compared(rows, 500).ratio


def test_one_lot_or_other_ages_give_no_test():
    assert compared(values([1, 1, 1, 1, 2]), 810).status == "too_few"
    rows = values([1] * 8)
    assert (
        compared(rows.assign(age=rows.age + 20 * (rows.group == "B")), 810).status == "confounded"
    )
