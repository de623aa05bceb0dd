import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from mixtures.catalogue import snapshot
from mixtures.fitting import sets
from mixtures.fitting.calibration import calibrate, rows_behind
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = (
        "Fit Mixflux's constants and intervals, and print them as JSON. Where the site's own data change an "
        "interval or the heats of transport, a new parameter set puts that in force."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only print")
        parser.add_argument(
            "--write", action="store_true", help="replace mixtures/data/calibration.json instead"
        )

    def handle(self, *args: Any, write: bool, dry_run: bool, **options: Any) -> None:
        """Prints the calibration. Unless this is a dry run, it writes the file or activates a parameter set."""
        database = snapshot.current()
        published = parameters.named(database, PUBLISHED)
        rows = rows_behind(database, published)
        calibration = calibrate(database, published)
        text = json.dumps(calibration, indent=2) + "\n"
        self.stdout.write(text)
        if write and not dry_run:
            parameters.CALIBRATION_FILE.write_text(text, encoding="utf-8")
        elif not dry_run and (parameter_set := sets.activate_intervals(calibration, rows)):
            self.stderr.write(
                f"The calibration changed. The parameter set {parameter_set} has it, and is active.", str
            )
