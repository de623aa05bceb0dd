import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from mixtures import backups
from mixtures.catalogue import bundled

_LOCK_NUMBER = 0x4D495846  # any number that other programs on the database are unlikely to pick


class Command(BaseCommand):
    help = "Migrate the database and load the bundled data, if that is still to do."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--greet", action="store_true", help="say how to create the first admin")

    def handle(self, *args: Any, greet: bool, **options: Any) -> None:
        """Brings the database up to date. Of several processes that start together, one does the work."""
        try:
            with FileLock(settings.DATA_DIR / "prepare.lock"):  # SQLite cannot switch to WAL twice at once
                connection.ensure_connection()
        except OperationalError as error:
            raise CommandError(f"Cannot open the database; check DATABASE_URL. {error}") from None
        with _alone():
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                print("Setting up the database", file=sys.stderr)
                call_command("migrate", verbosity=0, interactive=False)
                backups.skip_used_ids({})  # release 0.1 lost count at a restore
            if not bundled.is_loaded():
                call_command("load_bundled", stdout=sys.stderr)
        if greet and not User.objects.filter(is_superuser=True).exists():
            command = os.environ.get("MIXFLUX_COMMAND", "mixflux")
            print(f"There is no admin yet. Create one with: {command} createsuperuser", file=sys.stderr)


@contextmanager
def _alone() -> Iterator[None]:
    """Keeps processes that start together from setting up at once."""
    if connection.vendor != "postgresql":
        with FileLock(settings.DATA_DIR / "prepare.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK_NUMBER])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_LOCK_NUMBER])
