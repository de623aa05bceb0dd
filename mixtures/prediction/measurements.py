"""Trusted measurements of pairs, and of self-diffusion, as arrays in the caller's order of components."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from django.db.models import Q

from mixtures.catalogue.liquid import Liquid, name_of
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Source
from mixtures.models.measurements import Kind
from mixtures.physics import composition
from mixtures.physics.common import ATMOSPHERE, Array, Values
from mixtures.quantities import QUANTITIES

from . import stored
from .mixture import Mixture, Selection, State, mean_fraction
from .parameters import Parameters
from .report import DataUsed


@dataclass(frozen=True)
class Points:
    """Measurements of one property in one pair. An uncertainty is NaN if not stated, or impossible."""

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
    # An admin trusts it.
    vouched: np.ndarray
    # Its composition was given as a mole fraction.
    by_mole: np.ndarray

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: Values) -> Self:
        if getattr(chosen, "dtype", None) == np.bool and chosen.all():
            return self
        arrays: dict[str, Any] = {f.name: getattr(self, f.name)[chosen] for f in fields(self)[3:]}
        return replace(self, **arrays)

    def joined(self, other: "Points") -> Self:
        arrays: dict[str, Any] = {
            f.name: np.concatenate([getattr(one, f.name) for one in (self, other)]) for f in fields(self)[3:]
        }
        return replace(self, **arrays)

    def swapped(self) -> Self:
        """What these rows would say if they had named the two components the wrong way round."""
        masses = self.first.molar_mass, self.second.molar_mass
        w = np.where(self.by_mole, composition.mass_fraction(1 - self.x, *masses), 1 - self.w)
        value = -self.value if QUANTITIES[self.quantity].directed else self.value
        return replace(self, x=composition.mole_fraction(w, *masses), w=w, value=value)

    @property
    def is_new(self) -> np.ndarray:
        """Nobody has checked it: it is neither bundled nor trusted by an admin."""
        return ~(self.bundled | self.vouched)

    def fraction(self, basis: str) -> Array:
        if basis == "volume":
            return composition.weighted_fraction(
                self.w, *(1 / _density(one, self.temperature) for one in (self.first, self.second))
            )
        return self.w if basis == "mass" else self.x

    @property
    def mean_fraction(self) -> Array:
        return mean_fraction(self.x, self.w, self.first, self.second)

    @property
    def name(self) -> str:
        return name_of(self.first, self.second)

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

    def beside(self, other: State) -> Mixture:
        """These states, with the same parameters and data as the other mixture."""
        return self.mixture(
            other.parameters,
            other.snapshot,
            selection=other.selection,
            is_in_polar_blend=other.is_in_polar_blend,
        )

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
    pair, key = stored.of_pair(snapshot, first, second, quantity), (first, second, quantity)
    if key not in pair.points:
        pair.points[key] = _points(pair.tables[quantity], first, second, quantity)
    return pair.points[key]


def usable(mixture: Mixture, quantity: str) -> Points:
    """Those that may enter this mixture's answer, outliers included."""
    return _selected(of_pair(mixture.snapshot, *mixture.liquids, quantity), mixture.selection)


def at_ends_of_pairs(alone: Mixture, quantity: str) -> Points:
    """The same of one liquid's viscosity or density, where it was measured as the end of a pair's series."""
    table = stored.ends_of_pairs(alone.first, quantity) if alone.selection.allowed else stored.NO_ROWS
    return _selected(_points(table, *alone.liquids, quantity), alone.selection)


def _selected(points: Points, selection: Selection) -> Points:
    if not len(points):
        return points
    if selection.left_out:
        points = points[~np.isin(points.id, list(selection.left_out))]
    return points[~points.disputed & selection.allowed]


def as_used(points: Points, snapshot: Snapshot) -> DataUsed:
    """For the rows that a model's constants were made from."""
    return DataUsed(points.id, points.id[:0], sources_of(points, snapshot))


def of_all_pairs(snapshot: Snapshot, quantities: tuple[str, ...], bundled: bool = False) -> Iterator[Points]:
    """Pair by pair, the heavier liquid first. With `bundled`, only those rows."""
    for liquids in stored.each_pair(snapshot, quantities, Q(bundled=True) if bundled else Q()):
        first, second = sorted(liquids, key=lambda one: -one.molar_mass)
        for quantity in quantities:
            points = of_pair(snapshot, first, second, quantity)
            if len(points := points[points.bundled] if bundled else points):
                yield points


def of_rows(rows: Iterable[Any], first: Liquid, second: Liquid, quantity: str) -> Points:
    """For values that are not in the database yet."""
    return _points(stored.table_of(rows), first, second, quantity)


def source_keys(snapshot: Snapshot) -> dict[int, str]:
    return snapshot.remember("source keys", lambda: dict(Source.objects.values_list("pk", "key")))


def sources_of(points: Points, snapshot: Snapshot) -> tuple[str, ...]:
    """The one with the most rows first."""
    keys, (sources, counts) = source_keys(snapshot), np.unique(points.source_id, return_counts=True)
    named = zip((-counts).tolist(), (keys.get(source, "") for source in sources.tolist()), strict=True)
    return tuple(key for _, key in sorted(named))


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
    possible = QUANTITIES[quantity].allows_uncertainty(table["uncertainty"], table["value"])
    points = Points(
        first,
        second,
        quantity,
        x=np.where(table["basis"] == "mole", fraction, composition.mole_fraction(w, *masses)),
        w=w,
        temperature=table["temperature_K"],
        pressure=np.nan_to_num(table["pressure_Pa"], nan=ATMOSPHERE),
        value=np.where(swapped & QUANTITIES[quantity].directed, -table["value"], table["value"]),
        uncertainty=np.where(possible, table["uncertainty"], np.nan),
        technique=table["technique"],
        source_id=table["source_id"],
        bundled=table["bundled"],
        id=table["id"],
        derived=table["kind"] == Kind.DERIVED.value,
        converted=np.zeros(len(table), bool),
        vouched=table["vouched"],
        by_mole=table["basis"] == "mole",
    )
    return points[np.isfinite(w)]


def _density(liquid: Liquid, temperature: Array) -> Values:
    curve = liquid.curves.get("density")
    return curve.function(temperature) if curve else np.nan
