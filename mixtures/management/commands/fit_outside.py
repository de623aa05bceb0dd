import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import estimates, snapshot
from mixtures.errors import InputError
from mixtures.fitting.outside import estimators, self_diffusion, solutes
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = "Fit the constants that rest on public data sets, and print them as JSON with their left-out errors."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="with the files that docs/accuracy.md lists")
        parser.add_argument(
            "--write", action="store_true", help="also replace outside.json and estimators.json"
        )

    def handle(self, *args: Any, folder: Path, write: bool, **options: Any) -> None:
        known = snapshot.current()
        try:
            weights, result = estimators.fit(Path(folder), known)
            result = parameters.merged(result, solutes.fit(Path(folder), known))
            published = parameters.named(known, PUBLISHED).changed(result)
            result = parameters.merged(result, self_diffusion.fit(Path(folder), known, published))
        except InputError as error:
            raise CommandError(" ".join(error.messages)) from None
        text = json.dumps(result, indent=2) + "\n"
        self.stdout.write(text)
        if write:
            parameters.OUTSIDE_FILE.write_text(text, encoding="utf-8")
            estimates.FILE.write_text(json.dumps(weights, indent=2) + "\n", encoding="utf-8")
