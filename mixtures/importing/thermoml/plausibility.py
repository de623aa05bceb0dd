"""Slips in a file's numbers. One is mended only if a single reading is possible; else the row is suspect."""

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
# Judgement: a value is impossible beyond this factor from the estimate, and this many half-widths from it.
_LEAST_FACTOR, _HALF_WIDTHS = 2.5, 3.0
# A value among possible ones may be further off by this factor, since the estimate may be what is wrong.
_LEEWAY = 2.0
# Where nothing can be estimated, the diffusion coefficients that liquids have [m2/s].
_SLOWEST, _FASTEST = 1e-13, 1e-7
# The factors from the catalogue's value that no mixing and no error of the catalogue explain.
_IMPOSSIBLE_FACTOR = {"mu": 8.0, "rho": 1.4}
_FEWEST_COPIED = 4  # values
# The papers whose diffusion coefficients are suspect as a whole, though none is impossible. They enter no fit.
_SLOW_TO_RISE = "this laboratory's values hardly rise with T/μ, and differ fivefold for two like ethers"
EXCLUDED = {
    "10.1021/je800606r": _SLOW_TO_RISE,
    "10.1021/je800747v": _SLOW_TO_RISE,
    "10.1021/je900193m": _SLOW_TO_RISE,
    "10.1016/j.tca.2017.08.010": "its values change threefold within 25 K and 0.1 mol/kg",
}


def mend(data_sets: list[list[Row]], reading: Reading, snapshot: Snapshot) -> None:
    series = defaultdict(list)
    for row in reading.rows:
        if row.property in DIFFUSION:
            series[row.technique, *row.component_ids()].append(row)
    for rows in series.values():
        if reason := EXCLUDED.get(rows[0].source.lower()):
            _suspect(rows, reason)
        _check_diffusion(rows, reading.liquids_of(rows[0], snapshot), snapshot)
    for row in reading.rows:
        _check_uncertainty(row)
    for row, expected in review.far_from_catalogue(reading.rows, snapshot):
        if max(row.value / expected, expected / row.value) > _IMPOSSIBLE_FACTOR[row.property]:
            _suspect([row], "it is too far from the pure liquids' values to be possible")
    _check_copies(data_sets)


def _check_diffusion(rows: list[Row], liquids: list[Liquid], snapshot: Snapshot) -> None:
    """One mixture's rows, by one method. A slip is seldom in one alone, so most of them speak for all."""
    if methods.follows_a_gas(rows[0].technique) and not any(one.is_gas for one in liquids):
        _suspect(rows, "the method follows a gas that is absorbed, and the data set names no gas")
    lowest, highest = _possible(rows, liquids, snapshot)
    values = np.array([row.value for row in rows])
    for i in np.flatnonzero((values > _FASTEST) & _within(values * _NIST_UNIT, lowest, highest)):
        rows[i].value = values[i] = rows[i].value * _NIST_UNIT
        rows[i].add_note("The file's value can only be in 1e-9 m²/s, and was converted.")
    if _within(values, lowest, highest).mean() >= 0.5:
        lowest, highest = lowest / _LEEWAY, np.minimum(highest * _LEEWAY, _FASTEST)
        rows = [rows[i] for i in np.flatnonzero(~_within(values, lowest, highest))]
    _suspect(rows, "it is too far from the estimate to be possible. Check its exponent and its components")


def _within(values: Array, lowest: Array, highest: Array) -> np.ndarray:
    return (lowest <= values) & (values <= highest)


def _possible(rows: list[Row], liquids: list[Liquid], snapshot: Snapshot) -> tuple[Array, Array]:
    """The lowest and the highest value that each row could have, from the names alone."""
    points = measurements.of_rows(rows, liquids[0], liquids[-1], rows[0].property)
    if len(points) < len(rows):
        return np.full(len(rows), _SLOWEST), np.full(len(rows), _FASTEST)
    mixture = points.mixture(parameters.active(snapshot), snapshot, selection=NOTHING)
    estimate = engine.unchecked(rows[0].property, mixture)
    factor = np.maximum(np.exp(_HALF_WIDTHS * estimate.uncertainty.relative), _LEAST_FACTOR)
    # Near demixing D falls further than any model says.
    lowest = estimate.value / factor / _LEEWAY ** (4 * points.x * (1 - points.x))
    lowest = np.maximum(np.nan_to_num(lowest, nan=_SLOWEST), QUANTITIES["D"].lowest)
    return lowest, np.fmin(estimate.value * factor, np.full(len(rows), _FASTEST))


def _check_uncertainty(row: Row) -> None:
    quantity = QUANTITIES[row.property]
    if row.uncertainty is None or quantity.allows_uncertainty(row.uncertainty, row.value):
        return
    if row.property in DIFFUSION and quantity.allows_uncertainty(row.uncertainty * _NIST_UNIT, row.value):
        row.uncertainty *= _NIST_UNIT
        row.add_note("The file's uncertainty can only be in 1e-9 m²/s, and was converted.")
    else:
        row.uncertainty = None
        row.add_note("The file's uncertainty is larger than the value, and was dropped.")


def _check_copies(data_sets: list[list[Row]]) -> None:
    """Two properties never have the same digits throughout. Nothing says which of the two is the copy."""
    by_digits = defaultdict(list)
    for rows in data_sets:
        if len(digits := frozenset(f"{row.value:.4e}"[:6] for row in rows)) >= _FEWEST_COPIED:
            by_digits[digits].append(rows)
    for one, other in (pair for alike in by_digits.values() for pair in combinations(alike, 2)):
        if one[0].property != other[0].property:
            _suspect(one + other, "another property in the file has the same digits, so one of them is a copy")


def _suspect(rows: Iterable[Row], reason: str) -> None:
    for row in rows:
        if row.kind in TRUSTED_KINDS or QUANTITIES[row.property].problem(row.value):
            row.kind = Kind.SUSPECT.value
            row.add_note(f"Suspect: {reason}.")
