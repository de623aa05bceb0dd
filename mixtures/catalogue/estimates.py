"""Fills in what the tables lack for a substance, from its structure. `fit_outside` fits the weights."""

import json
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from mixtures import data
from mixtures.models import Constant, Curve
from mixtures.models.components import Method, Origin
from mixtures.physics.common import ROOM_TEMPERATURE, Values
from mixtures.physics.curves import TemperatureCurve, viscosity_from_one_value

from . import measured
from .records import Record, curve_row

FILE = data.FOLDER / "estimators.json"
# Colder, a substance is a gas; hotter, a solid. Either is treated as a solute.
LOWEST_BOILING_POINT, HIGHEST_MELTING_POINT = 280.0, 360.0  # K
# With no melting point to go by, what seems this thick, or to melt this high, is taken for a solid.
_THICKEST, SEEMS_SOLID = 2.0, 340.0  # Pa s, K
_GROUPS_SOURCE = "Mixflux's estimate from its groups alone"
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
    found |= {f"groups {name}": count / size for name, count in molecule["descriptors"].items()}
    # A ring or a hydrogen bond weighs differently in a large molecule.
    found["size"], found["ring by size"] = size, 2 * counts.get("ring", 0) * np.log(size)
    found["donor by size"] = 2 * counts.get("donor", 0) ** 0.5 * np.log(size)
    return found | ({"boiling": boiling_point / 30 - 15} if boiling_point else {})


def melting_terms(molecule: dict[str, Any]) -> dict[str, float]:
    """What ln(melting point) is linear in. Flexible molecules melt low, and zwitterions high."""
    counts, size = molecule["descriptors"], molecule["size"] * 1e4
    flexible = counts.get("rotatable bond", 0)
    found = terms(molecule) | {"root flexible": flexible**0.5, "share flexible": flexible / size}
    found |= {f"flexible {name}": counts.get(name, 0) * flexible / size / 4 for name in ("ether", "ester")}
    is_amine = counts.get("amine NH", 0) + counts.get("tertiary N", 0) > molecule["fragments"].get("aniline", 0)
    return found | ({"amino acid": 1.0} if is_amine and "acid" in counts else {})


def volume_terms(molecule: dict[str, Any]) -> dict[str, float]:
    """What ln(molar volume / McGowan's) is linear in."""
    size = molecule["size"] * 1e4
    return {"one": 1.0, "small": 1 / size} | {
        name: count / size for name, count in molecule["fragments"].items()
    }


def complete(record: Record, molecule: dict[str, Any]) -> None:
    """Adds NIST's curves, then estimates of what is still missing. `molecule` is from `molecules.describe`."""
    measured.apply(record, molecule["inchikey"])
    size, boiling = molecule["size"], _boiling_point(record, molecule)
    _add_constant(record, "mcgowan_volume", size, "summed over its atoms and bonds, after McGowan")
    _add_constant(record, "parachor", size * fitted()["parachor_per_size"], "in proportion to McGowan's volume")
    is_gas = boiling < LOWEST_BOILING_POINT
    curves = {} if is_gas else liquid_curves(record, molecule)
    if is_gas or _is_liquid(record, molecule, curves["viscosity"].value):
        _add_constant(record, "boiling_point", min(boiling, 1000.0), _GROUPS_SOURCE)
        record.curves = record.curves | {name: one for name, one in curves.items() if name not in record.curves}


def liquid_curves(record: Record, molecule: dict[str, Any]) -> dict[str, Curve]:
    """The viscosity and the density that it would have as a liquid, from its structure and boiling point."""
    boiling = _boiling_point(record, molecule)
    if _known_boiling_point(record):
        viscosity = np.exp(_sum("viscosity", terms(molecule, boiling)))
        source, method = "Mixflux's estimate from its groups and boiling point", ""
    else:
        viscosity = np.exp(_sum("viscosity_from_groups", terms(molecule)))
        source, method = _GROUPS_SOURCE, Method.GROUPS
    density = molecule["molar_mass"] / molecule["size"] / np.exp(_sum("volume", volume_terms(molecule)))
    return {
        "viscosity": _viscosity_curve(min(float(viscosity), 50.0), source, method),
        "density": density_curve(density, ROOM_TEMPERATURE, boiling, Origin.ESTIMATED, _GROUPS_SOURCE),
    }


def melting_point(molecule: dict[str, Any]) -> float:
    """Good enough to tell a solid from a liquid, but not to say where one freezes, so it is never stored."""
    return float(np.exp(_sum("melting_point", melting_terms(molecule))))


def falls(curve: TemperatureCurve) -> bool:
    """Whether it falls as the liquid warms, over its whole range and past both ends."""
    temperatures = np.linspace(curve.lowest_temperature - 1, curve.highest_temperature + 1, 100)
    return bool((np.diff(curve(temperatures)) < 0).all())


def usual_viscosity(value: Values, warmer_by: Values) -> Values:
    """What a liquid that thick usually comes to, when it is warmer by so many kelvin."""
    return viscosity_from_one_value(value, warmer_by, *fitted()["viscosity_law"])


def _is_liquid(record: Record, molecule: dict[str, Any], estimated_viscosity: float) -> bool:
    if "viscosity" in record.curves:
        return True
    if "C" not in molecule["atoms"]:
        return False  # the weights know only organic liquids
    if melting := record.constants.get("melting_point"):
        return melting.value <= HIGHEST_MELTING_POINT
    if "density" in record.curves and record.curves["density"].method == Method.PAPERS:
        return True
    return estimated_viscosity <= _THICKEST and melting_point(molecule) <= SEEMS_SOLID


def _known_boiling_point(record: Record) -> float | None:
    found = record.constants.get("boiling_point")
    return found.value if found and found.origin != Origin.ESTIMATED else None


def _boiling_point(record: Record, molecule: dict[str, Any]) -> float:
    return _known_boiling_point(record) or float(np.exp(_sum("boiling_point", terms(molecule))))


def _add_constant(record: Record, name: str, value: float, source: str) -> None:
    record.constants.setdefault(name, Constant(name=name, value=value, origin=Origin.ESTIMATED, source=source))


def _viscosity_curve(value: float, source: str, method: str = "") -> Curve:
    """Through a value at 298.15 K, with the usual shape."""
    values = np.asarray(usual_viscosity(value, _SPAN - ROOM_TEMPERATURE))
    sound = values < 8 * value  # colder, the law runs into its pole
    fit = TemperatureCurve.fit(Curve.form_of("viscosity"), _SPAN[sound], values[sound], 3)
    if not falls(fit):
        fit = TemperatureCurve.fit(fit.form, _SPAN[sound], values[sound], 1)
    return curve_row("viscosity", replace(fit, anchor_value=value), Origin.ESTIMATED, source, method)


def density_curve(value: float, temperature: float, boiling_point: float, origin: str, source: str) -> Curve:
    """With the usual slope, through a value that is estimated from the groups or tabulated in a handbook."""
    slope = -fitted()["expansivity_times_boiling_point"] / boiling_point * ROOM_TEMPERATURE
    span = float(_SPAN[0]), float(_SPAN[-1])
    fit = TemperatureCurve(Curve.form_of("density"), float(value), temperature, (slope,), *span)
    method = Method.GROUPS if origin == Origin.ESTIMATED else Method.USUAL_SLOPE
    return curve_row("density", fit, origin, source, method)


def _sum(model: str, given: dict[str, float]) -> float:
    return sum(fitted()[model].get(name, 0.0) * value for name, value in given.items())
