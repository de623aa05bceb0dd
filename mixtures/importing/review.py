"""Looks a reading over before it is imported, for rows that look wrong."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.prediction import engine, measurements, parameters
from mixtures.prediction.measurements import Points
from mixtures.quantities import CORRECTED

from .reading import Row

# A value is far off when it is more than this many half-widths of the interval from the prediction.
FAR = 2.0
# Judgement: the factors by which a value may be below and above the catalogue's, for one liquid and for
# several.
# A mixture with water can be four times as viscous as either part.
_ROOM = {"rho": ("density", (1.03, 1.03), (1.06, 1.1)), "mu": ("viscosity", (1.5, 1.5), (3.0, 6.0))}
_HIGHEST_COMPARED_PRESSURE = 5e6


@dataclass
class Comparison:
    """The new values of one property in one pair, beside the prediction at their states."""

    rows: list[Row]
    points: Points
    predicted: Array
    far: np.ndarray


def comparisons(rows: list[Row], snapshot: Snapshot) -> Iterator[Comparison]:
    groups: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        if row.property in CORRECTED and row.basis != "volume" and _is_comparable(row):
            groups[row.component_1_id, row.component_2_id or row.component_1_id, row.property].append(row)
    liquids = snapshot.liquids({pk for key in groups for pk in key[:2]})
    for (first, second, quantity), group in groups.items():
        points = measurements.of_rows(group, liquids[first], liquids[second], quantity)
        if len(points) == len(group):
            estimate = engine.coefficients(points.mixture(parameters.active(snapshot), snapshot)).estimates[
                quantity
            ]
            predicted, low, high = (
                np.broadcast_to(v, len(group)) for v in (estimate.value, *estimate.interval())
            )
            far = abs(points.value - predicted) > FAR * np.where(
                points.value > predicted, high - predicted, predicted - low
            )
            yield Comparison(group, points, predicted, far)


def _is_comparable(row: Row) -> bool:
    """A substance that is new to the catalogue has no answers yet."""
    return min(row.component_ids()) > 0


def far_off(rows: list[Row], snapshot: Snapshot) -> Iterator[tuple[Row, float]]:
    """Each value that looks wrong, with what was expected."""
    for found in comparisons(rows, snapshot):
        yield from ((found.rows[i], float(found.predicted[i])) for i in np.flatnonzero(found.far))
    yield from far_from_catalogue(rows, snapshot)


def far_from_catalogue(rows: list[Row], snapshot: Snapshot) -> Iterator[tuple[Row, float]]:
    """The same, of viscosities and densities."""
    groups: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        if (
            row.property in _ROOM
            and (row.pressure_Pa or 0) < _HIGHEST_COMPARED_PRESSURE
            and _is_comparable(row)
        ):
            groups[row.property, row.basis, row.component_1_id, row.component_2_id, row.component_3_id].append(
                row
            )
    for (key, basis, *ids), group in groups.items():
        yield from _far_from_catalogue(group, list(snapshot.liquids(filter(None, ids)).values()), key, basis)


def _far_from_catalogue(
    rows: list[Row], liquids: list[Liquid], key: str, basis: str
) -> Iterator[tuple[Row, float]]:
    name, alone, mixed = _ROOM[key]
    if any(one.is_solute or name not in one.curves for one in liquids):
        return
    first, second, temperature, value = np.array(
        [(row.fraction_1, row.fraction_2 or 0, row.temperature_K, row.value) for row in rows]
    ).T
    shares = np.array(
        [first, second, 1 - first - second] if len(liquids) == 3 else [first, 1 - first][: len(liquids)]
    )
    pure = np.array([np.broadcast_to(one.curves[name].function(temperature), len(rows)) for one in liquids])
    if basis == "mole":
        shares = shares * np.array([[one.molar_mass] for one in liquids])
    shares = shares / shares.sum(axis=0)
    expected = 1 / (shares / pure).sum(axis=0) if key == "rho" else np.exp((shares * np.log(pure)).sum(axis=0))
    below, above = np.where(shares.max(axis=0) > 0.99, np.array(alone)[:, None], np.array(mixed)[:, None])
    for i in np.flatnonzero((value < expected / below) | (value > expected * above)):
        yield rows[i], float(expected[i])
