"""Where a liquid mixture freezes."""

import numpy as np

from .common import GAS_CONSTANT, Values


def ideal_solubility(temperature: Values, melting_point: float, enthalpy_of_fusion: float) -> Values:
    """Mole fraction at which the pure solid appears: ln x = (ΔH/R)(1/T_m − 1/T); 1 above T_m.

    >>> print(f"{ideal_solubility(298.15, 301.15, 61700.0):.2f}")
    0.78
    """
    exponent = enthalpy_of_fusion / GAS_CONSTANT * (1 / melting_point - 1 / temperature)
    return np.exp(np.minimum(exponent, 0.0))
