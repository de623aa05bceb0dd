"""The whole database as one file that SQLite and PostgreSQL can both read back."""

import gzip
import json
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core import serializers
from django.core.management.color import no_style
from django.db import connection, transaction

from mixtures import __version__
from mixtures.models import Revision

FORMAT = {"format": "mixflux back-up", "version": 1}
# Rebuilt by set-up, or of no use later.
_LEFT_OUT = {
    "contenttypes.ContentType",
    "auth.Permission",
    "sessions.Session",
    "mixtures.Revision",
    "mixtures.Reference",
}


def _tables() -> list[Any]:
    wanted = [table for table in apps.get_models() if table._meta.label not in _LEFT_OUT]
    return serializers.sort_dependencies([(apps.get_app_config("mixtures"), wanted)], allow_cycles=True)


def write(path: Path) -> None:
    """From one snapshot, so the site may stay up. A failure leaves an older file of this name whole."""
    partial = path.with_name(path.name + ".partial")
    partial.touch(mode=0o600)  # it holds tokens and password hashes
    try:
        with gzip.open(partial, "wt", encoding="utf-8", compresslevel=3) as file, transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            file.write(json.dumps(FORMAT | {"written_by": __version__}) + "\n")
            for table in _tables():
                rows = table._base_manager.order_by("pk").iterator(2000)
                # Permissions and content types have other ids in another database.
                serializers.serialize("jsonl", rows, stream=file, use_natural_foreign_keys=not _is_ours(table))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def restore(path: Path) -> int:
    """Replaces everything, or nothing. Raises ValueError if the file is no back-up of ours."""
    tables, count = _tables(), 0
    with gzip.open(path, "rt", encoding="utf-8") as file, transaction.atomic():
        header = json.loads(file.readline(1000))
        if not isinstance(header, dict) or not FORMAT.items() <= header.items():
            raise ValueError("it is not a Mixflux back-up, or a newer release wrote it")
        names = [table._meta.db_table for table in tables] + ["django_session"]
        names += [
            field.remote_field.through._meta.db_table for table in tables for field in table._meta.many_to_many
        ]
        _execute(connection.ops.sql_flush(no_style(), names))
        for table, items in groupby(serializers.deserialize("jsonl", file), lambda item: type(item.object)):
            # Ours go in by the thousand. Others one by one, since the next may refer to them by name.
            while block := list(islice(items, 2000 if _is_ours(table) else 1)):
                if _is_ours(table):
                    table._base_manager.bulk_create(item.object for item in block)
                else:
                    block[0].save()
                count += len(block)
        _execute(connection.ops.sequence_reset_sql(no_style(), tables))
        Revision.advance()
    return count


def _is_ours(table: Any) -> bool:
    return table._meta.app_label == "mixtures"


def _execute(statements: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
