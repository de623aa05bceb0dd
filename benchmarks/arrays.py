"""The library on one state, on arrays and prepared, against a Python loop of Vignes with thermo's UNIFAC."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from thermo.unifac import UNIFAC

import mixflux
from tests.support.site import Site

from .timing import ALKANES, Figure, medians

STATES, LOOPED, SINGLES, TURNS = 500_000, 3000, 100, 40
LIMITS = 1.0e-9, 1.2e-9
# Each default model of D and of S_T, with few measurements and with many.
PAIRS = [
    *(ALKANES, ("chlorobenzene", "bromobenzene"), ("methanol", "water"), ("ethanol", "hexane")),
    *(
        ("acetone", "chloroform"),
        ("ethanol", "water"),
        ("toluene", "dodecane"),
        ("sulfolane", "DMSO"),
        ("CO2", "water"),
        ("water", "2-propanol"),
    ),
]
GASES = ("methane", "CO2", "propane")  # in oil, by the equation of state
_FIRST = "import mixflux; mixflux.predict('dodecane', 'hexane', 0.5, basis='mass')"


def measure(site: Site) -> Iterator[Figure]:
    x, temperatures = np.random.default_rng(0).uniform([0, 280], [1, 340], (STATES, 2)).T.copy()
    model = UNIFAC.from_subgroups(298.15, [0.5, 0.5], [{1: 1, 2: 1, 14: 1}, {16: 1}])

    def looped(count: int, step: int) -> float:
        start, found = time.perf_counter(), []
        for x1, temperature in zip(x[:count].tolist(), temperatures[:count].tolist(), strict=True):
            here = model.to_T_xs(temperature, [x1, 1 - x1])
            slopes = here.dgammas_dxs()[0]
            factor = 1 + x1 * (slopes[0] - slopes[1]) / here.gammas()[0]
            found.append(LIMITS[0] ** (1 - x1) * LIMITS[1] ** x1 * factor)
        return (time.perf_counter() - start) / count

    def at_once(ask: Callable[..., object], fractions: np.ndarray, step: int) -> float:
        start = time.perf_counter()
        ask(fractions, temperature_K=temperatures)
        return (time.perf_counter() - start) / STATES

    def one_by_one(ask: Callable[..., object], fractions: np.ndarray, step: int) -> float:
        some = slice(step * SINGLES, (step + 1) * SINGLES)
        states = list(zip(fractions[some].tolist(), temperatures[some].tolist(), strict=True))
        start = time.perf_counter()
        for fraction, temperature in states:
            ask(fraction, temperature_K=temperature)
        return (time.perf_counter() - start) / SINGLES

    def first_answer(step: int) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", _FIRST], env=site.env, check=True)
        return time.perf_counter() - start

    yield Figure("Seconds for Python, the import and a first answer", medians(5, first_answer)[0], most=2)
    os.environ["MIXFLUX_DATA_DIR"] = str(site.folder)
    for gas in GASES:
        live = partial(mixflux.predict, gas, "decane", basis="mole", pressure_Pa=30e6)
        loop, each = medians(4, partial(looped, LOOPED), partial(at_once, live, x / 2))
        yield Figure(f"{gas} + decane at 30 MPa: a step over a state", loop / each, least=30)
    for pair in PAIRS:
        fractions, name = x / (100 if "CO2" in pair else 1), " + ".join(pair)
        ready = mixflux.prepare(*pair, "mole", (280, 340))
        predict = partial(mixflux.predict, *pair, basis="mole")
        # Short turns, so that a busy moment of the machine falls on both.
        loop, single, prepared = medians(
            TURNS,
            partial(looped, SINGLES),
            partial(one_by_one, predict, fractions),
            partial(one_by_one, ready.D, fractions),
        )
        most = 4 if pair == ALKANES else 5
        yield Figure(
            f"{name}: steps for one predict()", single / loop, f"a step is {loop * 1e6:.3g} µs", most=most
        )
        yield Figure(f"{name}: a step over a prepared call", loop / prepared, least=10)
        loop, alone, corrected, prepared_arrays = medians(
            6,
            partial(looped, LOOPED),
            partial(at_once, partial(predict, use_measurements=False), fractions),
            partial(at_once, predict, fractions),
            partial(at_once, ready.D, fractions),
        )
        yield Figure(f"{name}: a step over a state, from names", loop / alone, least=100)
        yield Figure(f"{name}: the same, corrected", loop / corrected, least=60)
        yield Figure(f"{name}: a step over a prepared state of an array", loop / prepared_arrays, least=1000)
