import json
import os
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from maintenance import CATALOGUE_PARTS, PARTS, Fitted
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = "Fit the constants that rest on public data sets, and print them as JSON with their left-out errors."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="with the files that docs/contributors/refitting.md lists"
        )
        parser.add_argument("--only", choices=PARTS, help="fit this part alone")
        parser.add_argument("--write", action="store_true", help="also keep the constants in mixtures/data")

    def handle(self, *args: Any, folder: Path, only: str | None, write: bool, **options: Any) -> None:
        if not write:
            results = [_fit(part, folder).sections for part in ([only] if only else PARTS)]
        elif only:
            results = [_fit_and_write(only, folder)]
        else:
            command = "fit_outside", str(Path(folder).resolve()), "--write", "--only"
            results = [json.loads(_in_new_process(*command, part)) for part in PARTS]
        self.stdout.write(json.dumps(reduce(parameters.merged, results), indent=2))


def _fit(part: str, folder: Path) -> Fitted:
    try:
        return import_module(f"maintenance.{part}").fit(Path(folder), snapshot.current())
    except InputError as error:
        raise CommandError(" ".join(error.messages)) from None


def _fit_and_write(part: str, folder: Path) -> parameters.Sections:
    found = _fit(part, folder)
    found.write(part)
    if part in CATALOGUE_PARTS:
        _in_new_process("load_bundled")
    return found.sections


def _in_new_process(*command: str) -> str:
    """What the command prints. An old process would keep the constants that it first read."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-P", "-m", "django", *command], env=environment, stdout=subprocess.PIPE, text=True
    )
    if done.returncode:
        raise CommandError(f"Stopped at `{' '.join(command)}`. What was written before that stays.")
    return done.stdout
