"""Ridge regression, made robust by Huber's weights, since compilations have misprints."""

from collections.abc import Callable

import numpy as np

from mixtures.physics.common import Array, Values

# From the constants: the residuals, and their slopes with a column for each constant.
Model = Callable[[Array], tuple[Array, Array]]


def solve(
    model: Model,
    start: Array,
    weights: Values,
    penalty: Values,
    steps: int,
    robust_from: float = np.inf,
    longest_step: float = np.inf,
) -> Array:
    """Returns the constants after Gauss-Newton steps on Σ weight × residual² + Σ penalty × constant².

    A residual past `robust_from` counts by its size and not its square. No step moves a constant by more
    than `longest_step`.
    """
    constants = start
    for _ in range(steps):
        residuals, slopes = model(constants)
        weighted = slopes.T * (weights * huber_weights(residuals, robust_from))
        normal = weighted @ slopes + np.eye(len(constants)) * penalty
        step = np.linalg.solve(normal, weighted @ residuals + penalty * constants)
        constants = constants - step / max(abs(step).max() / longest_step, 1)
    return constants


def linear(
    terms: Array,
    values: Array,
    weights: Values,
    penalty: Values,
    robust_from: float = np.inf,
    reweightings: int = 0,
) -> Array:
    """Returns the constants for which values ≈ terms @ constants.

    The first fit is a plain one, since only that can tell which residuals are large.
    """

    def model(constants: Array) -> tuple[Array, Array]:
        return terms @ constants - values, terms

    plain = solve(model, np.zeros(terms.shape[1]), weights, penalty, steps=1)
    return solve(model, plain, weights, penalty, reweightings, robust_from)


def huber_weights(residuals: Array, robust_from: float) -> Array:
    """Returns 1 for each residual up to `robust_from`, and past that a weight that falls as its inverse."""
    return 1 / np.maximum(abs(residuals) / robust_from, 1)
