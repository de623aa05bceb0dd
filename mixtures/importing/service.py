"""Reading a file, importing it whole, and undoing that."""

import hashlib
from collections import ChainMap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.db.models import Max, ProtectedError
from django.utils import timezone

from mixtures.catalogue import export, snapshot
from mixtures.errors import InputError
from mixtures.models import Component, Import, Measurement, Revision, Source, UploadPart
from mixtures.models.history import create, record_in_bulk
from mixtures.quantities import QUANTITIES

from . import grid, newcomers, review, table, thermoml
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
    review.mark_duplicates(reading.rows)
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
    Import.objects.filter(status=Import.Status.PREVIEW, created__lt=timezone.now() - KEEP_PREVIEWS).delete()
    UploadPart.objects.filter(batch__job__finished__lt=timezone.now() - KEEP_PREVIEWS).delete()
    return Import.objects.create(name=_printable(name), content=content, options=options._asdict(), user=user)


def commit(reading: Reading, record: Import) -> Import:
    """All of the reading's new rows, or none of them."""
    if errors := refusal(reading):
        raise InputError(errors)
    with transaction.atomic():
        # With the writers' lock held, a second click or a twin upload finds these rows there.
        Revision.advance()
        if record.pk and not Import.objects.filter(pk=record.pk, status=Import.Status.PREVIEW).exists():
            raise InputError(file="This file has been imported already.")
        if record.options.get("columns") or record.options.get("set"):
            record.options["headers"] = reading.headers
        append(reading, record)
    return record


def last_with_choices(headers: list[str]) -> Import | None:
    """The latest import of a table with these headers, if its columns were chosen."""
    return Import.listed().filter(status=Import.Status.IMPORTED, options__headers=headers).first()


@transaction.atomic
def append(reading: Reading, record: Import) -> None:
    """Adds the reading's new rows to an import."""
    Revision.advance()
    if record.pk and Import.objects.filter(pk=record.pk, status=Import.Status.UNDONE).exists():
        raise InputError(status="This import was undone meanwhile.")
    record.name, record.status, record.content = _printable(record.name), Import.Status.IMPORTED, b""
    record.save()  # the history of what it adds names its id
    _store_newcomers(reading, record)
    review.mark_duplicates(reading.rows)
    fresh = [row for row in reading.rows if not row.duplicate]
    record.count += len(fresh)
    record.duplicates += len(reading.rows) - len(fresh)
    record.created = timezone.now()
    record.save()
    sources = _sources({row.source for row in fresh}, reading, record.user, reason(record))
    earlier = Measurement.objects.aggregate(last=Max("pk", default=0))["last"]
    rows = (
        Measurement(
            **{name: getattr(row, name) for name in _COPIED}, source_id=sources[row.source], batch=record
        )
        for row in fresh
    )
    while block := list(islice(rows, 5000)):
        Measurement.objects.bulk_create(block)
    record_in_bulk(record.measurements.filter(pk__gt=earlier), "+", record.user, reason(record))


def _store_newcomers(reading: Reading, record: Import) -> None:
    if not reading.newcomers:
        return
    ids = newcomers.store(list(reading.newcomers.values()), record.user, reason(record))
    for row in reading.rows:
        for name in ("component_1_id", "component_2_id", "component_3_id"):
            setattr(row, name, ids.get(pk := getattr(row, name), pk))


def reason(record: Import) -> str:
    """What the history says of all that an import adds."""
    return f"import {record.pk}"


@transaction.atomic
def undo(record: Import, user: Any) -> int:
    """Removes the import's rows, edited or not, and what it added only for them. The history keeps all."""
    Revision.advance()
    if not Import.objects.filter(pk=record.pk, status=Import.Status.IMPORTED).update(
        status=Import.Status.UNDONE
    ):
        raise InputError(status="Only an import that is in the database can be undone.")
    record.status = Import.Status.UNDONE
    rows = Measurement.objects.filter(batch=record)
    record_in_bulk(rows, "-", user, f"undo of import {record.pk}")
    # delete() would load every row to write its history again, one query each.
    count = rows._raw_delete(rows.db)
    unused = Source.objects.filter(pk__in=_added(Source, record), measurements=None)
    record_in_bulk(unused, "-", user, f"undo of import {record.pk}")
    unused._raw_delete(unused.db)
    for component in Component.objects.filter(pk__in=_added(Component, record)):
        with suppress(ProtectedError):
            component.delete()
    return count


def _added(table: Any, record: Import) -> Any:
    return table.history.filter(history_type="+", history_change_reason=reason(record)).values("id")


@transaction.atomic
def source_for(text: str, user: Any) -> int:
    Revision.advance()  # takes the writers' lock, or two of them could both make the same new source
    return _sources({text}, Reading(), user, "named by new measurements")[text]


def _sources(texts: set[str], reading: Reading, user: Any, why: str) -> dict[str, int]:
    """Each text's source: the one with that key, DOI or citation, or else a new one."""
    known = {
        name.lower(): pk
        for pk, *names in Source.objects.values_list("pk", "citation", "doi", "key")
        for name in names
        if name
    }
    new: dict[str, Source] = {}
    for text in sorted(texts):
        if text.lower() not in known and text.lower() not in new:
            citation, doi = reading.citations.get(text, (text, ""))
            key = text if len(text) <= 200 else f"{text[:180]}… {hashlib.sha256(text.encode()).hexdigest()[:8]}"
            new[text.lower()] = Source(key=key, citation=citation, doi=doi)
    create(Source, list(new.values()), user, why)
    known |= {text: source.pk for text, source in new.items()}
    return {text: known[text.lower()] for text in texts}


def _printable(name: str) -> str:
    return "".join(letter for letter in name if letter.isprintable())[:200]
