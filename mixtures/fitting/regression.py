"""Least squares from several starts, with standard errors and cross-validation, and the 95 % half-width."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from mixtures.physics.common import Array

STARTS = 12
FOLDS = 5
# The relative error of a good measurement. It sets how much a prior weighs against the data.
TYPICAL_ERROR = 0.03
BLUNDER = math.log(7)  # a residual nearer to a slipped decimal point than to any model's error
_COVERAGE = 0.95
_WORST_RESIDUAL = 100.0  # the residual of a point at which the model gives no finite value

# Takes the share of the work that is done, and a message for the user.
Progress = Callable[[float, str], None]


class Unknown(NamedTuple):
    """A parameter to fit, with its first guess and its bounds, all in its `unit`."""

    name: str
    unit: str
    guess: float
    scatter: float  # the standard deviation of the random starts around the guess
    lowest: float
    highest: float
    # A standard deviation that holds the value loosely to the guess, where the data leave it open.
    prior: float = math.inf


class Outcome(NamedTuple):
    """The best values of the unknowns, and how well they fit."""

    values: Array
    standard_errors: Array
    residuals: Array  # the relative error of each point
    left_out: Array  # the relative error of each point, in the fit that was made without its fold
    starts_at_best: int  # how many starts ended within 1 % of the lowest cost


def rounded(value: Any) -> float:
    """Returns the value to four significant digits."""
    return float(f"{value:.4g}")


def half_width(
    errors: Array,
    weights: Array | None = None,
    *,
    allow_for_size: bool = True,
    assume_normal: bool = False,
    fitted_constants: int = 0,
) -> float:
    """Returns the bound that a new error stays within 95 times in 100.

    It is the weighted 95th percentile of the errors' sizes, taken a little higher to allow for a small sample.
    Errors too few for a percentile are assumed normal. Student's t then gives it, without weights, and with
    a degree of freedom less for each constant that was fitted to these very errors.
    """
    if assume_normal:
        freedom = len(errors) - fitted_constants
        return float(scipy.special.stdtrit(freedom, (1 + _COVERAGE) / 2) * np.sqrt(errors @ errors / freedom))
    share = min(_COVERAGE * (1 + 1 / len(errors)), 1) if allow_for_size else _COVERAGE
    # Rounding must not lift a share that falls on one error to the next.
    return float(np.quantile(abs(errors), share - 1e-12, weights=weights, method="inverted_cdf"))


def solve(
    unknowns: list[Unknown], residuals: Callable[[Array], Array], folds: np.ndarray, progress: Progress
) -> Outcome:
    """Returns the best of several least-squares fits of the unknowns, cross-validated.

    `residuals` gives the relative error of every point for trial values, and `folds` the fold of every point.
    """
    guess, scatter, lowest, highest, prior = np.array([unknown[2:] for unknown in unknowns]).T
    # The solver works on (value − guess)/scatter, since the values span twenty powers of ten.
    bounds = (lowest - guess) / scatter, (highest - guess) / scatter
    prior_weights = TYPICAL_ERROR * scatter / prior
    fold_numbers = np.unique(folds)
    step = 0.0
    message = ""

    def errors(scaled: Array) -> Array:
        progress(step / (STARTS + len(fold_numbers)), message)
        with np.errstate(all="ignore"):
            return np.nan_to_num(residuals(guess + scatter * scaled), nan=_WORST_RESIDUAL).clip(
                -_WORST_RESIDUAL, _WORST_RESIDUAL
            )

    def descend(start: Array, fitted_points: np.ndarray | slice) -> Any:
        return scipy.optimize.least_squares(
            lambda z: np.r_[errors(z)[fitted_points], prior_weights * z],
            start,
            bounds=bounds,
            ftol=1e-6,
            max_nfev=100,
        )

    generator = np.random.default_rng(0)  # the same data give the same fit
    runs = []
    for step in range(STARTS):
        message = f"Start {step + 1} of {STARTS}"
        runs.append(descend(np.clip(generator.normal(size=len(guess)) * bool(step), *bounds), slice(None)))
    best = min(runs, key=lambda run: run.cost)

    left_out = np.empty(len(folds))
    for step, fold in enumerate(fold_numbers, STARTS):
        message = f"Cross-validation, fold {step - STARTS + 1} of {len(fold_numbers)}"
        is_out = folds == fold
        left_out[is_out] = errors(descend(best.x, ~is_out).x)[is_out]

    final_errors = errors(best.x)
    variance = (final_errors**2).sum() / max(len(final_errors) - len(guess), 1)
    standard_errors = scatter * np.sqrt(
        variance * abs(np.diag(np.linalg.pinv(best.jac.T @ best.jac, rcond=1e-14)))
    )
    agreeing = sum(run.cost <= best.cost * 1.01 + 1e-12 for run in runs)
    return Outcome(guess + scatter * best.x, standard_errors, final_errors, left_out, int(agreeing))


def left_out_score(errors_by_pair: Sequence[Array]) -> dict[str, float]:
    """Returns the counts and the average absolute deviation [%] of the relative errors of left-out pairs."""
    errors = abs(np.concatenate(errors_by_pair))
    return {
        "pairs": len(errors_by_pair),
        "points": len(errors),
        "left_out_aad_percent": rounded(100 * errors.mean()),
    }
