import sys
from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import export
from mixtures.errors import InputError
from mixtures.importing import service
from mixtures.importing.reading import MOST_BYTES, Options, Reading
from mixtures.models import Import
from mixtures.spreadsheet import csv_chunks


class Command(BaseCommand):
    help = "Import measurements from CSV, TSV, XLSX or ThermoML: all of them, or none."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a path, or - for standard input")
        parser.add_argument(
            "--dry-run", action="store_true", help="print the rows as understood, and store nothing"
        )
        parser.add_argument("--source", default="", help="the source of rows that name none")
        parser.add_argument("--encoding", default="", help="such as cp1250; detected if not given")
        parser.add_argument(
            "--decimal", default="", choices=[".", ","], help="the decimal mark; detected if not given"
        )
        parser.add_argument("--user", help="the user name to record the import under")

    def handle(self, *args: Any, file: str, dry_run: bool, user: str | None, **options: Any) -> None:
        account = User.objects.filter(username=user).first() if user else None
        if user and not account:
            raise CommandError(f"There is no user {user}.")
        try:
            reading = service.read(_content(file), Options(*(options[name] for name in Options._fields)))
            self._explain(reading)
            if dry_run and reading.rows:
                for chunk in csv_chunks(export.COLUMNS, service.as_understood(reading.rows)):
                    self.stdout.write(chunk.replace("\r\n", "\n"), ending="")
            if errors := service.refusal(reading):
                raise InputError(errors)
            if not dry_run:
                record = service.commit(reading, Import(name=Path(file).name, user=account))
                self.stdout.write(
                    f"Import {record.pk}: added {record.count} values, left out {record.duplicates} duplicates."
                )
        except InputError as error:
            raise CommandError("\n".join(["Nothing was imported.", *error.messages])) from None

    def _explain(self, reading: Reading) -> None:
        lines = [f"{header}: {meaning}" for header, meaning in reading.columns] + reading.notes
        if duplicates := reading.duplicates:
            lines.append(f"{duplicates} values are duplicates.")
        for line in lines + (service.skipped(reading) if reading.rows else []):
            self.stderr.write(line, style_func=str)


def _content(file: str) -> bytes:
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            return stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
