"""Pins components to the papers' own 298.15 K values, with which the correlations were made."""

from functools import cache

import numpy as np

from mixtures import data
from mixtures.models import Constant, Curve
from mixtures.models.components import Origin
from mixtures.physics import polymer
from mixtures.physics.common import ROOM_TEMPERATURE

from .records import Record

_COLUMNS = {"density": "rho", "expansivity": "alpha", "viscosity": "mu"}
_SOURCE = "madariaga2010 Table 3"
_FIRST_CARBON_NUMBER = 5
_TREND_FROM = 12


@cache
def _published() -> dict[str, dict[str, str]]:
    return {row["component"]: row for row in data.rows("pure") if row["source"] == "madariaga2010"}


def anchor_alkane(record: Record) -> None:
    component = record.component
    if row := _published().get(component.name):
        component.molar_mass = float(row["M_kg_mol"])
        component.source += f" The molar mass used is that of {_SOURCE}."
        values = {name: float(row[column]) for name, column in _COLUMNS.items()}
        origin, source = Origin.MEASURED, _SOURCE
    else:
        assert component.molar_mass
        values = _subcooled(component.molar_mass)
        origin, source = Origin.ESTIMATED, f"subcooled liquid, from the trend of C12 to C17 in {_SOURCE}"
    for row in data.rows("pure_inertia"):
        if row["component"] == component.name:
            largest = float(row["I_z_kg_m2"])
            record.constants["moment_of_inertia"] = Constant(
                name="moment_of_inertia",
                value=largest,
                origin=Origin.TABULATED,
                source="thesis2012 Table 3.1, I_z",
            )
    for name, value in values.items():
        curve = record.curves[name]
        curve.value, curve.temperature_K, curve.origin = value, ROOM_TEMPERATURE, origin
        curve.lowest_K = min(curve.lowest_K, ROOM_TEMPERATURE)
        curve.source = f"At 298.15 K: {source}. Change with temperature: {curve.source}"


def anchor_polyacrylamide(record: Record) -> None:
    """Its measurements are by volume fraction, which takes a density to convert."""
    source = "partial specific volume in water, mezquia2012b eq. 1"
    record.curves["density"] = Curve(
        name="density", value=1 / polymer.POLYMER_VOLUME, origin=Origin.MEASURED, source=source
    )


def _subcooled(molar_mass: float) -> dict[str, float]:
    """C18 to C20 are solid at 298.15 K, and the tables disagree on their liquids by up to 1 % in density."""
    series = list(_published().values())[_TREND_FROM - _FIRST_CARBON_NUMBER :]
    mass, density, expansivity, viscosity = (
        np.array([float(row[column]) for row in series]) for column in ("M_kg_mol", "rho", "alpha", "mu")
    )

    def line(x: np.ndarray, y: np.ndarray, at: float) -> float:
        return float(np.polyval(np.polyfit(x, y, 1), at))

    return {
        "density": molar_mass / line(mass, mass / density, molar_mass),
        "expansivity": line(1 / mass, expansivity, 1 / molar_mass),
        "viscosity": float(np.exp(line(np.log(mass), np.log(viscosity), np.log(molar_mass)))),
    }
