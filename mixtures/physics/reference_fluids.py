"""Polynomials that stand in for a reference equation of state, which is too heavy to run in a web process."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .common import Values

_MOST_STEPS = 40  # of Newton's method
_TOLERANCE = 1e-4  # kg/m3


class Surface(NamedTuple):
    """Σ c_ij u^j v^i, where u and v are 1/T and a second variable y, each scaled to run from −1 to 1.

    Outside its two ranges it keeps the value at their edge.

    >>> surface = Surface([[1.0, 0.0], [2.0, 0.0]], temperatures=(250.0, 350.0), span=(0.0, 10.0))
    >>> print(surface(300.0, 7.5))
    2.0
    """

    coefficients: Sequence[Sequence[float]]
    temperatures: Sequence[float]
    span: Sequence[float]

    def __call__(self, temperature: Values, y: Values) -> Values:
        return _horner(self.isotherm(temperature), scaled(y, *self.span))[0]

    def isotherm(self, temperature: Values) -> list[Values]:
        """Returns the coefficient of each power of v at this temperature."""
        u = scaled(1 / temperature, 1 / self.temperatures[1], 1 / self.temperatures[0])
        return [_horner(row, u)[0] for row in self.coefficients]


class DenseState(NamedTuple):
    density: Values  # kg/m3
    modulus: Values  # ρ ∂p/∂ρ at constant T, in Pa


def dense_state(equation: Surface, temperature: Values, pressure: Values) -> DenseState:
    """Returns the densest root of an equation p(T, ρ), or the end of its span of densities if it has none.

    An isotherm is convex on its dense side, so Newton's method comes down it without overshooting.

    >>> straight = Surface([[10e6], [5e6]], temperatures=(250.0, 350.0), span=(500.0, 1000.0))
    >>> print(f"{dense_state(straight, 300.0, 12e6).density:.0f}")
    850
    """
    isotherm = equation.isotherm(temperature)
    lowest, highest = equation.span
    density = highest
    for _ in range(_MOST_STEPS):
        trial_pressure, slope = _horner(isotherm, scaled(density, lowest, highest))
        slope = _within(slope * 2 / (highest - lowest), 1.0, np.inf)
        previous = density
        density = _within(density - (trial_pressure - pressure) / slope, lowest, highest)
        if not np.any(abs(density - previous) > _TOLERANCE):
            break
    return DenseState(density, density * slope)


def expansivity(equation: Surface, temperature: Values, state: DenseState) -> Values:
    """Returns the thermal expansivity α = (∂p/∂T at constant ρ)/K [1/K], with K the bulk modulus."""
    colder, warmer = (_within(temperature + step, *equation.temperatures) for step in (-0.05, 0.05))
    rise = equation(warmer, state.density) - equation(colder, state.density)
    return rise / np.maximum(warmer - colder, 1e-9) / state.modulus


def _within(values: Values, lowest: float, highest: float) -> Values:
    if isinstance(values, float):  # a single state is the hot path, and np.clip is slow
        return min(max(float(values), lowest), highest)
    return np.clip(values, lowest, highest)


def scaled(values: Values, lowest: float, highest: float) -> Values:
    """Returns the values mapped from their range onto −1 to 1, and held at the ends outside it."""
    return (2 * _within(values, lowest, highest) - lowest - highest) / (highest - lowest)


def _horner(coefficients: Sequence[Values], x: Values) -> tuple[Values, Values]:
    """Returns the value and the slope at x of the polynomial with these coefficients, the constant first."""
    value = slope = 0.0
    for coefficient in reversed(coefficients):
        slope = slope * x + value
        value = value * x + coefficient
    return value, slope
