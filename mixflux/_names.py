"""Checks, as it is imported, that the name `mixtures` leads to Mixflux's own package."""

from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

_package = find_spec("mixtures")
if _package and _package.origin and Path(_package.origin).resolve().parent != ROOT / "mixtures":
    raise ImportError(
        f"{_package.origin} hides Mixflux's own package `mixtures`. Please give that file another name."
    )
