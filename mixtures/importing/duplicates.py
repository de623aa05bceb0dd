"""Finds the rows of a file that repeat a stored row or one another."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db.models import Q

from mixtures.models import Measurement
from mixtures.quantities import QUANTITIES

from . import sources
from .reading import NO_SOURCE, Row

_STATE = (
    *("component_1_id", "component_2_id", "component_3_id", "fraction_1", "fraction_2", "basis"),
    *("temperature_K", "pressure_Pa", "property", "value"),
)
_state_of = attrgetter(*_STATE)


def mark(rows: list[Row]) -> set[int]:
    """Marks each duplicate, and gives the ids of the stored rows that are repeated.

    Two papers may report the same number, and both are kept. A row that names no source is no second report.
    """
    identities = [_identity(_state_of(row)) for row in rows]
    named = sources.ids_by_name()
    papers = {text: named[sources.name_key(text)] for text in {row.source for row in rows}}
    of_these_papers = Q() if NO_SOURCE in papers else Q(source__in=set(chain(*papers.values())))
    twins = _stored_twins(rows, set(identities), of_these_papers)
    repeated: set[int] = set()
    seen: dict[tuple[Any, ...], str] = {}
    for row, identity in zip(rows, identities, strict=True):
        candidates = twins.get(identity, [])
        stored = [pk for pk, source_id in candidates if source_id in papers[row.source]]
        if candidates and not stored and row.source == NO_SOURCE:
            stored = [min(candidates)[0]]
        repeated.update(stored)
        report = (identity, row.source, row.table, row.technique, row.kind, row.note)
        row.duplicate = "already in the database" if stored else seen.get(report, "")
        seen.setdefault(report, f"the same as {row.place}")
    return repeated


def _identity(state: tuple[Any, ...]) -> int:
    """Gives the same number for the same value at the same state, in either order of two components."""
    first, second, third, fraction, fraction_2, basis, temperature, pressure, key, value = state
    pair = (first, second)
    if third is None and second is not None and second < first:
        pair = (second, first)
        fraction = 1 - fraction
        value = -value if QUANTITIES[key].directed else value
    # A hash, not the tuple: a large file would not fit in memory otherwise.
    return hash(
        f"{pair} {third} {fraction:.9f} {fraction_2} {basis} {temperature:.6f} {pressure} {key} {value:z.9e}"
    )


def _stored_twins(rows: list[Row], identities: set[int], having: Q) -> dict[int, list[tuple[int, int]]]:
    """Gives, by identity, the id and the source's id of each stored row that has it."""
    twins = defaultdict(list)
    for stored in _of_the_same_mixtures(rows, having):
        if (identity := _identity(stored[2:])) in identities:
            twins[identity].append(stored[:2])
    return twins


def _of_the_same_mixtures(rows: list[Row], having: Q) -> Iterator[tuple[Any, ...]]:
    partners: dict[int, set[int | None]] = defaultdict(set)
    for first, second in {(row.component_1_id, row.component_2_id) for row in rows}:
        partners[first].add(second)
        if second:
            partners[second].add(first)
    properties = {row.property for row in rows}
    for first, seconds in partners.items():
        pair = Q(component_2__in=seconds - {None}) | (Q(component_2=None) if None in seconds else Q())
        stored = Measurement.objects.filter(pair, having, component_1=first, property__in=properties)
        yield from stored.order_by().values_list("pk", "source_id", *_STATE).iterator(5000)
