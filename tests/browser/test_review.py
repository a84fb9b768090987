import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.samples import INPUTS

pytestmark = pytest.mark.slow


def test_a_workspace_gives_the_same_numbers_and_a_report_that_opens_offline(
    visitor, browser, url, tmp_path
):
    visitor.open("data").upload(INPUTS / "same_clean.csv").go("Shelf life").slide(
        "Confidence", "ArrowLeft"
    )
    headline = visitor.sees("85% confidence").main.locator("h2").inner_text()
    saved = visitor.go("Report").sees(headline).download("Save the workspace")

    later = driver.Visitor(browser, url).open("report").upload(saved, "w.json").sees(headline)
    later.upload(saved[:-40], "cut.json").sees("Nothing has changed").sees(headline)
    (tmp_path / "report.html").write_bytes(later.download("Download the report"))
    later.go("Shelf life").sees(headline).sees("same_clean.csv")

    later.requests.clear()
    later.context.set_offline(True)
    later.page.goto((tmp_path / "report.html").as_uri())
    expect(later.page.locator(".headline").first).to_have_text(headline)
    expect(later.page.locator(".chart .scatterlayer")).to_have_count(3)
    assert later.page.evaluate("document.body.scrollWidth") <= 680
    assert [request for request in later.requests if request.startswith("http")] == []
    later.context.close()
