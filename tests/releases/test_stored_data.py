"""What users stored with any release opens whole. `store.py` says how each release's files were made."""

import gzip
import json

import pytest
import requests

from mixtures.catalogue import snapshot
from mixtures.models import Curve
from tests.support.site import Site

from .store import NOVEL, STORED

pytestmark = [pytest.mark.slow, pytest.mark.django_db]
# The commits of formats 1 to 4.
RELEASES = ["c8ddbbc", "2f83c3d", "8939b53", "768485e"]


def rows_of(backup):
    with gzip.open(backup, "rt", encoding="utf-8") as file:
        # A time that falls within a millisecond of a whole second has two spellings.
        rows = (json.loads(line.replace('.000Z"', 'Z"')) for line in file)
        return {(row["model"], row["pk"]): row["fields"] for row in rows if "model" in row}


def assert_whole(site, release):
    site.run("backup", site.folder / "now.gz")
    before, now = rows_of(STORED / release / "backup.jsonl.gz"), rows_of(site.folder / "now.gz")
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
    if release != RELEASES[0]:  # which could not import archives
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


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_database_opens_whole(release, tmp_path):
    site = Site(tmp_path)
    (tmp_path / "mixflux.sqlite3").write_bytes(
        gzip.decompress((STORED / release / "mixflux.sqlite3.gz").read_bytes())
    )
    try:
        assert_whole(site, release)
        assert site.get("/accuracy/").ok
    finally:
        site.close()


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_back_up_restores_whole_on_postgresql(release, server_site):
    server_site.run("restore", STORED / release / "backup.jsonl.gz", "--replace")
    assert_whole(server_site, release)


def test_every_name_of_a_released_catalogue_still_finds_its_substance():
    names = [line.split("\t") for line in (STORED / "names.tsv").read_text().splitlines()]
    assert len(names) > 1000
    assert [name for name, cas in names if snapshot.current().find(name).cas != cas] == []
