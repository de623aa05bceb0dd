"""Reads a file, imports it whole, and undoes an import."""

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
from .decoding import READ_AS_CP1252
from .reading import Options, Reading, Row, not_chosen

KEEP_PREVIEWS = timedelta(days=1)
MOST_REASONS = 200  # for skipping values, in a report
# The fields that go from a Row to its Measurement as they are.
_COPIED_FIELDS = [field.name for field in fields(Row) if field.name not in {"place", "source", "duplicate"}]
# The header of the empty table that the Import page offers.
TEMPLATE_HEADER = (
    *("component 1", "component 2", "T (K)", "p (Pa)", "mass fraction", "D (m2/s)", "D uncertainty"),
    *("D_T (m2/(s K))", "S_T (1/K)", "viscosity (Pa s)", "density (kg/m3)", "technique", "source", "note"),
)


def read(content: bytes, options: Options) -> Reading:
    """Returns a file's rows, with the duplicates marked. Raises InputError if the whole file is unreadable."""
    reading = parse(content, options, snapshot.current())
    duplicates.mark(reading.rows)
    return reading


def parse(content: bytes, options: Options, catalogue: snapshot.Snapshot) -> Reading:
    """Returns the rows of a table or a ThermoML file in SI units. Bad rows are in the reading's `problems`."""
    grid.check_size(content)
    if thermoml.form_of(content):
        return thermoml.read(content, options, catalogue)
    reading = table.read(content, options, catalogue)
    if chosen := options.properties:
        reading.skipped.update(not_chosen(row.property) for row in reading.rows if row.property not in chosen)
        reading.rows = [row for row in reading.rows if row.property in chosen]
    return reading


def refusal(reading: Reading) -> dict[str, list[str]]:
    """Returns why the reading cannot be imported, as errors by field. It is empty if it can."""
    if reading.problems:
        errors = {"rows": list(map(str, reading.problems))}
        if READ_AS_CP1252 in reading.notes:  # a misread degree sign may be the cause
            errors["encoding"] = [READ_AS_CP1252]
        return errors
    if not reading.rows:
        return {"file": ["The file has no values to import.", *skipped(reading)]}
    return {}


def check_importable(reading: Reading) -> None:
    """Raises InputError if the reading has a bad row, or no row."""
    if errors := refusal(reading):
        raise InputError(errors)


def skipped(reading: Reading) -> list[str]:
    """Returns a sentence for each reason why values were skipped, the commonest first."""
    reasons = reading.skipped.most_common()
    if rest := reasons[MOST_REASONS:]:
        reasons[MOST_REASONS:] = [(f"for {len(rest)} other reasons", sum(count for _, count in rest))]
    return [f"Skipped {reason}: {count}." for reason, count in reasons]


def as_understood(rows: list[Row], reading: Reading | None = None) -> Iterator[list[Any]]:
    """Yields each row's cells under `export.COLUMNS`. `reading` names substances that are not stored yet."""
    new_names = {pk: newcomer.liquid.name for pk, newcomer in reading.newcomers.items()} if reading else {}
    names = ChainMap(snapshot.current().names.names, new_names)
    for row in rows:
        ids = (row.component_1_id, row.component_2_id, row.component_3_id)
        other_cells = (
            QUANTITIES[row.property].unit if name == "unit" else getattr(row, name)
            for name in export.COLUMNS[3:]
        )
        yield [*(names.get(pk or 0) for pk in ids), *other_cells]


def hold(content: bytes, name: str, options: Options, user: Any) -> Import:
    """Stores a file while its preview is looked at, and returns its record. Expired previews are deleted."""
    expiry = timezone.now() - KEEP_PREVIEWS
    expired = Import.objects.filter(status=Import.Status.PREVIEW, created__lt=expiry)
    expired.exclude(job__status__in=FitJob.OPEN).delete()
    UploadPart.objects.filter(batch__job__finished__lt=expiry).delete()
    return Import.objects.create(name=printable(name), content=content, options=options._asdict(), user=user)


def commit(reading: Reading, record: Import) -> Import:
    """Stores all new rows of one file, or none of them."""
    check_importable(reading)
    return store([reading], record)


def last_with_choices(headers: list[str]) -> Import | None:
    """Returns the latest import of a table with these headers, if its columns were chosen."""
    return Import.listed().filter(status=Import.Status.IMPORTED, options__headers=headers).first()


@transaction.atomic
def store(readings: Iterable[Reading], record: Import) -> Import:
    """Stores a whole import in one transaction, so nothing of it is seen or left unless it ends well."""
    # With the writers' lock held, a second click or a twin upload finds these rows there.
    Revision.advance()
    if record.pk and not Import.objects.filter(pk=record.pk, status=Import.Status.PREVIEW).exists():
        raise InputError(file="This file has been imported already.")
    record.name = printable(record.name)
    record.status = Import.Status.IMPORTED
    record.content = b""
    record.knows_its_repeats = True
    record.created = timezone.now()
    record.save()  # the history of what it adds names its id
    for reading in readings:
        _add(reading, record)
    record.save()
    record_in_bulk(record.measurements.all(), "+", record.user, holding.reason(record))
    Revision.advance()  # the raw writes bypass the stamp, and the snapshot has been read since
    return record


def _add(reading: Reading, record: Import) -> None:
    """Stores a reading's new substances, sources and rows, and records which stored rows it repeats."""
    if reading.headers and (record.options.get("columns") or record.options.get("set")):
        record.options["headers"] = reading.headers
    reason = holding.reason(record)
    if reading.newcomers:
        ids = newcomers.store(list(reading.newcomers.values()), record.user, reason)
        _replace_provisional_ids(reading.rows, ids)
    repeated_ids = duplicates.mark(reading.rows)
    Repeat.objects.bulk_create(
        (Repeat(batch_id=record.pk, measurement_id=pk) for pk in repeated_ids),
        batch_size=5000,
        ignore_conflicts=True,
    )
    new_rows = [row for row in reading.rows if not row.duplicate]
    record.count += len(new_rows)
    record.duplicates += reading.duplicates
    texts = {row.source for row in new_rows}
    source_ids = sources.store(texts, reading.citations, record.user, reason)
    copied_values = attrgetter(*_COPIED_FIELDS)
    insert(
        Measurement,
        [*_COPIED_FIELDS, "source_id", "batch_id", "bundled", "vouched"],
        ((*copied_values(row), source_ids[row.source], record.pk, False, False) for row in new_rows),
    )


def _replace_provisional_ids(rows: list[Row], ids: dict[int, int]) -> None:
    for row in rows:
        for name in ("component_1_id", "component_2_id", "component_3_id"):
            pk = getattr(row, name)
            setattr(row, name, ids.get(pk, pk))


@transaction.atomic
def undo(record: Import, user: Any, confirmed: bool = False, shown: str = "") -> int:
    """Removes what only this import holds, and gives the number of values. The history keeps all.

    Edits go only if that is `confirmed`. `shown` is the fingerprint of the loss that the user has seen.
    """
    Revision.lock()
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
    Revision.advance()  # the raw writes bypass the stamp, and the snapshot has been read since
    return loss.count


@transaction.atomic
def source_for(text: str, user: Any) -> int:
    """Returns the id of the source with this key, DOI or citation, and stores a new one if there is none."""
    Revision.lock()  # or two of them could both make the same new source
    return sources.store({text}, {}, user, "named by new measurements")[text]


def printable(name: str) -> str:
    """Returns a file's name without control characters, and short enough to store."""
    return "".join(filter(str.isprintable, name))[:200]
