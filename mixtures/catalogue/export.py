"""Measurements as a table with one line for each value, in SI units."""

from collections.abc import Iterator

from django.db.models import QuerySet

from mixtures.models import Measurement
from mixtures.quantities import QUANTITIES

COLUMNS = (
    "component_1", "component_2", "component_3", "temperature_K", "pressure_Pa", "fraction_1", "fraction_2",
    "basis", "property", "value", "unit", "uncertainty", "technique", "source", "table", "kind", "note",
)  # fmt: skip
# What the database is asked for, where that is not the column's name. The unit follows from the property.
_LOOKUPS = {name: f"{name}__name" for name in COLUMNS[:3]} | {"source": "source__key", "unit": "property"}
_UNIT = COLUMNS.index("unit")


def rows(measurements: QuerySet[Measurement]) -> Iterator[tuple[object, ...]]:
    """Yields the cells of each measurement, in the order of COLUMNS."""
    for row in measurements.values_list(*(_LOOKUPS.get(name, name) for name in COLUMNS)).iterator(5000):
        yield (*row[:_UNIT], QUANTITIES[row[_UNIT]].unit, *row[_UNIT + 1 :])
