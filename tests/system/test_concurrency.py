"""Writers that meet, and a server that dies. benchmarks/load.py holds the long run."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from tests.support.queries import EXAMPLE
from tests.support.site import wait_for
from tests.support.synthetic import measurements_csv

pytestmark = pytest.mark.slow
ROWS = 15_000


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


def test_writers_that_name_the_same_new_source_at_once_all_succeed(server_site):
    site = server_site.serve("--no-worker")
    row = EXAMPLE | {"temperature_K": 300, "property": "D", "value": 2e-9}
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(
            lambda i: site.post("/api/v1/measurements/", row | {"source": f"new {i // 8}"}), range(48)
        )
        assert {answer.status_code for answer in answers} == {201}
    assert "Traceback" not in site.log
