"""Fills in what the tables lack for a substance, from its structure. `fit_outside` fits the weights."""

import json
from functools import cache
from typing import Any

import numpy as np

from mixtures import data
from mixtures.models import Constant, Curve
from mixtures.models.components import Origin
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.physics.curves import TemperatureCurve, viscosity_from_one_value

from .records import Record

FILE = data.FOLDER / "estimators.json"
# Colder, a substance is a gas; hotter, a solid. Either is treated as a solute.
LOWEST_BOILING_POINT, HIGHEST_MELTING_POINT = 280.0, 360.0  # K
# With no melting point to go by, what seems this thick is taken for a solid.
_THICKEST = 2.0  # Pa s
FROM_GROUPS = "from its groups alone"
_SPAN = np.linspace(268.15, 358.15, 16)


@cache
def fitted() -> dict[str, Any]:
    return json.loads(FILE.read_text(encoding="utf-8"))


def terms(molecule: dict[str, Any], boiling_point: float | None = None) -> dict[str, float]:
    """What the logarithms of the viscosity and of the boiling point are linear in."""
    counts, size = molecule["fragments"], molecule["size"] * 1e4
    found = {"one": 1.0, "ln size": 3 * np.log(size), "ln mass": 3 * np.log(molecule["molar_mass"] * 10)}
    for name, count in counts.items():
        found |= {f"root {name}": count**0.5, f"share {name}": count / size}
    found["second hydroxyl"] = max(counts.get("hydroxyl", 0) - 1, 0) ** 0.5
    return found | ({"boiling": boiling_point / 30 - 15} if boiling_point else {})


def volume_terms(molecule: dict[str, Any]) -> dict[str, float]:
    """What ln(molar volume / McGowan's) is linear in."""
    size = molecule["size"] * 1e4
    return {"one": 1.0, "small": 1 / size} | {
        name: count / size for name, count in molecule["fragments"].items()
    }


def vaporisation_terms(boiling_point: float) -> dict[str, float]:
    """What the logarithm of a non-polar liquid's energy of vaporisation is linear in."""
    return {"one": 1.0, "ln boiling": 10 * np.log(boiling_point / 400)}


def energy_of_vaporisation(boiling_point: float) -> float:
    return float(np.exp(_sum("energy_of_vaporisation", vaporisation_terms(boiling_point))))


def complete(record: Record, molecule: dict[str, Any]) -> None:
    """`molecule` is from `molecules.describe`. Adds only what is missing, each marked as an estimate."""
    constants, size = record.constants, molecule["size"]

    def constant(name: str, value: float, source: str) -> None:
        constants.setdefault(name, Constant(name=name, value=value, origin=Origin.ESTIMATED, source=source))

    constant("mcgowan_volume", size, "summed over its atoms and bonds, after McGowan")
    constant("parachor", size * fitted()["parachor_per_size"], "in proportion to McGowan's volume")
    melting = constants["melting_point"].value if "melting_point" in constants else None
    measured = "boiling_point" in constants and constants["boiling_point"].origin != Origin.ESTIMATED
    boiling = (
        constants["boiling_point"].value if measured else float(np.exp(_sum("boiling_point", terms(molecule))))
    )
    if boiling < LOWEST_BOILING_POINT:
        return constant("boiling_point", boiling, f"Mixflux's estimate {FROM_GROUPS}")
    model = "viscosity" if measured else "viscosity_from_groups"
    viscosity = float(np.exp(_sum(model, terms(molecule, boiling if measured else None))))
    if "viscosity" not in record.curves and "C" not in molecule["atoms"]:
        return None  # the weights know only organic liquids
    if "viscosity" not in record.curves and (
        melting > HIGHEST_MELTING_POINT if melting else viscosity > _THICKEST
    ):
        return None
    constant("boiling_point", min(boiling, 1000.0), f"Mixflux's estimate {FROM_GROUPS}")
    source = "Mixflux's estimate " + ("from its groups and boiling point" if measured else FROM_GROUPS)
    record.curves.setdefault("viscosity", viscosity_curve(min(viscosity, 50.0), Origin.ESTIMATED, source))
    density = molecule["molar_mass"] / size / np.exp(_sum("volume", volume_terms(molecule)))
    record.curves.setdefault(
        "density",
        density_curve(
            density, ROOM_TEMPERATURE, boiling, Origin.ESTIMATED, f"Mixflux's estimate {FROM_GROUPS}"
        ),
    )
    return None


def viscosity_curve(value: float, origin: str, source: str) -> Curve:
    """Through a value at 298.15 K, with the usual shape for a liquid that thick."""
    values = viscosity_from_one_value(value, _SPAN - ROOM_TEMPERATURE, *fitted()["viscosity_law"])
    fit = TemperatureCurve.fit(Curve.form_of("viscosity"), _SPAN, values, 3)
    return _curve("viscosity", value, ROOM_TEMPERATURE, list(fit.coefficients), origin, source)


def density_curve(value: float, temperature: float, boiling_point: float, origin: str, source: str) -> Curve:
    slope = -fitted()["expansivity_times_boiling_point"] / boiling_point * ROOM_TEMPERATURE
    return _curve("density", float(value), temperature, [slope], origin, source)


def _curve(name: str, value: float, at: float, coefficients: list[float], origin: str, source: str) -> Curve:
    span = {"lowest_K": float(_SPAN[0]), "highest_K": float(_SPAN[-1])}
    return Curve(
        name=name,
        value=value,
        temperature_K=at,
        coefficients=coefficients,
        origin=origin,
        source=source,
        **span,
    )


def _sum(model: str, given: dict[str, float]) -> float:
    return sum(fitted()[model].get(name, 0.0) * value for name, value in given.items())
