"""Finds the rows of a file that repeat a stored row or one another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db.models import Q

from mixtures.models import Measurement
from mixtures.quantities import QUANTITIES

from . import sources
from .reading import NO_SOURCE, Row

# The fields that two rows share if they give the same value at the same state.
_STATE_FIELDS = (
    *("component_1_id", "component_2_id", "component_3_id", "fraction_1", "fraction_2", "basis"),
    *("temperature_K", "pressure_Pa", "property", "value"),
)
_state_of = attrgetter(*_STATE_FIELDS)


def mark(rows: list[Row]) -> set[int]:
    """Marks each duplicate, and gives the ids of the stored rows that are repeated.

    Two papers may report the same number, and both are kept. A row that names no source is no second report.
    """
    identities = [_identity(_state_of(row)) for row in rows]
    ids_by_name = sources.ids_by_name()
    source_ids = {text: ids_by_name[sources.name_key(text)] for text in {row.source for row in rows}}
    source_filter = Q() if NO_SOURCE in source_ids else Q(source__in=set(chain(*source_ids.values())))
    # For each identity in the file, the id and the source's id of every stored row that has it.
    stored_by_identity: dict[int, list[tuple[int, int]]] = defaultdict(list)
    wanted = set(identities)
    for pk, source_id, *state in _stored_rows_of_same_mixtures(rows, source_filter):
        if (identity := _identity(state)) in wanted:
            stored_by_identity[identity].append((pk, source_id))
    repeated_ids: set[int] = set()
    earlier_rows: dict[tuple[Any, ...], str] = {}
    for row, identity in zip(rows, identities, strict=True):
        candidates = stored_by_identity.get(identity, [])
        originals = [pk for pk, source_id in candidates if source_id in source_ids[row.source]]
        if candidates and not originals and row.source == NO_SOURCE:
            originals = [min(candidates)[0]]
        repeated_ids.update(originals)
        key = (identity, row.source, row.table, row.technique, row.kind, row.note)
        row.duplicate = "already in the database" if originals else earlier_rows.get(key, "")
        earlier_rows.setdefault(key, f"the same as {row.place}")
    return repeated_ids


def _identity(state: Sequence[Any]) -> int:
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


def _stored_rows_of_same_mixtures(rows: list[Row], source_filter: Q) -> Iterator[tuple[Any, ...]]:
    """Yields the id, the source's id and the state of the stored rows of these pairs, in either order."""
    partners: dict[int, set[int | None]] = defaultdict(set)
    for first, second in {(row.component_1_id, row.component_2_id) for row in rows}:
        partners[first].add(second)
        if second:
            partners[second].add(first)
    properties = {row.property for row in rows}
    for first, seconds in partners.items():
        pair = Q(component_2__in=seconds - {None}) | (Q(component_2=None) if None in seconds else Q())
        stored = Measurement.objects.filter(pair, source_filter, component_1=first, property__in=properties)
        yield from stored.order_by().values_list("pk", "source_id", *_STATE_FIELDS).iterator(5000)
