import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.fitting.outside import self_diffusion
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = "Fit the constants that rest on public data sets, and print them as JSON with their left-out errors."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="with the files that docs/accuracy.md lists")
        parser.add_argument("--write", action="store_true", help="also replace mixtures/data/outside.json")

    def handle(self, *args: Any, folder: Path, write: bool, **options: Any) -> None:
        known = snapshot.current()
        try:
            result = self_diffusion.fit(Path(folder), known, parameters.named(known, PUBLISHED))
        except InputError as error:
            raise CommandError(" ".join(error.messages)) from None
        text = json.dumps(result, indent=2) + "\n"
        self.stdout.write(text)
        if write:
            parameters.OUTSIDE_FILE.write_text(text, encoding="utf-8")
