"""Reads an archive a block of rows at a time. The blocks wait in a file, so that memory stays small."""

import logging
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.db import InterfaceError, OperationalError

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.models.measurements import Kind

from . import duplicates, members, service, thermoml
from .reading import Options, Reading
from .report import MOST_SHOWN, Contents, Report

logger = logging.getLogger(__name__)
BLOCK = 10_000
_SUFFIXES = {".xml", ".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods"}
Progress = Callable[[float, str], None]


@contextmanager
def read(
    archive: members.Archive,
    options: Options,
    progress: Progress,
    show: Callable[[Reading], None] | None = None,
) -> Iterator[Contents]:
    """Reads the whole archive, and stores nothing. `show` sees each block."""
    walk = _Walk(options)
    emptied = []
    # Not in the system's temporary folder, which may be held in memory.
    with tempfile.TemporaryFile(dir=settings.DATA_DIR) as waiting:
        for block in walk.blocks(archive, progress):
            duplicates.mark(block.rows)
            walk.report.take(block)
            if show:
                show(block)
            pickle.dump(block.rows, waiting)
            emptied.append(replace(block, rows=[]))
        walk.report.describe(walk.whole)
        walk.report.notes[:0] = walk.summary()
        waiting.seek(0)
        yield Contents(walk.report, (replace(block, rows=pickle.load(waiting)) for block in emptied))


class _Walk:
    def __init__(self, options: Options) -> None:
        self.options, self.report = options, Report()
        # What was noted, skipped and added in all files. It never holds rows.
        self.whole = Reading()
        self.forms: dict[bytes, str] = {}  # in which each paper was read, by its DOI
        self.read, self.suspect, self.bad = 0, 0, list[str]()

    def blocks(self, archive: members.Archive, progress: Progress) -> Iterator[Reading]:
        block = Reading()
        for count, member in enumerate(members.unpack(archive)):
            progress(member.progress, f"{count:,} files done")
            if (reading := self._attempt(member)) and reading.rows:
                block.rows += reading.rows
                block.citations |= reading.citations
                block.newcomers |= {pk: self.whole.newcomers[pk] for pk in reading.newcomers}
            if len(block.rows) >= BLOCK:
                yield block
                block = Reading()
        if not self.read:
            causes = [*self.summary()[1:], *service.skipped(self.whole)]
            raise InputError({"file": ["The archive has no file that can be read.", *causes]})
        yield block

    def summary(self) -> list[str]:
        lines = [f"Files read: {self.read}. Bad files, left out whole: {len(self.bad)}."]
        if self.suspect:
            lines.append(
                f"Values marked as suspect, which inform no answer: {self.suspect}. Their notes say why."
            )
        return lines + self.bad[:MOST_SHOWN]

    def _attempt(self, member: members.Member) -> Reading | None:
        """No file stops the import, whatever is wrong with it."""
        path = PurePosixPath(member.name)
        if not member.opener or path.suffix.lower() not in _SUFFIXES or path.name.startswith("~$"):
            self.whole.skipped["files that are hidden, or neither tables nor ThermoML"] += 1
            return None
        name = "".join(letter for letter in member.name[-200:] if letter.isprintable())
        try:
            return self._reading(member.read(), name)
        except InputError as error:
            more = f" ({len(error.messages)} problems in all)" * (len(error.messages) > 1)
            self.bad.append(f"{name}: {error.messages[0][:300]}{more}")
        except (OperationalError, InterfaceError, SoftTimeLimitExceeded):
            raise  # no fault of the file
        except Exception as error:
            logger.exception("Reading %s failed", name)
            self.bad.append(
                f"{name}: Mixflux failed on it, with {type(error).__name__}. The log has the details."
            )
        return None

    def _reading(self, content: bytes, name: str) -> Reading | None:
        form = thermoml.form_of(content)
        if form and not thermoml.may_hold(content, self.options.properties):
            self.read += 1
            self.whole.skipped["ThermoML files that have none of the properties wanted"] += 1
            return None
        if (doi := thermoml.doi_of(content)) and self.forms.get(doi, form) != form:
            self.whole.skipped["files of a paper that was read in its other form, XML or JSON"] += 1
            return None
        reading = service.parse(content, self.options, snapshot.current())
        if reading.problems:
            raise InputError(service.refusal(reading))
        for row in reading.rows:
            row.place = f"{name}, {row.place}"
        self.report.compare(reading)
        self.forms[doi] = form
        self._count(reading, [] if form else reading.notes, name)  # a row of ThermoML carries its own notes
        return reading

    def _count(self, reading: Reading, notes: list[str], name: str) -> None:
        self.read += 1
        self.suspect += sum(row.kind == Kind.SUSPECT for row in reading.rows)
        self.whole.skipped.update(reading.skipped)
        self.whole.notes += [f"{name}: {note}" for note in notes[: MOST_SHOWN - len(self.whole.notes)]]
        self.whole.newcomers = reading.newcomers | self.whole.newcomers
