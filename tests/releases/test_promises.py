"""What was written against a release keeps working, and what it stored opens whole."""

import json
import pkgutil
import shutil

import pytest
import requests

from mixtures.catalogue import snapshot
from mixtures.models import Curve
from tests.support.site import Site

from .conftest import NOVEL, rows_of, script

pytestmark = pytest.mark.slow
PROSE = {"description", "examples", "summary", "tags", "title", "x-spec-enum-id"}


@pytest.fixture(scope="module")
def face(new_site):
    return json.loads(new_site().python(script("describe_the_face")))


def lost(old, new, schemas, place=""):
    """The places at which the new schema no longer says what the old one did."""
    old, new = (
        schema["components"]["schemas"][part["$ref"].rpartition("/")[2]]
        if isinstance(part, dict) and "$ref" in part
        else part
        for part, schema in zip((old, new), schemas, strict=True)
    )
    if isinstance(old, dict) and old.get("nullable"):  # as OpenAPI 3.1 says it
        old = {"type": [old["type"], "null"], "format": old["format"]}
    if isinstance(old, dict) and isinstance(new, dict):
        # A request may come to require less. That it requires no more is checked below.
        free = PROSE if "/responses/" in place else PROSE | {"required"}
        for key in old.keys() - free:
            yield from lost(old[key], new.get(key), schemas, f"{place}/{key}")
        if "/schema" in place.partition("requestBody")[2] and {*new.get("required", ())} - {
            *old.get("required", ())
        }:
            yield f"{place} requires more"
    elif isinstance(old, list) and isinstance(new, list):
        for item in old:
            if all(any(lost(item, other, schemas, place)) for other in new):
                yield f"{place}: {item}"
        if place.endswith("parameters"):
            needed = [{item["name"] for item in items if item.get("required")} for items in (old, new)]
            yield from (f"{place} requires {name}" for name in needed[1] - needed[0])
    elif old != new and not _widened(place, old, new):
        yield f"{place}: {old!r} became {new!r}"


def _widened(place, old, new):
    word = place.rpartition("/")[2]
    return (word.startswith("max") and (new is None or new > old)) or (
        word.startswith("min") and (new is None or new < old)
    )


def test_routes_and_their_fields_hold_to_the_released_schema(release, face):
    schemas = release.face["schema"], face["schema"]
    assert list(lost(*(schema["paths"] for schema in schemas), schemas)) == []


def test_a_lost_field_would_be_noticed(release):
    old = release.face["schema"]
    new = json.loads(json.dumps(old).replace('"interval_95"', '"interval"'))
    assert any("interval_95" in place for place in lost(old["paths"], new["paths"], (old, new)))


def test_pages_commands_flags_and_settings_remain(release, face):
    for kind in ("pages", "settings"):
        assert release.face[kind]
        assert set(release.face[kind]) <= set(face[kind])
    for command, flags in release.face["commands"].items():
        assert set(flags) <= set(face["commands"][command])


def test_public_names_import_and_take_the_same_arguments(release, face):
    for name, old in release.face["names"].items():
        pkgutil.resolve_name(name)
        new = face["names"].get(name, old)
        by_position = [[argument for argument, _, positional in one if positional] for one in (old, new)]
        assert by_position[1][: len(by_position[0])] == by_position[0], name
        assert {argument[0] for argument in old} <= {argument[0] for argument in new}, name
        assert {argument[0] for argument in new if argument[1]} <= {one[0] for one in old if one[1]}, name


