"""Trusted binary measurements as arrays, turned to face the caller's order of components."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from django.db.models import Q, QuerySet

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement, Source
from mixtures.models.measurements import TRUSTED_KINDS
from mixtures.physics import composition
from mixtures.physics.common import ATMOSPHERE, Array, Values
from mixtures.quantities import QUANTITIES

from .mixture import Mixture
from .parameters import Parameters

_COLUMNS = {
    "component_1_id": int,
    "component_2_id": int,
    "property": object,
    "fraction_1": float,
    "basis": object,
    "temperature_K": float,
    "pressure_Pa": float,
    "value": float,
    "uncertainty": float,
    "technique": object,
    "source_id": int,
    "bundled": bool,
}


@dataclass(frozen=True)
class Points:
    """Measurements of one property in one pair. An uncertainty that was not stated is NaN."""

    first: Liquid
    second: Liquid
    quantity: str
    x: Array
    w: Array
    temperature: Array
    pressure: Array
    value: Array
    uncertainty: Array
    technique: np.ndarray
    source_id: np.ndarray
    bundled: np.ndarray

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: Values) -> Self:
        arrays: dict[str, Any] = {f.name: getattr(self, f.name)[chosen] for f in fields(self)[3:]}
        return replace(self, **arrays)

    def joined(self, other: "Points") -> Self:
        arrays: dict[str, Any] = {
            f.name: np.r_[getattr(self, f.name), getattr(other, f.name)] for f in fields(self)[3:]
        }
        return replace(self, **arrays)

    def fraction(self, basis: str) -> Array:
        return self.w if basis == "mass" else self.x

    def mixture(self, parameters: Parameters, snapshot: Snapshot, **more: Any) -> Mixture:
        return Mixture(
            self.first,
            self.second,
            self.x,
            self.w,
            self.temperature,
            self.pressure,
            parameters,
            snapshot,
            **more,
        )


def of_pair(snapshot: Snapshot, first: Liquid, second: Liquid, quantity: str) -> Points:
    def read() -> Points:
        either = Q(component_1=first.id, component_2=second.id) | Q(component_1=second.id, component_2=first.id)
        return _points(_table(_trusted().filter(either, property=quantity)), first, second, quantity)

    return snapshot.remember(("measured", first, second, quantity), read)


def of_all_pairs(snapshot: Snapshot, quantities: tuple[str, ...], **filters: Any) -> Iterator[Points]:
    """Every pair, the heavier liquid first, with a number of queries that does not grow."""
    table = _table(_trusted().filter(property__in=quantities, **filters))
    ids = np.sort([table["component_1_id"], table["component_2_id"]], axis=0)
    liquids = snapshot.liquids(np.unique(ids).tolist())
    for quantity in quantities:
        rows = np.flatnonzero(table["property"] == quantity)
        rows = rows[np.lexsort(ids[:, rows])]
        for group in np.split(rows, np.flatnonzero(np.diff(ids[:, rows]).any(axis=0)) + 1) if len(rows) else ():
            first, second = sorted((liquids[pk] for pk in ids[:, group[0]]), key=lambda one: -one.molar_mass)
            yield _points(table[group], first, second, quantity)


def of_rows(rows: Iterable[Any], first: Liquid, second: Liquid, quantity: str) -> Points:
    """For values that are not in the database yet."""
    cells = [tuple(getattr(row, name, 0) for name in _COLUMNS) for row in rows]
    return _points(np.array(cells, dtype=list(_COLUMNS.items())), first, second, quantity)


def source_keys(snapshot: Snapshot) -> dict[int, str]:
    return snapshot.remember("source keys", lambda: dict(Source.objects.values_list("pk", "key")))


def _trusted() -> QuerySet[Measurement]:
    return Measurement.objects.filter(kind__in=TRUSTED_KINDS, component_2__isnull=False, component_3=None)


def _table(rows: QuerySet[Measurement]) -> np.ndarray:
    return np.array(list(rows.values_list(*_COLUMNS)), dtype=list(_COLUMNS.items()))


def _points(table: np.ndarray, first: Liquid, second: Liquid, quantity: str) -> Points:
    swapped = table["component_1_id"] != first.id
    fraction = np.where(swapped, 1 - table["fraction_1"], table["fraction_1"])
    masses = first.molar_mass, second.molar_mass
    w = np.select(
        [table["basis"] == "mass", table["basis"] == "mole"],
        [fraction, composition.mass_fraction(fraction, *masses)],
        composition.weighted_fraction(
            fraction, *(_density(one, table["temperature_K"]) for one in (first, second))
        ),
    )
    points = Points(
        first,
        second,
        quantity,
        x=np.where(table["basis"] == "mole", fraction, composition.mole_fraction(w, *masses)),
        w=w,
        temperature=table["temperature_K"],
        pressure=np.nan_to_num(table["pressure_Pa"], nan=ATMOSPHERE),
        value=np.where(swapped & QUANTITIES[quantity].directed, -table["value"], table["value"]),
        uncertainty=table["uncertainty"],
        technique=table["technique"],
        source_id=table["source_id"],
        bundled=table["bundled"],
    )
    return points[np.isfinite(w)]


def _density(liquid: Liquid, temperature: Array) -> Values:
    curve = liquid.curves.get("density")
    return curve.function(temperature) if curve else np.nan
