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

PROGRESS_SECONDS, MOST_FAR_OFF = 5, 20


class Command(BaseCommand):
    help = "Import measurements from a table, a ThermoML file, or a folder, .zip or .tgz of them."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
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
        parser.add_argument("--encoding", default="", help="such as cp1250; detected if not given")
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
        if bool(file) == options["nist"]:
            raise CommandError("Give either a file or --nist.")
        account = User.objects.filter(username=user).first() if user else None
        if user and not account:
            raise CommandError(f"There is no user {user}.")
        try:
            options["properties"] = chosen_properties(options["properties"])
        except ValueError as error:
            raise CommandError(f"--properties: {error}") from None
        try:
            options["columns"] = choices.of_flags("columns", options["column"])
            options["set"] = choices.of_flags("set", options["set"])
        except InputError as error:
            raise CommandError(" ".join(error.messages)) from None
        chosen = Options(**{name: options[name] for name in Options._fields if name in options})
        if file:
            record = Import(name=Path(file).resolve().name, user=account, options=chosen._asdict())
        else:
            record = nist.new_import(chosen, account)
        self.headed = False
        self.last_word = time.monotonic()
        try:
            with _opened(file) if file else nist.downloaded(self._progress) as source:
                if isinstance(source, Path) or members.is_archive(source):
                    self._archive(source, record, dry_run)
                else:
                    self._file(source.read(MOST_BYTES + 1), record, dry_run)
        except InputError as error:
            raise CommandError("\n".join(["Nothing was imported.", *error.messages])) from None
        if not dry_run:
            self.stdout.write(
                f"Import {record.pk}: added {record.count} values, left out {record.duplicates} duplicates."
            )

    def _file(self, content: bytes, record: Import, dry_run: bool) -> None:
        reading = service.read(content, Options(**record.options))
        report = Report.from_reading(reading)
        report.notes = report.notes if reading.rows else reading.notes  # the refusal has the rest
        self._explain(report)
        if dry_run:
            self._print(reading)
        if errors := service.refusal(reading):
            raise InputError(errors)
        if not dry_run:
            service.commit(reading, record)

    def _archive(self, archive: members.Archive, record: Import, dry_run: bool) -> None:
        show = self._print if dry_run else None
        with archives.read(archive, Options(**record.options), self._progress, show) as contents:
            if not dry_run:
                service.store(contents.readings, record)
                contents.report.duplicates = record.duplicates
        self._explain(contents.report)

    def _progress(self, share: float, message: str) -> None:
        if time.monotonic() > self.last_word + PROGRESS_SECONDS:
            self.last_word = time.monotonic()
            self.stderr.write(f"{share:.0%}: {message}", style_func=str)

    def _print(self, reading: Reading) -> None:
        if reading.rows:
            rows = service.as_understood(reading.rows, reading)
            text = "".join(csv_chunks(export.COLUMNS, rows)).replace("\r\n", "\n")
            self.stdout.write(text.partition("\n")[2] if self.headed else text, ending="")
            self.headed = True

    def _explain(self, report: Report) -> None:
        lines = [f"{column['header']}: {column['read_as']}" for column in report.columns] + report.notes
        lines += [f"{report.duplicates} values are duplicates."] * bool(report.duplicates)
        lines += [f"{report.far_count} values are far from the prediction."] * bool(report.far_count)
        lines += [
            f"{row['place']}: {row['property']} is {row['value']:.4g}, and the prediction "
            f"{row['predicted']:.4g}."
            for row in report.far_off[:MOST_FAR_OFF]
        ]
        for line in lines:
            self.stderr.write(line, style_func=str)


@contextmanager
def _opened(name: str) -> Iterator[members.Archive]:
    """A folder, or a file that can be read twice."""
    if (path := Path(name)).is_dir():
        yield path
        return
    with ExitStack() as stack:
        try:
            file: IO[bytes] = sys.stdin.buffer if name == "-" else stack.enter_context(path.open("rb"))
            if not file.seekable():
                piped, file = file, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(piped, file)
        except OSError as error:
            raise CommandError(f"Cannot read {name}: {error.strerror}.") from None
        yield file
