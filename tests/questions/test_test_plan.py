import numpy as np
import pytest

from reliability import examples, questions
from reliability.oneshot.fitting.life import LifeModel
from reliability.simulation.study import simulate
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
    # The error that it gives the rounds already fired is that of refits to simulated lots.
    study = ask(questions.MonteCarlo, example).study
    batch, _ = simulate(study, (study.cases[0], study.ages[0], study.tested[0]), 0)
    low, high = np.quantile(LifeModel().fit(batch).life(0.9), [0.16, 0.84])
    error = plan.planner.variance(0 * plan.planner.age) ** 0.5
    assert error == pytest.approx(np.log(high / low) / 2, rel=0.1)
