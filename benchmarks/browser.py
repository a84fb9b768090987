"""What a user waits for, measured in Chromium: a cold start, and slider to redrawn chart.

python -m benchmarks.browser
"""

import time

import numpy as np
from playwright.sync_api import expect, sync_playwright

from tests.browser import driver

# Milliseconds from the next release of the mouse until the first chart has been drawn anew, and
# until an answer that follows its chart is there too.
STOPWATCH = """() => {
  const drawn = () => [...document.querySelector(".js-plotly-plot")?.querySelectorAll(
    ".cartesianlayer path, .shapelayer path") ?? []].map((path) => path.getAttribute("d")).join();
  window.waited = new Promise((resolve) => addEventListener("pointerup", () => {
    const [start, before] = [performance.now(), drawn()];
    let chart;
    const look = () => {
      const waited = performance.now() - start;
      if (!chart && (drawn() && drawn() !== before || waited > 20000)) chart = waited;
      const faded = document.querySelector(".st-key-following_lead [data-stale=true]");
      chart && !faded ? resolve([chart, waited]) : requestAnimationFrame(look);
    };
    look();
  }, {once: true, capture: true}));
}"""
SLIDERS = [
    ("shelf_life", "Target reliability"),
    ("lots", "Target reliability"),
    ("measurements", "Target reliability"),
    ("accelerated_ageing", "Confidence"),
    ("test_plan", "Scale within a factor"),
    ("repairable", "Forecast period"),
]


def cold_start(visitor, port):
    """Seconds until the server listens, and from then until the first chart."""
    launched = time.perf_counter()
    with driver.server(port=port) as (url, _):
        listening = time.perf_counter()
        visitor.page.goto(f"{url}/shelf_life")
        visitor.page.wait_for_function("document.querySelector('.scatterlayer .trace')")
        drawn = time.perf_counter()
        visitor.settle().page.close()
    return listening - launched, drawn - listening


def cold_starts(browser):
    """A browser that has been there before still has the scripts in its cache."""
    with driver.server() as (url, _):
        port = int(url.rpartition(":")[2])
    regular = driver.Visitor(browser, url)
    cold_start(regular, port)
    for name in "new", "returning":
        times = []
        for _ in range(5):
            visitor = driver.Visitor(browser, url) if name == "new" else regular.new_tab()
            times.append(cold_start(visitor, port))
        listens, draws = np.median(times, axis=0)
        print(
            f"Cold start, {name} browser: listens after {listens:.1f} s, chart {draws:.1f} s later"
        )


def slide(visitor, label, share):
    visitor.grab(label)
    visitor.drag_to(label, share).page.evaluate(STOPWATCH)
    visitor.page.mouse.up()
    waited = visitor.page.evaluate("window.waited")
    visitor.settle()
    return waited


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        cold_starts(browser)
        with driver.server() as (url, _):
            for page, label in SLIDERS:
                visitor = driver.Visitor(browser, url).open(page)
                expect(visitor.main.get_by_test_id("stProgress")).to_have_count(0)
                if page == "test_plan":
                    visitor.choose("Belief", "As I state it")
                if page == "repairable":
                    visitor.click("Cumulative failures")
                waits = [
                    slide(visitor, label, share)
                    for share in (0.4, 0.9, 0.52, 0.15, 0.76, 0.27, 0.64)
                ]
                (chart, answer), longest = np.median(waits, axis=0), np.max(waits, axis=0)[0]
                print(
                    f"{page}, {label}: {chart:.0f} ms (longest {longest:.0f}), answer {answer:.0f}"
                )
                visitor.context.close()
