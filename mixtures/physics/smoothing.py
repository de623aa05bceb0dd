"""A smooth surface through scattered measurements: Gaussian-process regression.

The data set its stiffness and its noise (greatest marginal likelihood), and its error grows away from them.
For notebooks; predictions use `residuals`, which starts from a model.
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from scipy.special import stdtrit

from .common import Array, Values

MOST_POINTS = 160  # more are averaged in cells
# The distances over which the surface may bend, in fraction and in kelvin.
_FRACTION_SCALES, _TEMPERATURE_SCALES = np.geomspace(0.12, 1.6, 16), (10.0, 25.0, 60.0, 150.0)
_NOISE_RATIOS = np.geomspace(1e-4, 3, 40)  # variance of the noise over that of the signal
_BLOCK = 5000


def _kernel(one: Array, other: Array, scales: Array) -> Array:
    """Each row is a fraction and a temperature."""
    across, along = ((one[:, axis, None] - other[:, axis]) / scales[axis] for axis in (0, 1))
    return np.exp(-0.5 * (across**2 + along**2))


@dataclass(frozen=True)
class Surface:
    states: Array
    scales: Array
    mean: float
    signal: float  # variances
    noise: float
    weights: Array
    inverse: Array
    coverage: float  # the multiple of the standard error that holds 95 %

    @classmethod
    def fit(cls, fraction: Array, temperature: Array, values: Array, least_noise: float) -> Self:
        """`least_noise` is a standard deviation that no measurement of this kind beats."""
        states, values, scatter = _averaged(np.column_stack([fraction, temperature]), values)
        mean, count = float(values.mean()), len(values)
        trials = []
        for trial in product(
            _FRACTION_SCALES, _TEMPERATURE_SCALES if np.ptp(temperature) > 1 else _TEMPERATURE_SCALES[-1:]
        ):
            spectrum, vectors = np.linalg.eigh(_kernel(states, states, np.array(trial)))
            shifted = spectrum.clip(0) + _NOISE_RATIOS[:, None]
            misfit = ((vectors.T @ (values - mean)) ** 2 / shifted).sum(axis=1)
            signals = np.maximum(misfit / count, least_noise**2 / _NOISE_RATIOS)
            costs = misfit / signals + np.log(signals[:, None] * shifted).sum(axis=1)
            at = costs.argmin()
            trials.append((costs[at], trial, signals[at], _NOISE_RATIOS[at]))
        _, best, signal, ratio = min(trials)
        scales = np.array(best)
        inverse = np.linalg.inv(_kernel(states, states, scales) + ratio * np.eye(count))
        # The least noise is knowledge too, worth a few points.
        coverage = float(stdtrit(count + 4, 0.975))
        return cls(
            states,
            scales,
            mean,
            signal,
            max(signal * ratio, scatter),
            inverse @ (values - mean),
            inverse,
            coverage,
        )

    def __call__(self, fraction: Values, temperature: Values) -> tuple[Values, Values]:
        """The value, and the half-width that holds 95 % of new measurements."""
        states = np.empty((*np.broadcast(fraction, temperature).shape, 2))
        states[..., 0], states[..., 1] = fraction, temperature
        flat = states.reshape(-1, 2)
        value, half_width = np.empty((2, len(flat)))
        for start in range(0, len(flat), _BLOCK):
            block = slice(start, start + _BLOCK)
            near = _kernel(flat[block], self.states, self.scales)
            unexplained = 1 - ((near @ self.inverse) * near).sum(axis=1)
            value[block] = self.mean + near @ self.weights
            half_width[block] = self.coverage * np.sqrt(self.signal * unexplained.clip(0) + self.noise)
        return value.reshape(states.shape[:-1])[()], half_width.reshape(states.shape[:-1])[()]


def _averaged(states: Array, values: Array) -> tuple[Array, Array, float]:
    """Means in cells, if there are too many points, and the variance of the points within the cells."""
    if len(values) <= MOST_POINTS:
        return states, values, 0.0
    spans = np.ptp(states, axis=0) * (1 + 1e-9) + 1e-9
    bins = (32, 5) if spans[1] > 1 else (MOST_POINTS, 1)
    cells = ((states - states.min(axis=0)) / spans * bins).astype(int)
    _, which, counts = np.unique(cells[:, 0] * bins[1] + cells[:, 1], return_inverse=True, return_counts=True)
    fraction, temperature, means = (np.bincount(which, column) / counts for column in (*states.T, values))
    return np.column_stack([fraction, temperature]), means, float(np.mean((values - means[which]) ** 2))
