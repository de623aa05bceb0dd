"""Inputs that several tools ask for, and the noise of their examples."""

import numpy as np

from mixtures.physics.common import Array
from mixtures.quantities import QUANTITIES

from ..tool import Number, Series

MILLIMETRES = ("mm", 1e-3)
MICROMETRES = ("µm", 1e-6)


def property_number(quantity: str, name: str, label: str, shown: tuple[str, float] | None = None) -> Number:
    """Returns a number to ask for, with the unit and the plausible range of a stored property."""
    stored = QUANTITIES[quantity]
    return Number(name, label, stored.unit, stored.lowest, stored.highest, shown=shown)


D = property_number("D", "D", "Diffusion coefficient", ("10⁻⁹ m²/s", 1e-9)).optional()
D_T = property_number("D_T", "D_T", "Thermodiffusion coefficient", ("10⁻¹² m²/(s K)", 1e-12)).optional()
ALPHA = Number("alpha", "Thermal expansivity α", "1/K", 1e-6, 2e-2, shown=("10⁻³/K", 1e-3))
VISCOSITY = property_number("mu", "viscosity", "Viscosity", ("mPa s", 1e-3))
GAP = Number("gap_m", "Gap of the column", "m", 1e-5, 0.02, shown=MILLIMETRES)
TUBE_LENGTH = Number("tube_length_m", "Length of one tube", "m", 1e-4, 2, shown=MILLIMETRES)

TIME = Series(Number("time_s", "Time since the start", "s", 0, 1e9), "time (s)", "(?:elapsed )?time|t")
HEIGHT = Series(Number("height_m", "Height, upwards", "m", -10, 10), "height (m)", "height|z|h")
DENSITY = Series(property_number("rho", "density", "Density"), "density (kg/m3)", "density|rho|ρ")
INDEX = Series(
    Number("refractive_index", "Refractive index", "1", 1, 2.5),
    "refractive index",
    "refractive index|n ?d|n|ri",
)


def noisy(exact: Array, scatter: float, decimals: int, seed: int = 0) -> list[float]:
    """Returns an example's readings: the exact values with normal noise, rounded as an instrument would."""
    # RandomState's stream is frozen, so an example stays the same in every release of NumPy.
    return (exact + np.random.RandomState(seed).normal(0, scatter, len(exact))).round(decimals).tolist()
