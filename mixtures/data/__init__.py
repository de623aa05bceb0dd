"""Bundled figures. sources.csv holds their citations and ERRATA.md their misprints."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parent
FITTED_FOLDER = FOLDER / "fitted"  # a file for each part of `fit_outside`


def rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
