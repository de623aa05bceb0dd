"""Brings stored components up to a later release's records, except where an admin has had a say."""

import math
import re
from collections import defaultdict
from typing import Any

from mixtures.models import Component, ComponentGroup, Constant, Curve, Synonym
from mixtures.models.components import Origin, name_key
from mixtures.models.history import BUNDLED, create, record_in_bulk
from mixtures.models.tracking import WRITTEN_BY_MIXFLUX

from . import reference, substances
from .records import Record

_IMPORTED = re.compile(r"import \d+")
_EVIDENCE = ("method", "is_confirmed")
# By table: what names a row within its component, and the fields that may be corrected.
_TABLES: dict[Any, tuple[str, tuple[str, ...]]] = {
    Component: ("pk", ("name", "formula", "molar_mass", "family", "source")),
    Curve: ("name", ("origin", "source", *Curve.NUMBERS, *_EVIDENCE)),
    Constant: ("name", ("value", "origin", "source")),
    ComponentGroup: ("subgroup_id", ("count",)),
    Synonym: ("name", ("exact",)),
}


def refresh(records: list[Record]) -> int:
    """Corrects the stored components to the records, which have their ids. Returns how many rows changed."""
    reasons = dict(Component.history.filter(history_type="+").values_list("id", "history_change_reason"))
    records = [record for record in records if _is_ours(reasons.get(record.component.pk))]
    names = dict(Component.objects.values_list("pk", "name"))
    taken = {name_key(name): pk for pk, name in names.items()}
    for record in records:
        component = record.component
        is_taken = taken.get(name_key(component.name), component.pk) != component.pk
        if is_taken or _IMPORTED.fullmatch(reasons[component.pk]):  # an import's name is its file's
            component.name = names[component.pk]
    return sum(_refresh(table, records) for table in _TABLES) + sum(map(_make_solid, records))


def fill_structures() -> None:
    """Gives a structure to the components of releases 0.1 and 0.2, from their source or their CAS number."""
    filled = []
    for component in Component.objects.filter(descriptors={}):
        stated = re.search(r"from the structure (\S+), by RDKit", component.source)
        listed = reference.by_cas(component.cas)
        smiles = stated[1] if stated else listed.smiles if listed else ""
        substances.set_structure(component, component.smiles or smiles)
        if component.descriptors:
            filled.append(component)
    _update(Component, filled, ("smiles", "inchikey", "descriptors", "dortmund_groups"))


def _update(table: Any, rows: list[Any], fields: tuple[str, ...]) -> None:
    """Saves these fields of the rows, and records that as a bundled change."""
    if rows:
        table.objects.bulk_update(rows, fields, 200)
        record_in_bulk(table.objects.filter(pk__in=[row.pk for row in rows]), "~", None, BUNDLED)


def _refresh(table: Any, records: list[Record]) -> int:
    """Adds a table's rows that were never stored, corrects those that no admin touched, and counts both."""
    naming_field, fields = _TABLES[table]

    def key(row: Any) -> tuple[int, str]:
        """Returns the id of the row's component, and what names the row within it."""
        if table is Component:
            return row.id, ""
        return row.component_id, name_key(str(getattr(row, naming_field)))

    versions_by_key = defaultdict(list)
    for version in table.history.order_by("history_id"):
        versions_by_key[key(version)].append(version)
    stored = {key(row): row for row in table.objects.all()}
    # Groups only make sense together, so none is added to a component that has ever had any.
    grouped = set()
    if table is ComponentGroup:
        grouped = {component_id for component_id, _ in versions_by_key.keys() | stored.keys()}
    new = []
    changed = []
    for row in (row for record in records for row in record.rows().get(table, [record.component])):
        stored_row = stored.get(key(row))
        versions = versions_by_key[key(row)]
        if not (stored_row or versions or key(row)[0] in grouped):
            new.append(row)
        elif stored_row and _untouched(stored_row, versions, fields) and not _same(stored_row, row, fields):
            row.pk = stored_row.pk
            changed.append(row)
        elif stored_row and table is Curve and _lacks_evidence(stored_row, row):
            stored_row.method = row.method
            stored_row.is_confirmed = row.is_confirmed
            changed.append(stored_row)
    _update(table, changed, fields)
    return len(changed) + create(table, new)


def _lacks_evidence(stored: Curve, built: Curve) -> bool:
    """Says whether the stored curve has the built one's numbers, but not its method or its confirmation.

    What a release knows of these very numbers holds even if an admin has reworded their source.
    """
    is_built_anew = built.pk is None  # and is not the stored curve, with the admin's numbers, once more
    is_same = _same(stored, built, ("origin", *Curve.NUMBERS))
    return is_built_anew and is_same and not _same(stored, built, _EVIDENCE)


def _make_solid(record: Record) -> int:
    """Removes the estimated curves of what an earlier release took for a liquid."""
    if "viscosity" in record.curves:
        return 0
    names = {"viscosity", "density"} - record.curves.keys()
    rows = list(Curve.objects.filter(component=record.component.pk, origin=Origin.ESTIMATED, name__in=names))
    fields = _TABLES[Curve][1]
    if not all(_untouched(row, list(row.history.order_by("history_id")), fields) for row in rows):
        return 0
    for row in rows:
        row._change_reason = BUNDLED  # type: ignore[attr-defined]
        row.delete()
    return len(rows)


def _untouched(row: Any, versions: list[Any], fields: tuple[str, ...]) -> bool:
    """Says whether only Mixflux has written the row.

    An update in bulk leaves no history, but it does part the row from its last version.
    """
    is_all_ours = all(_is_ours(version.history_change_reason) for version in versions)
    return bool(versions) and is_all_ours and _same(row, versions[-1], fields)


def _is_ours(reason: str | None) -> bool:
    return bool(re.fullmatch(WRITTEN_BY_MIXFLUX, reason or ""))


def _same(first: Any, second: Any, fields: tuple[str, ...]) -> bool:
    return all(_close(getattr(first, name), getattr(second, name)) for name in fields)


def _close(first: Any, second: Any) -> bool:
    """Says whether two values agree but for rounding, since another machine's arithmetic is no correction."""
    if isinstance(first, list):
        return len(first) == len(second) and all(
            abs(a - b) < 1e-5 * (1 + abs(a)) for a, b in zip(first, second, strict=True)
        )
    are_floats = isinstance(first, float) and isinstance(second, float)
    return math.isclose(first, second, rel_tol=1e-7) if are_floats else bool(first == second)
