"""Reading a file, importing it whole, and undoing that."""

from collections import ChainMap
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import timedelta
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from mixtures.catalogue import export, snapshot
from mixtures.errors import InputError
from mixtures.models import FitJob, Import, Measurement, Repeat, Revision, UploadPart
from mixtures.models.history import insert, record_in_bulk
from mixtures.quantities import QUANTITIES

from . import duplicates, grid, holding, newcomers, sources, table, thermoml
from .reading import Options, Reading, Row, not_chosen

KEEP_PREVIEWS = timedelta(days=1)
MOST_REASONS = 200
_COPIED = [f.name for f in fields(Row) if f.name not in {"place", "source", "duplicate"}]
TEMPLATE_HEADER = (
    *("component 1", "component 2", "T (K)", "p (Pa)", "mass fraction", "D (m2/s)", "D uncertainty"),
    *("D_T (m2/(s K))", "S_T (1/K)", "viscosity (Pa s)", "density (kg/m3)", "technique", "source", "note"),
)


def read(content: bytes, options: Options) -> Reading:
    """Raises InputError if the file as a whole is unreadable. Bad rows are in `problems`."""
    reading = parse(content, options, snapshot.current())
    duplicates.mark(reading.rows)
    return reading


def parse(content: bytes, options: Options, known: snapshot.Snapshot) -> Reading:
    grid.check_size(content)
    if thermoml.form_of(content):
        return thermoml.read(content, options, known)
    reading = table.read(content, options, known)
    if chosen := options.properties:
        reading.skipped.update(not_chosen(row.property) for row in reading.rows if row.property not in chosen)
        reading.rows = [row for row in reading.rows if row.property in chosen]
    return reading


def refusal(reading: Reading) -> dict[str, list[str]]:
    """Why the reading cannot be imported, as errors by field; empty if it can."""
    if reading.problems:
        return {"rows": [str(problem) for problem in reading.problems]}
    if not reading.rows:
        return {"file": ["The file has no values to import.", *skipped(reading)]}
    return {}


def skipped(reading: Reading) -> list[str]:
    reasons = reading.skipped.most_common()
    if rest := reasons[MOST_REASONS:]:
        reasons[MOST_REASONS:] = [(f"for {len(rest)} other reasons", sum(count for _, count in rest))]
    return [f"Skipped {reason}: {count}." for reason, count in reasons]


def as_understood(rows: list[Row], reading: Reading | None = None) -> Iterator[list[Any]]:
    """The rows under `export.COLUMNS`. Their reading has the names of substances that are not stored yet."""
    new = {pk: newcomer.liquid.name for pk, newcomer in reading.newcomers.items()} if reading else {}
    names = ChainMap(snapshot.current().names.names, new)
    for row in rows:
        ids = (row.component_1_id, row.component_2_id, row.component_3_id)
        rest = (
            QUANTITIES[row.property].unit if name == "unit" else getattr(row, name)
            for name in export.COLUMNS[3:]
        )
        yield [*(names.get(pk or 0) for pk in ids), *rest]


def hold(content: bytes, name: str, options: Options, user: Any) -> Import:
    """Keeps a file while its preview is looked at."""
    old = Import.objects.filter(status=Import.Status.PREVIEW, created__lt=timezone.now() - KEEP_PREVIEWS)
    old.exclude(job__status__in=FitJob.OPEN).delete()
    UploadPart.objects.filter(batch__job__finished__lt=timezone.now() - KEEP_PREVIEWS).delete()
    return Import.objects.create(name=_printable(name), content=content, options=options._asdict(), user=user)


def commit(reading: Reading, record: Import) -> Import:
    """Stores all new rows of one file, or none of them."""
    if errors := refusal(reading):
        raise InputError(errors)
    return store([reading], record)


def last_with_choices(headers: list[str]) -> Import | None:
    """The latest import of a table with these headers, if its columns were chosen."""
    return Import.listed().filter(status=Import.Status.IMPORTED, options__headers=headers).first()


@transaction.atomic
def store(readings: Iterable[Reading], record: Import) -> Import:
    """Stores a whole import in one transaction, so nothing of it is seen or left unless it ends well."""
    # With the writers' lock held, a second click or a twin upload finds these rows there.
    Revision.advance()
    if record.pk and not Import.objects.filter(pk=record.pk, status=Import.Status.PREVIEW).exists():
        raise InputError(file="This file has been imported already.")
    record.name = _printable(record.name)
    record.status = Import.Status.IMPORTED
    record.content = b""
    record.knows_its_repeats = True
    record.created = timezone.now()
    record.save()  # the history of what it adds names its id
    for reading in readings:
        _add(reading, record)
    record.save()
    record_in_bulk(record.measurements.all(), "+", record.user, holding.reason(record))
    return record


def _add(reading: Reading, record: Import) -> None:
    if reading.headers and (record.options.get("columns") or record.options.get("set")):
        record.options["headers"] = reading.headers
    _store_newcomers(reading, record)
    repeated = duplicates.mark(reading.rows)
    Repeat.objects.bulk_create(
        (Repeat(batch_id=record.pk, measurement_id=pk) for pk in repeated), 5000, ignore_conflicts=True
    )
    fresh = [row for row in reading.rows if not row.duplicate]
    record.count += len(fresh)
    record.duplicates += len(reading.rows) - len(fresh)
    texts = {row.source for row in fresh}
    source_ids = sources.store(texts, reading.citations, record.user, holding.reason(record))
    copied = attrgetter(*_COPIED)
    insert(
        Measurement,
        [*_COPIED, "source_id", "batch_id", "bundled"],
        ((*copied(row), source_ids[row.source], record.pk, False) for row in fresh),
    )


def _store_newcomers(reading: Reading, record: Import) -> None:
    if not reading.newcomers:
        return
    ids = newcomers.store(list(reading.newcomers.values()), record.user, holding.reason(record))
    for row in reading.rows:
        for name in ("component_1_id", "component_2_id", "component_3_id"):
            setattr(row, name, ids.get(pk := getattr(row, name), pk))


@transaction.atomic
def undo(record: Import, user: Any, confirmed: bool = False, shown: str = "") -> int:
    """Removes what only this import holds, and gives the number of values. The history keeps all.

    Edits go only if that is `confirmed`. `shown` is the fingerprint of the loss that the user has seen.
    """
    Revision.advance()
    loss = holding.loss(record)
    if shown and shown != loss.fingerprint():
        raise InputError(confirm="Nothing was removed, since what would go has changed. Look again.")
    if not confirmed and (objections := loss.objections()):
        raise InputError(
            {"confirm": ["Nothing was removed. To undo it anyway, send confirm=true.", *objections]}
        )
    for rows in filter(QuerySet.exists, (loss.rows, loss.sources)):
        record_in_bulk(rows, "-", user, f"undo of import {record.pk}")
        # delete() would load every row to write its history again, one query each.
        rows._raw_delete(rows.db)
    for substance in loss.substances:
        substance.delete()
    record.repeats.all().delete()
    record.status = Import.Status.UNDONE
    record.save(update_fields=["status"])
    return loss.count


@transaction.atomic
def source_for(text: str, user: Any) -> int:
    Revision.advance()  # takes the writers' lock, or two of them could both make the same new source
    return sources.store({text}, {}, user, "named by new measurements")[text]


def _printable(name: str) -> str:
    return "".join(letter for letter in name if letter.isprintable())[:200]
