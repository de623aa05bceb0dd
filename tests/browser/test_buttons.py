"""A button acts on what the screen shows, with the script and without it."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from .steps import log_in

HEADER = "component 1,component 2,T (K),mole fraction,D (1e-9 m2/s)\n"


def control(page, name):
    return page.get_by_role("link", name=name).or_(page.get_by_role("button", name=name))


def downloaded(page, name):
    with page.expect_download() as download:
        control(page, name).click()
    return download.value.path().read_text()


def preview(page, cells):
    page.get_by_label("Or paste the cells").fill(cells)
    page.get_by_role("button", name="Preview").click()


@pytest.mark.parametrize(
    ("path", "box", "typed", "button", "in_the_file"),
    [
        ("/", "component_1", "decane", "Download the curves", "\ndecane,hexane"),
        ("/gc-unidif/", "temperature", "31", "Download the curves", "304.15"),
        ("/grid/", "component_2", "octane", "Download CSV", "dodecane,octane"),
        ("/multicomponent/", "component_3", "octane", "Download the matrix", "Dependent: octane"),
        ("/components/", "id_search", "toluene", "Download CSV", "\n.*toluene"),
    ],
)
def test_download_gives_what_was_typed(either_page, path, box, typed, button, in_the_file):
    either_page.goto(path)
    either_page.locator(f"#{box}").fill(typed)
    text = downloaded(either_page, button)
    assert re.search(in_the_file, text)
    assert "\nwater," not in text


def test_a_tab_takes_along_all_that_was_typed(either_page):
    page = either_page
    page.goto("/?use_measurements=false&viscosity_2_mPa_s=0.4&model=gc-unidif")
    page.locator("#component_1").fill("decane")
    control(page, "Soret").click()
    expect(page.locator("h1")).to_contain_text("Soret")
    expect(page.locator("h2.state")).to_contain_text(re.compile(r"^\s*decane \+ hexane"))
    expect(page.locator("#use_measurements")).to_have_value("false")
    expect(page.locator("#viscosity_2_mPa_s")).to_have_value("0.4")


def test_enter_in_a_form_stays_on_the_current_tab(either_page):
    either_page.goto("/soret/")
    either_page.locator("#component_1").fill("octane")
    either_page.keyboard.press("Enter")
    expect(either_page.locator("h2.state")).to_contain_text("octane + hexane")
    expect(either_page.locator("h1")).to_contain_text("Soret")


def test_a_link_of_the_results_carries_what_was_typed(either_page):
    either_page.goto("/multicomponent/")
    either_page.locator("#component_3").fill("octane")
    control(either_page, "another solute in this fluid").click()
    expect(either_page.locator("#composition")).to_have_value(re.compile("octane"))


def test_another_measured_temperature_is_opened_with_what_was_typed(either_page):
    either_page.goto("/soret/?component_1=toluene&component_2=hexane&fraction_1=0.5&basis=mass")
    either_page.locator("#fraction_1").fill("0.3")
    control(either_page, "308.15 K").click()
    expect(either_page.locator("h2.state")).to_contain_text(re.compile(r"mass fraction 0\.3[\s\S]*308\.15 K"))


def test_the_log_in_of_a_private_site_leads_back_to_what_was_typed(browser, site):
    site.env["MIXFLUX_PRIVATE"] = "true"
    with browser.new_context(base_url=site.serve("--no-worker").url) as context:
        page = context.new_page()
        page.goto("/self-diffusion/")
        log_in(page)
        expect(page.locator("h2.state")).to_contain_text("hexane")
        context.clear_cookies(name="sessionid")
        page.locator("#component").fill("octane")
        page.keyboard.press("Enter")
        log_in(page)
        expect(page.locator("h2.state")).to_contain_text("octane")


def test_download_waits_for_an_answer_that_is_on_its_way(page):
    page.goto("/")
    waiting = []
    page.route("**/*fragment=1", lambda route: waiting.append(route))
    with page.expect_request("**/*fragment=1"):
        page.locator("#temperature").fill("31")
    page.locator("#component_1").fill("decane")
    with page.expect_download() as download:
        control(page, "Download the curves").click()
        page.unroute("**/*fragment=1")  # which lets the waiting request go on
    assert re.search(r"\ndecane,hexane,.*304\.15", download.value.path().read_text())


def test_a_slow_click_on_download_is_not_lost_when_the_results_change(page):
    page.goto("/")
    page.locator("#component_1").fill("decane")
    control(page, "Download the curves").hover()
    with page.expect_request_finished(lambda request: "fragment" in request.url):
        page.mouse.down()
    with page.expect_download() as download:
        page.mouse.up()
    assert "\ndecane,hexane" in download.value.path().read_text()


def test_download_after_a_wrong_name_shows_the_error(either_page):
    either_page.goto("/")
    either_page.locator("#component_1").fill("decanne")
    control(either_page, "Download the curves").click()
    expect(either_page.get_by_role("alert")).to_contain_text("decanne")


def test_swap_keeps_a_concentration_and_own_inputs_with_their_component(either_page):
    page = either_page
    page.goto("/?component_1=ethanol&component_2=water&concentration=100 g/L&viscosity_1_mPa_s=1.2")
    expect(page.locator("h2.state")).to_contain_text("mass fraction 0.102")
    page.get_by_label("Swap the components").click()
    expect(page.locator("h2.state")).to_contain_text(re.compile(r"water \+ ethanol\s+mass fraction 0.898"))
    expect(page.locator("#viscosity_2_mPa_s")).to_have_value("1.2")


def test_a_blend_takes_the_slots_or_the_composition_whichever_was_changed_last(either_page):
    page = either_page
    page.goto("/multicomponent/")
    page.get_by_role("link", name="a jet fuel surrogate").click()
    for place, name in enumerate(("hexane", "octane", "decane"), 1):
        page.locator(f"#component_{place}").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator(".moves tbody tr")).to_have_count(3)
    page.locator("details.cells").evaluate("fold => fold.open = true")
    page.locator("#composition").fill("hexane 25\nheptane 25\noctane 25\nnonane 25")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator(".moves tbody tr")).to_have_count(4)


def test_a_solvent_that_is_typed_after_a_composition_counts(either_page):
    either_page.goto("/dilute/?solute=O2&basis=mass&composition=hexane 50%0Aoctane 50")
    either_page.locator("#solvent_1").fill("water")
    either_page.keyboard.press("Enter")
    expect(either_page.locator("h2.state")).to_contain_text("oxygen in water")


def test_the_script_shows_why_a_huge_paste_is_refused(page):
    page.goto("/multicomponent/")
    page.locator("#composition").evaluate(
        "box => { box.value = 'x'.repeat(1000001); box.dispatchEvent(new Event('input', {bubbles: true})) }"
    )
    expect(page.get_by_role("alert")).to_contain_text("A box takes at most")


@pytest.mark.parametrize("session_ends", [False, True])
def test_import_stores_the_choices_and_the_source_as_they_stand(admin_page, live, session_ends):
    page = admin_page
    page.goto("/import/")
    source = f"Notebook {session_ends}"
    mixture = "toluene,acetone" if session_ends else "benzene,acetone"
    header = HEADER.replace("T (K)", "temperature (K)") if session_ends else HEADER  # no choices are offered
    preview(page, f"{header}{mixture},298,0.2,2.75")
    expect(page.locator(".public").first).to_contain_text("visitors will see")
    page.get_by_label("Meaning of mole fraction").select_option("mass fraction 1")
    page.get_by_label("Source, for rows").fill(source)
    if session_ends:
        page.context.clear_cookies(name="sessionid")
        page.get_by_role("button", name="Import 1 value").click()
        log_in(page)
        expect(page.get_by_role("heading", name="Preview of pasted cells")).to_be_visible()
    page.get_by_role("button", name="Import 1 value").click()
    expect(page.get_by_text("Imported 1 value")).to_be_visible()
    (row,) = live.get("/api/v1/measurements/", source=source).json()["results"]
    assert row["basis"] == "mass"


def test_a_file_stays_in_place_of_cells_that_were_pasted_before(admin_page, tmp_path):
    page = admin_page
    page.goto("/import/")
    (file := tmp_path / "later.csv").write_text(f"{HEADER}toluene,octane,298,0.2,2.1")
    preview(page, f"{HEADER}toluene,nonane,298,0.2,1.9")
    page.locator("[type=file]").set_input_files(file)
    for _ in range(2):
        with page.expect_navigation():
            page.get_by_role("button", name="Use these choices").click()
        expect(page.get_by_label("Values as understood")).to_contain_text("octane")


def test_enter_in_a_preview_stores_nothing(admin_page):
    page = admin_page
    page.goto("/import/")
    preview(page, HEADER.replace("T (K)", "T / K") + "toluene,decane,298,0.2,1.7")
    page.get_by_label("Source, for rows").fill("Notebook 9")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Values as understood")).to_contain_text("Notebook 9")


@pytest.mark.parametrize("name", ["oil, run 2.csv", "a;type=b.csv", "it's $HOME.csv", 'the 5" core.csv', "-"])
def test_the_printed_curl_line_runs_for_a_file_of_any_name(page, tmp_path, name):
    (tmp_path / name).write_text("component 1,component 2,mass fraction,T (K)\ndecane,hexane,0.5,298\n")
    page.goto("/sheet/")
    page.locator("[type=file]").set_input_files(tmp_path / name)
    page.get_by_role("button", name="Check the columns").click()
    line = page.locator("#curl").inner_text()
    curl = subprocess.run(line, shell=True, cwd=tmp_path, input=b"", capture_output=True, check=True)
    assert b"mezquia2012" in curl.stdout
