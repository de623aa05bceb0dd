"""Fuels and oils of many components, in the library."""

import os
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import mixflux
from tests.support.fluids import fuel, live_oil
from tests.support.site import Site

from .timing import Figure, medians

PAIRS = 50


def _seconds(ask: Callable[..., object], step: int) -> float:
    """Each step is another state, so that no cache of answers could help."""
    start = time.perf_counter()
    ask(temperature_K=330 + time.perf_counter() % 10)
    return time.perf_counter() - start


def _of_a_pair(step: int) -> float:
    ask = partial(mixflux.predict, "toluene", "dodecane", 0.4, "mass")
    return sum(_seconds(ask, step) for _ in range(PAIRS)) / PAIRS


def _bytes(ask: Callable[..., object]) -> int:
    tracemalloc.start()
    _seconds(ask, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(site: Site) -> Iterator[Figure]:
    os.environ["MIXFLUX_DATA_DIR"] = str(site.folder)
    _of_a_pair(0)
    for name, fluid, pressure in (("A fuel", fuel, 101325), ("A live oil", live_oil, 30e6)):
        ask = {n: partial(mixflux.blend, *fluid(n), "mole", pressure_Pa=pressure) for n in (50, 60, 100)}
        yield Figure(f"{name} of 60 components: seconds for the first answer", _seconds(ask[60], 0), most=10)
        pair, half, usual, most = medians(7, _of_a_pair, *(partial(_seconds, one) for one in ask.values()))
        yield Figure(
            f"{name} of 60: a later one over a pair's", usual / pair, f"{usual * 1e3:.3g} ms", most=300
        )
        yield Figure(f"{name}: the time for 100 components over that for 50", most / half, most=4)
        yield Figure(f"{name}: the same of the memory", _bytes(ask[100]) / _bytes(ask[50]), most=4)
