"""An archive of the size of NIST's, and a table of 100,000 rows, uploaded to a running site."""

import base64
import random
import time
from collections.abc import Iterator
from functools import cache

import requests

from tests.support import thermoml
from tests.support.site import TOKEN, Site, wait_for

from .latency import PAIRS
from .process import peak_megabytes
from .timing import Figure

PAPERS, POINTS, WITH_D = 12_000, 150, 25


def _files() -> Iterator[tuple[str, bytes]]:
    """Every paper has densities, and one in 25 has D. A random abstract brings the packed size up to NIST's."""
    chance = random.Random(0)
    grid = [(i + 1) / (POINTS + 1) for i in range(POINTS)]

    @cache
    def forms(pair: tuple[str, str], with_d: bool) -> dict[str, bytes]:
        fixed = {"Temperature, K": 999.999}
        sets = [thermoml.data_set([(x, 800) for x in grid], thermoml.DENSITY, fixed=fixed)]
        sets += [thermoml.data_set([(x, 2e-9) for x in grid[::8]], fixed=fixed)] * with_d
        paper = thermoml.report(pair, *sets) | {
            "Citation": {"eType": "journal", "sAbstract": "ABSTRACT", "sDOI": "10.0000/NUMBER"}
        }
        return {"xml": thermoml.as_xml(paper), "json": thermoml.as_json(paper)}

    for number in range(PAPERS):
        abstract = base64.b64encode(chance.randbytes(5900))
        for suffix, text in forms(PAIRS[number // WITH_D % len(PAIRS)], number % WITH_D == 0).items():
            text = text.replace(b"999.999", b"%.3f" % (290 + number / 1000)).replace(
                b"NUMBER", b"%d" % number, 1
            )
            yield f"{number}.{suffix}", text.replace(b"ABSTRACT", abstract, 1)


def measure(site: Site) -> Iterator[Figure]:
    path, web = site.folder / "archive.tgz", requests.Session()
    web.headers["Authorization"] = f"Token {TOKEN}"
    with path.open("wb") as file:
        thermoml.pack(file, _files())
    yield Figure(f"MB of an archive of {2 * PAPERS:,} files", path.stat().st_size / 1e6)
    imports, start = site.serve().url + "/api/v1/imports/", time.perf_counter()
    with path.open("rb") as file:
        address = web.post(imports, {"properties": "D"}, files={"file": file}).headers["Location"]
    done = wait_for(
        lambda: (found := web.get(address).json())["job"]["status"] not in {"queued", "running"} and found, 1800
    )
    yield Figure("Seconds to upload and import it", time.perf_counter() - start)
    yield Figure("Values of D imported", done["count"], least=PAPERS // WITH_D * 19)
    yield Figure("Peak MB of the worker", peak_megabytes(site, b"celery"))
    rows = (f"{','.join(PAIRS[i % 20])},{280 + i / 5000},0.5,2e-9" for i in range(100_000))
    table = "\n".join(["component 1,component 2,T (K),mass fraction,D (m2/s)", *rows])
    web.post(imports, files={"file": table.encode()}).raise_for_status()
    yield Figure(
        "Peak MB of a web process, after that and a table of 100,000 rows", peak_megabytes(site), most=200
    )
