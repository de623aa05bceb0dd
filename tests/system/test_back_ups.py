"""A back-up holds the whole site, and a back-up and a restore destroy only what they name."""

import gzip
import sqlite3
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command

from mixtures import backups
from mixtures.models import Curve, Measurement, Synonym
from tests.support.jobs import QUICK_FIT, assert_one_result, submit_fit
from tests.support.papers import FOLDER

# An import that is undone leaves ids that only the history shows.
ADD = "from tests.support.importing import *; added = import_rows('octane', 'benzene', [(0.5, 2e-9)])"
UNDONE = f"{ADD}; service.undo(added, None)"
HISTORY = f"{ADD}; print(added.measurements.get().history.count())"


def contents(site):
    """Returns the site's tables, its parameter sets and the result of its first fit, as the API gives them."""
    tables = [
        sorted(site.get(f"/api/v1/{name}/", format="csv").text.splitlines())
        for name in ("measurements", "components", "sources")
    ]
    sets = [
        (row["name"], row["active"], row["values"])
        for row in site.get("/api/v1/parameter-sets/").json()["results"]
    ]
    return tables, sets, site.get("/api/v1/fits/1/").json()["result"]


@pytest.mark.django_db
@pytest.mark.parametrize(
    "content", [b"T,D\n298,1e-9\n", b"", b"SQLite format 3\0", gzip.compress(b"[1]\n", mtime=0)]
)
def test_a_back_up_never_replaces_a_file_that_is_no_back_up(tmp_path, content):
    path = tmp_path / "mine"
    path.write_bytes(content)
    with pytest.raises(CommandError, match="not a Mixflux back-up"):
        call_command("backup", path)
    assert path.read_bytes() == content


@pytest.mark.django_db
def test_a_back_up_replaces_an_earlier_one_and_touches_nothing_beside_it(tmp_path):
    path = tmp_path / "all.gz"
    path.write_bytes(gzip.compress(b'{"format": "mixflux back-up", "version": 1}\n'))
    (tmp_path / "all.gz.partial").write_text("mine")
    call_command("backup", path)
    assert path.stat().st_size > 100_000
    assert (tmp_path / "all.gz.partial").read_text() == "mine"


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda: Curve.objects.first().save(), "changes to curves: 1"),
        (lambda: Synonym.objects.first().delete(), "changes to synonyms: 1"),
        (lambda: Measurement.objects.first().delete(), "changes to measurements: 1"),
    ],
)
def test_a_restore_names_the_work_that_it_would_lose(change, named):
    change()
    with pytest.raises(CommandError, match=named):
        call_command("restore", "any.gz")


@pytest.mark.django_db
def test_a_fresh_set_up_holds_no_users_work_but_its_admin():
    assert backups.users_work() == ["users: 1", "Tokens: 1"]


@pytest.mark.slow
def test_a_back_up_moves_a_whole_site_from_sqlite_to_postgresql(site, server_site, tmp_path):
    site.run("import_measurements", FOLDER / "clean.csv", "--user=boss")
    site.python(
        "u = User.objects.create(username='ann'); "
        "u.user_permissions.set(Permission.objects.filter(codename='add_fitjob'))"
    )
    assert_one_result(site, submit_fit(site.serve(), QUICK_FIT), attempts=1)
    assert site.post("/api/v1/fits/1/activate/").ok
    backup = tmp_path / "all.jsonl.gz"
    site.python(UNDONE)
    site.run("backup", backup)

    assert "--replace" in server_site.run("restore", backup, check=False).stderr
    server_site.run("restore", backup, "--replace")
    assert contents(server_site.serve()) == contents(site)
    check = (
        "print(Measurement.history.count(), User.objects.get(username='ann').has_perm('mixtures.add_fitjob'))"
    )
    assert server_site.python(check) == site.python(check)
    assert server_site.post("/api/v1/imports/1/undo/").ok
    assert submit_fit(server_site, QUICK_FIT) == 2
    assert server_site.python(HISTORY) == "1"


@pytest.mark.slow
def test_a_damaged_back_up_changes_nothing_and_a_sound_one_restores(site, new_site, tmp_path):
    backup = tmp_path / "all.gz"
    damaged = tmp_path / "half.gz"
    site.python(UNDONE)
    with closing(sqlite3.connect(site.folder / "mixflux.sqlite3", isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")  # a back-up must not need this lock
        site.run("backup", backup, timeout=100)
    damaged.write_bytes(backup.read_bytes()[:200_000])
    site.run("import_measurements", FOLDER / "clean.csv")
    count = "print(Measurement.objects.filter(bundled=False).count())"
    assert "nothing was changed" in site.run("restore", damaged, "--replace", check=False).stderr
    assert site.python(count) == "8"
    (site := new_site()).run("restore", backup, "--replace")
    assert site.python(count) == "0"
    assert site.python(HISTORY) == "1"
