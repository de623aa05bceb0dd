"""The covariances of a Gaussian process on a model's residuals: of the model's error, and of the noise.

Before any data, the error at a state is as large as the model's own uncertainty there. It is smooth in
composition, and drifts with temperature and pressure. See Rasmussen and Williams, Gaussian Processes for
Machine Learning (2006), chapters 2, 4 and 5.
"""

from typing import NamedTuple

import numpy as np

from .common import Array, Values

# Judgement: the change of pressure [Pa] over which the usual error fades, and that of extrapolating.
PRESSURE_REACH, EXTRAPOLATION_PRESSURE_REACH = 1e8, 1e7
# A row's standing. A series that was checked against its paper is not doubted as a whole, and a row that
# someone vouches for is not doubted at all.
NEW, CHECKED, VOUCHED = range(3)


class States(NamedTuple):
    """With the model's uncertainty at each, as two standard deviations."""

    fraction: Values
    temperature: Values
    pressure: Values
    scatter: Values  # of the model's usual error
    bias: Values  # of the error that comes of extrapolating

    def at(self, rows: Values) -> "States":
        return States(*(column[rows] for column in self))


class Residuals(NamedTuple):
    """Measured minus model, or the logarithm of their ratio if `logarithmic`. All arrays are 1-D."""

    states: States
    measured: Array
    model: Array
    logarithmic: bool
    # A measurement's standard deviation, as a share of `size`, which is 1 for logarithms.
    noise: Array
    size: Array
    # Equal for the rows of one source and technique, which share an offset.
    series: np.ndarray
    # Of each row, or of all: NEW, CHECKED or VOUCHED.
    standing: Values = NEW
    # Whether the model is a mere guess at the size, and knows nothing of the curve.
    is_guess: bool = False

    def at(self, rows: Values) -> "Residuals":
        names = ("measured", "model", "noise", "size", "series", "standing")
        arrays: dict[str, Values] = {
            name: np.broadcast_to(getattr(self, name), len(self.measured))[rows] for name in names
        }
        return self._replace(states=self.states.at(rows), **arrays)

    def values(self, decades: Values = 0.0) -> Array:
        """With the decimal point of the measurements moved so many places to the right."""
        return self.of(self.measured * 10.0**decades)

    def of(self, measured: Array) -> Array:
        """The residuals, if these were the measurements."""
        return np.log(measured / self.model) if self.logarithmic else measured - self.model

    @property
    def has_several_series(self) -> bool:
        return bool(np.ptp(self.series) > 0)


def of_error(one: States, other: States, length: float, reach: float) -> Array:
    """Between the model's errors at two sets of states, with a row for each of the first.

    The error changes over `length` in composition (Matérn 5/2), and over `reach` in K (squared exponential).
    """
    fraction, temperature, pressure, scatter, bias = (
        column[:, None] if isinstance(column, np.ndarray) and column.ndim else column for column in one
    )
    distance = abs(fraction - other.fraction) * (5**0.5 / length)
    pressure_term = -0.5 * (pressure - other.pressure) ** 2
    drift = pressure_term / PRESSURE_REACH**2 - 0.5 * ((temperature - other.temperature) / reach) ** 2
    # The two errors are independent, so data near the model's home cannot vouch for an extrapolation.
    # Nor can an extrapolation in temperature vouch for one in pressure.
    of_extrapolating = bias * other.bias * np.exp(pressure_term / EXTRAPOLATION_PRESSURE_REACH**2)
    variance = scatter * other.scatter + of_extrapolating
    return (1 + distance * (1 + distance / 3)) * np.exp(drift - distance) * variance


def of_noise(sample: Residuals, offset: float) -> Array:
    """Each row's own noise, and the `offset` that the rows of a series share, as a standard deviation.

    A lone series has nothing to be offset from, so the trend follows it.
    """
    same_series = (sample.series[:, None] == sample.series) * sample.has_several_series
    return (np.diag(sample.noise**2) + offset**2 * same_series) * np.outer(sample.size, sample.size)
