"""An archive of the size of NIST's, and a table of 100,000 rows, uploaded to a running site."""

import base64
import random
import time
from collections.abc import Iterator
from functools import cache

import requests

from tests.support import thermoml
from tests.support.jobs import has_ended
from tests.support.site import TOKEN, Site, wait_for

from .process import peak_megabytes
from .timing import Figure, pair_at

PAPERS = 12_000
POINTS_PER_PAPER = 150
D_IN_EVERY = 25  # one paper in so many has values of D


def _files() -> Iterator[tuple[str, bytes]]:
    """Yields the name and the content of each file. A random abstract brings the packed size up to NIST's."""
    generator = random.Random(0)
    grid = [(i + 1) / (POINTS_PER_PAPER + 1) for i in range(POINTS_PER_PAPER)]

    @cache
    def templates(pair: tuple[str, str], with_d: bool) -> dict[str, bytes]:
        """Returns a paper as XML and as JSON, with placeholders for its temperature, abstract and DOI."""
        fixed = {"Temperature, K": 999.999}
        sets = [thermoml.data_set([(x, 800) for x in grid], thermoml.DENSITY, fixed=fixed)]
        sets += [thermoml.data_set([(x, 2e-9) for x in grid[::8]], fixed=fixed)] * with_d
        paper = thermoml.report(pair, *sets) | {
            "Citation": {"eType": "journal", "sAbstract": "ABSTRACT", "sDOI": "10.0000/NUMBER"}
        }
        return {"xml": thermoml.as_xml(paper), "json": thermoml.as_json(paper)}

    for number in range(PAPERS):
        abstract = base64.b64encode(generator.randbytes(5900))
        for suffix, text in templates(pair_at(number // D_IN_EVERY), number % D_IN_EVERY == 0).items():
            text = text.replace(b"999.999", b"%.3f" % (290 + number / 1000))
            text = text.replace(b"NUMBER", b"%d" % number, 1)
            yield f"{number}.{suffix}", text.replace(b"ABSTRACT", abstract, 1)


def measure(site: Site) -> Iterator[Figure]:
    """Yields the time and the memory that the imports of the archive and of the table take."""
    path = site.folder / "archive.tgz"
    session = requests.Session()
    session.headers["Authorization"] = f"Token {TOKEN}"
    with path.open("wb") as file:
        thermoml.pack(file, _files())
    yield Figure(f"MB of an archive of {2 * PAPERS:,} files", path.stat().st_size / 1e6)
    imports = site.serve().url + "/api/v1/imports/"
    start = time.perf_counter()
    with path.open("rb") as file:
        address = session.post(imports, {"properties": "D"}, files={"file": file}).headers["Location"]
    wait_for(lambda: has_ended(session.get(address).json()["job"]), 1800)
    yield Figure("Seconds to upload and import it", time.perf_counter() - start)
    yield Figure(
        "Values of D imported", session.get(address).json()["count"], at_least=PAPERS // D_IN_EVERY * 19
    )
    yield Figure("Peak MB of the worker", peak_megabytes(site, b"celery"))
    rows = (f"{','.join(pair_at(i))},{280 + i / 5000},0.5,2e-9" for i in range(100_000))
    table = "\n".join(["component 1,component 2,T (K),mass fraction,D (m2/s)", *rows])
    session.post(imports, files={"file": table.encode()}).raise_for_status()
    yield Figure(
        "Peak MB of a web process, after that and a table of 100,000 rows", peak_megabytes(site), at_most=200
    )
