"""The thermogravitational column and the Soret cell, at steady state and on the way there."""

import math

import numpy as np
from scipy.special import expit, exprel

from .common import GRAVITY, Values

RELAXATION_TIMES = 5  # to call a run steady


def column_constant(gap: Values, expansivity: Values, kinematic_viscosity: Values) -> Values:
    """K = g L_x⁴ α / (504 ν) [m3/(s K)], so that D'_T = −K ∂w/∂z with z upwards.

    Blanco et al., J. Chem. Phys. 132, 114506 (2010), eqs. 2 to 6.
    """
    return GRAVITY * gap**4 * expansivity / (504 * kinematic_viscosity)


def column_thermodiffusion(
    density_gradient: Values, gap: Values, mass_fraction: Values, alpha: Values, beta: Values, viscosity: Values
) -> Values:
    """D_T = −g L_x⁴ α (∂ρ/∂z) / (504 w (1 − w) β μ) [m2/(s K)].

    Srinivasan et al., Philos. Mag. 91, 4332 (2011), eq. 5. α [1/K] is the thermal expansivity, and β the
    mass expansivity (∂ρ/∂w)/ρ.

    >>> print(f"{column_thermodiffusion(-33.93, 1e-3, 0.5, 8.95e-4, 0.257, 1.523e-3):.2e}")
    6.04e-12
    """
    # The density cancels between ν = μ/ρ and ∂w/∂z = (∂ρ/∂z)/(ρ β).
    return (
        -column_constant(gap, alpha, viscosity)
        * density_gradient
        / (beta * mass_fraction * (1 - mass_fraction))
    )


def column_relaxation_time(
    diffusion: float,
    gap: float,
    height: float,
    expansivity: float,
    kinematic_viscosity: float,
    temperature_difference: float,
) -> float:
    """t_r = 9! (L_z ν)² D / (g π α ΔT L_x³)² [s]: srinivasan2011 eq. 6."""
    drive = GRAVITY * np.pi * expansivity * temperature_difference * gap**3
    return math.factorial(9) * diffusion * (height * kinematic_viscosity / drive) ** 2


def cell_relaxation_time(diffusion: float, height: float) -> float:
    """Returns the relaxation time h²/(π² D) [s] of a Soret cell of height h [m]."""
    return height**2 / (np.pi**2 * diffusion)


def steady_profile(position: Values, mean: float, strength: float) -> Values:
    """Returns the steady mass fraction w at a `position` s from 0 to 1, where dw/ds = `strength` w (1 − w).

    Its average over the whole length is `mean`.

    The strength is S_T ΔT in a cell, towards the cold wall, and D_T L_z / K in a column, downwards.
    A small one gives the papers' linear separation, strength × w (1 − w).
    """
    size = abs(strength)
    odds = mean * exprel(-size * mean) / ((1 - mean) * exprel(-size * (1 - mean)))
    return expit(np.log(odds) + size * (mean - 1 + (position if strength > 0 else 1 - position)))
