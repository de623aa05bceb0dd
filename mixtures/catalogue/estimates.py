"""Fills in what the tables lack for a substance, from its structure. `fit_outside` fits the weights."""

import json
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from mixtures import data
from mixtures.models import Curve
from mixtures.models.components import Method, Origin
from mixtures.physics.common import ROOM_TEMPERATURE, Values
from mixtures.physics.curves import TemperatureCurve, viscosity_from_one_value

from . import measured
from .records import Record, curve_row

FILE = data.FOLDER / "estimators.json"
# A gas or a solid is treated as a solute.
LOWEST_BOILING_POINT = 280.0  # K; what boils lower is a gas
HIGHEST_MELTING_POINT = 360.0  # K; what melts higher is a solid
# With no melting point to go by, a substance is taken for a solid if an estimate passes one of these.
_THICKEST = 2.0  # Pa s
SEEMS_SOLID = 340.0  # K, its melting point
_GROUPS_SOURCE = "Mixflux's estimate from its groups alone"
_SPAN = np.linspace(268.15, 358.15, 16)  # K, the range of an estimated curve


@cache
def fitted() -> dict[str, Any]:
    """Returns the weights of each estimator, and a few constants that were fitted with them."""
    return json.loads(FILE.read_text(encoding="utf-8"))


def terms(molecule: dict[str, Any], boiling_point: float | None = None) -> dict[str, float]:
    """Returns the terms, by name, in which the logarithms of the viscosity and the boiling point are linear."""
    counts = molecule["fragments"]
    size = molecule["size"] * 1e4
    by_name = {"one": 1.0, "ln size": 3 * np.log(size), "ln mass": 3 * np.log(molecule["molar_mass"] * 10)}
    for name, count in counts.items():
        by_name |= {f"root {name}": count**0.5, f"share {name}": count / size}
    by_name["second hydroxyl"] = max(counts.get("hydroxyl", 0) - 1, 0) ** 0.5
    by_name |= {f"groups {name}": count / size for name, count in molecule["descriptors"].items()}
    # A ring or a hydrogen bond weighs differently in a large molecule.
    by_name["size"] = size
    by_name["ring by size"] = 2 * counts.get("ring", 0) * np.log(size)
    by_name["donor by size"] = 2 * counts.get("donor", 0) ** 0.5 * np.log(size)
    return by_name | ({"boiling": boiling_point / 30 - 15} if boiling_point else {})


def melting_terms(molecule: dict[str, Any]) -> dict[str, float]:
    """Returns the terms in which ln(melting point) is linear. Flexible molecules melt low, zwitterions high."""
    counts = molecule["descriptors"]
    size = molecule["size"] * 1e4
    flexible = counts.get("rotatable bond", 0)
    by_name = terms(molecule) | {"root flexible": flexible**0.5, "share flexible": flexible / size}
    by_name |= {f"flexible {name}": counts.get(name, 0) * flexible / size / 4 for name in ("ether", "ester")}
    is_amine = counts.get("amine NH", 0) + counts.get("tertiary N", 0) > molecule["fragments"].get("aniline", 0)
    return by_name | ({"amino acid": 1.0} if is_amine and "acid" in counts else {})


def volume_terms(molecule: dict[str, Any]) -> dict[str, float]:
    """Returns the terms in which ln(molar volume / McGowan's volume) is linear."""
    size = molecule["size"] * 1e4
    return {"one": 1.0, "small": 1 / size} | {
        name: count / size for name, count in molecule["fragments"].items()
    }


def complete(record: Record, molecule: dict[str, Any]) -> None:
    """Adds NIST's curves, then estimates of what is still missing. `molecule` is from `molecules.describe`."""
    measured.apply(record, molecule["inchikey"])
    volume = molecule["size"]
    if "mcgowan_volume" not in record.constants:
        record.set_constant("mcgowan_volume", volume, "summed over its atoms and bonds, after McGowan")
    if "parachor" not in record.constants:
        parachor = volume * fitted()["parachor_per_size"]
        record.set_constant("parachor", parachor, "in proportion to McGowan's volume")
    boiling = _boiling_point(record, molecule)
    is_gas = boiling < LOWEST_BOILING_POINT
    curves = {} if is_gas else liquid_curves(record, molecule)
    if is_gas or _is_liquid(record, molecule, curves["viscosity"].value):
        if "boiling_point" not in record.constants:
            record.set_constant("boiling_point", min(boiling, 1000.0), _GROUPS_SOURCE)
        for name, curve in curves.items():
            record.curves.setdefault(name, curve)


