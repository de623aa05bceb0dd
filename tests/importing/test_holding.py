"""A row stays while an import holds it, and an undo says first what will go. All values are invented."""

import json
from itertools import permutations

import pytest
from django.contrib.auth.models import Permission

from mixtures.catalogue import export
from mixtures.fitting import jobs, tasks
from mixtures.importing import holding, service
from mixtures.importing.reading import Options
from mixtures.models import Component, Import, LabRun, Measurement, Source
from mixtures.spreadsheet import csv_chunks
from tests.support.importing import import_rows
from tests.support.thermoml import as_xml, compound, data_set, report

pytestmark = pytest.mark.django_db
POINTS = [(0.2, 2.1e-9), (0.4, 2.2e-9), (0.6, 2.3e-9), (0.8, 2.4e-9)]
INCHI = "InChI=1S/C10H22/c1-4-7-9-10(6-3)8-5-2/h10H,4-9H2,1-3H3"


def imported(points=POINTS, source="invented"):
    return import_rows("octane", "benzene", points, source=source)


def import_content(content):
    return service.commit(service.read(content, Options()), Import(name="file"))


def import_of_an_export(rows):
    return import_content("".join(csv_chunks(export.COLUMNS, export.rows(rows))).encode())


def import_with_a_new_substance(fraction=0.0):
    paper = report(
        [compound("novel", inchi=INCHI), "benzene"], data_set([(fraction, 1.7e-9)]), doi="10.0/novel"
    )
    return import_content(as_xml(paper))


def stored_points():
    return set(Measurement.objects.filter(bundled=False).values_list("fraction_1", "value"))


def counts():
    return [table.objects.count() for table in (Measurement, Source, Component)]


def edit(row, **changes):
    for name, value in changes.items():
        setattr(row, name, value)
    row.save()


def undo_by_api(client, record, **body):
    return client.post(f"/api/v1/imports/{record.pk}/undo/", json.dumps(body), "application/json")


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_row_stays_while_any_import_holds_it(order):
    before = counts()
    files = dict(enumerate([POINTS[:3], POINTS, POINTS[1:2]]))
    records = [imported(points) for points in files.values()]
    for number in order:
        service.undo(records[number], None)
        del files[number]
        assert stored_points() == {point for points in files.values() for point in points}
    assert counts() == before


def test_the_list_of_an_import_has_the_rows_that_it_repeated(client):
    imported(POINTS[:3])
    assert client.get("/api/v1/measurements/", {"batch": imported().pk}).json()["count"] == 4


def test_a_repeated_row_can_be_deleted_by_hand(admin_client):
    first = imported()
    second = imported()
    assert admin_client.delete(f"/api/v1/measurements/{first.measurements.first().pk}/").status_code == 204
    assert [service.undo(record, None) for record in (first, second)] == [0, 3]


def test_an_editor_can_delete_a_repeated_row_in_the_admin(client, django_user_model):
    row = imported().measurements.first()
    imported()
    editor = django_user_model.objects.create(username="editor", is_staff=True)
    editor.user_permissions.set(Permission.objects.filter(codename="delete_measurement"))
    client.force_login(editor)
    client.post(f"/admin/mixtures/measurement/{row.pk}/delete/", {"post": "yes"})
    assert len(stored_points()) == 3


def test_bundled_rows_outlast_an_import_that_repeated_them():
    before = counts()
    record = import_of_an_export(Measurement.objects.filter(source__key="mezquia2012"))
    assert record.count == 0
    assert service.undo(record, None) == 0
    assert counts() == before


@pytest.mark.parametrize("is_of_a_run", [False, True])
def test_a_typed_or_laboratory_row_outlasts_an_import_that_repeated_it(is_of_a_run):
    run = LabRun.objects.create(tool="sst", readings={}) if is_of_a_run else None
    imported(POINTS[:1]).measurements.update(batch=None, run=run)
    assert service.undo(imported(), None) == 3
    assert stored_points() == {POINTS[0]}


def test_a_row_that_leaves_its_run_goes_with_the_import_that_repeated_it():
    run = LabRun.objects.create(tool="sst", readings={})
    imported(POINTS[:2]).measurements.update(batch=None, run=run)
    record = imported(POINTS[:1])
    holding.leave_to_imports(run.measurements.all())
    assert run.measurements.get().fraction_1 == POINTS[1][0]
    assert service.undo(record, None) == 1


@pytest.mark.parametrize("second_fraction", [0.0, 0.1])
def test_a_new_substance_and_its_source_go_with_the_last_import_that_needs_them(second_fraction):
    before = counts()
    first = import_with_a_new_substance()
    second = import_with_a_new_substance(second_fraction)
    service.undo(first, None)
    assert counts() == [count + 1 for count in before]
    service.undo(second, None)
    assert counts() == before


