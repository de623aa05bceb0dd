"""Where Mixflux keeps its data. The site and the library both ask here, before Django has started."""

import os
from pathlib import Path
from typing import Any

from .errors import SetupError

ROOT = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package `predictor`; a checkout has them beside it.
IS_CHECKOUT = not (ROOT / "predictor" / "templates").is_dir()


def variable(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def data_directory() -> Path:
    """Returns the folder for the SQLite file, the secret key and the queue, and makes it if need be."""
    shared = Path(variable("XDG_DATA_HOME", "~/.local/share")) / "mixflux"
    default = ROOT / "var" if IS_CHECKOUT else shared
    path = Path(variable("MIXFLUX_DATA_DIR", str(default))).expanduser().resolve()
    try:
        path.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise SetupError(f"Cannot create {path}: {error.strerror}. Set MIXFLUX_DATA_DIR.") from None
    return path


def database(url: str, directory: Path) -> dict[str, Any]:
    """Returns Django's setting for the database at this URL, or else for the data directory's SQLite file."""
    import dj_database_url

    settings: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": directory / "mixflux.sqlite3"}
    try:
        settings = (
            dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True)) if url else settings
        )
    except ValueError:
        raise SetupError(
            "The URL of the database is not one such as postgres://user:password@host/name."
        ) from None
    if is_sqlite(settings):
        # IMMEDIATE makes writers queue instead of failing; WAL lets readers go on meanwhile.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": "PRAGMA journal_mode=WAL"}
        settings |= {"CONN_MAX_AGE": None, "OPTIONS": options}
    return settings


def is_sqlite(database: dict[str, Any]) -> bool:
    return bool(database["ENGINE"].endswith("sqlite3"))
