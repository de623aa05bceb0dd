"""Trusted measurements of pairs, and of self-diffusion, as arrays in the caller's order of components."""

import sys
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Self

import numpy as np
from django.db import connection
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement, Source
from mixtures.models.measurements import TRUSTED_KINDS, Kind
from mixtures.physics import composition
from mixtures.physics.common import ATMOSPHERE, Array, Values
from mixtures.quantities import QUANTITIES

from .estimate import Basis
from .mixture import Mixture
from .parameters import Parameters

_COLUMNS = {
    "component_1_id": int,
    "other": int,  # component 2, or for self-diffusion component 1 again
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
    "id": int,
    "kind": object,
}
_ROW = np.dtype(list(_COLUMNS.items()))
_EVERYTHING = "all measured"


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
    id: np.ndarray
    derived: np.ndarray
    # Measured as the other thermal coefficient.
    converted: np.ndarray

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: Values) -> Self:
        if getattr(chosen, "dtype", None) == np.bool and chosen.all():
            return self
        arrays: dict[str, Any] = {f.name: getattr(self, f.name)[chosen] for f in fields(self)[3:]}
        return replace(self, **arrays)

    def joined(self, other: "Points") -> Self:
        arrays: dict[str, Any] = {
            f.name: np.r_[getattr(self, f.name), getattr(other, f.name)] for f in fields(self)[3:]
        }
        return replace(self, **arrays)

    def fraction(self, basis: str) -> Array:
        if basis == "volume":
            return composition.weighted_fraction(
                self.w, *(1 / _density(one, self.temperature) for one in (self.first, self.second))
            )
        return self.w if basis == "mass" else self.x

    @property
    def series(self) -> np.ndarray:
        """Equal for the rows of one source and technique, which share their systematic error."""
        codes = {name: zlib.crc32(name.encode()) % 1000 for name in set(self.technique)}
        return self.source_id * 1000 + np.array([codes[name] for name in self.technique], int)

    @property
    def states(self) -> np.ndarray:
        """Equal for the rows at one state, as far as papers round it."""
        steps = np.array([self.w / 0.002, self.temperature, self.pressure / 1e6]).round().astype(int)
        return np.ravel_multi_index(steps, (501, 1001, 1001), mode="clip")

    @property
    def disputed(self) -> np.ndarray:
        """thesis2012's optical series for dodecane + hexane disagrees with itself (ERRATA.md, part E)."""
        return (self.technique == "TDFRS") & self.bundled & self.first.is_alkane & self.second.is_alkane

    def beside(self, other: Mixture) -> Mixture:
        """These states, with the same parameters and data as the other mixture."""
        return self.mixture(other.parameters, other.snapshot, selection=other.selection)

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
        low, high = ids = sorted((first.id, second.id))
        if (everything := snapshot.recall(_EVERYTHING)) is not None:
            table = everything.get((low, high, quantity), np.empty(0, _ROW))
        else:
            table = _table(_trusted().filter(component_1__in=ids, other__in=ids, property=quantity))
        return _points(table, first, second, quantity)

    return snapshot.remember(("measured", first, second, quantity), read)


def usable(mixture: Mixture, quantity: str) -> Points:
    """Those that may enter this mixture's answer."""

    def select() -> Points:
        points, selection = of_pair(mixture.snapshot, *mixture.liquids, quantity), mixture.selection
        return points[~points.disputed & ~np.isin(points.id, list(selection.left_out)) & selection.allowed]

    return mixture.remember(("usable", quantity), select)


def basis(mixture: Mixture, key: Hashable, chosen: Callable[[Points], Values]) -> Basis:
    """The measurements of D that a model's constants for this pair were made from."""

    def gather() -> Basis:
        points = (found := usable(mixture, "D"))[chosen(found)]
        return Basis(points.id, points.id[:0], sources_of(points, mixture.snapshot))

    return mixture.remember(("basis", key), gather)


