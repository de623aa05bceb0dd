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
BLOCK = 10_000  # rows
_SUFFIXES = {".xml", ".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods"}
# Is told the share of the work that is done, from 0 to 1, and a message. It raises to cancel the work.
Progress = Callable[[float, str], None]


@contextmanager
def read(
    archive: members.Archive,
    options: Options,
    progress: Progress,
    show: Callable[[Reading], None] | None = None,
) -> Iterator[Contents]:
    """Reads the whole archive, and yields its report and rows. It stores nothing. `show` sees each block."""
    report = Report()
    reader = _ArchiveReader(options, report)
    blocks_without_rows = []
    # The system's temporary folder is avoided, since it may be held in memory.
    with tempfile.TemporaryFile(dir=settings.DATA_DIR) as rows_file:
        for block in reader.blocks(archive, progress):
            duplicates.mark(block.rows)
            report.add_rows(block)
            if show:
                show(block)
            pickle.dump(block.rows, rows_file)
            blocks_without_rows.append(replace(block, rows=[]))
        report.set_columns_and_notes(reader.totals)
        report.notes = reader.summary() + report.notes
        rows_file.seek(0)
        yield Contents(report, (replace(block, rows=pickle.load(rows_file)) for block in blocks_without_rows))


class _ArchiveReader:
    """Reads an archive's files in turn, and keeps count of the good and the bad ones."""

    def __init__(self, options: Options, report: Report) -> None:
        self.options = options
        self.report = report
        # The notes, the skipped values and the new substances of all files. It never holds rows.
        self.totals = Reading()
        self.form_by_doi: dict[bytes, str] = {}  # whether each paper was read as "xml" or as "json"
        self.file_count = 0
        self.suspect_count = 0
        self.bad_files: list[str] = []  # each with its first problem

    def blocks(self, archive: members.Archive, progress: Progress) -> Iterator[Reading]:
        """Yields the rows of the good files, about BLOCK at a time. Raises InputError if no file is good."""
        block = Reading()
        for count, member in enumerate(members.unpack(archive)):
            progress(member.progress, f"{count:,} files done")
            reading = self._try_member(member)
            if reading and reading.rows:
                block.rows += reading.rows
                block.citations |= reading.citations
                block.newcomers |= {pk: self.totals.newcomers[pk] for pk in reading.newcomers}
            if len(block.rows) >= BLOCK:
                yield block
                block = Reading()
        if not self.file_count:
            causes = [*self.bad_files[:MOST_SHOWN], *service.skipped(self.totals)]
            raise InputError({"file": ["The archive has no file that can be read.", *causes]})
        yield block

    def summary(self) -> list[str]:
        """Returns the lines that open the report's notes."""
        lines = [f"Files read: {self.file_count}. Bad files, left out whole: {len(self.bad_files)}."]
        if self.suspect_count:
            lines.append(
                f"Values marked as suspect, which inform no answer: {self.suspect_count}. Their notes say why."
            )
        return lines + self.bad_files[:MOST_SHOWN]

    def _try_member(self, member: members.Member) -> Reading | None:
        """Returns a file's reading, or None if it is skipped or bad. No bad file stops the import."""
        path = PurePosixPath(member.name)
        is_lock_file = path.name.startswith("~$")  # Excel's, beside an open workbook
        if not member.opener or path.suffix.lower() not in _SUFFIXES or is_lock_file:
            self.totals.skipped["files that are hidden, or neither tables nor ThermoML"] += 1
            return None
        name = service.printable(member.name[-200:])
        try:
            return self._read_file(member.read(), name)
        except InputError as error:
            count = len(error.messages)
            problem = error.messages[0][:300] + (f" ({count} problems in all)" if count > 1 else "")
        except (OperationalError, InterfaceError, SoftTimeLimitExceeded):
            raise  # no fault of the file
        except Exception as error:
            logger.exception("Reading %s failed", name)
            problem = f"Mixflux failed on it, with {type(error).__name__}. The log has the details."
        self.bad_files.append(f"{name}: {problem}")
        return None

    def _read_file(self, content: bytes, name: str) -> Reading | None:
        """Returns a file's reading, or None if it has nothing to add. Raises InputError for a bad file."""
        form = thermoml.form_of(content)
        if form and not thermoml.may_hold(content, self.options.properties):
            self.file_count += 1
            self.totals.skipped["ThermoML files that have none of the properties wanted"] += 1
            return None
        doi = thermoml.doi_of(content)
        if doi and self.form_by_doi.get(doi, form) != form:
            self.totals.skipped["files of a paper that was read in its other form, XML or JSON"] += 1
            return None
        reading = service.parse(content, self.options, snapshot.current())
        if reading.problems:
            raise InputError({"rows": list(map(str, reading.problems))})
        for row in reading.rows:
            row.place = f"{name}, {row.place}"
        self.report.add_far_off(reading)
        self.form_by_doi[doi] = form
        self.file_count += 1
        self.suspect_count += sum(row.kind == Kind.SUSPECT for row in reading.rows)
        self.totals.skipped.update(reading.skipped)
        self.totals.newcomers = reading.newcomers | self.totals.newcomers  # the first file's name is kept
        if not form:  # a row of ThermoML carries its own notes
            room = MOST_SHOWN - len(self.totals.notes)
            self.totals.notes += [f"{name}: {note}" for note in reading.notes[:room]]
        return reading
