from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures import backups


class Command(BaseCommand):
    help = "Write the whole database to one file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="such as mixflux.jsonl.gz")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            backups.write(Path(file))
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {file}")