def test_a_new_substance_stays_for_a_row_that_was_typed_in(admin_client):
    record = import_with_a_new_substance()
    row = {"component_1": "novel", "fraction_1": 1, "basis": "mole", "temperature_K": 300}
    admin_client.post("/api/v1/measurements/", row | {"property": "rho", "value": 730}, "application/json")
    service.undo(record, None)
    assert Component.objects.filter(name="novel").exists()


def test_an_equal_value_from_a_second_paper_is_kept():
    first = imported(source="first paper")
    assert imported(source="second paper").count == 4
    assert service.undo(first, None) == 4


@pytest.mark.parametrize(
    "name", ["OUR KEY", "10.0/abc", "https://doi.org/10.0/ABC", "doi:10.0/abc", "A title", ""]
)
def test_a_stored_paper_s_values_under_another_name_or_none_are_duplicates(name):
    Source.objects.create(key="our key", citation="A title", doi="10.0/abc")
    imported(source="our key")
    assert imported(source=name).duplicates == 4


def edit_the_row(record):
    edit(record.measurements.get(), note="checked")
    return "D of novel + benzene"


def edit_a_curve(record):
    edit(Component.objects.get(name="novel").curves.get(name="density"), source="our densimeter")
    return "The substance novel"


def add_a_synonym(record):
    Component.objects.get(name="novel").synonyms.create(name="sample 7")
    return "The substance novel"


def delete_a_constant(record):
    Component.objects.get(name="novel").constants.first().delete()
    return "The substance novel"


def rename_the_substance(record):
    edit(Component.objects.get(name="novel"), name="<b>ours")
    return "ours"


def edit_the_source(record):
    edit(Source.objects.get(key="10.0/novel"), citation="In full")
    return "The source 10.0/novel"


@pytest.mark.parametrize(
    "change",
    [edit_the_row, edit_a_curve, add_a_synonym, delete_a_constant, rename_the_substance, edit_the_source],
)
def test_an_undo_names_an_edit_and_removes_it_only_when_confirmed(admin_client, change):
    before = counts()
    record = import_with_a_new_substance()
    name = change(record)
    page = admin_client.post(f"/import/{record.pk}/undo/").text
    assert name in page.partition("have been edited since")[2]
    assert "<b>" not in page
    assert name in undo_by_api(admin_client, record).json()["errors"]["confirm"][1]
    assert counts() == [count + 1 for count in before]
    assert undo_by_api(admin_client, record, confirm=True).json()["status"] == "undone"
    assert counts() == before


def test_an_edited_row_that_stays_needs_no_confirmation(admin_client):
    first = imported()
    imported(POINTS[:1])
    edit(first.measurements.first(), note="checked")
    assert undo_by_api(admin_client, first).status_code == 200
    assert Measurement.objects.get(bundled=False).note == "checked"


def test_the_api_shows_what_would_go_to_those_who_may_undo(admin_client, client):
    first = imported()
    imported(POINTS[:1])
    address = f"/api/v1/imports/{first.pk}/undo/"
    loss = admin_client.get(address).json()
    assert (loss["values"], loss["values_kept"], loss["sources"], loss["edited_count"]) == (3, 1, 0, 0)
    assert len(stored_points()) == 4
    assert client.get(address).status_code == 401


def test_an_undo_names_a_fit_only_if_the_fit_s_rows_would_go(admin_client, monkeypatch):
    monkeypatch.setattr(tasks._Heartbeat, "run", lambda heartbeat: None)
    first = imported([(0.1, 2.05e-9), *POINTS, (0.9, 2.45e-9)])
    second = imported()
    job = jobs.submit({"model": "unidif", "component_1": "octane", "component_2": "benzene"}, None)
    tasks.run_fit(job.pk)
    assert "out of force" not in admin_client.get(f"/import/{second.pk}/undo/").text
    assert f"Fit {job.pk} " in admin_client.get(f"/import/{first.pk}/undo/").text


def test_the_undo_page_asks_again_after_an_edit_that_it_did_not_show(admin_client):
    record = imported()
    address = f"/import/{record.pk}/undo/"
    shown = admin_client.get(address).context["shown"]
    edit(record.measurements.first(), note="checked")
    again = admin_client.post(address, {"shown": shown}, follow=True)
    assert "what would go has changed" in again.text
    assert len(stored_points()) == 4
    assert (
        "Removed the 4 values"
        in admin_client.post(address, {"shown": again.context["shown"]}, follow=True).text
    )
    assert "Only an import that is in the database" in admin_client.get(address, follow=True).text


def test_a_later_import_whose_duplicates_an_earlier_release_did_not_record_is_named(admin_client):
    first = imported()
    Import.objects.create(name="old.csv", status="imported", duplicates=3)
    assert "old.csv" in admin_client.get(f"/import/{first.pk}/undo/").text
    assert "old.csv" in undo_by_api(admin_client, first).json()["errors"]["confirm"][1]
