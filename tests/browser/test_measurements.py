import pytest

from tests.questions.test_measurements import rounds

pytestmark = pytest.mark.slow


def test_a_limit_typed_on_the_page_shortens_the_life_on_every_page(visitor):
    visitor.open("data").upload(rounds().drop(columns="Delay (s)").to_csv(index=False))
    visitor.sees("Loaded together with it: Measured values").go("Measurements").sees("has no limit")
    answer = "limited by Velocity (m/s) in lot C"
    visitor.type("Lower limit", 820).sees(answer).go("Shelf life").sees(answer)
    visitor.reload().sees(answer)
