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
    weight: float = 1.0  # of all its rows together


def rows(path: Path, *columns: str) -> list[dict[str, str]]:
    """Returns the rows of a CSV file, or raises an `InputError` if it has none with these columns."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            records = list(csv.DictReader(file))
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(folder=f"Cannot read {path}: {error}") from None
    if not records or not records[0].keys() >= set(columns):
        raise InputError(folder=f"{path.name} needs rows under the columns {', '.join(columns)}.")
    return records


def fit(all_series: Sequence[Series], penalty: Values = 0.0) -> Values:
    """Returns the weight of each term, by a robust fit on all the liquids."""
    terms = np.vstack([series.terms for series in all_series])
    values = np.hstack([series.values for series in all_series])
    weights = np.hstack(
        [np.full(len(series.values), series.weight / len(series.values)) for series in all_series]
    )
    return ridge.linear(terms, values, weights, penalty + _LEAST_PENALTY, _ROBUST_FROM, reweightings=7)


def left_out(all_series: Sequence[Series]) -> list[Array]:
    """Returns ln(predicted/measured) of each liquid, by the fit on the others."""
    return [
        series.terms @ fit([other for other in all_series if other is not series]) - series.values
        for series in all_series
    ]


def half_width_by_liquid(residuals: Values) -> float:
    """Returns the half-width in ln that holds 95 % of the values of a new liquid, blunders apart."""
    sizes: Values = abs(np.hstack(residuals))
    weights = np.hstack([np.full(len(misses), 1 / len(misses)) for misses in residuals]) * (sizes < BLUNDER)
    return rounded(half_width(sizes, weights))


def inside_interval(residuals: list[Array]) -> list[np.ndarray]:
    """Returns whether each residual of each liquid is within the half-width that the other liquids give."""
    return [
        abs(misses) <= half_width_by_liquid([other for other in residuals if other is not misses])
        for misses in residuals
    ]


def report(residuals: Values, with_interval: bool = True) -> dict[str, Any]:
    """Returns the counts and the errors [%], from an array of left-out residuals in ln for each liquid."""
    residuals = [misses for misses in residuals if len(misses)]
    errors = 100 * np.expm1(np.hstack(residuals))
    figures = {
        "pairs": len(residuals),
        "points": len(errors),
        "left_out_aad_percent": rounded(abs(errors).mean()),
        "left_out_aad_by_liquid_percent": rounded(
            np.mean([100 * abs(np.expm1(misses)).mean() for misses in residuals])
        ),
        "median_bias_percent": rounded(np.median(errors)),
    }
    if with_interval and len(residuals) > 1:
        figures["left_out_inside_percent"] = rounded(100 * np.hstack(inside_interval(residuals)).mean())
    return figures
