"""A site as large as NIST's archive, and one with 250,000 coefficients against one with the bundled ones."""

import math
import shutil
import time
from collections.abc import Iterator

from tests.support.site import Site
from tests.support.synthetic import measurements_csv

from .latency import latency_of
from .process import peak_megabytes
from .timing import ALKANES, METHANOL_AND_WATER, Client, Figure, as_milliseconds, median_seconds

PATHS = (
    "/",
    "/diffusion/",
    "/heat-map/",
    "/measurements/",
    "/measurements/?component_1=dodecane&component_2=hexane&property=D",
    "/api/v1/measurements/?temperature_min_K=300&page=2",
    "/components/8/",
    "/accuracy/",
)
# Seconds after a write, for the pages that draw on many pairs.
TARGETS = {"/heat-map/": 2.0, "/thermophobicity/": 2.0, "/accuracy/": 2.0}


def _page_seconds(client: Client, path: str) -> float:
    return median_seconds(10, lambda step: client.seconds(path))[0]


def _after_a_write(site: Site, rows: str, targets: dict[str, float]) -> Iterator[Figure]:
    """Yields the time of each page after a write, and the worker's time to renew the accuracy scores."""
    client = Client(site.url)
    for path, max_seconds in targets.items():
        site.python("Revision.advance()")
        yield Figure(f"Seconds for {path} after a write, {rows}", client.seconds(path), at_most=max_seconds)
    start = time.perf_counter()
    _wait_for_scores(site)
    yield Figure(f"Seconds for the worker to renew the scores, {rows}", time.perf_counter() - start)


def _like_the_archive(site: Site) -> Iterator[Figure]:
    """Yields the times after a write with rows like NIST's: a few thousand of D among 200,000 others."""
    try:
        _import_table(site, measurements_csv(3000, sizes={"D": 2e-9}))
        for seed in range(4):
            _import_table(site, measurements_csv(50_000, seed, sizes={"mu": 1e-3, "rho": 750}))
        # No scores are stored yet, which is the accuracy page's slowest case.
        yield from _after_a_write(site.serve(), "as NIST's", TARGETS)
    finally:
        site.close()


def _wait_for_scores(site: Site) -> None:
    while 'id="renewal"' in site.get("/accuracy/").text:
        time.sleep(1)


def _import_table(site: Site, text: str) -> None:
    (site.folder / "rows.csv").write_text(text)
    site.run("import_measurements", "rows.csv")


def measure(site: Site) -> Iterator[Figure]:
    """Yields the times and the memory of both large sites."""
    yield from _like_the_archive(Site(shutil.copytree(site.folder, site.folder.with_name("like-the-archive"))))
    client = Client(site.serve().url)
    _wait_for_scores(site)
    latencies_before = {pair: latency_of(client, pair) for pair in (ALKANES, METHANOL_AND_WATER)}
    pages_before = {path: _page_seconds(client, path) for path in PATHS}
    for seed in range(5):
        _import_table(site, measurements_csv(50_000, seed))
    # Nearly all of these are of n-alkanes, a thousand times what is published, and the heat map reads them all.
    yield from _after_a_write(site, "250,000 rows", TARGETS | {"/heat-map/": math.inf})
    for pair, before in latencies_before.items():
        after = latency_of(client, pair)
        ratio = after.point_over_health / before.point_over_health
        yield Figure(
            f"predict/ with 250,000 rows over before, {pair[0]}",
            ratio,
            as_milliseconds(after.point, before.point),
            at_most=1.15,
        )
    for path, earlier in pages_before.items():
        now = _page_seconds(client, path)
        yield Figure(
            f"The same for {path.replace('component_', '')}", now / earlier, as_milliseconds(now, earlier)
        )
    yield Figure("Peak MB of a web process with 250,000 rows", peak_megabytes(site), at_most=200)
    seconds = client.seconds("/api/v1/imports/", {"text": measurements_csv(100_000, 9), "dry_run": True})
    yield Figure(
        "Peak MB after it has also read a file of 100,000 rows", peak_megabytes(site), f"{seconds:.3g} s"
    )
