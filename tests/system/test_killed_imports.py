"""An import that is killed half-way stores nothing."""

import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from tests.support.site import wait_for
from tests.support.synthetic import measurements_csv
from tests.support.thermoml import pack, papers

pytestmark = pytest.mark.slow
ROWS = 15_000
KILLED_AT_THE_SECOND_BLOCK = """
import os
from django.core.management import call_command
from mixtures.importing import archives, service

def add_or_die(reading, record, add=service._add, kill=os.kill, pid=os.getpid()):
    if record.count:
        kill(pid, {number})
    add(reading, record)

archives.BLOCK = 6
service._add = add_or_die
call_command("import_measurements", "papers.tgz")
"""
COUNTS = "print([table.objects.count() for table in (Measurement, Measurement.history.model, Source, Import)])"


def count_measurements(site):
    return site.get("/api/v1/measurements/").json()["count"]


def is_writing(site):
    """Returns whether a transaction has written many rows and has not ended."""
    if address := site.env.get("DATABASE_URL"):
        with psycopg.connect(address) as connection:
            return connection.execute("SELECT pg_relation_size('mixtures_measurement') > 1200000").fetchone()[0]
    with closing(sqlite3.connect(site.folder / "mixflux.sqlite3", timeout=0)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return (site.folder / "mixflux.sqlite3-wal").stat().st_size > 500_000
    return False


def test_a_server_killed_in_the_middle_of_an_import_stores_none_of_its_rows(either_site):
    site = either_site.serve("--no-worker")
    before = count_measurements(site)
    with ThreadPoolExecutor() as pool:
        upload = pool.submit(site.post, "/api/v1/imports/", {"text": measurements_csv(ROWS)})
        wait_for(lambda: is_writing(site))
        site.kill(site.server)
        assert upload.exception()
    site.serve("--no-worker")
    assert count_measurements(site) == before
    assert site.post("/api/v1/imports/", {"text": measurements_csv(50)}).json()["count"] == 50


def test_a_killed_import_command_stores_nothing_and_can_be_run_again(site):
    with (site.folder / "papers.tgz").open("wb") as file:
        pack(file, papers(3))
    before = site.python(COUNTS)
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGKILL):
        code = KILLED_AT_THE_SECOND_BLOCK.format(number=number.value)
        assert site.run("shell", "-v0", "-c", code, check=False).returncode == -number
    assert site.python(COUNTS) == before
    assert "added 18 values, left out 0" in site.run("import_measurements", "papers.tgz").stdout
