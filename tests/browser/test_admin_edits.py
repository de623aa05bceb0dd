"""The admin's forms in a browser."""

from playwright.sync_api import expect


def test_the_picker_highlights_the_exact_name(admin_page):
    admin_page.goto("/admin/mixtures/measurement/add/")
    for field, name in (("component_1", "water"), ("component_2", "toluene")):
        admin_page.locator(f".field-{field} .select2-selection").click()
        admin_page.locator(".select2-search__field").fill(name)
        expect(admin_page.locator(".select2-results__option--highlighted")).to_have_text(name)
        admin_page.keyboard.press("Enter")
        expect(admin_page.locator(f"#id_{field} option:checked")).to_have_text(name)


def test_a_stale_form_comes_back_with_what_was_typed(admin_page, live):
    admin_page.goto("/admin/mixtures/component/?q=toluene")
    admin_page.get_by_role("link", name="toluene", exact=True).click()
    admin_page.locator("#id_curves-0-source").fill("Our viscometer")
    live.python("Synonym.objects.create(component=Component.objects.get(name='toluene'), name='our solvent')")
    admin_page.get_by_role("button", name="Save", exact=True).click()
    expect(admin_page.get_by_role("alert")).to_contain_text("Nothing was saved")
    expect(admin_page.locator("#id_curves-0-source")).to_have_value("Our viscometer")
