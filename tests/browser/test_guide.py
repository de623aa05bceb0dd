"""The steps of docs/guide.md, as a newcomer takes them. Its programs run in tests/system."""

import re

from playwright.sync_api import expect

from tests.support.site import ROOT

GUIDE = (ROOT / "docs" / "guide.md").read_text()


def test_the_calculator_gives_the_numbers_that_the_guide_prints(page):
    page.goto("/")
    page.get_by_label("Component 1", exact=True).fill("hexadecane")
    page.get_by_label("Component 2", exact=True).fill("octane")
    page.get_by_label("Fraction of component 1").fill("0.4")
    page.get_by_label("Fraction of component 1").press("Enter")
    for name in ("D", "D_T", "S_T"):
        printed = re.search(rf"^\| {name} \|.*\| ([\d.]+) ×", GUIDE, re.MULTILINE)[1]
        expect(page.locator(f"#card-{name} [data-value]")).to_contain_text(printed)


def test_the_cells_of_the_guide_are_imported_and_correct_the_answer(admin_page):
    page = admin_page
    page.goto("/")
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="Import", exact=True).click()
    page.get_by_label("Or paste the cells").fill(re.search(r"```csv\n(.*?)```", GUIDE, re.DOTALL)[1])
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import 3 values").click()
    expect(page.get_by_text("Imported 3 values")).to_be_visible()
    page.goto("/?component_1=toluene&component_2=acetone&fraction_1=0.5&basis=mole")
    expect(page.locator("#card-D")).to_contain_text("Uses 3 measurements from Example values")
    expect(page.locator("#card-D")).to_contain_text("Good for design")
