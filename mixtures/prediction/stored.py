"""Reads each pair's trusted rows. Only the latest are kept, so memory does not grow with the database."""

import sys
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import Count, Q, QuerySet
from django.db.models.functions import Coalesce, Greatest, Least

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement
from mixtures.models.measurements import TRUSTED_KINDS

MOST_KEPT = 25_000  # rows, at some 200 bytes each with what is made of them
_COLUMNS = {
    "component_1_id": int,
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
_ROW = np.dtype(list(_COLUMNS.items()), align=True)
NO_ROWS = np.empty(0, _ROW)
# The lower id and the higher. For self-diffusion they are the same.
Key = tuple[int, int]


@dataclass
class Pair:
    tables: dict[str, np.ndarray]  # by property
    memo: dict[Hashable, Any] = field(default_factory=dict)  # for what is as large as they are


@dataclass
class _Latest:
    pairs: dict[Key, Pair] = field(default_factory=dict)
    rows: int = 0

    def keep(self, key: Key, tables: dict[str, np.ndarray]) -> Pair:
        if self.rows > MOST_KEPT:
            self.pairs, self.rows = {}, 0
        self.rows += 5 + sum(map(len, tables.values()))  # an empty pair takes room too
        pair = self.pairs[key] = Pair(tables)
        return pair


def of_pair(snapshot: Snapshot, first: Liquid, second: Liquid) -> Pair:
    key, latest = (min(first.id, second.id), max(first.id, second.id)), snapshot.remember(_Latest, _Latest)
    if pair := latest.pairs.get(key):
        return pair
    other = Q(component_2=None) if first.id == second.id else Q(component_2__in=key)
    return latest.keep(key, dict(_read(_trusted().filter(other, component_1__in=key))).get(key, {}))


def each_pair(snapshot: Snapshot, having: Q, streamed: bool = False) -> Iterator[tuple[Liquid, Liquid]]:
    """The pairs with such a row. `of_pair` has each at hand as it comes, so the queries do not grow."""
    keys = set(_trusted().filter(having).values_list("low", "high").distinct().order_by())
    liquids, latest = snapshot.liquids(set(chain(*keys))), snapshot.remember(_Latest, _Latest)
    rows = _trusted().filter(low__in={low for low, _ in keys}, high__in={high for _, high in keys})
    for key, tables in _read(rows, streamed) if keys else ():
        if key in keys:
            if key not in latest.pairs:
                latest.keep(key, tables)
            yield liquids[key[0]], liquids[key[1]]


def sizes(properties: Iterable[str]) -> list[int]:
    """How many rows each pair has of each of these."""
    groups = _trusted().filter(property__in=properties).values("low", "high", "property").order_by()
    return list(groups.annotate(size=Count("pk")).values_list("size", flat=True))


def table_of(rows: Iterable[Any]) -> np.ndarray:
    """For objects with the fields of a measurement."""
    return np.array([tuple(getattr(row, name, 0) for name in _COLUMNS) for row in rows], _ROW)


def _trusted() -> QuerySet[Any]:
    ids = "component_1_id", Coalesce("component_2_id", "component_1_id")
    rows = Measurement.objects.filter(Q(component_2__isnull=False) | Q(property="D_self"))
    return rows.filter(kind__in=TRUSTED_KINDS, component_3=None).annotate(low=Least(*ids), high=Greatest(*ids))


def _read(rows: QuerySet[Any], streamed: bool = False) -> Iterator[tuple[Key, dict[str, np.ndarray]]]:
    """Past the ORM's converters, which would take most of the time."""
    rows = rows.order_by("high", "low", "property", "pk").values_list("low", "high", "property", *_COLUMNS)
    with connection.chunked_cursor() if streamed else connection.cursor() as cursor:
        cursor.execute(*rows.query.sql_with_params())
        cells = chain.from_iterable(iter(lambda: cursor.fetchmany(2000), []))
        for key, own in groupby(cells, itemgetter(0, 1)):
            yield key, {name: _table(some) for name, some in groupby(own, itemgetter(2))}


def _table(cells: Iterable[tuple[Any, ...]]) -> np.ndarray:
    table = np.fromiter((row[3:] for row in cells), _ROW)
    for name in ("basis", "technique", "kind"):
        table[name] = list(map(sys.intern, table[name]))
    return table
