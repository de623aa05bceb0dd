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
    """Each curve fills a gap, or replaces the table that it was held against."""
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
    name, fit = row["curve"], function(row)
    record.curves[name] = curve_row(name, fit, Origin.TABULATED, _source(row), Method.PAPERS)
    record.curves[name].is_confirmed = int(row["papers"]) > 1
    if name == "density":
        record.curves.pop("expansivity", None)
        record.curves |= {one.name: one for one in _expansivity_rows(fit, row)}


def _expansivity_rows(density: TemperatureCurve, row: dict[str, str]) -> list[Curve]:
    if float(row["measured_to_K"]) - float(row["measured_from_K"]) < SHORTEST_SPAN:
        return expansivity_rows(density, "the usual one for a liquid that boils alike", Origin.ESTIMATED)
    return expansivity_rows(density, _source(row), Origin.TABULATED, Method.PAPERS)


def function(row: dict[str, str]) -> TemperatureCurve:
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
    """NIST's name of each liquid whose viscosity was fitted, by CAS number."""
    return {
        row["cas"]: row["name"] for row in data.rows(FILE.stem) if row["cas"] and row["curve"] == "viscosity"
    }


@cache
def _by_inchikey() -> dict[str, list[dict[str, str]]]:
    """A row also lists the keys of the mirror image and the racemate."""
    found = defaultdict(list)
    for row in data.rows(FILE.stem):
        for key in row["inchikeys"].split():
            found[key].append(row)
    return dict(found)


def _source(row: dict[str, str]) -> str:
    dois = row["dois"].split()
    cited = ", ".join(dois[:_MOST_CITED])
    if len(dois) > _MOST_CITED:
        cited += f" and {len(dois) - _MOST_CITED} more in {FILE.name}"
    lowest, highest = row["measured_from_K"], row["measured_to_K"]
    span = f"at {lowest} K" if lowest == highest else f"from {lowest} to {highest} K"
    support = f"{len(dois)} {_CONFIRMED}" if len(dois) > 1 else "one paper in NIST's archive"
    return f"Fitted to values measured {span}; {support}: doi {cited}"
