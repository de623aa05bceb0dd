"""The time to start, and the memory of a web process. Needs Linux's /proc."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from tests.support.site import ROOT, Site

from .latency import PAIRS
from .timing import Client, Figure, state

PAGES = ("/", "/diffusion/", "/heat-map/", "/multicomponent/", "/accuracy/", "/measurements/", "/components/")


_LIVE_OIL = "/?component_1=methane&component_2=toluene&fraction_1=0.3&basis=mole&pressure_bar=200"


def peak_megabytes(site: Site, program: bytes = b"gunicorn") -> float:
    """Of the largest process of that program."""

    def family(pid: str) -> list[str]:
        return [
            pid,
            *(
                p
                for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
                for p in family(child)
            ),
        ]

    web = [pid for pid in family(str(site.server.pid)) if program in Path(f"/proc/{pid}/cmdline").read_bytes()]
    return (
        max(int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) for pid in web)
        * 1024
        / 1e6
    )


def measure(site: Site) -> Iterator[Figure]:
    site.command = [str(ROOT / "run")]
    start = time.perf_counter()
    client = Client(site.serve(command=()).url)
    client.seconds("/")
    yield Figure("Seconds from a second ./run to the home page", time.perf_counter() - start, most=5)
    for path in (*PAGES, "/lab/soret/?example", "/lab/microchannel/?example", "/api/v1/schema/", _LIVE_OIL):
        client.seconds(path)
    for count in (10_000, 100_000):
        client.seconds("/api/v1/batch/", {"states": [state(PAIRS[i % 20], i) for i in range(count)]})
        yield Figure(
            f"Peak MB of a web process: pages, and a batch of {count:,}", peak_megabytes(site), most=200
        )
