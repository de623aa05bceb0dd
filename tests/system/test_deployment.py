import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
import yaml

from tests.support.papers import FOLDER
from tests.support.site import ROOT, wait_for

from .test_jobs import QUICK_FIT, assert_one_result, submit_fit

pytestmark = pytest.mark.slow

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


def test_the_commands_of_the_dockerfile_and_of_compose_give_a_working_site(server_site, tmp_path):
    """No Docker engine is needed: the image's files are copied and its commands run as they are written."""
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.search(r"^USER (?!root)", dockerfile, re.MULTILINE)
    build = tmp_path / "app"
    target = tmp_path / "installed"
    build.mkdir()
    for line in re.findall(r"^COPY (.*) \S+$", dockerfile, re.MULTILINE):
        subprocess.run(["cp", "-r", *line.split(), build], cwd=ROOT, check=True)
    assert "RUN pip install --no-deps .\n" in dockerfile
    offline = ["--no-build-isolation", "--no-index", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-deps", *offline, "."], cwd=build, check=True)

    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert services.keys() == {"web", "worker", "redis", "postgres"}
    site = server_site
    site.env["PYTHONPATH"] = str(target)
    site.command = [sys.executable, target / "bin" / "mixflux"]
    site.start(*services["worker"]["command"][1:])
    site.serve(*[part.replace("0.0.0.0", "127.0.0.1") for part in services["web"]["command"][2:]])
    assert_one_result(site, submit_fit(site, QUICK_FIT), attempts=1)
    assert all(site.get(path).ok for path in ("/", "/static/mixflux/main.js", "/static/plotly/plotly.min.js"))

    health = json.loads(re.search(r"^HEALTHCHECK .*CMD (.*)", dockerfile, re.MULTILINE)[1])
    health = [sys.executable, *(part.replace("http://127.0.0.1:8000", site.url) for part in health[1:])]
    assert subprocess.run(health).returncode == 0
    site.kill(site.server)
    assert wait_for(lambda: subprocess.run(health, capture_output=True).returncode)
