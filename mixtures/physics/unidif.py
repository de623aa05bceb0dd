"""GC-UNIDIF and UNIDIF: Hsu, Tang and Chen, Fluid Phase Equilibria 173, 1 (2000), eqs. 15 to 21.

The reference state of each component is its infinite dilution in the other, not the pure liquid.
"""

from typing import NamedTuple

import numpy as np

from .common import Array, Values
from .groups import GroupPair, weigh


class Terms(NamedTuple):
    """The three parts of ln D, with D in m2/s."""

    reference: Values
    combinatorial: Values
    residual: Values

    def diffusion(self) -> Values:
        return np.exp(self.reference + self.combinatorial + self.residual)


def gc_unidif(
    mole_fraction_1: Values, temperature: Values, limit_1: Values, limit_2: Values, pair: GroupPair
) -> Values:
    """Returns D [m2/s] by the printed equations. `limit_1` is D of component 1 infinitely dilute in 2.

    The paper reports 3.6 %, but its printed equations miss methanol + water by 23 %.
    For molecular UNIDIF (eq. 18) pass `GroupPair.molecular`.

    >>> methanol_water = GroupPair.molecular([1.4311, 0.92], [1.432, 1.4], 53.38, 260.3)
    >>> print(f"{gc_unidif(0.5, 298.15, 1.5e-9, 2.2e-9, methanol_water):.4e}")
    7.4588e-10
    """
    return terms(mole_fraction_1, temperature, limit_1, limit_2, pair).diffusion()


def terms(
    mole_fraction_1: Values,
    temperature: Values,
    limit_1: Values,
    limit_2: Values,
    pair: GroupPair,
    residual_scale: float = 1.0,
) -> Terms:
    """Returns the parts of ln D by eqs. 16, 17 and 19. `residual_scale` multiplies the last."""
    x1 = mole_fraction_1
    x2 = 1 - mole_fraction_1
    reference = x2 * np.log(limit_1) + x1 * np.log(limit_2)
    residual = residual_scale * _residual(x1, temperature, pair)
    return Terms(reference, _combinatorial(x1, pair), residual)


def _combinatorial(x1: Values, pair: GroupPair) -> Values:
    ratio = float(pair.volumes[0] / pair.volumes[1]) ** (1 / 3)  # λ1/λ2
    x2 = 1 - x1
    mean = 1 + x1 * (ratio - 1)  # the mean λ, in units of λ2
    first = ratio - ratio / mean - np.log(mean)
    second = 1 / ratio - 1 / mean - np.log(mean / ratio)
    return -2 * (x2 * first + x1 * second)


def _residual(x1: Values, temperature: Values, pair: GroupPair) -> Values:
    if len(pair.energies) == 1:
        return 0.0 * x1
    tau = pair.boltzmann(temperature)
    weighted = tau * pair.energies

    def group_terms(surface: Array) -> Array:
        """Returns the bracket of eq. 20 for each main group."""
        total = weigh(surface, tau)
        mean_energy = weigh(surface, weighted) / total  # Σ_k Θ_km a_km
        self_share = surface / total  # Θ_kk
        return mean_energy + weigh(self_share, weighted.mT) - weigh(self_share * mean_energy, tau.mT)

    first, second = pair.areas
    mixed = group_terms(pair.surface(x1))
    return (
        (1 - x1) * ((mixed - group_terms(second)) @ first) + x1 * ((mixed - group_terms(first)) @ second)
    ) / temperature
