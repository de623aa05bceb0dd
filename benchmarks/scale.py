"""The site with 250,000 measurements, against the same site with the bundled ones."""

from collections.abc import Iterator

from tests.support.site import Site
from tests.support.synthetic import measurements_csv

from .latency import single
from .process import peak_megabytes
from .timing import ALKANES, GROUPS, Client, Figure, medians, milliseconds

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


def _page(client: Client, path: str) -> float:
    return medians(10, lambda step: client.seconds(path))[0]


def measure(site: Site) -> Iterator[Figure]:
    client = Client(site.serve().url)
    before = {pair: single(client, pair) for pair in (ALKANES, GROUPS)}
    pages = {path: _page(client, path) for path in PATHS}
    for seed in range(5):
        (site.folder / "rows.csv").write_text(measurements_csv(50_000, seed))
        site.run("import_measurements", "rows.csv")
    for path in ("/heat-map/", "/accuracy/"):
        yield Figure(f"Seconds for {path}, first after a change", client.seconds(path))
    for pair, (health_before, point_before, _) in before.items():
        health, point, _ = single(client, pair)
        # Each against its own /healthz, since the two are minutes apart.
        ratio = point / health / (point_before / health_before)
        yield Figure(
            f"predict/ with 250,000 rows over before, {pair[0]}",
            ratio,
            milliseconds(point, point_before),
            most=1.15,
        )
    for path, earlier in pages.items():
        now = _page(client, path)
        yield Figure(
            f"The same for {path.replace('component_', '')}", now / earlier, milliseconds(now, earlier)
        )
    yield Figure("Peak MB of a web process with 250,000 rows", peak_megabytes(site), most=200)
    seconds = client.seconds("/api/v1/imports/", {"text": measurements_csv(100_000, 9), "dry_run": True})
    yield Figure(
        "Peak MB after it has also read a file of 100,000 rows", peak_megabytes(site), f"{seconds:.3g} s"
    )
