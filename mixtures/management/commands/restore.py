import zlib
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.serializers.base import DeserializationError
from django.db import IntegrityError

from mixtures import backups


class Command(BaseCommand):
    help = "Replace the whole database with a back-up."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="go on even if the database is in use")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        """Restores the back-up, unless that would lose work without --replace."""
        if not replace and (work := backups.users_work()):
            raise CommandError(
                f"This database has work of its own ({'; '.join(work)}). Add --replace to lose it."
            )
        try:
            count = backups.restore(Path(file))
        except (OSError, EOFError, ValueError, zlib.error, DeserializationError, IntegrityError) as error:
            raise CommandError(f"Cannot restore {file}, and nothing was changed: {error}") from None
        self.stdout.write(f"Restored {count} rows")
