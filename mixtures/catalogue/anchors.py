"""Pins components to the papers' own 298.15 K values, with which the correlations were made."""

from functools import cache

from mixtures import data
from mixtures.models import Constant, Curve
from mixtures.models.components import Origin
from mixtures.physics import polymer
from mixtures.physics.common import ROOM_TEMPERATURE

from .records import Record

_COLUMNS = {"density": "rho", "expansivity": "alpha", "viscosity": "mu"}
_SOURCE = "madariaga2010 Table 3"


@cache
def _published() -> dict[str, dict[str, str]]:
    return {row["component"]: row for row in data.rows("pure") if row["source"] == "madariaga2010"}


def anchor_alkane(record: Record) -> None:
    component = record.component
    if not (published := _published().get(component.name)):
        return
    component.molar_mass = float(published["M_kg_mol"])
    component.source += f" The molar mass used is that of {_SOURCE}."
    for row in data.rows("pure_inertia"):
        if row["component"] == component.name:
            largest = float(row["I_z_kg_m2"])
            record.constants["moment_of_inertia"] = Constant(
                name="moment_of_inertia",
                value=largest,
                origin=Origin.TABULATED,
                source="thesis2012 Table 3.1, I_z",
            )
    for name, column in _COLUMNS.items():
        curve = record.curves[name]
        curve.value, curve.temperature_K, curve.origin = (
            float(published[column]),
            ROOM_TEMPERATURE,
            Origin.MEASURED,
        )
        curve.lowest_K = min(curve.lowest_K, ROOM_TEMPERATURE)
        curve.source = f"At 298.15 K: {_SOURCE}. Change with temperature: {curve.source}"


def anchor_polyacrylamide(record: Record) -> None:
    """Its measurements are by volume fraction, which takes a density to convert."""
    source = "partial specific volume in water, mezquia2012b eq. 1"
    record.curves["density"] = Curve(
        name="density", value=1 / polymer.POLYMER_VOLUME, origin=Origin.MEASURED, source=source
    )
