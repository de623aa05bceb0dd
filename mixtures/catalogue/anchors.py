"""Pins components to the papers' own 298.15 K values, with which the correlations were made."""

from mixtures import data
from mixtures.models import Curve
from mixtures.models.components import Origin
from mixtures.physics import polymer
from mixtures.physics.common import ROOM_TEMPERATURE

from .records import Record

_COLUMNS = {"density": "rho", "expansivity": "alpha", "viscosity": "mu"}
_SOURCE = "madariaga2010 Table 3"


def anchor_alkane(record: Record) -> None:
    """Scales an n-alkane's curves to the paper's values, and takes its molar mass, if the paper has them."""
    component = record.component
    for row in data.rows("pure"):
        if row["source"] == "madariaga2010" and row["component"] == component.name:
            component.molar_mass = float(row["M_kg_mol"])
            component.source += f" The molar mass used is that of {_SOURCE}."
            for name, column in _COLUMNS.items():
                curve = record.curves[name]
                curve.value = float(row[column])
                curve.temperature_K = ROOM_TEMPERATURE
                curve.lowest_K = min(curve.lowest_K, ROOM_TEMPERATURE)
                curve.origin = Origin.MEASURED
                curve.source = f"At 298.15 K: {_SOURCE}. Change with temperature: {curve.source}"
    for row in data.rows("pure_inertia"):
        if row["component"] == component.name:
            source = "thesis2012 Table 3.1, I_z"
            record.set_constant("moment_of_inertia", float(row["I_z_kg_m2"]), source, Origin.TABULATED)


def anchor_polyacrylamide(record: Record) -> None:
    """Gives polyacrylamide a density, which converts the volume fractions of its measurements."""
    source = "partial specific volume in water, mezquia2012b eq. 1"
    record.curves["density"] = Curve(
        name="density", value=1 / polymer.POLYMER_VOLUME, origin=Origin.MEASURED, source=source
    )
