"""Self-diffusion of a pure liquid [m2/s]."""

import numpy as np

from .common import Values

WATER_RANGE = (273.15, 373.15)  # K


def holz2000(temperature: Values) -> Values:
    """D = 1.635e-8 (T/215.05 − 1)^2.063, for water from 0 to 100 °C; typical error 1 %.

    Holz, Heil and Sacco, Phys. Chem. Chem. Phys. 2, 4740 (2000), doi 10.1039/b005319h.

    >>> print(f"{holz2000(298.15):.2e}")
    2.30e-09
    """
    return 1.635e-8 * (np.maximum(temperature / 215.05 - 1, 0.0)) ** 2.063


def stokes_einstein(
    temperature: Values,
    viscosity: Values,
    molar_volume: Values,
    offset: float,
    size_power: float,
    viscosity_power: float,
) -> Values:
    """D μ/T = 1e-15 N/K × exp(offset) (V/100 cm³/mol)^size_power (μ/mPa s)^viscosity_power.

    A sphere would have the powers −⅓ and 0. Mixflux fits all three, with V at 298.15 K.

    >>> print(f"{stokes_einstein(300.0, 1e-3, 1e-4, 1.5, -1 / 3, 0.0):.2e}")
    1.34e-09
    """
    shape = (molar_volume * 1e4) ** size_power * (viscosity * 1e3) ** viscosity_power
    return 1e-15 * np.exp(offset) * shape * temperature / viscosity
