"""How pressure changes the viscosity, density and expansivity of a pure liquid.

`excess_pressure` Δp [Pa] is the pressure above 1 atm, or above the vapour pressure if that is higher. The index
0 marks a value at Δp = 0. Mixflux fits the coefficients.
"""

import numpy as np

from .common import Values


def viscosity_rise(excess_pressure: Values, coefficient: Values, bend: Values) -> Values:
    """μ(p)/μ₀ = (1 + Δp/B)^(a B), with the pressure-viscosity coefficient a [1/Pa] and `bend` B [Pa].

    Well below B this is Barus's exp(a Δp). Past B, ln μ rises ever more slowly, as it does in thin liquids.

    >>> print(f"{viscosity_rise(50e6, 1e-8, 200e6):.4f}")
    1.5625
    """
    return np.exp(coefficient * bend * np.log1p(excess_pressure / bend))


def murnaghan_density(excess_pressure: Values, modulus: Values, modulus_slope: Values) -> Values:
    """ρ(p)/ρ₀ = (1 + n Δp/K₀)^(1/n), for a bulk modulus K₀ + n Δp [Pa]: Murnaghan's form of Tait's equation.

    The `modulus_slope` n is about 10 for liquids. Unlike Tait's own form, this one has no pole.

    >>> print(f"{murnaghan_density(100e6, 1e9, 10.0):.4f}")
    1.0718
    """
    return (1 + modulus_slope * excess_pressure / modulus) ** (1 / modulus_slope)


def murnaghan_expansivity(
    excess_pressure: Values, modulus: Values, modulus_slope: Values, power: float
) -> Values:
    """α(p)/α₀ = 1 − c Δp/(K₀ + n Δp): the slope of `murnaghan_density`, where K₀ goes as ρ₀ to the `power` c.

    >>> print(f"{murnaghan_expansivity(100e6, 1e9, 10.0, 7.0):.2f}")
    0.65
    """
    return 1 - power * excess_pressure / (modulus + modulus_slope * excess_pressure)
