"""Stores what the tests need of a release: `python -m tests.releases.store COMMIT [--latest]`.

The release's own code, taken from git history, sets up a site and uses it. Its database is then cut down to a
sample of the catalogue, and its own `backup` writes that out. An upgrade adds the rest of the catalogue again.
With `--latest`, the examples of its user docs and its face replace those of the release before it.
"""

import gzip
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.site import ROOT, Site
from tests.support.thermoml import as_xml, data_set, pack, report, structure

HERE = Path(__file__).parent
STORED = HERE / "stored"
NOVEL = "CCCCC(C)C(C)COCCO"
# Those that the tests ask about, beside the ones that users' rows name.
_WANTED = [
    "methanol",
    "water",
    "ethanol",
    "benzene",
    "toluene",
    "hexane",
    "dodecane",
    "acetone",
    "glucose",
    "methane",
]
_DMAC = "127-19-5"


def script(name):
    return (HERE / "scripts" / f"{name}.py").read_text()


def use(site, code):
    """Leaves a user, imports, a fit, a laboratory run and edited components in the site's database."""
    site.python(script("use_the_site"))
    if (code / "mixflux").is_dir():  # archives came with the library
        # With a substance that the catalogue lacks, and an uncertainty in the wrong unit, as NIST writes it.
        values = data_set([(0, 6e-10)], expanded=0.02)
        paper = report([structure("novel", NOVEL), "ethanol"], values, doi="10.0000/novel")
        with (site.folder / "archive.tgz").open("wb") as file:
            pack(file, [("novel.xml", as_xml(paper))])
        site.run("import_measurements", "archive.tgz")


def bundled_names(database):
    rows = database.execute(
        "SELECT name, cas FROM mixtures_historicalcomponent"
        " WHERE history_type = '+' AND history_change_reason = 'bundled'"
    )
    return {f"{name}\t{cas}" for name, cas in rows}


def sample_of_components(database):
    """Returns the ids of the wanted components, and of one for each way in which a curve's source is worded."""
    by_wording = {}
    for component, name, origin, source in database.execute(
        "SELECT component_id, name, origin, source FROM mixtures_curve WHERE name IN ('viscosity', 'density')"
    ):
        clues = re.findall("agree|Fitted to values|groups alone|andbook|estimated by thermo", source)
        by_wording.setdefault((name, origin, *clues), component)
    ids = set(by_wording.values())
    for component, name, cas in database.execute("SELECT id, name, cas FROM mixtures_historicalcomponent"):
        if name in _WANTED or cas == _DMAC:
            ids.add(component)
    for pair in database.execute(
        "SELECT component_1_id, component_2_id FROM mixtures_measurement WHERE NOT bundled"
    ):
        ids.update(pair)
    return ids


def cut_down(database):
    """Deletes the other components, and the bundled tables that an upgrade loads again."""
    ids = ", ".join(map(str, sample_of_components(database)))
    unwanted = {
        "component": f"id NOT IN ({ids})",
        "measurement": " OR ".join(f"component_{place}_id NOT IN ({ids})" for place in (1, 2, 3)),
        **dict.fromkeys(("curve", "constant", "synonym", "componentgroup"), f"component_id NOT IN ({ids})"),
        "subgroup": "number NOT IN (SELECT subgroup_id FROM mixtures_componentgroup)",
        "unifacinteraction": "id > 2",
    }
    for table, condition in unwanted.items():
        database.execute(f"DELETE FROM mixtures_{table} WHERE {condition}")
        database.execute(f"DELETE FROM mixtures_historical{table} WHERE {condition}")
    for prefix in ("bundle", "component", "subgroup", "unifac"):
        database.execute(f"DELETE FROM mixtures_bundledrecord WHERE key LIKE '{prefix}:%'")
    if database.execute("SELECT 1 FROM sqlite_master WHERE name = 'mixtures_reference'").fetchone():
        database.execute("DELETE FROM mixtures_reference")
    database.execute("DELETE FROM django_session")
    database.execute("VACUUM")


def store_promises(site, code):
    """Keeps the release's face, and the Python and shell examples of its user docs."""
    face = site.python(script("describe_the_face"))
    (STORED / "face.json.gz").write_bytes(gzip.compress(face.encode(), mtime=0))
    pages = [code / "README.md", *sorted((code / "docs").glob("*.md"))]
    examples = {
        page.name: re.findall(r"```(?:python|sh)\n.*?```", page.read_text(), re.DOTALL) for page in pages
    }
    sections = ["\n\n".join([f"## {name}", *blocks]) for name, blocks in examples.items() if blocks]
    (STORED / "examples.md").write_text(
        "\n\n".join(["The examples of the latest release's user docs.", *sections]) + "\n"
    )


def main(commit, *flags):
    folder = STORED / commit
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        code = Path(scratch, "code")
        code.mkdir()
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=code, check=True)
        site = Site(Path(scratch, "site"), PYTHONPATH=str(code))
        use(site, code)
        if "--latest" in flags:
            store_promises(site, code)
        names = STORED / "names.tsv"
        with closing(sqlite3.connect(site.folder / "mixflux.sqlite3", isolation_level=None)) as database:
            earlier = set(names.read_text().splitlines()) if names.exists() else set()
            names.write_text("\n".join(sorted(earlier | bundled_names(database))) + "\n")
            cut_down(database)
        site.command = [sys.executable, "-m", "django"]  # without the set-up, which would fill the catalogue
        site.run("backup", "backup.jsonl.gz")
        shutil.copyfile(site.folder / "backup.jsonl.gz", folder / "backup.jsonl.gz")
        content = (site.folder / "mixflux.sqlite3").read_bytes()
        (folder / "mixflux.sqlite3.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
