"""One list of questions feeds the navigation, the home page, the report and the commands."""

from reliability.questions.accelerated_ageing.answer import AcceleratedAgeing
from reliability.questions.common.question import Question
from reliability.questions.common.settings import COMMON
from reliability.questions.estimators.answer import Estimators
from reliability.questions.lots.answer import Lots
from reliability.questions.measurements.answer import Measurements
from reliability.questions.monte_carlo.answer import MonteCarlo
from reliability.questions.rare_events.answer import RareEvents
from reliability.questions.repairable.answer import Repairable
from reliability.questions.shelf_life.answer import ShelfLife
from reliability.questions.test_plan.answer import TestPlan
from reliability.questions.yearly_review.answer import YearlyReview
from reliability.workspace.settings import Group

QUESTIONS: list[type[Question]] = [
    YearlyReview,
    ShelfLife,
    Measurements,
    AcceleratedAgeing,
    Lots,
    Estimators,
    TestPlan,
    MonteCarlo,
    Repairable,
    RareEvents,
]
GROUPS: list[type[Group]] = [
    *COMMON,
    *(group for question in QUESTIONS for group in question.groups),
]
