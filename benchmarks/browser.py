"""How soon the calculator follows its slider, in Chromium."""

import statistics
from collections.abc import Iterator

from playwright.sync_api import sync_playwright

from tests.support.browser import QUIET, chromium
from tests.support.site import Site

from .timing import Figure

_TIME_A_MOVE = """async (fraction) => {
  const slider = document.querySelector("[data-slides]");
  const changed = new Promise((resolve) =>
    new MutationObserver(resolve).observe(document.getElementById("results"), { childList: true }));
  const start = performance.now();
  slider.value = fraction;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await changed;
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""


def measure(site: Site) -> Iterator[Figure]:
    """Yields the size of the first page load, and the delay between a move of the slider and new numbers."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium(), args=QUIET).new_page()
        page.goto(site.serve().url)
        page.wait_for_selector(".js-plotly-plot")
        sizes = page.evaluate("performance.getEntries().map((entry) => entry.transferSize ?? 0)")
        delays = [page.evaluate(_TIME_A_MOVE, step / 100) for step in range(1, 41)]
    yield Figure("MB of the first page load", sum(sizes) / 1e6, at_most=1.6)
    yield Figure(
        "Milliseconds from the slider to new numbers, while dragging", statistics.median(delays), at_most=100
    )
