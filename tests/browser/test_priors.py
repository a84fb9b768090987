"""The page of estimators fits one screen, and its curve follows a slider."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import TWO_FRAMES

pytestmark = pytest.mark.slow

CURVE = "document.querySelector('.js-plotly-plot').data.find(t => t.name.endsWith('(BW)')).y.at(-1)"


def test_the_curve_and_the_headline_follow_a_drag_and_agree_with_the_server(visitor):
    headline = visitor.open("estimators").sees("Small programme").main.locator("h2").first
    start, first = headline.inner_text(), visitor.page.evaluate(CURVE)
    assert f"{first:.3f}" in start
    place = visitor.grab("Mean life")
    visitor.drag_to("Mean life", 0.1).page.evaluate(TWO_FRAMES)
    dragged, curve = headline.inner_text(), visitor.page.evaluate(CURVE)
    assert dragged != start and f"{curve:.3f}" in dragged
    visitor.page.mouse.move(*place)
    expect(headline).to_have_text(start)
    visitor.drag_to("Mean life", 0.1).page.mouse.up()
    visitor.settle()
    expect(visitor.main.get_by_text("Move a slider")).to_have_count(0)
    expect(visitor.reload().main.locator("h2").first).to_have_text(dragged)


def test_a_prior_that_works_age_by_age_moves_its_curve_labels_and_interval(visitor):
    visitor.open("estimators").choose("Estimator", "Normal prior (NB)").sees("0.795–0.908")
    visitor.grab("Normal (NB): mean")
    visitor.drag_to("Normal (NB): mean", 0.3).page.evaluate(TWO_FRAMES)
    headline = visitor.main.locator("h2").first
    interval = visitor.main.locator("p", has_text="90% interval").locator("strong")
    label = visitor.main.locator(".annotation", has_text="Normal (NB)")
    expect(label).not_to_contain_text("0.118")
    curve = visitor.page.evaluate(CURVE.replace("BW", "NB"))
    assert curve < 0.7 and f"{curve:.3f}" in headline.inner_text()
    dragged = [part.text_content() for part in (headline, interval, label)]
    visitor.page.mouse.up()
    visitor.settle().reload()
    assert [part.text_content() for part in (headline, interval, label)] == dragged


def test_each_estimators_controls_are_in_view_with_its_chart(visitor):
    visitor.open("estimators").choose("Weibull prior", "From my ranges")
    for name in "Bayesian Weibull (BW)", "Normal prior (NB)":
        visitor.choose("Estimator", name).sees(f"{name}: reliability").sees("It is worth about")
        for part in ".js-plotly-plot", "[data-testid=stSlider]":
            box = visitor.main.locator(part).locator("visible=true").last.bounding_box()
            assert box["y"] + box["height"] <= 720
    box = visitor.click("Type exact values").main.get_by_test_id("stNumberInputField").first
    box.fill("0.333")
    box.blur()
    visitor.sees("expects 26.7")


def test_another_item_gives_the_earlier_results(visitor):
    rows = "item,age (years),tested,failed\nA,5,10,0\nA,9,10,1\nB,5,200,90\nB,9,200,170"
    visitor.open("data").upload(rows).accept_if_asked().go("Estimators")
    visitor.choose("Weibull prior", "From earlier results").click("Choose the earlier results")
    visitor.sees("the default prior is used")
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_contain_text("20MB")
    visitor.page.get_by_role("combobox", name="Another item").click()
    visitor.page.get_by_role("option", name="B", exact=True).click()
    visitor.settle().sees("conflict with the earlier ones")
