"""Works out which rows an import holds, and what would go if it were undone.

An import holds the rows that it added and those that it repeated. A row that an import added goes with its last
holder. No other row ever goes with an import.
"""

import hashlib
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, Min, OuterRef, Q, QuerySet

from mixtures.catalogue import standing
from mixtures.errors import InputError
from mixtures.models import (
    Component,
    ComponentGroup,
    Constant,
    Curve,
    Import,
    Measurement,
    Repeat,
    Source,
    Synonym,
)
from mixtures.models.history import BUNDLED
from mixtures.models.measurements import held_by

MOST_NAMED = 200  # edited rows, in a summary
_COMPONENT_FIELDS = ("component_1", "component_2", "component_3")
_REASON_PREFIX = "import "


def reason(record: Import) -> str:
    """Gives what the history says of all that an import adds."""
    return f"{_REASON_PREFIX}{record.pk}"


@dataclass
class Loss:
    """What the undo of an import would remove, and which of that someone has edited since."""

    rows: QuerySet[Measurement]
    count: int  # of those rows
    kept_count: int  # of the rows that the import holds, and that stay
    substances: list[Component]
    sources: QuerySet[Source]
    edited_rows: QuerySet[Measurement]
    edited_substances: list[Component]
    edited_sources: list[Source]
    # Later imports that left out duplicates when Mixflux did not yet record which.
    possible_holders: list[Import]

    def summary(self) -> dict[str, Any]:
        """Gives the counts, and the names of what needs a look."""
        return {
            "values": self.count,
            "values_kept": self.kept_count,
            "substances": [substance.name for substance in self.substances],
            "sources": self.sources.count(),
            "fits": standing.fits_resting_on(self.rows),
            "edited_count": self.edited_rows.count(),
            "edited_values": [{"id": row.pk, "name": str(row)} for row in self._first_edited_rows()],
            "edited_substances": [substance.name for substance in self.edited_substances],
            "edited_sources": [source.key for source in self.edited_sources],
            "possible_holders": [{"id": other.pk, "name": other.name} for other in self.possible_holders],
        }

    def fingerprint(self) -> str:
        """Gives a text that changes with the summary, so that a user agrees only to what was shown."""
        return hashlib.sha256(repr(self.summary()).encode()).hexdigest()

    def objections(self) -> list[str]:
        """Gives a sentence for each thing that must not go unless the user says so."""
        edited = [f"Measurement {row.pk} ({row})" for row in self._first_edited_rows()]
        edited += [f"The substance {substance.name}" for substance in self.edited_substances]
        edited += [f"The source {source.key}" for source in self.edited_sources]
        return [f"{name} has been edited." for name in edited] + [
            f"Import {other.pk} ({other.name}) left out duplicates, which may be among these values."
            for other in self.possible_holders
        ]

    def _first_edited_rows(self) -> QuerySet[Measurement]:
        return self.edited_rows.select_related(*_COMPONENT_FIELDS)[:MOST_NAMED]


def loss(record: Import) -> Loss:
    """Works out what the undo of this import would remove. It changes nothing."""
    if not Import.objects.filter(pk=record.pk, status=Import.Status.IMPORTED).exists():
        raise InputError(status="Only an import that is in the database can be undone.")
    held_rows = Measurement.objects.filter(held_by(record.pk))
    # An undone import has no repeats.
    repeated_by_another = Repeat.objects.filter(measurement=OuterRef("pk")).exclude(batch=record)
    undone = Import.objects.filter(status=Import.Status.UNDONE)
    rows = held_rows.filter(Q(batch=record) | Q(batch__in=undone), ~Exists(repeated_by_another))
    count = rows.count()
    substances = _left_unused(Component, _COMPONENT_FIELDS, rows, record)
    sources = _left_unused(Source, ("source",), rows, record)
    edited_substances = Q(pk__in=_edited_ids(Component, "id", substances))
    for part in (ComponentGroup, Constant, Curve, Synonym):
        edited_substances |= Q(pk__in=_edited_ids(part, "component", substances))
    imports_with_unknown_repeats = Import.listed().filter(
        status=Import.Status.IMPORTED, knows_its_repeats=False, duplicates__gt=0
    )
    return Loss(
        rows=rows,
        count=count,
        kept_count=held_rows.count() - count,
        substances=list(substances),
        sources=sources,
        edited_rows=Measurement.objects.filter(pk__in=_edited_ids(Measurement, "id", rows)),
        edited_substances=list(substances.filter(edited_substances)),
        edited_sources=list(sources.filter(pk__in=_edited_ids(Source, "id", sources))),
        possible_holders=list(imports_with_unknown_repeats.filter(created__gt=record.created)) if count else [],
    )


def leave_to_imports(rows: QuerySet[Measurement]) -> None:
    """Takes the rows that an import repeats out of their laboratory run, so that they outlast it."""
    for row in rows.annotate(holder=Min("repeats__batch")).filter(holder__isnull=False):
        row.run = None
        row.batch_id = row.holder
        row._change_reason = reason(row.batch)  # type: ignore[attr-defined, arg-type]
        row.save()


def _left_unused(
    table: Any, fields: tuple[str, ...], rows: QuerySet[Measurement], record: Import
) -> QuerySet[Any]:
    """Gives the substances or sources that came with an import, and that no row needs once these are gone."""
    added_ids = table.history.filter(history_type="+").values_list("id", flat=True)
    undone = Import.objects.filter(status=Import.Status.UNDONE).only("pk")
    # An earlier undo left these behind, since another import still needed them.
    inherited = set(added_ids.filter(history_change_reason__in=[reason(other) for other in undone]))
    ids = set(added_ids.filter(history_change_reason=reason(record)))
    if inherited:
        ids |= inherited & _ids_used_by(rows, fields)
    if ids:
        # With NOT IN, PostgreSQL would go through a large import once for each stored row.
        ids -= _ids_used_by(Measurement.objects.filter(~Exists(rows.filter(pk=OuterRef("pk")))), fields)
    return table.objects.filter(pk__in=ids)


def _ids_used_by(rows: QuerySet[Measurement], fields: tuple[str, ...]) -> set[int]:
    """Gives the ids that the rows have in these fields."""
    return {pk for ids in rows.order_by().values_list(*fields).distinct() for pk in ids}


def _edited_ids(table: Any, field: str, rows: QuerySet[Any]) -> QuerySet[Any]:
    """Gives the ids of those rows that the table's history shows a person's change to."""
    by_mixflux = Q(history_change_reason=BUNDLED) | Q(history_change_reason__startswith=_REASON_PREFIX)
    return table.history.filter(**{f"{field}__in": rows.values("pk")}).exclude(by_mixflux).values(field)
