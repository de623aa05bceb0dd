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
_SOURCED = ("value", "origin", "source")
_EVIDENCE = ("method", "is_confirmed")
# By table: what names a row within its component, and the fields that may be corrected.
_TABLES: dict[Any, tuple[str, tuple[str, ...]]] = {
    Component: ("pk", ("name", "formula", "molar_mass", "family", "source")),
    Curve: ("name", ("origin", "source", *Curve.NUMBERS, *_EVIDENCE)),
    Constant: ("name", _SOURCED),
    ComponentGroup: ("subgroup_id", ("count",)),
    Synonym: ("name", ("exact",)),
}


def refresh(records: list[Record]) -> int:
    """Each record's component has the id of the stored one. Returns how many rows changed."""
    reasons = dict(Component.history.filter(history_type="+").values_list("id", "history_change_reason"))
    records = [record for record in records if _is_ours(reasons.get(record.component.pk))]
    names = dict(Component.objects.values_list("pk", "name"))
    taken = {name_key(name): pk for pk, name in names.items()}
    for component in (record.component for record in records):
        is_taken = taken.get(name_key(component.name), component.pk) != component.pk
        if is_taken or _IMPORTED.fullmatch(reasons[component.pk]):  # an import's name is its file's
            component.name = names[component.pk]
    return sum(_refresh(table, records) for table in _TABLES) + sum(map(_make_solid, records))


def fill_structures() -> None:
    """Releases 0.1 and 0.2 stored none. One that they added names it in its source, or has a CAS number."""
    lacking = list(Component.objects.filter(descriptors={}))
    known = reference.by_numbers(one.cas for one in lacking)
    for one in lacking:
        stated = re.search(r"from the structure (\S+), by RDKit", one.source)
        smiles = one.smiles or (stated[1] if stated else known[one.cas].smiles if one.cas in known else "")
        substances.set_structure(one, smiles)
    filled = [one for one in lacking if one.descriptors]
    Component.objects.bulk_update(filled, ["smiles", "inchikey", "descriptors", "dortmund_groups"], 200)
    if filled:
        record_in_bulk(Component.objects.filter(pk__in=[one.pk for one in filled]), "~", None, BUNDLED)


def _refresh(table: Any, records: list[Record]) -> int:
    naming, fields = _TABLES[table]

    def key(row: Any) -> tuple[int, str]:
        return (row.id, "") if table is Component else (row.component_id, name_key(str(getattr(row, naming))))

    pasts = defaultdict(list)
    for past in table.history.order_by("history_id"):
        pasts[key(past)].append(past)
    stored = {key(row): row for row in table.objects.all()}
    # Groups only make sense together.
    grouped = {owner for owner, _ in pasts.keys() | stored.keys()} if table is ComponentGroup else set()
    new, changed = [], []
    for row in (row for record in records for row in record.rows().get(table, [record.component])):
        present, past = stored.get(key(row)), pasts[key(row)]
        if not (present or past or key(row)[0] in grouped):
            new.append(row)
        elif present and _untouched(present, past, fields) and not _same(present, row, fields):
            row.pk = present.pk
            changed.append(row)
        elif present and table is Curve and _lacks_evidence(present, row):
            present.method, present.is_confirmed = row.method, row.is_confirmed
            changed.append(present)
    table.objects.bulk_update(changed, fields, 200)
    if changed:
        record_in_bulk(table.objects.filter(pk__in=[row.pk for row in changed]), "~", None, BUNDLED)
    return len(changed) + create(table, new)


def _lacks_evidence(stored: Curve, built: Curve) -> bool:
    """What a release knows of these very numbers holds even if an admin has reworded their source."""
    is_built_anew = built.pk is None  # and is not the stored curve, with the admin's numbers, once more
    is_same = _same(stored, built, ("origin", *Curve.NUMBERS))
    return is_built_anew and is_same and not _same(stored, built, _EVIDENCE)


def _make_solid(record: Record) -> int:
    """Removes the estimated curves of what an earlier release took for a liquid."""
    if "viscosity" in record.curves:
        return 0
    rows = list(Curve.objects.filter(component=record.component.pk, origin=Origin.ESTIMATED))
    rows = [row for row in rows if row.name in {"viscosity", "density"} - record.curves.keys()]
    fields = _TABLES[Curve][1]
    if not all(_untouched(row, list(row.history.order_by("history_id")), fields) for row in rows):
        return 0
    for row in rows:
        row._change_reason = BUNDLED  # type: ignore[attr-defined]
        row.delete()
    return len(rows)


def _untouched(row: Any, past: list[Any], fields: tuple[str, ...]) -> bool:
    """An update in bulk leaves no history, but it does part the row from its last version."""
    ours = all(_is_ours(one.history_change_reason) for one in past)
    return bool(past) and ours and _same(row, past[-1], fields)


def _is_ours(reason: str | None) -> bool:
    return bool(re.fullmatch(WRITTEN_BY_MIXFLUX, reason or ""))


def _same(one: Any, other: Any, fields: tuple[str, ...]) -> bool:
    return all(_close(getattr(one, name), getattr(other, name)) for name in fields)


def _close(one: Any, other: Any) -> bool:
    """Another machine's arithmetic is no correction."""
    if isinstance(one, list):
        return len(one) == len(other) and all(
            abs(a - b) < 1e-5 * (1 + abs(a)) for a, b in zip(one, other, strict=True)
        )
    both = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other, rel_tol=1e-7) if both else bool(one == other)
