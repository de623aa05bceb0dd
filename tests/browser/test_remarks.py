"""Settling a title that states a pressure, on the Import page."""

from playwright.sync_api import expect

from tests.support.papers import FOLDER


def test_a_pressure_in_a_title_is_asked_about_and_then_set(admin_page):
    admin_page.goto("/import/")
    admin_page.locator("input[name=file]").set_input_files(FOLDER / "pressure_in_title.csv")
    admin_page.get_by_role("button", name="Preview").click()
    expect(admin_page.get_by_text("may state a pressure")).to_be_visible()
    admin_page.get_by_label("Pressure (bar)").fill("300")
    admin_page.get_by_role("button", name="Use these choices").click()
    expect(admin_page.get_by_text("may state a pressure")).to_have_count(0)
    expect(admin_page.get_by_text("p (bar)=300")).to_be_visible()
