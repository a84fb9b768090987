import pytest
from playwright.sync_api import sync_playwright

from tests.browser import driver
from tests.samples import missing

# Short visits never repay a software GPU or optimised JavaScript.
THRIFTY = "--disable-gpu", "--disable-software-rasterizer", "--js-flags=--no-opt --no-maglev"


@pytest.fixture(scope="session")
def browser():
    if not driver.chromium_path():
        missing("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield driver.launch(playwright, *THRIFTY)


@pytest.fixture(scope="session")
def url(browser):
    with driver.server() as (address, _):
        yield address


@pytest.fixture(scope="session")
def regular(browser, url):
    return driver.Visitor(browser, url)


@pytest.fixture
def visitor(regular, url):
    """Every test that uses this also checks that no request left the server's address."""
    yield regular
    elsewhere = [r for r in regular.requests if not r.removeprefix("blob:").startswith(url)]
    regular.start_again()
    assert elsewhere == []
