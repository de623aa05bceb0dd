"""Ordinary least squares for a line or a plane, with the covariance of its coefficients."""

from typing import Any, NamedTuple

import numpy as np

from mixtures.errors import InputError
from mixtures.physics.common import Array, Values

from .result import Term, fitted


class Linear(NamedTuple):
    """A fit of y = mean + slopes · (x − centre). The mean is independent of the slopes."""

    centre: Array
    mean: float
    slopes: Array
    unit_covariance: Array  # of the slopes, if the readings had a scatter of 1
    residuals: Array

    @property
    def freedom(self) -> int:
        """Returns the degrees of freedom of the residuals."""
        return len(self.residuals) - len(self.slopes) - 1

    @property
    def scatter(self) -> float:
        """Returns the standard deviation of one reading about the fit."""
        return float(np.sqrt(self.residuals @ self.residuals / self.freedom))

    def term(self, source: str, weights: Values) -> Term:
        """Returns the standard uncertainty of weights · slopes, as a term of a budget."""
        return Term(source, self.scatter * abs(weights @ self.unit_covariance @ weights) ** 0.5, self.freedom)

    def along(self, index: int, x: Array, name: str) -> dict[str, Any]:
        """Returns a chart's curve of the readings against one variable, with the others at their means."""

        def line(at: Array) -> Array:
            return self.mean + self.slopes[index] * (at - self.centre[index])

        ends = np.array([x.min(), x.max()])
        return fitted(name, x, line(x) + self.residuals, self.residuals, (ends, line(ends)))


def fit(y: Array, **variables: Array) -> Linear:
    """Returns the fit of y over the variables. Raises InputError under their names if they cannot give one."""
    first_name = next(iter(variables))
    needed = len(variables) + 2
    if len(y) < needed:
        raise InputError(
            {first_name: [f"Too few readings: at least {needed} are needed, and there are {len(y)}."]}
        )
    for name, values in variables.items():
        if np.ptp(values) < 1e-9:
            raise InputError({name: ["Every reading has the same value here, so there is no slope to find."]})
    x = np.column_stack(list(variables.values()))
    centre = x.mean(axis=0)
    centred = x - centre
    if np.linalg.cond(centred / centred.std(axis=0)) > 1e4:
        raise InputError(
            {first_name: [f"{' and '.join(variables)} change together, so their effects cannot be told apart."]}
        )
    inverse = np.linalg.pinv(centred)
    deviations = y - y.mean()
    slopes = inverse @ deviations
    return Linear(centre, float(y.mean()), slopes, inverse @ inverse.T, deviations - centred @ slopes)
