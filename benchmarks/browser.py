"""What a user waits for, measured in Chromium: a cold start, and slider to redrawn chart.

python -m benchmarks.browser
"""

import time

import numpy as np
from playwright.sync_api import expect, sync_playwright

from tests.browser import driver

# Milliseconds from the next release of the mouse until the first chart has been drawn anew.
STOPWATCH = """() => {
  const drawn = () => [...document.querySelector(".js-plotly-plot")?.querySelectorAll(
    ".cartesianlayer path, .shapelayer path") ?? []].map((path) => path.getAttribute("d")).join();
  window.waited = new Promise((resolve) => addEventListener("pointerup", () => {
    const [start, before] = [performance.now(), drawn()];
    const look = () => drawn() && drawn() !== before || performance.now() - start > 20000
      ? resolve(performance.now() - start) : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""
SLIDERS = [
    ("estimators", None, "Beta (B): prior failures"),
    ("shelf_life", "With a prior", "Mean life"),
    ("shelf_life", None, "Target reliability"),
    ("lots", None, "Target reliability"),
    ("measurements", None, "Target reliability"),
    ("accelerated_ageing", None, "Confidence"),
    ("test_plan", None, "Scale within a factor"),
    ("repairable", None, "Coming period"),
]


def cold_start(browser):
    with driver.server() as (url, _):
        visitor, start = driver.Visitor(browser, url), time.perf_counter()
        visitor.page.goto(f"{url}/shelf_life")
        visitor.main.locator(".scatterlayer .trace").first.wait_for()
        waited = time.perf_counter() - start
        visitor.context.close()
        return waited


def slide(visitor, label, share):
    box = visitor.main.get_by_test_id("stSlider").filter(has_text=label).first
    box.scroll_into_view_if_needed()
    thumb, track = (
        box.get_by_role("slider").locator("xpath=../..").bounding_box(),
        box.bounding_box(),
    )
    mouse, height = visitor.page.mouse, thumb["y"] + thumb["height"] / 2
    mouse.move(thumb["x"] + thumb["width"] / 2, height)
    mouse.down()
    mouse.move(track["x"] + share * track["width"], height)
    visitor.page.evaluate(STOPWATCH)
    mouse.up()
    waited = visitor.page.evaluate("window.waited")
    visitor.settle()
    return waited


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        print(
            "First chart after a cold start:", *(f"{cold_start(browser):.1f} s" for _ in range(5))
        )
        with driver.server() as (url, _):
            for page, view, label in SLIDERS:
                visitor = driver.Visitor(browser, url).open(page)
                expect(visitor.main.get_by_test_id("stProgress")).to_have_count(0)
                if page == "test_plan":
                    visitor.choose("Belief", "As I state it")
                if view:
                    visitor.click(view).choose("Weibull prior", "From a mean life")
                waits = [
                    slide(visitor, label, share)
                    for share in (0.4, 0.9, 0.52, 0.15, 0.76, 0.27, 0.64)
                ]
                print(
                    f"{page}, {label}: median {np.median(waits):.0f} ms, longest {max(waits):.0f} "
                    f"ms"
                )
                visitor.context.close()
