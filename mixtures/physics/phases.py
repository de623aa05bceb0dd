"""Where a liquid mixture freezes, and where it splits into two liquids."""

from itertools import pairwise

import numpy as np

from .activity import unifac_excess_gibbs
from .common import GAS_CONSTANT, Values
from .groups import GroupPair

# Dense at both ends, where the solubilities of water and oil lie.
_GRID = 1 / (1 + np.exp(-np.sinh(np.linspace(-3.6, 3.6, 301))))


def ideal_solubility(temperature: Values, melting_point: float, enthalpy_of_fusion: float) -> Values:
    """Mole fraction at which the pure solid appears: ln x = (ΔH/R)(1/T_m − 1/T); 1 above T_m.

    >>> print(f"{ideal_solubility(298.15, 301.15, 61700.0):.2f}")
    0.78
    """
    exponent = enthalpy_of_fusion / GAS_CONSTANT * (1 / melting_point - 1 / temperature)
    return np.exp(np.minimum(exponent, 0.0))


def miscibility_gap(temperature: float, pair: GroupPair) -> tuple[float, float] | None:
    """Mole fractions of the two liquids that coexist by UNIFAC, or None if there is one phase.

    They are the ends of the widest straight stretch of the convex hull under the Gibbs energy.
    """
    x = _GRID
    gibbs = x * np.log(x) + (1 - x) * np.log1p(-x) + unifac_excess_gibbs(x, temperature, pair)
    xs, gs = x.tolist(), gibbs.tolist()
    hull: list[int] = []
    for new in range(len(xs)):
        while len(hull) > 1:
            first, last = hull[-2:]
            if (gs[last] - gs[first]) * (xs[new] - xs[first]) <= (gs[new] - gs[first]) * (xs[last] - xs[first]):
                break
            hull.pop()
        hull.append(new)
    gaps = [(xs[low], xs[high]) for low, high in pairwise(hull) if high - low > 1]
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=None)
