"""The words and colours for the advice on a lot."""

import pandas as pd

from reliability.language import Words
from reliability.language.figures import duration, given, percent
from reliability.questions.common import style
from reliability.stockpile import advice
from reliability.tables.schema import Dataset

ADVICE = Words(
    {"restrict": "restrict", "test again": "test again", "issue first": "issue first"}, keep="keep"
)
COLOURS = style.RED, style.ORANGE, style.SKY, style.GREEN
_RULES = Words(
    critical="A critical defective was found",
    estimate_low="The estimate is below {floor}",
    below_target="Very probably below {target}",
    bound_low="The bound is below {target}",
    failed_when_new="A round failed when new, which the model leaves out",
    undated="Its age today is not known",
    untested="Never tested, and over {interval} old",
    overdue="Untested for over {interval}",
    past_limit="Past the limit on extrapolation",
    drifted="{cause} is estimated to be out of its limits",
    may_have_drifted="{cause} is not shown to be within its limits",
    drifting="{cause} may leave its limits within {soon}",
    little_left="Less than {soon} remain",
    enough_left="At least {soon} remain",
)


def reasons(lots: pd.DataFrame, rules: advice.Rules, target: float, data: Dataset) -> list[str]:
    blanks = {"floor": percent(rules.restrict_below), "target": percent(target)}
    blanks["soon"] = given(rules.issue_within, data.unit)
    blanks["interval"] = duration(rules.test_interval, data.unit)
    cases = list(zip(lots.rule, lots.cause))
    words = {
        (r, cause): _RULES.filled(r, cause=data.label(cause), **blanks) for r, cause in set(cases)
    }
    return [words[case] for case in cases]
