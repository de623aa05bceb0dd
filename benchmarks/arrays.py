"""The library on arrays, against a Python loop of Vignes with thermo's UNIFAC."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np
from thermo.unifac import UNIFAC

import mixflux
from tests.support.site import Site

from .timing import Figure, medians

STATES, LOOPED = 500_000, 3000
LIMITS = 1.0e-9, 1.2e-9
# One for each default model of D, and of S_T.
PAIRS = [
    *(("dodecane", "hexane"), ("chlorobenzene", "bromobenzene"), ("methanol", "water"), ("ethanol", "hexane")),
    *(
        ("acetone", "chloroform"),
        ("ethanol", "water"),
        ("toluene", "dodecane"),
        ("sulfolane", "DMSO"),
        ("CO2", "water"),
    ),
]
_FIRST = "import mixflux; mixflux.predict('dodecane', 'hexane', 0.5, basis='mass')"


def measure(site: Site) -> Iterator[Figure]:
    x, temperatures = np.random.default_rng(0).uniform([0, 280], [1, 340], (STATES, 2)).T.copy()
    model = UNIFAC.from_subgroups(298.15, [0.5, 0.5], [{1: 1, 2: 1, 14: 1}, {16: 1}])

    def looped(step: int) -> float:
        start, found = time.perf_counter(), []
        for x1, temperature in zip(x[:LOOPED].tolist(), temperatures.tolist(), strict=False):
            here = model.to_T_xs(temperature, [x1, 1 - x1])
            slopes = here.dgammas_dxs()[0]
            factor = 1 + x1 * (slopes[0] - slopes[1]) / here.gammas()[0]
            found.append(LIMITS[0] ** (1 - x1) * LIMITS[1] ** x1 * factor)
        return (time.perf_counter() - start) / LOOPED

    def ours(pair: tuple[str, str], measured: bool) -> float:
        start = time.perf_counter()
        mixflux.predict(
            *pair, x / (100 if "CO2" in pair else 1), "mole", temperatures, use_measurements=measured
        )
        return (time.perf_counter() - start) / STATES

    def first_answer(step: int) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", _FIRST], env=site.env, check=True)
        return time.perf_counter() - start

    yield Figure("Seconds for Python, the import and a first answer", medians(5, first_answer)[0], most=2)
    os.environ["MIXFLUX_DATA_DIR"] = str(site.folder)
    for pair in PAIRS:
        loop, alone, corrected = medians(
            4, looped, lambda _, p=pair: ours(p, False), lambda _, p=pair: ours(p, True)
        )
        name = mixflux.predict(*pair, 0.01, "mole").D.model
        detail = f"{name}; {loop * 1e6:.3g} / {alone * 1e6:.3g} µs; {loop / corrected:.0f} with measurements"
        yield Figure(f"thermo loop over the library, {' + '.join(pair)}", loop / alone, detail, least=100)
