"""The whole database as one file that SQLite and PostgreSQL can both read back."""

import errno
import gzip
import json
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.core import serializers
from django.core.management.color import no_style
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.db.models import AutoField, Max
from simple_history.models import HistoricalChanges

from mixtures import __version__
from mixtures.models import BundledRecord, Curve, Revision, UploadPart, old_fits, old_sources
from mixtures.models.history import BUNDLED

FORMAT = {"format": "mixflux back-up", "version": 1}
# Rebuilt by set-up, or of no use later.
_LEFT_OUT = {
    "contenttypes.ContentType",
    "auth.Permission",
    "sessions.Session",
    "mixtures.Revision",
    "mixtures.Reference",
    "mixtures.Scoreboard",
    "mixtures.UploadPart",
}
_encode = DjangoJSONEncoder(ensure_ascii=False).encode


def _tables() -> list[Any]:
    """Returns the tables of a back-up, each after those that it refers to."""
    wanted = [table for table in apps.get_models() if table._meta.label not in _LEFT_OUT]
    return serializers.sort_dependencies([(apps.get_app_config("mixtures"), wanted)], allow_cycles=True)


def write(path: Path) -> None:
    """Writes one snapshot, so the site may stay up. It replaces no file but an earlier back-up, once whole."""
    path = path.resolve()
    if path.exists() and not _is_back_up(path):
        raise FileExistsError(errno.EEXIST, "it exists, and is not a Mixflux back-up. Choose another name")
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex}.partial")
    partial.touch(mode=0o600)  # it holds tokens and password hashes
    try:
        with gzip.open(partial, "wt", encoding="utf-8", compresslevel=3) as file, _snapshot():
            header = {"written_by": __version__, "has_curve_methods": True, "last_ids": _last_ids()}
            file.write(json.dumps(FORMAT | header) + "\n")
            for table in _tables():
                rows = table._base_manager.order_by("pk").iterator(2000)
                while block := list(islice(rows, 2000)):
                    # Permissions and content types have other ids in another database.
                    records = serializers.serialize(
                        "python", block, use_natural_foreign_keys=not _is_ours(table)
                    )
                    file.write("".join(_encode(record) + "\n" for record in records))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _is_back_up(path: Path) -> bool:
    with suppress(OSError, EOFError, ValueError, zlib.error):
        if path.is_file():
            with gzip.open(path, "rt", encoding="utf-8") as file:
                return bool(_read_header(file))
    return False


def _read_header(file: IO[str]) -> dict[str, Any]:
    """Returns the first line of a back-up. Raises ValueError if the file is none that this release can read."""
    header = json.loads(file.readline(10_000))
    if not isinstance(header, dict) or not FORMAT.items() <= header.items():
        raise ValueError("it is not a Mixflux back-up, or a newer release wrote it")
    return header


def users_work() -> list[str]:
    """Returns what the database holds beyond a fresh set-up, as a count for each table, such as "users: 2"."""
    counts = {}
    for table in _tables():
        if hasattr(table, "history"):
            changes = table.history.exclude(history_change_reason=BUNDLED)
            counts[f"changes to {table._meta.verbose_name_plural}"] = changes.count()
        elif table is not BundledRecord and not issubclass(table, HistoricalChanges):
            counts[table._meta.verbose_name_plural] = table._base_manager.count()
    return [f"{name}: {count}" for name, count in counts.items() if count]


def restore(path: Path) -> int:
    """Replaces everything or nothing, and returns the number of rows. Raises ValueError for another file."""
    tables = _tables()
    count = 0
    with gzip.open(path, "rt", encoding="utf-8") as file, transaction.atomic():
        header = _read_header(file)
        names = [table._meta.db_table for table in tables] + ["django_session", UploadPart._meta.db_table]
        names += [
            field.remote_field.through._meta.db_table for table in tables for field in table._meta.many_to_many
        ]
        connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
        for table, records in groupby(
            serializers.deserialize("jsonl", file), lambda record: type(record.object)
        ):
            # Ours go in by the thousand. Others one by one, since the next may refer to them by name.
            while block := list(islice(records, 2000 if _is_ours(table) else 1)):
                if _is_ours(table):
                    table._base_manager.bulk_create(record.object for record in block)
                else:
                    block[0].save()
                count += len(block)
        if not header.get("has_curve_methods"):
            old_sources.read(Curve, Curve.history.model)
        old_fits.record_rows(apps)
        skip_used_ids(header.get("last_ids", {}))
        Revision.advance()
    return count


def skip_used_ids(also_used: dict[str, int]) -> None:
    """Moves each table's counter past the ids that it has given out, and past those in `also_used`.

    A new row would otherwise take the id, and with it the history, of a deleted one.
    """
    with connection.cursor() as cursor:
        for name, last in _last_ids().items():
            if not (last := max(last, int(also_used.get(name, 0)))):
                continue
            if connection.vendor == "postgresql":
                cursor.execute(
                    "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                    [name, _tables_with_counters()[name]._meta.pk.column, last],
                )
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])


def _tables_with_counters() -> dict[str, Any]:
    return {table._meta.db_table: table for table in _tables() if isinstance(table._meta.pk, AutoField)}


def _last_ids() -> dict[str, int]:
    """Returns the highest id that each table has given out, by its counter, its rows and their history."""
    last_ids = {}
    with connection.cursor() as cursor:
        for name, table in _tables_with_counters().items():
            if connection.vendor == "postgresql":
                cursor.execute(
                    "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                    [name, table._meta.pk.column],
                )
            else:
                cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [name])
            counter = cursor.fetchone()[0] or 0
            managers = [table._base_manager, *([table.history] if hasattr(table, "history") else [])]
            last_ids[name] = max(
                counter,
                *(manager.aggregate(last=Max(table._meta.pk.name, default=0))["last"] for manager in managers),
            )
    return last_ids


@contextmanager
def _snapshot() -> Iterator[None]:
    """Opens a transaction that only reads. On SQLite, ours otherwise take the write lock as they begin."""
    connection.ensure_connection()
    database: Any = connection
    is_outermost = not connection.in_atomic_block  # only that one may set its isolation
    usual_mode = getattr(connection, "transaction_mode", None)
    database.transaction_mode = "DEFERRED"
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql" and is_outermost:
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    finally:
        database.transaction_mode = usual_mode


def _is_ours(table: Any) -> bool:
    return table._meta.app_label == "mixtures"
