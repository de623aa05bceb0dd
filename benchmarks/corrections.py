"""One pair with 10,000 measurements."""

from collections.abc import Iterator

from tests.support.site import Site
from tests.support.synthetic import measurements_csv

from .latency import latency_of
from .timing import Client, Figure, address, as_milliseconds

PAIR = ("ethanol", "octane")


def measure(site: Site) -> Iterator[Figure]:
    """Yields the time of the first answer after the import, and how much slower the later ones are."""
    client = Client(site.serve().url)
    before = latency_of(client, PAIR)
    (site.folder / "rows.csv").write_text(measurements_csv(10_000, pairs=[PAIR]))
    site.run("import_measurements", "rows.csv")
    first = client.seconds(address("/api/v1/predict/", PAIR, 1))
    yield Figure("Seconds for the first answer from 10,000 rows of one pair", first, at_most=2)
    after = latency_of(client, PAIR)
    ratio = after.point_over_health / before.point_over_health
    yield Figure(
        "Later answers over those before the import",
        ratio,
        as_milliseconds(after.point, before.point),
        at_most=1.25,
    )
