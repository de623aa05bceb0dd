"""The form that says what each column is works without JavaScript."""

from playwright.sync_api import expect


def test_an_admin_says_what_the_columns_are_without_javascript(page_without_script, admin_cookies, tmp_path):
    page = page_without_script
    page.context.add_cookies(admin_cookies)
    file = tmp_path / "decane.csv"
    file.write_text("Temperature,Density,Zaehigkeit\nC,g/cm^3,\n15,0.734,0.98\n35,0.718,0.74\n")
    page.goto("/import/")
    page.locator("[type=file]").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_label("Meaning of Density")).to_have_value("density")
    expect(page.get_by_label("Unit of Density")).to_have_value("g/cm^3")
    page.get_by_label("Meaning of Zaehigkeit").select_option("viscosity")
    page.get_by_label("Unit of Zaehigkeit").fill("mPa s")
    page.get_by_label("Component 1, or the one liquid").fill("decane")
    page.get_by_role("button", name="Use these choices").click()
    expect(page.locator("#command")).to_contain_text(
        "decane.csv --column 'Zaehigkeit=viscosity (mPa s)' --set 'component 1=decane'"
    )
    page.get_by_role("button", name="Import 4 values").click()
    expect(page.get_by_text("Imported 4 values from decane.csv")).to_be_visible()


def test_a_sheet_of_states_is_answered_once_its_columns_are_named(page_without_script, tmp_path):
    page = page_without_script
    file = tmp_path / "states.csv"
    file.write_text("Stoff,Anteil\ndecane,0.5\ndodecane,0.2\n")
    page.goto("/sheet/")
    page.locator("[type=file]").set_input_files(file)
    page.get_by_role("button", name="Answer as CSV").click()
    page.get_by_label("Meaning of Stoff").select_option("component 1")
    page.get_by_label("Meaning of Anteil").select_option("mass fraction 1")
    page.get_by_label("Component 2", exact=True).fill("hexane")
    page.get_by_label("Temperature (°C)").fill("25")
    with page.expect_download() as download:
        page.get_by_role("button", name="Answer as CSV").click()
    assert download.value.path().read_text().count("mezquia2012,") >= 2
