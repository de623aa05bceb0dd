"""Settings read from the environment. A malformed value stops the start with its name."""

import os
import secrets
from pathlib import Path

from filelock import FileLock

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside this package; a checkout has them beside it.
IS_CHECKOUT = not (PACKAGE / "templates").is_dir()
ASSETS = PACKAGE.parent if IS_CHECKOUT else PACKAGE


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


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


def data_directory() -> Path:
    shared = Path(text("XDG_DATA_HOME", "~/.local/share")) / "mixflux"
    default = ASSETS / "var" if IS_CHECKOUT else shared
    path = Path(text("MIXFLUX_DATA_DIR", str(default))).expanduser().resolve()
    try:
        path.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise SystemExit(f"Cannot create {path}: {error.strerror}. Set MIXFLUX_DATA_DIR.") from None
    return path


def secret_key(directory: Path) -> str:
    if key := text("MIXFLUX_SECRET_KEY"):
        return key
    path = directory / "secret_key"
    with FileLock(directory / "secret_key.lock"):
        if not path.exists():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
