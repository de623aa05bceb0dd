"""S_T of two non-polar liquids as a difference of two numbers, one for each liquid.

Hartmann et al., J. Chem. Phys. 141, 134503 (2014), found that for heats of transport.
The numbers here are Mixflux's own, in 1/K, for equimolar mixtures at 298.15 K.
"""

from typing import NamedTuple

import numpy as np

from .common import ROOM_TEMPERATURE, Array, Values


def soret(difference: Values, slope: Values, mole_fraction_1: Values, temperature: Values) -> Values:
    """S_T = [q1 − q2 + s (x1 − ½)] (298.15/T)² [1/K]: a heat of transport over R T².

    The slope s is the same in either order, so swapping the liquids flips the sign.

    >>> print(f"{soret(4.8e-3, 4.4e-3, 0.25, 298.15):.1e}")
    3.7e-03
    """
    return (difference + slope * (mole_fraction_1 - 0.5)) * (ROOM_TEMPERATURE / temperature) ** 2


class Network(NamedTuple):
    """The liquids' numbers, their covariance, and how each answers to each measured difference."""

    values: Array
    covariance: Array
    gains: Array


def infer(prior: Array, prior_width: Array, links: Array, differences: Array, widths: Array) -> Network:
    """Generalised least squares. Each row of `links` has +1 and −1 for the two liquids of a measured pair.

    `prior_width` has each liquid's width, or else the covariance of all, by which alike liquids learn together.
    A chain of two pairs knows its ends half as well as one pair does, in variance:

    >>> links = np.array([[1.0, -1, 0], [0, 1, -1]])
    >>> found = infer(np.zeros(3), np.array([1e3, 1e3, 1e-3]), links, np.array([2.0, 3.0]), np.ones(2))
    >>> print(found.values[:2].round(3), np.diag(found.covariance)[:2].round(3))
    [5. 3.] [2. 1.]
    """
    covariance = prior_width if prior_width.ndim == 2 else np.diag(prior_width**2)
    gains = covariance @ links.T @ np.linalg.inv(links @ covariance @ links.T + np.diag(widths**2))
    return Network(
        prior + gains @ (differences - links @ prior), covariance - gains @ links @ covariance, gains
    )


def surprises(prior: Array, covariance: Array, links: Array, differences: Array, widths: Array) -> Array:
    """How many widths each measured difference lies from what all the others expect of it.

    >>> surprises(np.zeros(2), np.diag([9.0, 0.0]), np.array([[1.0, -1]]), np.array([10.0]), np.array([4.0]))
    array([2.])
    """
    precision = np.linalg.inv(links @ covariance @ links.T + np.diag(widths**2))
    return abs(precision @ (differences - links @ prior)) / np.sqrt(np.diag(precision))


def most_telling(
    covariance: Array, width: float, allowed: np.ndarray, count: int
) -> list[tuple[int, int, float]]:
    """The allowed pairs whose measurement, one after another, takes most from the variances of all differences.

    Each comes with its share of their sum.
    """
    allowed, found = allowed.copy(), []
    whole = np.trace(covariance) - covariance.mean() * len(covariance)
    for _ in range(min(count, allowed.sum() // 2)):
        centred = covariance - covariance.mean(axis=0)
        taken = _of_differences(centred.T @ centred) / (_of_differences(covariance) + width**2)
        i, j = np.unravel_index(np.where(allowed, taken, -1).argmax(), taken.shape)
        found.append((int(i), int(j), float(taken[i, j] / whole)))
        step = covariance[i] - covariance[j]
        covariance = covariance - np.outer(step, step) / (step[i] - step[j] + width**2)
        allowed[i, j] = allowed[j, i] = False
    return found


def _of_differences(matrix: Array) -> Array:
    return np.diag(matrix)[:, None] + np.diag(matrix) - 2 * matrix
