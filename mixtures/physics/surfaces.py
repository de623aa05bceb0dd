"""A short formula for a coefficient over composition and temperature."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from .common import ROOM_TEMPERATURE, Array, Values

GOOD_ENOUGH = 0.005  # the relative error at which a fit takes no more terms
_MOST_DEGREES = (10, 3)  # in w and in u
_DIGITS = 12  # to which a coefficient is rounded, so that the printed formula is the fitted one


class Surface(NamedTuple):
    """ln y = Σ c[i, j] w^i u^j, with u = 298.15/T − 1. For a coefficient that may change sign, it is y itself.

    >>> w, T = map(np.ravel, np.meshgrid(np.linspace(0, 1, 9), np.linspace(280, 320, 5)))
    >>> surface = Surface.fit(w, T, np.exp(-20 - 0.5 * w))
    >>> surface.expression()
    'exp(-20 + w*(-0.5))'
    """

    coefficients: Array
    is_signed: bool = False

    @classmethod
    def fit(cls, w: Array, temperature: Array, value: Array, is_signed: bool = False) -> "Surface":
        """Returns the surface with the fewest terms that is within GOOD_ENOUGH everywhere, or else the best."""
        misses: list[tuple[float, Surface]] = []
        for shape in sorted(product(*(range(1, most + 2) for most in _MOST_DEGREES)), key=np.prod):
            terms = polynomial.polyvander2d(w, ROOM_TEMPERATURE / temperature - 1, [size - 1 for size in shape])
            sizes = np.linalg.norm(terms, axis=0)
            target = value if is_signed else np.log(value)
            solution = np.linalg.lstsq(terms / sizes, target, rcond=1e-10)[0] / sizes
            surface = cls(
                np.array([float(f"{number:.{_DIGITS}g}") for number in solution]).reshape(shape), is_signed
            )
            misses.append((surface.largest_error(w, temperature, value), surface))
            if misses[-1][0] < GOOD_ENOUGH:
                break
        return min(misses, key=lambda miss: miss[0])[1]

    def largest_error(self, w: Array, temperature: Array, value: Array) -> float:
        """Returns the surface's largest relative error against these values."""
        return relative_error(self(w, temperature), value, self.is_signed)

    def __call__(self, w: Array, temperature: Array) -> Values:
        series = polynomial.polyval2d(w, ROOM_TEMPERATURE / temperature - 1, self.coefficients)
        return series if self.is_signed else np.exp(series)

    def expression(self) -> str:
        """Returns the formula in w and T as text with only exp, + and *, for a spreadsheet or a simulator."""
        rows = [_nested([f"{number:.{_DIGITS}g}" for number in column], "w") for column in self.coefficients.T]
        return f"{'' if self.is_signed else 'exp'}({_nested(rows, f'({ROOM_TEMPERATURE}/T - 1)')})"


def relative_error(fitted: Array, value: Array, is_signed: bool) -> float:
    """Returns the largest relative error. For a signed coefficient it is relative to the largest value."""
    return float((abs(fitted - value) / (abs(value).max() + 1e-300 if is_signed else value)).max())


def _nested(terms: list[str], variable: str) -> str:
    """Returns a polynomial as text in Horner's form, from its coefficients with the constant first."""
    return terms[0] if len(terms) == 1 else f"{terms[0]} + {variable}*({_nested(terms[1:], variable)})"
