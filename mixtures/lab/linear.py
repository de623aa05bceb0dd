"""Ordinary least squares for a line or a plane, with the covariance of its coefficients."""

from typing import Any, NamedTuple

import numpy as np

from mixtures.errors import InputError
from mixtures.physics.common import Array

from .result import Term, fitted


class Linear(NamedTuple):
    """y = mean + slopes · (x − centre). The mean is independent of the slopes."""

    centre: Array
    mean: float
    slopes: Array
    covariance: Array
    residuals: Array

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.slopes) - 1

    @property
    def scatter(self) -> float:
        return float(np.sqrt(self.residuals @ self.residuals / self.freedom))

    def term(self, source: str, weights: Array | list[float]) -> Term:
        """The uncertainty of weights · slopes."""
        return Term(source, float(np.sqrt(abs(np.array(weights) @ self.covariance @ weights))), self.freedom)

    def along(self, index: int, x: Array, name: str) -> dict[str, Any]:
        """The readings against one variable, with any others brought to their means."""

        def line(at: Array) -> Array:
            return self.mean + self.slopes[index] * (at - self.centre[index])

        ends = np.array([x.min(), x.max()])
        return fitted(name, x, line(x) + self.residuals, self.residuals, (ends, line(ends)))


def fit(y: Array, **variables: Array) -> Linear:
    x, name = np.column_stack(list(variables.values())), next(iter(variables))
    if len(y) < (needed := len(variables) + 2):
        raise InputError({name: [f"Too few readings: at least {needed} are needed, and there are {len(y)}."]})
    for variable, values in variables.items():
        if np.ptp(values) < 1e-9:
            raise InputError(
                {variable: ["Every reading has the same value here, so there is no slope to find."]}
            )
    centred = x - x.mean(axis=0)
    if np.linalg.cond(centred / centred.std(axis=0)) > 1e4:
        raise InputError(
            {name: [f"{' and '.join(variables)} change together, so their effects cannot be told apart."]}
        )
    inverse = np.linalg.pinv(centred)
    slopes = inverse @ (y - y.mean())
    line = Linear(x.mean(axis=0), float(y.mean()), slopes, inverse @ inverse.T, y - y.mean() - centred @ slopes)
    return line._replace(covariance=line.covariance * line.scatter**2)
