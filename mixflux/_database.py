"""Which database the library opens. It must never write to one that belongs to the program around it."""

import os
import sqlite3
import sys
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from mixtures import storage
from mixtures.errors import SetupError

from ._names import ROOT

_TABLE = "mixtures_revision"  # every release has had it
_MIGRATIONS = "SELECT name FROM django_migrations WHERE app = 'mixtures'"
# The SQLite file that is open as one which never changes, and how it was then.
_unwritable: dict[Path, object] = {}
_TIMEOUT = 3  # s


def url(directory: Path) -> str:
    """Returns the URL of the database to open, or nothing for the SQLite file in the data directory."""
    if named := storage.variable("MIXFLUX_DATABASE_URL"):
        return named
    plain = storage.variable("DATABASE_URL")
    if not plain or not (applied := _applied_migrations(plain, directory)):
        return ""
    if latest_migration() in applied:
        return plain
    warnings.warn(
        "DATABASE_URL is of an older Mixflux site, so Mixflux uses the database in its data folder. "
        "Upgrade that site first. Setting MIXFLUX_DATABASE_URL to it would upgrade its database.",
        stacklevel=1,
    )
    return ""


def latest_migration() -> str:
    return max(path.stem for path in (ROOT / "mixtures" / "migrations").glob("0*.py"))


def connected(call: Callable[[], Any]) -> Any:
    """Runs a call on a connection that is alive and current. Calls only read, so one can be repeated."""
    db = sys.modules["django.db"]
    for path, before in _unwritable.items():
        if (now := _change_marks(path)) != before:
            _unwritable[path] = now
            db.connection.close()
            db.connection.settings_dict["NAME"] = _read_only(path)
    try:
        return call()
    except (db.OperationalError, db.InterfaceError):
        if db.connection.in_atomic_block:
            raise
        db.connection.close()
        return call()


def _change_marks(path: Path) -> object:
    """Returns what differs once another process has written to the SQLite file, or opened it."""
    return path.stat().st_mtime_ns, path.with_name(f"{path.name}-wal").exists()


def settings(url: str, directory: Path) -> dict[str, Any]:
    """Returns Django's setting for the database. A SQLite file that cannot be written is opened read-only."""
    database = storage.database(url, directory)
    path = Path(database["NAME"])
    if (
        storage.is_sqlite(database)
        and path.exists()
        and not all(os.access(place, os.W_OK) for place in (path, path.parent))
    ):
        _unwritable[path] = _change_marks(path)
        return database | {"NAME": _read_only(path), "OPTIONS": {}}
    return database


def _read_only(path: Path) -> str:
    """Returns a URI that opens the file without writing. A write-ahead log shows that a site has it open."""
    has_log = path.with_name(f"{path.name}-wal").exists()
    return f"{path.resolve().as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"


def _applied_migrations(url: str, directory: Path) -> set[str]:
    """Returns the names of Mixflux's migrations in that database, or none if it is another program's."""
    try:
        database = storage.database(url, directory)
    except SetupError:
        return set()  # some other kind of address
    if storage.is_sqlite(database):
        return _migrations_in_sqlite(Path(database["NAME"]))
    return _migrations_in_postgresql(database) if "postg" in database["ENGINE"] else set()


def _migrations_in_sqlite(path: Path) -> set[str]:
    try:
        with closing(sqlite3.connect(_read_only(path), uri=True, timeout=_TIMEOUT)) as connection:
            connection.execute(f"SELECT 1 FROM {_TABLE}")
            return {name for (name,) in connection.execute(_MIGRATIONS)}
    except (sqlite3.Error, ValueError):
        return set()


def _migrations_in_postgresql(database: dict[str, Any]) -> set[str]:
    import psycopg

    names = {"dbname": "NAME", "user": "USER", "password": "PASSWORD", "host": "HOST", "port": "PORT"}
    options = {name: database[key] for name, key in names.items() if database.get(key)} | database.get(
        "OPTIONS", {}
    )
    try:
        with psycopg.connect(**{"connect_timeout": _TIMEOUT} | options) as connection:
            is_ours = connection.execute("SELECT 1 WHERE to_regclass(%s) IS NOT NULL", [_TABLE]).fetchone()
            return {name for (name,) in connection.execute(_MIGRATIONS)} if is_ours else set()
    except psycopg.Error:
        warnings.warn(
            "Mixflux cannot reach DATABASE_URL, so it uses the database in its data folder. "
            "If that address is of a Mixflux site, set MIXFLUX_DATABASE_URL to it.",
            stacklevel=1,
        )
        return set()
