"""Viscosity, density and expansivity of a mixture from those of the pure liquids.

Each rule is the ideal one times an excess term that grows with the contrast between the liquids.
The constants of the excess terms are arguments: `manage.py calibrate` fits them for n-alkanes.
"""

import numpy as np

from .common import Values


def excess_log_viscosity(
    x1: Values, x2: Values, viscosity_1: Values, viscosity_2: Values, excess: float, skew: float
) -> Values:
    """Returns x1 x2 L² [excess + skew L (x2 − x1)], L = ln(μ1/μ2): what a pair adds to Σ x_i ln μ_i."""
    contrast = np.log(viscosity_1 / viscosity_2)
    return x1 * x2 * contrast**2 * (excess + skew * contrast * (x2 - x1))


def by_volume(volume_fraction_1: Values, value_1: Values, value_2: Values, excess: float = 0.0) -> Values:
    """y = (φ1 y1 + φ2 y2) exp(excess φ1 φ2 ln²(y1/y2)), for density and thermal expansivity.

    With `excess` zero this is exact for a mixture whose volumes add.

    >>> float(by_volume(0.5, 745.0, 655.0))
    700.0
    """
    phi1 = volume_fraction_1
    phi2 = 1 - volume_fraction_1
    contrast = np.log(value_1 / value_2)
    return (phi1 * value_1 + phi2 * value_2) * np.exp(excess * phi1 * phi2 * contrast**2)