def of_all_pairs(snapshot: Snapshot, quantities: tuple[str, ...], **filters: Any) -> Iterator[Points]:
    """Every pair, the heavier liquid first, with a number of queries that does not grow."""
    if filters:
        tables = _by_pair(_trusted().filter(property__in=quantities, **filters))
    else:
        tables = snapshot.remember(_EVERYTHING, lambda: _by_pair(_trusted()))
    liquids = snapshot.liquids({pk for key in tables for pk in key[:2]})
    for quantity in quantities:
        for key in (key for key in tables if key[2] == quantity):
            first, second = sorted((liquids[pk] for pk in key[:2]), key=lambda one: -one.molar_mass)
            yield _points(tables[key], first, second, quantity)


def pairs_with(
    snapshot: Snapshot, quantities: tuple[str, ...], not_both: str, **filters: Any
) -> list[tuple[Liquid, Liquid]]:
    """The pairs with such rows, unless both are of the family `not_both`. Also reads their D."""

    def read() -> list[tuple[Liquid, Liquid]]:
        rows = _trusted().filter(**filters).exclude(component_1__family=not_both, component_2__family=not_both)
        tables = _by_pair(rows.filter(property__in=("D", *quantities)))
        keys = sorted({key[:2] for key in tables if key[2] in quantities})
        liquids = snapshot.liquids({pk for key in keys for pk in key})
        for low, high in keys:
            for quantity in ("D", *quantities):
                table = tables.get((low, high, quantity), np.empty(0, _ROW))
                pair = liquids[low], liquids[high]
                snapshot.remember(("measured", *pair, quantity), partial(_points, table, *pair, quantity))
        return [(liquids[low], liquids[high]) for low, high in keys]

    return snapshot.remember(("pairs with", quantities, not_both, *filters.items()), read)


def of_rows(rows: Iterable[Any], first: Liquid, second: Liquid, quantity: str) -> Points:
    """For values that are not in the database yet."""
    cells = [tuple(getattr(row, name, 0) for name in _COLUMNS) for row in rows]
    return _points(np.array(cells, _ROW), first, second, quantity)


def source_keys(snapshot: Snapshot) -> dict[int, str]:
    return snapshot.remember("source keys", lambda: dict(Source.objects.values_list("pk", "key")))


def sources_of(points: Points, snapshot: Snapshot) -> tuple[str, ...]:
    keys = source_keys(snapshot)
    return tuple(sorted(keys.get(source, "") for source in np.unique(points.source_id).tolist()))


def _trusted() -> QuerySet[Any]:
    rows = Measurement.objects.filter(Q(component_2__isnull=False) | Q(property="D_self"))
    return rows.filter(kind__in=TRUSTED_KINDS, component_3=None).annotate(
        other=Coalesce("component_2_id", "component_1_id")
    )


def _table(rows: QuerySet[Measurement]) -> np.ndarray:
    """Past the ORM's converters and in blocks, which saves most of the time and memory of a large table."""
    blocks = [np.empty(0, _ROW)]
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*_COLUMNS).query.sql_with_params())
        while cells := cursor.fetchmany(5000):
            blocks.append(block := np.array(cells, _ROW))
            for name in ("property", "basis", "technique", "kind"):
                block[name] = list(map(sys.intern, block[name]))
    return np.concatenate(blocks)


def _by_pair(rows: QuerySet[Measurement]) -> dict[tuple[int, int, str], np.ndarray]:
    """By the lower id, the higher id and the property."""
    table = _table(rows)
    low, high = np.sort([table["component_1_id"], table["other"]], axis=0)
    found = {}
    for quantity in sorted(set(table["property"])):
        places = np.flatnonzero(table["property"] == quantity)
        places = places[np.lexsort((low[places], high[places]))]
        for group in np.split(places, np.flatnonzero(np.diff(low[places]) | np.diff(high[places])) + 1):
            found[int(low[group[0]]), int(high[group[0]]), quantity] = table[group]
    return found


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
        id=table["id"],
        derived=table["kind"] == Kind.DERIVED.value,
        converted=np.zeros(len(table), bool),
    )
    return points[np.isfinite(w)]


def _density(liquid: Liquid, temperature: Array) -> Values:
    curve = liquid.curves.get("density")
    return curve.function(temperature) if curve else np.nan
