"""The forms of the correlations for a cut of an oil, which is known by its molar mass and specific gravity."""

import numpy as np

from .common import Array, Values

STANDARD_TEMPERATURE = 288.71  # K: 60 °F, at which a specific gravity is stated
DENSITY_OF_WATER = 999.0  # kg/m3 at 60 °F
AT_40 = 313.15  # K: 40 °C, at which an oil's viscosity is usually stated
TWU_TEMPERATURES = np.array([310.93, 372.04])  # K: 100 and 210 °F
_HOT_LIMIT = 3e-5  # Pa s. Judgement: μ∞, which a liquid's viscosity would fall to if it were ever hotter


def terms(molar_mass: Values, excess_gravity: Values) -> Array:
    """Returns the terms that each correlation is linear in, along the last axis.

    The molar mass is in kg/mol. `excess_gravity` is the specific gravity less that of an n-alkane of that mass.

    >>> terms(0.2, 0.1)
    array([1. , 0. , 0. , 0.1, 0. ])
    """
    size = np.log(molar_mass / 0.2)
    return np.stack(np.broadcast_arrays(1.0, size, size**2, excess_gravity, excess_gravity * size), axis=-1)


def log_viscosity_ratio(viscosity: Values) -> Values:
    """Returns ln(μ/μ∞), which falls as a power of the temperature, much as in Walther's equation."""
    return np.log(viscosity / _HOT_LIMIT)


def log_temperature_ratio(temperature: Values, start: Values) -> Values:
    """Returns ln(start/T). From `start` [K] on, ln ln(μ/μ∞) changes in proportion to it."""
    return np.log(start / temperature)


def viscosity_at(viscosity: Values, start: float, temperature: Values, power: Values) -> Values:
    """Returns the viscosity [Pa s] at `temperature` of a liquid that has `viscosity` at `start` [K].

    >>> print(f"{viscosity_at(1e-3, 300.0, 330.0, 1.0):.2e}")
    7.27e-04
    """
    return _HOT_LIMIT * np.exp(
        log_viscosity_ratio(viscosity) * np.exp(power * log_temperature_ratio(temperature, start))
    )


def twu(boiling_point: float, gravity: float) -> Array:
    """Returns the kinematic viscosity [m2/s] of a petroleum fraction at each of `TWU_TEMPERATURES`.

    Twu, Ind. Eng. Chem. Process Des. Dev. 24, 1287 (1985). It perturbs the n-alkane of the same boiling point.
    """
    rankine = 1.8 * boiling_point
    series = np.polyval([-0.284376e-10, 0.779681e-7, 0.191017e-3, 0.533272], rankine)
    a = 1 - series - 0.959468e28 / rankine**13
    excess = gravity - (0.843593 - 0.128624 * a - 3.36159 * a**3 - 13749.5 * a**12)
    at_210 = np.exp(4.73227 - 27.0975 * a + 49.4491 * a**2 - 50.4706 * a**4) - 1.5
    alkane_viscosities = np.array([np.exp(0.801621) * at_210**1.37179, at_210])
    offset = 450 / rankine
    slopes = abs(1.99873 - 56.7394 / rankine**0.5) * np.array([1.33932, 1.0])
    f = slopes * excess - 21.1141 * excess**2 / rankine**0.5
    return 1e-6 * ((alkane_viscosities + offset) ** (((1 + 2 * f) / (1 - 2 * f)) ** 2) - offset)
