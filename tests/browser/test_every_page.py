"""Every page draws its plots, fits a phone, and can be used with a keyboard or a screen reader."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from mixtures.lab.registry import TOOLS
from tests.support.site import wait_for

pytestmark = pytest.mark.slow
PAGES = [
    "/",
    "/diffusion/",
    "/thermodiffusion/",
    "/soret/",
    "/gc-unidif/",
    "/heat-map/",
    "/multicomponent/",
    "/dilute/",
    "/polymer/",
    "/grid/",
    "/sheet/",
    "/self-diffusion/",
    "/thermophobicity/",
    "/lab/",
    *(f"/lab/{key}/?example" for key in TOOLS),
    "/components/",
    "/components/8/",
    "/measurements/",
    "/measurements/set-aside/",
    "/accuracy/",
    "/import/",
    "/fits/",
    "/login/",
]


def unreached_by_tab(page):
    """Returns the form's controls that the Tab key skips, or reaches with no outline to show it."""
    page.evaluate("""() => {
        const controls = "main :is(input, select, textarea, button, summary):not([type=radio], .unseen)";
        const isVisible = (control) => control.checkVisibility();
        window.left = new Set([...document.querySelectorAll(controls)].filter(isVisible));
        addEventListener("focusin", ({ target }) => {
            if (getComputedStyle(target).outlineStyle !== "none") left.delete(target);
        });
    }""")
    for _ in range(200):
        page.keyboard.press("Tab")
        if not page.evaluate("left.size"):
            break
    return page.evaluate("[...left].map((control) => control.outerHTML)")


@pytest.mark.parametrize("path", PAGES)
def test_a_page_draws_fits_a_phone_and_is_accessible(admin_page, path):
    page = admin_page
    assert page.goto(path).ok
    expect(page.locator(".js-plotly-plot")).to_have_count(page.locator(".plot").count())
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()
    assert not unreached_by_tab(page)
    page.set_viewport_size({"width": 375, "height": 700})
    # The plots shrink a moment later.
    wait_for(lambda: page.evaluate("document.documentElement.scrollWidth") <= 375, 20)


def test_the_api_browser_works_offline(page):
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("/api/v1/predict/soret/")).to_be_visible()
