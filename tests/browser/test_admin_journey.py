"""An admin imports measurements, fits models and saves laboratory results."""

import numpy as np
import openpyxl
from playwright.sync_api import expect

from mixtures.physics import activity, darken
from tests.support.queries import state
from tests.support.thermoml import pack, papers


def invented_d(x):
    """Returns a D [m2/s] at this mole fraction that Vignes with NRTL can fit exactly."""
    return float(darken.vignes(x, 3.6e-9, 5.0e-9, activity.nrtl_factor(x, 298.15, 250.0, 180.0)))


def test_an_imported_workbook_and_then_its_fit_bring_the_prediction_to_its_values(admin_page, live, tmp_path):
    page = admin_page
    book = openpyxl.Workbook()
    book.active.append(["Component 1", "Component 2", "T (°C)", "mole fraction", "D (1e-9 m²/s)", "Source"])
    for x in np.linspace(0.05, 0.95, 10).tolist():
        book.active.append(["toluene", "acetone", 25, x, invented_d(x) * 1e9, "<b>Example</b> values"])
    book.save(tmp_path / "runs.xlsx")

    def error():
        answer = live.get("/api/v1/predict/", **state("toluene", "acetone", 0.5, "mole")).json()
        return abs(answer["D"]["value"] / invented_d(0.5) - 1)

    assert error() > 0.1
    page.goto("/import/")
    page.get_by_label("File", exact=True).set_input_files(tmp_path / "runs.xlsx")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_label("How each column was read")).to_contain_text("D: cell × 1e-09")
    expect(page.locator("#preview-0 .point")).to_have_count(10)
    page.get_by_role("button", name="Import 10 values").click()
    expect(page.get_by_text("Imported 10 values")).to_be_visible()

    page.get_by_role("link", name="Fits").click()
    page.get_by_label("Model").select_option("vignes-nrtl")
    page.get_by_label("Component 1").fill("toluene")
    page.get_by_label("Component 2").fill("acetone")
    page.get_by_label("Component 2").press("Enter")
    expect(page.get_by_text("Predictions do not use it yet")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    assert error() < 0.02  # the import alone has corrected the answer
    page.get_by_role("button", name="Activate").click()
    page.get_by_role("link", name="See the prediction").click()
    expect(page.locator("#card-D")).to_contain_text("Vignes with NRTL")
    expect(page.locator("#plot-D .legend")).to_contain_text("<b>Example</b> values")
    assert error() < 0.01

    page.goto("/import/")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("This removes 10 values")).to_be_visible()
    page.get_by_role("button", name="Undo the import").click()
    expect(page.get_by_text("Removed the 10 values")).to_be_visible()


def test_a_fit_shows_its_progress_and_can_be_cancelled(admin_page):
    page = admin_page
    page.goto("/fits/")
    page.get_by_label("Model").select_option("gc-unidif")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.locator("[data-message]")).to_contain_text("of 12")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("status")).to_have_text("cancelled")


def test_pasted_cells_with_mistakes_are_listed_and_kept(admin_page):
    page = admin_page
    cells = "component 1\tcomponent 2\tT (K)\twt%\tD (m2/s)\nC12\thexan\t298\t50\t2e-9\nC12\tC6\t25\t50\t2e-9\n"
    page.goto("/import/")
    page.get_by_label("Or paste the cells").fill(cells)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("alert").locator("li")).to_have_count(2)
    expect(page.get_by_label("Or paste the cells")).to_have_value(cells)


def test_pasted_readings_become_coefficients_and_are_saved_in_one_click(admin_page):
    page = admin_page
    page.goto("/lab/soret/?example")
    expect(page.get_by_text("cannot be saved")).to_be_visible()
    page.get_by_label("Tube readings").fill(
        "t (h)\tTop (wt %)\tBottom (wt %)\n24\t47,76\t52,24\n72\t48,32\t51,68\n144\t48,86\t51,13"
    )
    page.get_by_label("Initial top").fill("47")
    page.get_by_label("Initial bottom").fill("53")
    column = b"z (cm);density (g/cm3)\n5;0,70026\n15;0,69964\n35;0,69837\n45;0,69775\n"
    page.get_by_label("file with the column").set_input_files(
        {"name": "c.csv", "mimeType": "text/csv", "buffer": column}
    )
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#card-S_T [data-value]")).to_contain_text("3.5")
    expect(page.locator("#card-S_T")).to_contain_text("Predicted")
    page.get_by_role("button", name="Save as a measurement").click()
    page.get_by_role("link", name="See its measurements").click()
    expect(page.get_by_role("link", name="readings")).to_have_count(3)
    page.get_by_role("link", name="readings").first.click()
    assert "700.26" in page.get_by_label("Column readings,").input_value()


def test_a_sorption_fit_runs_on_a_worker(admin_page):
    admin_page.goto("/lab/sorption/?example")
    admin_page.get_by_role("button", name="Start the fit").click()
    expect(admin_page.locator("#card-D .value")).to_contain_text("10⁻¹³ m²/s")
    expect(admin_page.locator(".js-plotly-plot")).to_have_count(2)


def test_an_archive_is_previewed_and_imported_by_the_worker(admin_page, tmp_path):
    with (tmp_path / "ThermoML.tgz").open("wb") as file:
        pack(file, [("<b>bad.xml", b"<"), *papers(3)])
    page = admin_page
    page.goto("/import/")
    page.get_by_label("File", exact=True).set_input_files(tmp_path / "ThermoML.tgz")
    page.get_by_label("Only these properties").fill("D")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("<b>bad.xml")).to_be_visible(timeout=60_000)
    page.get_by_role("button", name="Import 9 values").click()
    expect(page.get_by_text("Imported 9 values")).to_be_visible(timeout=60_000)
    page.get_by_role("link", name="All imports").click()
    page.get_by_role("button", name="Undo").first.click()
    page.get_by_role("button", name="Undo the import").click()
    expect(page.get_by_text("Removed the 9 values")).to_be_visible()
