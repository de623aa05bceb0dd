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

from .latency import PAIRS
from .timing import Client, Figure, address, state

CLIENTS, SECONDS, IMPORTED = 32, 60, 30_000
WRITERS = 4


def _client(site: Site, number: int, end: float) -> Counter[int]:
    client, statuses, step = Client(site.url), Counter[int](), number * 100_000
    while time.monotonic() < end:
        step += 1
        pair, body = PAIRS[step % 20], None
        if number < WRITERS and step % 5 == 0:
            path = "/api/v1/measurements/"
            body = orjson.dumps(state(pair, step) | {"property": "mu", "value": 1e-3, "source": "load"})
        elif step % 10 == 1:
            path = "/api/v1/measurements/?property=D"
        else:
            path = address("/" if step % 10 == 2 else "/api/v1/predict/", pair, step)
        statuses[client.send(path, body)[0]] += 1
    return statuses


def _run(site: Site, name: str) -> Iterator[Figure]:
    def count() -> int:
        return site.get("/api/v1/measurements/").json()["count"]

    site.serve()
    before, end = count(), time.monotonic() + SECONDS
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(_client, site, number, end) for number in range(CLIENTS)]
        fit = site.post("/api/v1/fits/", {"model": "unidif", "component_1": "methanol", "component_2": "water"})
        imported = site.post("/api/v1/imports/", {"text": measurements_csv(IMPORTED)})
    statuses = sum((client.result() for client in clients), Counter([fit.status_code, imported.status_code]))
    job = f"/api/v1/fits/{fit.json()['id']}/"
    wait_for(lambda: site.get(job).json()["finished"], 600)
    lost = before + IMPORTED + statuses[201] - 1 - count() + (site.get(job).json()["status"] != "succeeded")
    failed = sum(n for status, n in statuses.items() if status >= 400) + site.log.count("locked")
    if failed:
        print(site.log, file=sys.stderr)
    yield Figure(f"Failed requests and lock errors under load, {name}", failed, str(dict(statuses)), most=0)
    yield Figure(f"Rows or fits lost under load, {name}", abs(lost), most=0)


def measure(site: Site) -> Iterator[Figure]:
    yield from _run(site, "SQLite")
    site.close()
    with closing(services.Postgres()) as postgres, closing(services.Redis()) as redis:
        other = Site(site.folder / "other", DATABASE_URL=postgres.new_database(), REDIS_URL=redis.url)
        with closing(other):
            other.add_admin()
            yield from _run(other, "PostgreSQL")
