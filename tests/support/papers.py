"""The papers' own inputs and calculated values, with no part of the product in between."""

import csv
from pathlib import Path

from mixtures import data

FOLDER = Path(__file__).parents[1] / "data"
BINARY = data.rows("binary")
PURE = {row["component"]: row for row in data.rows("pure") if row["source"] == "madariaga2010"}
# Not in the table of pure liquids; from the formulas.
MOLAR_MASS = {name: float(row["M_kg_mol"]) for name, row in PURE.items()} | {
    "octadecane": 0.25449,
    "eicosane": 0.28255,
}


def table(name):
    with (FOLDER / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def calculated(model, source=None):
    """Printed results of an equation, but for those that ERRATA.md shows not to follow from it."""
    rows = [
        row
        for row in table("published_calculated")
        if row["model"] == model and source in (None, row["source"])
    ]
    return [
        row for row in rows if not any(word in row["note"] for word in ("not follow", "missing", "calculated "))
    ]


def printed_input(row, quantity, **where):
    """The mixture property that a paper prints beside a calculated value."""
    wanted = {key: row[key] for key in ("component_1", "component_2", "source", "table", "basis")}
    wanted |= {"property": quantity, "T_K": "298.15"} | where
    fraction = float(wanted.pop("fraction_1", row["fraction_1"]))
    matches = (r for r in BINARY if wanted.items() <= r.items() and float(r["fraction_1"]) == fraction)
    return float(next(matches)["value"])


def masses(row):
    return MOLAR_MASS[row["component_1"]], MOLAR_MASS[row["component_2"]]


def label(row):
    return "-".join(row[key] for key in ("component_1", "component_2", "fraction_1", "table"))
