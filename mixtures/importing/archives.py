"""Imports an archive a block of rows at a time, so that memory and other writers' waits stay small."""

from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any

from django.db import transaction

from mixtures.catalogue import lookup, records, snapshot
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.errors import InputError
from mixtures.models import Import

from . import members, review, service, thermoml
from .reading import Options, Reading, Row
from .report import MOST_SHOWN, Report

BLOCK = 10_000
_SUFFIXES = {".xml", ".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods"}
Progress = Callable[[float, str], None]


def load(
    archive: members.Archive,
    record: Import,
    dry_run: bool,
    progress: Progress,
    show: Callable[[list[Row]], Any] = len,
) -> Report:
    """If this raises, the caller undoes the record. `show` sees each block."""
    walk, report = _Walk(record, dry_run), Report()
    for block in walk.blocks(archive, progress):
        review.mark_duplicates(block.rows)
        report.take(block.rows)
        show(block.rows)
        if not dry_run:
            service.append(block, record)
    report.describe(walk.whole)
    report.notes[:0] = walk.summary()
    return report


class _Walk:
    def __init__(self, record: Import, dry_run: bool) -> None:
        self.record, self.dry_run, self.options = record, dry_run, Options(**record.options)
        # What was noted and skipped in all files. It never holds rows.
        self.whole = Reading()
        self.known = snapshot.current()
        self.forms: dict[bytes, str] = {}
        self.read, self.bad, self.adopted = 0, list[str](), set[str]()

    def blocks(self, archive: members.Archive, progress: Progress) -> Iterator[Reading]:
        block = Reading()
        for count, member in enumerate(members.of(archive)):
            progress(member.progress, f"{count:,} files done")
            if reading := self._reading(member):
                block.rows += reading.rows
                block.citations |= reading.citations if reading.rows else {}
            if len(block.rows) >= BLOCK:
                yield block
                block = Reading()
        if not self.read:
            causes = [*self.summary()[1:], *service.skipped(self.whole)]
            raise InputError({"file": ["The archive has no file that can be read.", *causes]})
        yield block

    def summary(self) -> list[str]:
        lines = [f"Files read: {self.read}. Bad files, left out whole: {len(self.bad)}."]
        if self.adopted:
            added = (
                "Would be added, with values that this preview counts as skipped"
                if self.dry_run
                else "Added to the catalogue, with estimated properties"
            )
            lines.append(f"{added}: {'; '.join(sorted(self.adopted)[:MOST_SHOWN])}.")
        return lines + self.bad[:MOST_SHOWN]

    def _reading(self, member: members.Member) -> Reading | None:
        path = PurePosixPath(member.name)
        if not member.opener or path.suffix.lower() not in _SUFFIXES or path.name.startswith((".", "~$")):
            self.whole.skipped["files that are neither tables nor ThermoML"] += 1
            return None
        name = "".join(letter for letter in member.name[-200:] if letter.isprintable())
        try:
            content = member.read()
            form, doi = thermoml.form_of(content), thermoml.doi_of(content)
            if doi and self.forms.get(doi, form) != form:
                self.whole.skipped["files of a paper that was read in its other form, XML or JSON"] += 1
                return None
            reading = service.parse(content, self.options, self.known, self._adopt)
            if reading.problems:
                raise InputError(service.refusal(reading))
        except InputError as error:
            more = f" ({len(error.messages)} problems in all)" * (len(error.messages) > 1)
            self.bad.append(f"{name}: {error.messages[0][:300]}{more}")
            return None
        self.forms[doi] = form
        self.read += 1
        self.whole.skipped.update(reading.skipped)
        # A row of ThermoML carries its own notes.
        notes = [] if form else [f"{name}: {note}" for note in reading.notes]
        self.whole.notes += notes[: MOST_SHOWN - len(self.whole.notes)]
        for row in reading.rows:
            row.place = f"{name}, {row.place}"
        return reading

    def _adopt(self, structure: str) -> Liquid:
        if (liquid := snapshot.current().resolve(structure)).is_stored:
            # Either an earlier file added it, or the catalogue has only a stereoisomer.
            if liquid.cas and liquid.name not in self.adopted:
                raise UnknownName("Only an isomer of it is known.", [])
            return liquid
        self.adopted.add(liquid.name)
        if self.dry_run:
            raise UnknownName("A preview adds nothing.", [])
        with transaction.atomic():
            service.append(Reading(), self.record)  # so that the import exists, and its undo finds this
            records.store([lookup.record_of(liquid)], self.record.user, service.reason(self.record))
        self.known = snapshot.current()
        return self.known.find(structure)
