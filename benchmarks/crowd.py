"""Light requests beside eight of the heaviest that are allowed, under gunicorn and under waitress."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from urllib.parse import urlencode

import orjson

from tests.support.site import Site

from .timing import METHANOL_AND_WATER, Client, Figure, address, pair_at, state

# So that each request can come from a client of its own, which is the harder case.
_BEHIND_A_PROXY = {"MIXFLUX_PROXIES": "1"}


def _heaviest_requests(variant: int) -> list[tuple[str, bytes | None]]:
    """Returns an address and a body for each kind of work, near its limit. Variants share no cached work."""
    pressure = {"pressure_Pa": 1e7 + variant * 1e5}
    grid = {"component_1": "ethane", "component_2": "eicosane", "basis": "mass", **pressure}
    batches = (
        [state(pair_at(step), step) for step in range(100_000)],
        [state((f"cut:M={150 + step},SG=0.8{variant}", "toluene"), step) for step in range(480)],
        [state(("ethane", f"C{10 + step % 10}"), step) | pressure for step in range(11_000)],
    )
    return [
        (f"/api/v1/grid/?{urlencode(grid | {'points': 101, 'temperature_points': 101})}", None),
        *(("/api/v1/batch/", orjson.dumps({"states": states})) for states in batches),
    ]


def _status_of(site: Site, number: int, path: str, body: bytes | None) -> int:
    """Returns the status of a request from the client of that number, after reading its whole answer."""
    client = Client(site.url)
    headers = {"Content-Type": "application/json", "X-Forwarded-For": f"127.0.1.{number}"}
    client.connection.request("POST" if body else "GET", path, body, headers)
    response = client.connection.getresponse()
    while response.read(2**20):
        pass
    return response.status


def _measure_under(site: Site, server: str) -> Iterator[Figure]:
    """Yields the longest wait of a light request, and the number of heavy ones that failed."""
    site.env |= _BEHIND_A_PROXY | {"MIXFLUX_SERVER": server}
    site.serve("--no-worker")
    requests = _heaviest_requests(1) + _heaviest_requests(2)
    waits = []
    start = time.monotonic()
    with ThreadPoolExecutor(len(requests)) as pool:
        heavy = [pool.submit(_status_of, site, number, *request) for number, request in enumerate(requests)]
        for step in count():
            waits += [
                Client(site.url).seconds(path)
                for path in ("/healthz", address("/api/v1/predict/", METHANOL_AND_WATER, step))
            ]
            if all(request.done() for request in heavy):
                break
            time.sleep(0.2)
    statuses = [request.result() for request in heavy]
    detail = f"of {len(waits)}, in {time.monotonic() - start:.0f} s"
    yield Figure(f"Seconds for the slowest light request in a crowd, {server}", max(waits), detail, at_most=3)
    yield Figure(f"Heavy requests without an answer, {server}", len(heavy) - statuses.count(200), at_most=0)
    site.close()


def measure(site: Site) -> Iterator[Figure]:
    for server in ("gunicorn", "waitress"):
        yield from _measure_under(site, server)