def liquid_curves(record: Record, molecule: dict[str, Any]) -> dict[str, Curve]:
    """Returns the viscosity and the density that a substance would have as a liquid, from its groups."""
    boiling = _boiling_point(record, molecule)
    if _tabulated_boiling_point(record):
        source = "Mixflux's estimate from its groups and boiling point"
        viscosity = _viscosity_curve(_estimate("viscosity", terms(molecule, boiling)), source)
    else:
        at_298_K = _estimate("viscosity_from_groups", terms(molecule))
        viscosity = _viscosity_curve(at_298_K, _GROUPS_SOURCE, Method.GROUPS)
    density = molecule["molar_mass"] / molecule["size"] / _estimate("volume", volume_terms(molecule))
    return {
        "viscosity": viscosity,
        "density": density_curve(density, ROOM_TEMPERATURE, boiling, Origin.ESTIMATED, _GROUPS_SOURCE),
    }


def melting_point(molecule: dict[str, Any]) -> float:
    """Returns a melting point [K] that is good enough to tell a solid from a liquid, but not to be stored."""
    return _estimate("melting_point", melting_terms(molecule))


def falls(curve: TemperatureCurve) -> bool:
    """Says whether a curve falls as the liquid warms, over its whole range and past both ends."""
    temperatures = np.linspace(curve.lowest_temperature - 1, curve.highest_temperature + 1, 100)
    return bool((np.diff(curve(temperatures)) < 0).all())


def usual_viscosity(value: Values, warmer_by: Values) -> Values:
    """Returns the viscosity [Pa s] that a liquid of this viscosity usually has when warmer by so many K."""
    return viscosity_from_one_value(value, warmer_by, *fitted()["viscosity_law"])


def _is_liquid(record: Record, molecule: dict[str, Any], estimated_viscosity: float) -> bool:
    """Says whether a substance that is no gas counts as a liquid, by the surest evidence that there is."""
    if "viscosity" in record.curves:
        return True
    if "C" not in molecule["atoms"]:
        return False  # the weights know only organic liquids
    if melting := record.constants.get("melting_point"):
        return melting.value <= HIGHEST_MELTING_POINT
    if "density" in record.curves and record.curves["density"].method == Method.PAPERS:
        return True
    return estimated_viscosity <= _THICKEST and melting_point(molecule) <= SEEMS_SOLID


def _tabulated_boiling_point(record: Record) -> float | None:
    row = record.constants.get("boiling_point")
    return row.value if row and row.origin != Origin.ESTIMATED else None


def _boiling_point(record: Record, molecule: dict[str, Any]) -> float:
    return _tabulated_boiling_point(record) or _estimate("boiling_point", terms(molecule))


def _viscosity_curve(value: float, source: str, method: str = "") -> Curve:
    """Returns the row of a curve of the usual shape through a viscosity [Pa s] at 298.15 K."""
    value = min(value, 50.0)
    values = np.asarray(usual_viscosity(value, _SPAN - ROOM_TEMPERATURE))
    usable = values < 8 * value  # colder, the correlation runs into its pole
    fit = TemperatureCurve.fit(Curve.form_of("viscosity"), _SPAN[usable], values[usable], 3)
    if not falls(fit):
        fit = TemperatureCurve.fit(fit.form, _SPAN[usable], values[usable], 1)
    return curve_row("viscosity", replace(fit, anchor_value=value), Origin.ESTIMATED, source, method)


def density_curve(value: float, temperature: float, boiling_point: float, origin: str, source: str) -> Curve:
    """Returns the row of a curve with the usual slope through one density [kg/m3] at a temperature [K]."""
    slope = -fitted()["expansivity_times_boiling_point"] / boiling_point * ROOM_TEMPERATURE
    span = float(_SPAN[0]), float(_SPAN[-1])
    fit = TemperatureCurve(Curve.form_of("density"), float(value), temperature, (slope,), *span)
    method = Method.GROUPS if origin == Origin.ESTIMATED else Method.USUAL_SLOPE
    return curve_row("density", fit, origin, source, method)


def _estimate(estimator: str, terms_by_name: dict[str, float]) -> float:
    """Returns the exponential of the terms' sum, weighted by one of the fitted estimators."""
    weights = fitted()[estimator]
    return float(np.exp(sum(weights.get(name, 0.0) * value for name, value in terms_by_name.items())))
