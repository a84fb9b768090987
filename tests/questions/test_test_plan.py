import numpy as np

from reliability import examples, questions
from reliability.tables.kinds.passfail import PASS_FAIL
from tests.stocks import ask


def test_ample_results_need_no_more_rounds_unless_their_lots_differ():
    example = examples.load(examples.examples_of(PASS_FAIL)[0])
    needed = next(ask(questions.TestPlan, example).rounds_needed())
    assert needed.headline.startswith("The rounds already fired")
    assert not np.signbit(needed.tables["Rounds needed"]["Best plan"]).any()
    assert "takes all lots to be alike" in needed.warnings[0]
