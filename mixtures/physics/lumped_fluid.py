"""PC-SAFT for many components. The cost of Γ and of a phase equilibrium grows as the fourth power of their
number, so those two are worked out for a few lumps. All else is that of the whole mixture.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .common import Array
from .pc_saft import Chain, Fluid

LUMPS = 10
# Judgement: how much ln ε and the k_ij count in the likeness of two molecules, beside ln T_c.
_OF_ENERGY, _OF_INTERACTIONS = 0.3, 3.0


class LumpedFluid(Fluid):
    """Which components share a lump does not depend on the composition, so nothing jumps with that."""

    def __init__(self, chains: Sequence[Chain], interactions: Array) -> None:
        super().__init__(chains, interactions)
        self._interactions = np.triu(interactions) + np.triu(interactions).T
        self._lumps = _lumps(chains, self._interactions)
        # A cache of a method would refer back to the fluid, and keep its megabyte alive after its last use.
        self._of_lumps = lru_cache(4)(partial(_lumped, self.chains, self._interactions, self._lumps))

    def is_stable(self, temperature: float, pressure: float, x: Array) -> bool | None:
        fluid, sums = self._of_lumps(tuple(x))
        return fluid.is_stable(temperature, pressure, sums)

    def bubble_point(self, temperature: float, x: Array) -> float:
        fluid, sums = self._of_lumps(tuple(x))
        return fluid.bubble_point(temperature, sums)

    def splits_off_a_denser_phase(self, temperature: float, pressure: float, x: Array) -> bool:
        fluid, sums = self._of_lumps(tuple(x))
        return fluid.splits_off_a_denser_phase(temperature, pressure, sums)

    def _factors(self, state: Any, temperature: float, pressure: float, x: Array) -> Array:
        fluid, sums = self._of_lumps(tuple(x))
        slopes = fluid.slopes(temperature, pressure, sums)[np.ix_(self._lumps, self._lumps)]
        return np.eye(len(x) - 1) + x[:-1, None] * (slopes[:-1, :-1] - slopes[:-1, -1:])


def _lumped(
    chains: Sequence[Chain], interactions: Array, lumps: np.ndarray, x: tuple[float, ...]
) -> tuple[Fluid, Array]:
    """Each lump has the mean M, m, mσ³, mε and k_ij of its components. Then the lumps' mole fractions."""
    amounts = np.eye(lumps.max() + 1)[lumps].T * (np.array(x) + 1e-30)
    shares = amounts / amounts.sum(axis=1, keepdims=True)
    mass, m, sigma, epsilon, quadrupole = np.array([chain[:5] for chain in chains]).T
    segments = shares @ m
    sizes = segments, np.cbrt(shares @ (m * sigma**3) / segments), shares @ (m * epsilon) / segments
    means = [Chain(*row) for row in np.array([shares @ mass, *sizes, shares @ quadrupole]).T.tolist()]
    return Fluid(means, shares @ interactions @ shares.T), amounts.sum(axis=1)


def _lumps(chains: Sequence[Chain], interactions: Array) -> np.ndarray:
    """The lump of each. The first forms round the most volatile, and each next round the one farthest off."""
    _, m, _, epsilon = np.log([one[:4] for one in chains]).T
    critical = epsilon + 0.45 * m  # ln T_c, but for a constant
    traits = np.column_stack([critical, _OF_ENERGY * epsilon, _OF_INTERACTIONS * interactions / len(m) ** 0.5])
    distances = [np.linalg.norm(traits - traits[critical.argmin()], axis=1)]
    while len(distances) < LUMPS and (nearest := np.min(distances, axis=0)).any():
        distances.append(np.linalg.norm(traits - traits[nearest.argmax()], axis=1))
    return np.argmin(distances, axis=0)
