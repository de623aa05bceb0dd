"""Finds impossible numbers in a ThermoML file.

A number is corrected only if it can be read in just one way. Otherwise its row is marked as suspect.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.measurements import TRUSTED_KINDS, Kind
from mixtures.physics.common import Array
from mixtures.prediction import engine, measurements, parameters
from mixtures.prediction.mixture import NOTHING
from mixtures.quantities import QUANTITIES

from .. import review
from ..reading import Reading, Row
from . import methods

DIFFUSION = ("D", "D_self")
# NIST works in this unit of diffusion [m2/s], and some of its numbers were never converted.
_NIST_UNIT = 1e-9
# Judgement: a D is impossible if it is further from the estimate than both of these.
_IMPOSSIBLE_D_FACTOR = 2.5
_IMPOSSIBLE_HALF_WIDTHS = 3.0  # of the estimate's interval
# A value among possible ones may be further off by this factor, since the estimate may be what is wrong.
_LEEWAY = 2.0
# The range of D [m2/s] in liquids, for where nothing can be estimated.
_LOWEST_D = 1e-13
_HIGHEST_D = 1e-7
# The factors from the catalogue's value that no mixing and no error of the catalogue explain.
_IMPOSSIBLE_FACTOR = {"mu": 8.0, "rho": 1.4}
# Fewer values than this might have the same digits by chance.
_FEWEST_COPIED_VALUES = 4
# The papers whose diffusion coefficients are suspect as a whole, though none is impossible. They enter no fit.
_SLOW_TO_RISE = "this laboratory's values hardly rise with T/μ, and differ fivefold for two like ethers"
SUSPECT_PAPERS = {
    "10.1021/je800606r": _SLOW_TO_RISE,
    "10.1021/je800747v": _SLOW_TO_RISE,
    "10.1021/je900193m": _SLOW_TO_RISE,
    "10.1016/j.tca.2017.08.010": "its values change threefold within 25 K and 0.1 mol/kg",
}


def check(series: list[list[Row]], reading: Reading, snapshot: Snapshot) -> None:
    """Corrects or marks the reading's rows in place. `series` has them by data set, property and mixture."""
    diffusion_by_method_and_mixture = defaultdict(list)
    for row in reading.rows:
        if row.property in DIFFUSION:
            diffusion_by_method_and_mixture[row.technique, *row.component_ids()].append(row)
    for rows in diffusion_by_method_and_mixture.values():
        if reason := SUSPECT_PAPERS.get(rows[0].source.lower()):
            _mark_suspect(rows, reason)
        _check_diffusion(rows, reading.liquids_of(rows[0], snapshot), snapshot)
    for row in reading.rows:
        _check_uncertainty(row)
    for row, expected in review.far_from_catalogue(reading.rows, snapshot):
        if max(row.value / expected, expected / row.value) > _IMPOSSIBLE_FACTOR[row.property]:
            _mark_suspect([row], "it is too far from the pure liquids' values to be possible")
    _check_copies(series)


def _check_diffusion(rows: list[Row], liquids: list[Liquid], snapshot: Snapshot) -> None:
    """Checks one mixture's D by one method. An error is seldom in one value alone, so the majority decides."""
    if methods.follows_a_gas(rows[0].technique) and not any(liquid.is_gas for liquid in liquids):
        _mark_suspect(rows, "the method follows a gas that is absorbed, and the data set names no gas")
    lowest, highest = _possible_range(rows, liquids, snapshot)
    values = np.array([row.value for row in rows])
    for i in np.flatnonzero((values > _HIGHEST_D) & _within(values * _NIST_UNIT, lowest, highest)):
        values[i] *= _NIST_UNIT
        rows[i].value *= _NIST_UNIT
        rows[i].add_note("The file's value can only be in 1e-9 m²/s, and was converted.")
    if _within(values, lowest, highest).mean() >= 0.5:
        is_possible = _within(values, lowest / _LEEWAY, np.minimum(highest * _LEEWAY, _HIGHEST_D))
        rows = [rows[i] for i in np.flatnonzero(~is_possible)]
    _mark_suspect(rows, "it is too far from the estimate to be possible. Check its exponent and its components")


def _within(values: Array, lowest: Array | float, highest: Array | float) -> np.ndarray:
    return (lowest <= values) & (values <= highest)


def _possible_range(
    rows: list[Row], liquids: list[Liquid], snapshot: Snapshot
) -> tuple[Array | float, Array | float]:
    """Returns the lowest and the highest D [m2/s] that each row could have, estimated without measurements."""
    points = measurements.of_rows(rows, liquids[0], liquids[-1], rows[0].property)
    if len(points) < len(rows):
        return _LOWEST_D, _HIGHEST_D
    mixture = points.mixture(parameters.active(snapshot), snapshot, selection=NOTHING)
    estimate = engine.unchecked(rows[0].property, mixture)
    factor = np.maximum(np.exp(_IMPOSSIBLE_HALF_WIDTHS * estimate.uncertainty.relative), _IMPOSSIBLE_D_FACTOR)
    # Near demixing D falls further than any model says, so the middle of the composition range gets leeway.
    lowest = estimate.value / factor / _LEEWAY ** (4 * points.x * (1 - points.x))
    lowest = np.maximum(np.nan_to_num(lowest, nan=_LOWEST_D), QUANTITIES["D"].lowest)
    return lowest, np.fmin(estimate.value * factor, _HIGHEST_D)


def _check_uncertainty(row: Row) -> None:
    """Converts an uncertainty that was left in NIST's unit, and drops any other impossible one."""
    quantity = QUANTITIES[row.property]
    if row.uncertainty is None or quantity.allows_uncertainty(row.uncertainty, row.value):
        return
    if row.property in DIFFUSION and quantity.allows_uncertainty(row.uncertainty * _NIST_UNIT, row.value):
        row.uncertainty *= _NIST_UNIT
        row.add_note("The file's uncertainty can only be in 1e-9 m²/s, and was converted.")
    else:
        row.uncertainty = None
        row.add_note("The file's uncertainty is larger than the value, and was dropped.")


def _check_copies(series: list[list[Row]]) -> None:
    """Marks two series of different properties that have the same digits. Either may be the copy."""
    series_by_digits = defaultdict(list)
    for rows in series:
        digits = frozenset(f"{row.value:.4e}"[:6] for row in rows)
        if len(digits) >= _FEWEST_COPIED_VALUES:
            series_by_digits[digits].append(rows)
    for alike in series_by_digits.values():
        for first, second in combinations(alike, 2):
            if first[0].property != second[0].property:
                _mark_suspect(
                    first + second, "another property in the file has the same digits, so one of them is a copy"
                )


def _mark_suspect(rows: Iterable[Row], reason: str) -> None:
    """Marks the rows that would otherwise inform an answer, or whose value no other kind of row may have."""
    for row in rows:
        if row.kind in TRUSTED_KINDS or QUANTITIES[row.property].problem(row.value):
            row.kind = Kind.SUSPECT.value
            row.add_note(f"Suspect: {reason}.")
