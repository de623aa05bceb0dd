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
_PATIENCE = 3  # s


def url(directory: Path) -> str:
    """Empty for the SQLite file in the data directory."""
    if own := storage.variable("MIXFLUX_DATABASE_URL"):
        return own
    plain = storage.variable("DATABASE_URL")
    if not plain or not (applied := _migrations_of(plain, directory)):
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


def connected(function: Callable[[Any], Any], query: Any) -> Any:
    """Runs a call on a connection that is alive and current. Calls only read, so one can be repeated."""
    db = sys.modules["django.db"]
    for path, before in _unwritable.items():
        if (now := _state_of(path)) != before:
            _unwritable[path] = now
            db.connection.close()
            db.connection.settings_dict["NAME"] = _read_only(path)
    try:
        return function(query)
    except (db.OperationalError, db.InterfaceError):
        if db.connection.in_atomic_block:
            raise
        db.connection.close()
        return function(query)


def _state_of(path: Path) -> object:
    return path.stat().st_mtime_ns, path.with_name(f"{path.name}-wal").exists()


def settings(url: str, directory: Path) -> dict[str, Any]:
    """A SQLite file that cannot be written is opened in a way that needs no lock file beside it."""
    found = storage.database(url, directory)
    path = Path(found["NAME"])
    if (
        storage.is_sqlite(found)
        and path.exists()
        and not all(os.access(one, os.W_OK) for one in (path, path.parent))
    ):
        _unwritable[path] = _state_of(path)
        return found | {"NAME": _read_only(path), "OPTIONS": {}}
    return found


def _read_only(path: Path) -> str:
    """With a write-ahead log, some site has it open. Without one, SQLite would need to make that."""
    has_log = path.with_name(f"{path.name}-wal").exists()
    return f"{path.resolve().as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"


def _migrations_of(url: str, directory: Path) -> set[str]:
    """Empty if it is not a database of Mixflux's."""
    try:
        found = storage.database(url, directory)
    except SetupError:
        return set()  # some other kind of address
    if storage.is_sqlite(found):
        return _of_sqlite(Path(found["NAME"]))
    return _of_postgresql(found) if "postg" in found["ENGINE"] else set()


def _of_sqlite(path: Path) -> set[str]:
    try:
        with closing(sqlite3.connect(_read_only(path), uri=True, timeout=_PATIENCE)) as connection:
            connection.execute(f"SELECT 1 FROM {_TABLE}")
            return {name for (name,) in connection.execute(_MIGRATIONS)}
    except (sqlite3.Error, ValueError):
        return set()


def _of_postgresql(found: dict[str, Any]) -> set[str]:
    import psycopg

    names = {"dbname": "NAME", "user": "USER", "password": "PASSWORD", "host": "HOST", "port": "PORT"}
    options = {name: found[key] for name, key in names.items() if found.get(key)} | found.get("OPTIONS", {})
    try:
        with psycopg.connect(**{"connect_timeout": _PATIENCE} | options) as connection:
            is_ours = connection.execute("SELECT 1 WHERE to_regclass(%s) IS NOT NULL", [_TABLE]).fetchone()
            return {name for (name,) in connection.execute(_MIGRATIONS)} if is_ours else set()
    except psycopg.Error:
        warnings.warn(
            "Mixflux cannot reach DATABASE_URL, so it uses the database in its data folder. "
            "If that address is of a Mixflux site, set MIXFLUX_DATABASE_URL to it.",
            stacklevel=1,
        )
        return set()
