"""Settings read from the environment. A malformed value stops the start with its name."""

import secrets
import stat
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from mixtures import storage
from mixtures.errors import SetupError
from mixtures.storage import variable as text

ASSETS = storage.ROOT if storage.IS_CHECKOUT else storage.ROOT / "predictor"


def flag(name: str) -> bool:
    value = text(name, "false").lower()
    if value not in {"1", "true", "yes", "0", "false", "no"}:
        raise SystemExit(f"{name} must be true or false, not {value!r}.")
    return value in {"1", "true", "yes"}


def whole_number(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise SystemExit(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def names(name: str) -> list[str]:
    return [item.strip() for item in text(name).split(",") if item.strip()]


def own_or_plain(name: str) -> str:
    """Returns the variable MIXFLUX_<name>, or else the plain one, which other programs read too."""
    return text(f"MIXFLUX_{name}") or text(name)


def data_directory_and_database() -> tuple[Path, dict[str, Any]]:
    """Returns the data directory and Django's setting for the database, or stops with the reason."""
    try:
        directory = storage.data_directory()
        database = storage.database(own_or_plain("DATABASE_URL"), directory)
    except SetupError as error:
        raise SystemExit(str(error)) from None
    if storage.is_sqlite(database):
        _keep_from_other_users(Path(database["NAME"]))
    return directory, database


def _keep_from_other_users(database: Path) -> None:
    """Closes the SQLite file, with its tokens and password hashes, to all but a group that its owner chose."""
    with suppress(OSError):
        database.touch(mode=0o600, exist_ok=False)
    for ending in ("", "-wal", "-shm"):
        with suppress(OSError):  # it is absent, or another user's
            path = Path(f"{database}{ending}")
            if path.stat().st_mode & stat.S_IROTH:
                path.chmod(0o600)


def secret_key(directory: Path) -> str:
    """Returns MIXFLUX_SECRET_KEY, or else the key in the data directory, which the first start makes."""
    if key := text("MIXFLUX_SECRET_KEY"):
        return key
    path = directory / "secret_key"
    try:
        with FileLock(directory / "secret_key.lock"):
            if not path.exists() or not path.stat().st_size:  # a full disk leaves an empty file
                path.touch(mode=0o600)
                path.write_text(secrets.token_urlsafe(50))
            return path.read_text().strip()
    except OSError as error:
        raise SystemExit(f"Cannot keep the secret key in {path}: {error.strerror}.") from None