def assert_whole(site, release):
    site.run("backup", site.folder / "now.gz")
    before, now = rows_of(release.backup), rows_of(site.folder / "now.gz")
    assert {"import", "fitjob", "labrun", "user"} <= {model.partition(".")[2] for model, _ in before}
    corrected = {
        (model.replace("historical", ""), fields["id"])
        for (model, _), fields in now.items()
        if (fields.get("history_type"), fields.get("history_change_reason")) == ("~", "bundled")
    }
    changed = {key for key, fields in before.items() if not fields.items() <= now.get(key, {}).items()}
    assert changed <= corrected
    assert not [key for key in changed if before[key].get("source") == "our own viscometer"]

    assert_curves_as_in_a_fresh_set_up(now)

    site.serve("--no-worker")
    state = {"component_1": "methanol", "component_2": "water", "fraction_1": 0.5, "basis": "mole"}
    answer = site.get("/api/v1/predict/", **state).json()
    assert (answer["parameter_set"], answer["D"]["model"]) == ("fit-1", "vignes-nrtl")
    answer = site.get("/api/v1/predict/", **state | {"component_1": "our benzene", "component_2": "C6"}).json()
    assert "our own viscometer" in [item["source"] for item in answer["inputs"]]
    dmac = site.get("/api/v1/predict/", **state | {"component_2": "DMAc"}).json()["inputs"]
    assert "our own viscometer" in [item["source"] for item in dmac]
    assert site.get("/api/v1/predict/diffusion/", **state | {"component_1": "glucose", "fraction_1": 0}).ok
    live = state | {"component_1": "methane", "component_2": "our benzene", "pressure_Pa": 5e7}
    density = site.get("/api/v1/predict/", **live).json()["density"]
    assert density["model"] == "pc-saft"
    assert 600 < density["value"] < 800
    assert all(site.get(path).ok for path in ("/fits/1/", "/lab/runs/1/", "/measurements/"))
    if release.has_library:
        assert_the_archive_counts(site)
    token = site.run("drf_create_token", "ann").stdout.split()[2]
    undone = requests.post(f"{site.url}/api/v1/imports/1/undo/", headers={"Authorization": f"Token {token}"})
    assert undone.json()["status"] == "undone"


def assert_curves_as_in_a_fresh_set_up(rows):
    """But for those whose numbers the release's admin changed. One that was only reworded is no exception."""
    cas = {pk: fields["cas"] for (model, pk), fields in rows.items() if model == "mixtures.component"}
    curves = {
        (cas[f["component"]], f["name"]): f for (model, _), f in rows.items() if model == "mixtures.curve"
    }
    assert curves["67-64-1", "viscosity"]["source"] == "in our own words"
    fresh = Curve.objects.exclude(component__cas="").values_list(
        "component__cas", "name", "method", "is_confirmed"
    )
    expected = {(number, name): (method, is_confirmed) for number, name, method, is_confirmed in fresh}
    edited = [("110-54-3", "viscosity"), ("127-19-5", "viscosity"), ("108-88-3", "density")]
    expected |= dict.fromkeys(edited, ("", False))
    assert {key: (curves[key]["method"], curves[key]["is_confirmed"]) for key in expected} == expected


def assert_the_archive_counts(site):
    """The substance that it added is found by its structure, and its value moves the answer at last."""
    state = {"component_1": NOVEL, "component_2": "ethanol", "fraction_1": 0, "basis": "mole"}
    answer = site.get("/api/v1/predict/", **state).json()
    assert "estimated" not in answer["components"][0]
    assert answer["D"]["sources"] == ["10.0000/novel"]
    assert answer["D"]["value"] == pytest.approx(6e-10, rel=0.03, abs=0)


def test_a_program_written_for_the_released_library_runs(site):
    assert site.python(script("use_the_library")) == "2.12e-09"


@pytest.mark.parametrize("release", ["8939b53"], indirect=True)
def test_a_program_written_for_the_engine_of_release_0_3_prints_the_same(release, site):
    assert site.python(script("use_the_engine")) == release.python(script("use_the_engine")) != ""


@pytest.mark.django_db
def test_the_released_database_opens_whole(release, tmp_path):
    site = Site(tmp_path)
    for path in release.folder.glob("mixflux.sqlite3*"):
        shutil.copy(path, tmp_path)
    try:
        assert_whole(site, release)
        assert site.get("/accuracy/").ok
    finally:
        site.close()


@pytest.mark.django_db
def test_the_released_back_up_restores_whole(release, server_site):
    server_site.run("restore", release.backup, "--replace")
    assert_whole(server_site, release)


@pytest.mark.django_db
def test_every_released_name_still_finds_its_substance(release):
    rows = rows_of(release.backup)
    cas = {pk: fields["cas"] for (model, pk), fields in rows.items() if model == "mixtures.component"}
    names = [
        (f["name"], cas[f["id"]])
        for (model, _), f in rows.items()
        if model == "mixtures.historicalcomponent" and f["history_type"] == "+"
    ]
    names = [(name, number) for name, number in names if name not in (NOVEL, "novel")]  # only that site has it
    assert [name for name, number in names if snapshot.current().find(name).cas != number] == []
