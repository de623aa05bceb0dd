"""The import of a folder, a zip or a tar by the command. All values are invented."""

import io
import zipfile

import pytest
from django.core.management import CommandError, call_command

from mixtures.importing import archives, members, service
from mixtures.models import Component, Import, Measurement, Source
from tests.support.queries import predict
from tests.support.thermoml import as_xml, compound, data_set, pack, papers, report

pytestmark = pytest.mark.django_db
FILES = [("bad.xml", b"<DataReport>"), *papers(4), ("README.md", b"text")]


def counts():
    return [table.objects.count() for table in (Measurement, Source, Component)]


def load(path, *arguments):
    out = io.StringIO()
    err = io.StringIO()
    call_command("import_measurements", path, *arguments, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def write_archive(folder, form="tgz", files=FILES):
    """Writes the files as a tgz, a zip or a folder, and returns its path."""
    path = folder / f"archive.{form}"
    if form == "tgz":
        with path.open("wb") as file:
            pack(file, files)
        return path
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files:
            archive.writestr(name, content)
        if form == "folder":
            archive.extractall(path := folder / "unpacked")
    return path


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(archives, "BLOCK", 10)


@pytest.mark.parametrize("form", ["tgz", "zip", "folder"])
def test_each_paper_counts_once_and_all_goes_with_the_last_undo(tmp_path, form):
    path = write_archive(tmp_path, form)
    before = counts()
    assert len(load(path, "--dry-run")[0].splitlines()) == 1 + 24
    assert counts() == before
    out, err = load(path)
    assert "added 24 values, left out 0" in out
    assert "bad.xml: The file is not well-formed" in err
    assert "XML or JSON: 4." in err
    assert "nor ThermoML: 1." in err
    assert predict("octane", "benzene")["D"]["measurements_used"] == 12
    assert "added 0 values" in load(path)[0]
    assert Measurement.history.filter(history_change_reason__startswith="import").count() == 24
    assert service.undo(Import.objects.get(count=24), None) == 0
    assert service.undo(Import.objects.get(count=0), None) == 24
    assert counts() == before


def test_only_the_chosen_properties_of_an_archive_are_imported(tmp_path):
    out, err = load(write_archive(tmp_path), "--properties", "D,D_self")
    assert "added 12 values" in out
    assert "rho, which was not chosen: 12." in err
    with pytest.raises(CommandError, match="not one of"):
        load(write_archive(tmp_path), "--properties", "colour")


def test_a_solute_outside_the_catalogue_is_added_for_its_diffusion(tmp_path):
    inchi = "InChI=1S/C10H22/c1-4-7-9-10(6-3)8-5-2/h10H,4-9H2,1-3H3"
    papers = [
        report([compound("x", inchi=inchi), "benzene"], data_set([(x, 1.7e-9)]), doi=f"10.0/{x}")
        for x in (0, 0.1)
    ]
    path = write_archive(tmp_path, files=[(f"{i}.xml", as_xml(paper)) for i, paper in enumerate(papers)])
    before = counts()
    out, err = load(path, "--dry-run")
    assert "New to the catalogue" in err
    assert out.count("\nx,benzene,") == 2
    assert counts() == before
    assert "New to the catalogue, with estimated properties: x." in load(path)[1]
    assert predict(inchi, "benzene", 0.05)["D"]["measurements_used"] == 2
    service.undo(Import.objects.get(), None)
    assert counts() == before


def test_an_archive_that_is_cut_short_or_too_large_leaves_nothing(tmp_path, monkeypatch):
    path = write_archive(tmp_path)
    before = counts()
    for name, limit in (("MOST_FILES", 8), ("MOST_UNPACKED_BYTES", 20_000)):
        with monkeypatch.context() as patch, pytest.raises(CommandError, match="Split it"):
            patch.setattr(members, name, limit)
            load(path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(CommandError, match="cut short"):
        load(path)
    assert counts() == before


def test_a_name_in_an_archive_is_never_used_as_a_path(tmp_path):
    (inner := tmp_path / "inner").mkdir()
    assert "added 6" in load(write_archive(inner, files=[("../out.xml", FILES[2][1])]))[0]
    assert [path.name for path in tmp_path.rglob("*.*")] == ["archive.tgz"]


def test_a_file_that_crashes_the_reader_does_not_stop_an_archive(tmp_path, monkeypatch):
    def failing_on_one(content, *rest):
        if b"10.0000/1" in content:
            raise ZeroDivisionError
        return parse(content, *rest)

    parse = service.parse
    monkeypatch.setattr(service, "parse", failing_on_one)
    out, err = load(write_archive(tmp_path))
    assert "added 18 values" in out
    assert "1.xml: Mixflux failed on it, with ZeroDivisionError" in err


def test_a_file_without_a_wanted_property_is_not_parsed(tmp_path):
    sound = as_xml(report(["octane", "benzene"], data_set([(0.5, 1200)], "Speed of sound, m/s")))
    files = [("sound.xml", sound.replace(b"<Version>", b"<Version")), *papers(1)]
    out, err = load(write_archive(tmp_path, files=files), "--properties", "D")
    assert "added 3 values" in out
    assert "left out whole: 0" in err
    assert "none of the properties wanted: 1." in err
