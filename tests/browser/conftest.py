import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import QUIET, chromium
from tests.support.site import PASSWORD

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not (path := chromium()):
        pytest.skip("the browser tests were skipped: Chromium is not on PATH (or set CHROMIUM)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def live(browser, new_site):
    site = new_site()
    yield site.serve()
    site.close()


@pytest.fixture
def page(browser, live):
    """Fails the test on a script error, a breach of the security policy or a request that leaves the site."""
    context = browser.new_context(base_url=live.url, viewport={"width": 1440, "height": 900})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda note: faults.append(note.text) if "Security Policy" in note.text else None)
    page.on("response", lambda response: faults.append(response.url) if response.status >= 500 else None)
    page.on(
        "request", lambda r: None if r.url.startswith((live.url, "data:", "blob:")) else faults.append(r.url)
    )
    yield page
    context.close()
    assert not faults


@pytest.fixture(scope="module")
def admin_cookies(browser, live):
    with browser.new_context(base_url=live.url) as context:
        page = context.new_page()
        page.goto("/admin/login/?next=/admin/")
        page.get_by_label("Username").fill("boss")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Log in").click()
        page.wait_for_url("**/admin/")
        return context.cookies()


@pytest.fixture
def admin_page(page, admin_cookies):
    page.context.add_cookies(admin_cookies)
    return page
