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
        """Fits the parts and prints their constants. When writing all, each part gets a new process."""
        if not write:
            by_part = [_fit(part, folder).sections for part in ([only] if only else PARTS)]
        elif only:
            by_part = [_fit_and_write(only, folder)]
        else:
            command = "fit_outside", str(Path(folder).resolve()), "--write", "--only"
            by_part = [json.loads(_in_new_process(*command, part)) for part in PARTS]
        self.stdout.write(json.dumps(reduce(parameters.merged, by_part), indent=2))


def _fit(part: str, folder: Path) -> Fitted:
    try:
        return import_module(f"maintenance.{part}").fit(Path(folder), snapshot.current())
    except InputError as error:
        raise CommandError(" ".join(error.messages)) from None


def _fit_and_write(part: str, folder: Path) -> parameters.Sections:
    """Fits and stores one part, reloads the catalogue if it rests on that, and returns the constants."""
    fitted = _fit(part, folder)
    fitted.write(part)
    if part in CATALOGUE_PARTS:
        _in_new_process("load_bundled")
    return fitted.sections


def _in_new_process(*command: str) -> str:
    """Runs a command and returns what it prints. This process would keep the constants it first read."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    process = subprocess.run(
        [sys.executable, "-P", "-m", "django", *command], env=environment, stdout=subprocess.PIPE, text=True
    )
    if process.returncode:
        raise CommandError(f"Stopped at `{' '.join(command)}`. What was written before that stays.")
    return process.stdout
