"""One pair with 10,000 measurements."""

from collections.abc import Iterator

from tests.support.site import Site
from tests.support.synthetic import measurements_csv

from .latency import single
from .timing import Client, Figure, address, milliseconds

PAIR = ("ethanol", "octane")


def measure(site: Site) -> Iterator[Figure]:
    client = Client(site.serve().url)
    health_before, before, _ = single(client, PAIR)
    (site.folder / "rows.csv").write_text(measurements_csv(10_000, pairs=[PAIR]))
    site.run("import_measurements", "rows.csv")
    first = client.seconds(address("/api/v1/predict/", PAIR, 1))
    yield Figure("Seconds for the first answer from 10,000 rows of one pair", first, most=2)
    health, after, _ = single(client, PAIR)
    ratio = after / health / (before / health_before)
    yield Figure("Later answers over those before the import", ratio, milliseconds(after, before), most=1.25)
