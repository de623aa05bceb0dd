"""32 clients for a minute, while an import and a fit run, on SQLite and on PostgreSQL."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import orjson

from tests.support import services
from tests.support.site import Site, wait_for
from tests.support.synthetic import measurements_csv

from .timing import Client, Figure, address, pair_at, state

CLIENTS = 32
WRITERS = 4  # of the clients
SECONDS = 60
IMPORTED_ROWS = 30_000


def _keep_asking(site: Site, number: int, end: float) -> Counter[int]:
    """Sends a mix of requests until the time `end`, and returns how often each status came back."""
    client = Client(site.url)
    statuses = Counter[int]()
    step = number * 100_000
    while time.monotonic() < end:
        step += 1
        pair = pair_at(step)
        body = None
        if number < WRITERS and step % 5 == 0:
            path = "/api/v1/measurements/"
            body = orjson.dumps(state(pair, step) | {"property": "mu", "value": 1e-3, "source": "load"})
        elif step % 10 == 1:
            path = "/api/v1/measurements/?property=D"
        else:
            path = address("/" if step % 10 == 2 else "/api/v1/predict/", pair, step)
        statuses[client.send(path, body).status] += 1
    return statuses


def _measure_on(site: Site, name: str) -> Iterator[Figure]:
    """Yields the numbers of failed requests and of lost rows or fits. `name` is that of the database."""

    def count_rows() -> int:
        return site.get("/api/v1/measurements/").json()["count"]

    site.serve()
    rows_before = count_rows()
    end = time.monotonic() + SECONDS
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(_keep_asking, site, number, end) for number in range(CLIENTS)]
        fit = site.post("/api/v1/fits/", {"model": "unidif", "component_1": "methanol", "component_2": "water"})
        imported = site.post("/api/v1/imports/", {"text": measurements_csv(IMPORTED_ROWS)})
    statuses = sum((client.result() for client in clients), Counter([fit.status_code, imported.status_code]))
    job = f"/api/v1/fits/{fit.json()['id']}/"
    wait_for(lambda: site.get(job).json()["finished"], 600)
    single_rows = statuses[201] - 1  # the import answers 201 too
    lost_rows = abs(rows_before + IMPORTED_ROWS + single_rows - count_rows())
    lost_fits = site.get(job).json()["status"] != "succeeded"
    failed = sum(n for status, n in statuses.items() if status >= 400) + site.log.count("locked")
    if failed:
        print(site.log, file=sys.stderr)
    yield Figure(f"Failed requests and lock errors under load, {name}", failed, str(dict(statuses)), at_most=0)
    yield Figure(f"Rows or fits lost under load, {name}", lost_rows + lost_fits, at_most=0)


def measure(site: Site) -> Iterator[Figure]:
    """Yields the failures and the losses under load, first on SQLite and then on PostgreSQL."""
    yield from _measure_on(site, "SQLite")
    site.close()
    with closing(services.Postgres()) as postgres, closing(services.Redis()) as redis:
        on_postgres = Site(site.folder / "other", DATABASE_URL=postgres.new_database(), REDIS_URL=redis.url)
        with closing(on_postgres):
            on_postgres.add_admin()
            yield from _measure_on(on_postgres, "PostgreSQL")
