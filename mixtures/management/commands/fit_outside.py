import json
from importlib import import_module
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.maintenance import PARTS
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = "Fit the constants that rest on public data sets, and print them as JSON with their left-out errors."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="with the files that docs/accuracy.md lists")
        parser.add_argument("--only", choices=PARTS, help="fit this part alone")
        parser.add_argument("--write", action="store_true", help="also keep the constants in mixtures/data")

    def handle(self, *args: Any, folder: Path, only: str | None, write: bool, **options: Any) -> None:
        result: parameters.Sections = {}
        for part in [only] if only else PARTS:
            try:
                found = import_module(f"mixtures.maintenance.{part}").fit(Path(folder), snapshot.current())
            except InputError as error:
                raise CommandError(" ".join(error.messages)) from None
            result = parameters.merged(result, found.sections)
            if write:
                found.write(part)
        self.stdout.write(json.dumps(result, indent=2))
