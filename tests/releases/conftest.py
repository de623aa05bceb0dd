"""Each released main, taken from git history and used as a site would use it."""

import gzip
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.site import ROOT, Site
from tests.support.thermoml import as_xml, data_set, pack, report, structure

RELEASES = ["c8ddbbc", "2f83c3d", "8939b53", "768485e"]
NOVEL = "CCCCC(C)C(C)COCCO"
# With a substance that the catalogue lacks, and an uncertainty in the wrong unit, as NIST writes it.
_PAPER = report(
    [structure("novel", NOVEL), "ethanol"], data_set([(0, 6e-10)], expanded=0.02), doi="10.0000/novel"
)
ARCHIVE = [("novel.xml", as_xml(_PAPER))]
collect_ignore = ["scripts"]


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    """A site that ran the release's own code. It has left a database, a back-up and a record of its face."""
    if not shutil.which("git"):
        pytest.skip("the tests of the releases were skipped: git is not installed")
    archive = subprocess.run(["git", "archive", request.param], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"the tests of release {request.param} were skipped: it is not in this copy's git history")
    code = tmp_path_factory.mktemp("code")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=code, check=True)
    site = Site(tmp_path_factory.mktemp("released"), PYTHONPATH=str(code))
    site.has_library = (code / "mixflux").is_dir()
    site.python(script("use_the_site"))
    if site.has_library:  # archives came with it
        with (site.folder / "archive.tgz").open("wb") as file:
            pack(file, ARCHIVE)
        site.python(script("use_the_library"))
        site.run("import_measurements", "archive.tgz")
    site.face = json.loads(site.python(script("describe_the_face")))
    site.backup = site.folder / "backup.jsonl.gz"
    site.run("backup", site.backup)
    return site


def script(name):
    return (Path(__file__).parent / "scripts" / f"{name}.py").read_text()


def rows_of(backup):
    with gzip.open(backup, "rt", encoding="utf-8") as file:
        # A time that falls within a millisecond of a whole second has two spellings.
        rows = (json.loads(line.replace('.000Z"', 'Z"')) for line in file)
        return {(row["model"], row["pk"]): row["fields"] for row in rows if "model" in row}
