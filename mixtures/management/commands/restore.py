import zlib
from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.serializers.base import DeserializationError
from django.db import IntegrityError

from mixtures import backups
from mixtures.models import Measurement


class Command(BaseCommand):
    help = "Replace the whole database with a back-up."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="go on even if the database is in use")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        if not replace and (User.objects.exists() or Measurement.objects.filter(bundled=False).exists()):
            raise CommandError(
                "This database has users or measurements of its own. Add --replace to lose them."
            )
        try:
            count = backups.restore(Path(file))
        except (OSError, EOFError, ValueError, zlib.error, DeserializationError, IntegrityError) as error:
            raise CommandError(f"Cannot restore {file}, and nothing was changed: {error}") from None
        self.stdout.write(f"Restored {count} rows")
