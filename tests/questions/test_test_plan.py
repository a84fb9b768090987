import numpy as np
import pytest

from reliability import examples, questions
from reliability.tables.kinds.passfail import PASS_FAIL
from tests.stocks import ask


def test_ample_results_need_no_more_rounds_and_the_plan_allows_for_their_lots():
    example = examples.load(examples.examples_of(PASS_FAIL)[0])
    needed = next(ask(questions.TestPlan, example).rounds_needed())
    assert needed.headline.startswith("The rounds already fired")
    assert not np.signbit(needed.tables["Rounds needed"]["Best plan"]).any()
    assert "allow for more lots" in needed.warnings[0]
    plan = ask(questions.TestPlan, example)
    assert "at most 20 rounds from each lot" in " ".join(plan.answer().notes)
    assert np.count_nonzero(plan.plans["best"].rounds) >= 3
    # The error that the planner gives the rounds already fired is that of the model of lots.
    low, high = (plan.results.populations.stock_life(0.9, level) for level in (0.84, 0.16))
    error = plan.planner.variance(0 * plan.planner.age) ** 0.5
    assert error == pytest.approx(np.log(high / low) / 2, rel=0.2)
