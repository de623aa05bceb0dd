"""Whole series that the model shows to have the wrong sign, or their components the wrong way round.

Such a series is smooth, so the Gaussian process could follow it. What gives it away is that it lies far outside
the model's interval as it stands, and inside once it is mended.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mixtures.physics.common import NORMAL_95, Array
from mixtures.quantities import AT_REST, QUANTITIES

from ..measurements import Points
from ..report import Estimate

# Judgement, on a series' root-mean-square distance from the model, in standard deviations: the least as it
# stands, the most once it is mended, and the least ratio of the two.
_FAR, _NEAR, _LEAST_GAIN = 2.5, 2.0, 3.0
_SWAP_NEEDS = 2  # compositions; a single value fits some other composition too easily
_FEWEST_SAMPLES, _LONE = 5, 6.0  # judgement: of so many, one may be so many times as far off as most
_NOISE = 0.02  # of a measurement, relative to it


def find(points: Points, prior: Estimate, model: Callable[[Points], Estimate]) -> np.ndarray:
    """A mask of their rows. `prior` is the `model` at the points."""
    found, distances, series = np.zeros(len(points), bool), _distances(points, prior), points.series
    for label in np.unique(series[points.is_new]):
        rows = (series == label) & points.is_new & np.isfinite(distances)
        if rows.any() and (as_given := _root_mean_square(distances[rows])) > _FAR:
            mended = (_root_mean_square(_distances(one, model(one))) for one in _mended(points[rows]))
            found[rows] = any(distance < min(_NEAR, as_given / _LEAST_GAIN) for distance in mended)
        if points.quantity in AT_REST and rows.any():
            found[rows] |= _of_lone_compositions(points.w[rows], distances[rows])
    return found


def _of_lone_compositions(w: Array, distances: Array) -> np.ndarray:
    """A sample whose composition was misprinted is wrong at every state, so its rows bear each other out."""
    labels, samples = np.unique(w.round(3), return_inverse=True)
    if len(labels) < _FEWEST_SAMPLES or len(w) < 3 * len(labels):
        return np.zeros(len(w), bool)
    medians = np.array([np.median(abs(distances[samples == one])) for one in range(len(labels))])
    return (medians > _LONE * max(np.quantile(medians, 0.7), 1.0))[samples]


def _mended(series: Points) -> list[Points]:
    found = [replace(series, value=-series.value)] if QUANTITIES[series.quantity].directed else []
    if len(np.unique(series.w.round(2))) >= _SWAP_NEEDS:
        found.append(series.swapped())
    return found


def _distances(points: Points, prior: Estimate) -> Array:
    quantity, relative = QUANTITIES[points.quantity], prior.uncertainty.relative / NORMAL_95
    if not quantity.directed:
        return np.log(points.value / prior.value) / np.hypot(relative, _NOISE * quantity.relative_scatter)
    of_model = np.hypot(prior.value * relative, prior.uncertainty.absolute / NORMAL_95)
    return (points.value - prior.value) / np.hypot(of_model, _NOISE * points.value)


def _root_mean_square(distances: Array) -> float:
    return float(np.sqrt(np.mean(distances**2)))
