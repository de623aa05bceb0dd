"""The curves that `fit_outside` fitted to NIST's values, which replace estimates and contradicted tables.

A row without coefficients says that the papers confirm a table, which then stays.
"""

from collections import defaultdict
from functools import cache

from mixtures import data
from mixtures.models import Curve
from mixtures.models.components import Method, Origin
from mixtures.physics.curves import TemperatureCurve

from .records import Record, curve_row, expansivity_rows

FILE = data.FOLDER / "measured_curves.csv"
# Over a shorter span the values say little of the slope, which is then the usual one [K].
SHORTEST_SPAN = 10.0
_MOST_CITED = 5
_CONFIRMED = "papers in NIST's archive agree"


def apply(record: Record, inchikey: str) -> None:
    """Gives the record NIST's curves for this structure, and marks the tables that NIST's papers confirm.

    Each curve fills a gap, or replaces the table that it was held against.
    """
    for row in _by_inchikey().get(inchikey, ()):
        table = record.curves.get(row["curve"])
        if table and row["cas"] != record.component.cas:
            continue  # `chemicals` gives some isomers one structure
        if row["coefficients"]:
            _replace(record, row)
        elif table and not table.is_confirmed:
            table.is_confirmed = True
            table.source += f"; {row['papers']} {_CONFIRMED}"


def _replace(record: Record, row: dict[str, str]) -> None:
    """Puts the row's curve in the record. A new density brings its expansivity with it."""
    name = row["curve"]
    fit = function(row)
    record.curves[name] = curve_row(name, fit, Origin.TABULATED, _source(row), Method.PAPERS)
    record.curves[name].is_confirmed = int(row["papers"]) > 1
    if name == "density":
        record.curves.pop("expansivity", None)
        if float(row["measured_to_K"]) - float(row["measured_from_K"]) < SHORTEST_SPAN:
            slopes = expansivity_rows(fit, "the usual one for a liquid that boils alike", Origin.ESTIMATED)
        else:
            slopes = expansivity_rows(fit, _source(row), Origin.TABULATED, Method.PAPERS)
        record.curves |= {curve.name: curve for curve in slopes}


def function(row: dict[str, str]) -> TemperatureCurve:
    """Returns the curve of a row of FILE, in SI units."""
    return TemperatureCurve(
        Curve.form_of(row["curve"]),
        float(row["value"]),
        float(row["temperature_K"]),
        tuple(map(float, row["coefficients"].split())),
        float(row["lowest_K"]),
        float(row["highest_K"]),
    )


@cache
def names() -> dict[str, str]:
    """Returns NIST's name of each liquid whose viscosity was fitted, by CAS number."""
    return {
        row["cas"]: row["name"] for row in data.rows(FILE.stem) if row["cas"] and row["curve"] == "viscosity"
    }


@cache
def _by_inchikey() -> dict[str, list[dict[str, str]]]:
    """Returns the rows of FILE by InChIKey. A row also lists the keys of the mirror image and the racemate."""
    rows = defaultdict(list)
    for row in data.rows(FILE.stem):
        for key in row["inchikeys"].split():
            rows[key].append(row)
    return rows


def _source(row: dict[str, str]) -> str:
    dois = row["dois"].split()
    cited = ", ".join(dois[:_MOST_CITED])
    if len(dois) > _MOST_CITED:
        cited += f" and {len(dois) - _MOST_CITED} more in {FILE.name}"
    lowest = row["measured_from_K"]
    highest = row["measured_to_K"]
    span = f"at {lowest} K" if lowest == highest else f"from {lowest} to {highest} K"
    support = f"{len(dois)} {_CONFIRMED}" if len(dois) > 1 else "one paper in NIST's archive"
    return f"Fitted to values measured {span}; {support}: doi {cited}"
