import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from mixtures.catalogue import snapshot
from mixtures.fitting.calibration import calibrate
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import parameters


class Command(BaseCommand):
    help = "Fit Mixflux's own constants and intervals on the bundled data, and print them as JSON."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--write", action="store_true", help="also replace mixtures/data/calibration.json")

    def handle(self, *args: Any, write: bool, **options: Any) -> None:
        known = snapshot.current()
        text = json.dumps(calibrate(known, parameters.named(known, PUBLISHED)), indent=2) + "\n"
        self.stdout.write(text)
        if write:
            parameters.CALIBRATION_FILE.write_text(text, encoding="utf-8")
