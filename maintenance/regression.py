"""Reading the files, and linear fits in which each liquid counts once and is left out in turn."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mixtures.errors import InputError
from mixtures.fitting.regression import BLUNDER, half_width, rounded
from mixtures.physics.common import Array, Values

from . import ridge

_ROBUST_FROM = 0.1  # in ln
_LEAST_PENALTY = 1e-12  # so that a term which no liquid has gets no weight


class Series(NamedTuple):
    """One liquid's logarithms, and a row of terms for each."""

    terms: Array
    values: Array
    weight: float = 1.0


def rows(path: Path, *columns: str) -> list[dict[str, str]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            found = list(csv.DictReader(file))
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(folder=f"Cannot read {path}: {error}") from None
    if not found or not found[0].keys() >= set(columns):
        raise InputError(folder=f"{path.name} needs rows under the columns {', '.join(columns)}.")
    return found


def fit(series: Sequence[Series], penalty: Values = 0.0) -> Values:
    terms, values = np.vstack([one.terms for one in series]), np.hstack([one.values for one in series])
    weights = np.hstack([np.full(len(one.values), one.weight / len(one.values)) for one in series])
    return ridge.linear(terms, values, weights, penalty + _LEAST_PENALTY, _ROBUST_FROM, reweightings=7)


def left_out(series: Sequence[Series]) -> list[Array]:
    """ln(predicted/measured) of each liquid, by the fit on the others."""
    return [one.terms @ fit([other for other in series if other is not one]) - one.values for one in series]


def half_width_by_liquid(residuals: Values) -> float:
    """What holds 95 % of the values of a new liquid, blunders apart."""
    sizes: Values = abs(np.hstack(residuals))
    weights = np.hstack([np.full(len(one), 1 / len(one)) for one in residuals]) * (sizes < BLUNDER)
    return rounded(half_width(sizes, weights))


def report(residuals: Values, with_interval: bool = True) -> dict[str, Any]:
    residuals = [one for one in residuals if len(one)]
    errors = 100 * np.expm1(np.hstack(residuals))
    found = {
        "pairs": len(residuals),
        "points": len(errors),
        "left_out_aad_percent": rounded(abs(errors).mean()),
        "left_out_aad_by_liquid_percent": rounded(
            np.mean([100 * abs(np.expm1(one)).mean() for one in residuals])
        ),
        "median_bias_percent": rounded(np.median(errors)),
    }
    if with_interval and len(residuals) > 1:
        inside = [
            abs(one) <= half_width_by_liquid([other for other in residuals if other is not one])
            for one in residuals
        ]
        found["left_out_inside_percent"] = rounded(100 * np.hstack(inside).mean())
    return found
