"""The time to start, and the memory of a web process. Needs Linux's /proc."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from tests.support.site import ROOT, Site

from .timing import Client, Figure, batch_of

PAGES = ("/", "/diffusion/", "/heat-map/", "/multicomponent/", "/accuracy/", "/measurements/", "/components/")
_LIVE_OIL = "/?component_1=methane&component_2=toluene&fraction_1=0.3&basis=mole&pressure_bar=200"


def _with_descendants(pid: int) -> Iterator[Path]:
    """Yields the folder in /proc of a process and of each of its descendants."""
    yield Path(f"/proc/{pid}")
    for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
        yield from _with_descendants(int(child))


def peak_megabytes(site: Site, program: bytes = b"gunicorn") -> float:
    """Returns the peak resident memory [MB] of the site's largest process of that program."""
    peak_kibibytes = max(
        int(re.findall(r"VmHWM:\s*(\d+)", (process / "status").read_text())[0])
        for process in _with_descendants(site.server.pid)
        if program in (process / "cmdline").read_bytes()
    )
    return peak_kibibytes * 1024 / 1e6


def measure(site: Site) -> Iterator[Figure]:
    """Yields the time from `./run` to the home page, and a web process's peak memory after batches."""
    site.command = [str(ROOT / "run")]
    start = time.perf_counter()
    client = Client(site.serve(command=()).url)
    client.seconds("/")
    yield Figure("Seconds from a second ./run to the home page", time.perf_counter() - start, at_most=5)
    for path in (*PAGES, "/lab/soret/?example", "/lab/microchannel/?example", "/api/v1/schema/", _LIVE_OIL):
        client.seconds(path)
    for count in (10_000, 100_000):
        client.seconds("/api/v1/batch/", batch_of(count))
        yield Figure(
            f"Peak MB of a web process: pages, and a batch of {count:,}", peak_megabytes(site), at_most=200
        )
