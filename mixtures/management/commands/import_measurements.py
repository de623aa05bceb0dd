"""Imports a file, a folder, an archive or NIST's archive from the command line."""

import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import export
from mixtures.errors import InputError
from mixtures.importing import archives, choices, members, nist, service
from mixtures.importing.forms import chosen_properties
from mixtures.importing.reading import MOST_BYTES, Options, Reading
from mixtures.importing.report import Report
from mixtures.models import Import
from mixtures.spreadsheet import csv_chunks

_SECONDS_BETWEEN_PROGRESS_LINES = 5
_MOST_FAR_OFF_LINES = 20


class Command(BaseCommand):
    help = "Import measurements from a table, a ThermoML file, or a folder, .zip or .tgz of them."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        """Declares the arguments. The flags have the names of the fields of `Options`."""
        parser.add_argument("file", nargs="?", help="a path, or - for standard input")
        parser.add_argument(
            "--nist",
            action="store_true",
            help="download NIST's ThermoML archive, and import D and D_self unless --properties says otherwise",
        )
        parser.add_argument(
            "--dry-run", action="store_true", help="print the rows as understood, and store nothing"
        )
        parser.add_argument("--source", default="", help="the source of rows that name none")
        parser.add_argument(
            "--encoding", default="", help="such as cp1250; UTF-8, UTF-16 and cp1252 are detected"
        )
        parser.add_argument(
            "--decimal", default="", choices=[".", ","], help="the decimal mark; detected if not given"
        )
        parser.add_argument("--properties", default="", help="take only these, such as D,D_self")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="HEADER=NEW",
            help='read a column under another header, as in "Visc=viscosity (mPa s)", or not at all: "pH=skip"',
        )
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="HEADER=VALUE",
            help='add a column with one value, as in "T (°C)=20" or "component 1=decane"',
        )
        parser.add_argument("--user", help="the user name to record the import under")

    def handle(self, *args: Any, file: str | None, dry_run: bool, user: str | None, **options: Any) -> None:
        """Prints the rows of a dry run, or the counts of an import. All else goes to standard error."""
        if bool(file) == options["nist"]:
            raise CommandError("Give either a file or --nist.")
        account = User.objects.filter(username=user).first() if user else None
        if user and not account:
            raise CommandError(f"There is no user {user}.")
        import_options = _import_options(options)
        if file:
            record = Import(name=Path(file).resolve().name, user=account, options=import_options._asdict())
        else:
            record = nist.new_import(import_options, account)
        self.has_printed_header = False
        self.time_of_last_line = time.monotonic()
        try:
            with _opened(file) if file else nist.downloaded(self._print_progress) as source:
                if isinstance(source, Path) or members.is_archive(source):
                    self._import_archive(source, record, dry_run)
                else:
                    self._import_file(source.read(MOST_BYTES + 1), record, dry_run)
        except InputError as error:
            raise CommandError("\n".join(["Nothing was imported.", *error.messages])) from None
        if not dry_run:
            self.stdout.write(
                f"Import {record.pk}: added {record.count} values, left out {record.duplicates} duplicates."
            )

    def _import_file(self, content: bytes, record: Import, dry_run: bool) -> None:
        reading = service.read(content, Options(**record.options))
        report = Report.from_reading(reading)
        if not reading.rows:
            report.notes = reading.notes  # the refusal will say what was skipped
        self._print_report(report)
        if dry_run:
            self._print_rows(reading)
            service.check_importable(reading)
        else:
            service.commit(reading, record)

    def _import_archive(self, archive: members.Archive, record: Import, dry_run: bool) -> None:
        show = self._print_rows if dry_run else None
        with archives.read(archive, Options(**record.options), self._print_progress, show) as contents:
            if not dry_run:
                service.store(contents.readings, record)
                contents.report.duplicates = record.duplicates
        self._print_report(contents.report)

    def _print_progress(self, share: float, message: str) -> None:
        if time.monotonic() > self.time_of_last_line + _SECONDS_BETWEEN_PROGRESS_LINES:
            self.time_of_last_line = time.monotonic()
            self.stderr.write(f"{share:.0%}: {message}", style_func=str)

    def _print_rows(self, reading: Reading) -> None:
        """Prints the rows as CSV in SI units. The blocks of an archive share one header."""
        if reading.rows:
            rows = service.as_understood(reading.rows, reading)
            text = "".join(csv_chunks(export.COLUMNS, rows)).replace("\r\n", "\n")
            self.stdout.write(text.partition("\n")[2] if self.has_printed_header else text, ending="")
            self.has_printed_header = True

    def _print_report(self, report: Report) -> None:
        lines = [f"{column['header']}: {column['read_as']}" for column in report.columns] + report.notes
        if report.duplicates:
            lines.append(f"{report.duplicates} values are duplicates.")
        if report.far_count:
            lines.append(f"{report.far_count} values are far from the prediction.")
        lines += [
            f"{row['place']}: {row['property']} is {row['value']:.4g}, and the prediction "
            f"{row['predicted']:.4g}."
            for row in report.far_off[:_MOST_FAR_OFF_LINES]
        ]
        for line in lines:
            self.stderr.write(line, style_func=str)


def _import_options(flags: dict[str, Any]) -> Options:
    """Returns the importer's options for the command's flags. Raises CommandError for a bad one."""
    try:
        return Options(
            source=flags["source"],
            encoding=flags["encoding"],
            decimal=flags["decimal"],
            properties=chosen_properties(flags["properties"]),
            columns=choices.from_flags("columns", flags["column"]),
            set=choices.from_flags("set", flags["set"]),
        )
    except InputError as error:
        raise CommandError(" ".join(error.messages)) from None
    except ValueError as error:
        raise CommandError(f"--properties: {error}") from None


@contextmanager
def _opened(name: str) -> Iterator[members.Archive]:
    """Yields a folder's path, or an open file that can be read twice. A pipe is copied to make it so."""
    path = Path(name)
    if path.is_dir():
        yield path
        return
    with ExitStack() as stack:
        try:
            file: IO[bytes] = sys.stdin.buffer if name == "-" else stack.enter_context(path.open("rb"))
            if not file.seekable():
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, copy)
                file = copy
        except OSError as error:
            raise CommandError(f"Cannot read {name}: {error.strerror}.") from None
        yield file
