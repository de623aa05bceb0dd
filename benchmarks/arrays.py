"""GC-UNIDIF on arrays, against a Python loop of Vignes with thermo's UNIFAC."""

import time
from collections.abc import Iterator

import numpy as np
from thermo.unifac import UNIFAC

from mixtures.physics.groups import GroupPair
from mixtures.physics.unidif import gc_unidif
from tests.support.site import Site

from .timing import Figure, medians

STATES, LOOPED = 1_000_000, 3000
LIMITS = 1.0e-9, 1.2e-9
# Ethanol + water, in CH2, OH and H2O. The energies are arbitrary, since they do not change the cost.
PAIR = GroupPair(np.array([2.58, 0.92]), np.array([[1.39, 1.2, 0], [0, 0, 1.4]]), 100 * (1 - np.eye(3)))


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

    def ours(temperature: object) -> float:
        start = time.perf_counter()
        gc_unidif(x, temperature, *LIMITS, PAIR)
        return (time.perf_counter() - start) / STATES

    loop, *times = medians(5, looped, lambda step: ours(298.15), lambda step: ours(temperatures))
    for name, each in zip(("one temperature", "each state its own T"), times, strict=True):
        yield Figure(
            f"thermo loop over GC-UNIDIF arrays, {name}",
            loop / each,
            f"{loop * 1e6:.3g} / {each * 1e6:.3g} µs",
            least=50,
        )
