"""A saved run is replaced and withdrawn on its pages."""

from playwright.sync_api import expect


def test_a_run_is_saved_again_as_a_replacement_and_then_withdrawn(admin_page):
    page = admin_page
    page.goto("/lab/column/?example")
    page.get_by_label("Column readings,").fill("z (cm),density (kg/m3)\n5,700.11\n25,699.02\n45,697.95")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_role("button", name="Save as a measurement").click()
    page.get_by_text("More inputs").click()
    page.get_by_label("Standard uncertainty of the gap").fill("20")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_label("Length of the run").first.press("Enter")
    page.get_by_role("button", name="Save as a measurement").click()
    page.get_by_role("button", name="Replace the run").click()
    page.get_by_role("link", name="Withdraw it").click()
    expect(page.get_by_role("listitem").filter(has_text="of dodecane + hexane")).to_have_count(1)
    page.get_by_role("button", name="Withdraw the run").click()
    expect(page.get_by_text("was withdrawn")).to_be_visible()
