"""Looks a reading over before it is imported: which rows are known already, and which look wrong."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement
from mixtures.physics.common import Array
from mixtures.prediction import engine, measurements, parameters
from mixtures.prediction.measurements import Points
from mixtures.quantities import CORRECTED, QUANTITIES

from .reading import Row

_STATE = (
    *("component_1_id", "component_2_id", "component_3_id", "fraction_1", "fraction_2", "basis"),
    *("temperature_K", "pressure_Pa", "property", "value"),
)
_state_of = attrgetter(*_STATE)
# A value is far off when it is more than this many half-widths of the interval from the prediction.
FAR = 2.0


def _identity(state: tuple[Any, ...]) -> int:
    """The same for the same value at the same state, in either order of two components."""
    first, second, third, fraction, fraction_2, basis, temperature, pressure, key, value = state
    if third is None and second is not None and second < first:
        first, second, fraction = second, first, 1 - fraction
        value = -value if QUANTITIES[key].directed else value
    # A hash, not the tuple: a large database would not fit in memory otherwise.
    return hash(
        f"{first} {second} {third} {fraction:.9f} {fraction_2} {basis} "
        f"{temperature:.6f} {pressure} {key} {value:z.9e}"
    )


def mark_duplicates(rows: list[Row]) -> None:
    ids = {row.component_1_id for row in rows} | {row.component_2_id for row in rows} - {None}
    stored = Measurement.objects.filter(component_1__in=ids, property__in={row.property for row in rows})
    known = {_identity(state) for state in stored.order_by().values_list(*_STATE).iterator(5000)}
    seen: dict[tuple[Any, ...], str] = {}
    for row in rows:
        identity = _identity(_state_of(row))
        # Within a file, two papers may report the same number, and both are kept.
        report = (identity, row.source, row.table, row.technique, row.kind, row.note)
        row.duplicate = "already in the database" if identity in known else seen.get(report, "")
        seen.setdefault(report, f"the same as {row.place}")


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
        if row.property in CORRECTED and row.basis != "volume":
            groups[row.component_1_id, row.component_2_id or row.component_1_id, row.property].append(row)
    liquids = snapshot.liquids({pk for key in groups for pk in key[:2]})
    for (first, second, quantity), group in groups.items():
        points = measurements.of_rows(group, liquids[first], liquids[second], quantity)
        if len(points) == len(group):
            estimate = engine.predict(points.mixture(parameters.active(snapshot), snapshot)).estimates[quantity]
            predicted, low, high = (
                np.broadcast_to(v, len(group)) for v in (estimate.value, *estimate.interval())
            )
            far = abs(points.value - predicted) > FAR * np.where(
                points.value > predicted, high - predicted, predicted - low
            )
            yield Comparison(group, points, predicted, far)
