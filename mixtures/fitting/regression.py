"""Least squares from several starts, with standard errors and cross-validation, and the 95 % half-width."""

import math
from collections.abc import Callable
from dataclasses import dataclass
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
_WORST = 100.0  # the residual of a point at which the model gives no finite value

Progress = Callable[[float, str], None]


class Unknown(NamedTuple):
    """Starts are scattered by `scatter` around the guess. A finite `prior` holds the value loosely
    to the guess, with that standard deviation, so that what the data leave open stays where it was.
    """

    name: str
    unit: str
    guess: float
    scatter: float
    lowest: float
    highest: float
    prior: float = math.inf


@dataclass
class Outcome:
    values: Array
    standard_errors: Array
    residuals: Array
    left_out: Array
    starts_at_best: int


def rounded(value: Any) -> float:
    return float(f"{value:.4g}")


def half_width(
    errors: Array,
    weights: Array | None = None,
    *,
    allow_for_size: bool = True,
    assume_normal: bool = False,
    fitted_constants: int = 0,
) -> float:
    """What a new error stays within 95 times in 100.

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
    """`residuals` gives the relative error of every point, and `folds` the fold that each is in."""
    guess, scatter, lowest, highest, prior = np.array([unknown[2:] for unknown in unknowns]).T
    # The solver works on (value − guess)/scatter, since the values span twenty powers of ten.
    bounds = (lowest - guess) / scatter, (highest - guess) / scatter
    weights = TYPICAL_ERROR * scatter / prior
    labels = np.unique(folds)
    step, message = 0.0, ""

    def errors(scaled: Array) -> Array:
        progress(step / (STARTS + len(labels)), message)
        with np.errstate(all="ignore"):
            return np.nan_to_num(residuals(guess + scatter * scaled), nan=_WORST).clip(-_WORST, _WORST)

    def descend(start: Array, kept: np.ndarray | slice) -> Any:
        return scipy.optimize.least_squares(
            lambda z: np.r_[errors(z)[kept], weights * z], start, bounds=bounds, ftol=1e-6, max_nfev=100
        )

    chance = np.random.default_rng(0)  # the same data give the same fit
    runs = []
    for step in range(STARTS):
        message = f"Start {step + 1} of {STARTS}"
        runs.append(descend(np.clip(chance.normal(size=len(guess)) * bool(step), *bounds), slice(None)))
    best = min(runs, key=lambda run: run.cost)

    left_out = np.empty(len(folds))
    for step, label in enumerate(labels, STARTS):
        message = f"Cross-validation, fold {step - STARTS + 1} of {len(labels)}"
        left_out[folds == label] = errors(descend(best.x, folds != label).x)[folds == label]

    final = errors(best.x)
    variance = (final**2).sum() / max(len(final) - len(guess), 1)
    standard_errors = scatter * np.sqrt(
        variance * abs(np.diag(np.linalg.pinv(best.jac.T @ best.jac, rcond=1e-14)))
    )
    agreeing = sum(run.cost <= best.cost * 1.01 + 1e-12 for run in runs)
    return Outcome(guess + scatter * best.x, standard_errors, final, left_out, int(agreeing))
