"""A concentration or a molality of component 1, in place of its fraction."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..properties import AtRest
from .fields import AMOUNTS
from .reader import Fields, as_number

# What people type: the API's field, and the factor to its unit. A mass per volume is then divided by M.
_EVERYDAY = {
    "mol/L": ("concentration_1", 1e3),
    "mmol/L": ("concentration_1", 1.0),
    "mol/m3": ("concentration_1", 1.0),
    "g/L": ("concentration_1", 1.0),
    "mg/L": ("concentration_1", 1e-3),
    "mol/kg": ("molality_1", 1.0),
    "ppm": ("fraction_1", 1e-6),
}
_SPELLINGS = {unit.lower(): unit for unit in _EVERYDAY} | {"mol/m³": "mol/m3", "mg/kg": "ppm"}
_MOST_STEPS, _TOLERANCE = 60, 1e-10


def read(fields: Fields) -> dict[str, Values]:
    """At most one of the two, and then neither `fraction_1` nor `basis`."""
    given = [name for name in AMOUNTS if fields.raw(name, False) is not None]
    if not given:
        return {}
    others = [name for name in (*given[1:], "fraction_1", "basis") if fields.raw(name, False) is not None]
    if others:
        fields.refuse(given[0], f"This gives the composition already, so leave out {' and '.join(others)}.")
    return {given[0]: fields.read(given[0])}


@np.errstate(all="ignore")
def mass_fraction(name: str, amount: Values, at: Callable[[Values], Mixture]) -> Values:
    """`at` gives the mixture at a mass fraction. A concentration is per volume of the solution."""
    solute = at(0.0).first
    if not solute.molar_mass > 0:
        raise InputError({name: [f"{solute.name.capitalize()} has no molar mass. Give a mass fraction."]})
    mass = amount * solute.molar_mass
    if name == "molality_1":
        return mass / (1 + mass)
    w = 0.0 * mass
    for _ in range(_MOST_STEPS):
        density = AtRest.of(at(np.minimum(w, 1.0))).density
        if not density.answered:
            raise InputError({name: [f"This needs the mixture's density. {density.reason}"]})
        w, before = mass / density.value, w
        if not np.any(abs(w - before) > _TOLERANCE * w):
            break
    if np.any(w > 1 + 1e-6):
        raise InputError({name: [f"This is more than pure {solute.name} has."]})
    return np.minimum(w, 1.0)


def from_text(given: dict[str, Any], snapshot: Snapshot) -> dict[str, Any]:
    """The API's fields for a query whose `concentration` is a text such as "0.5 mol/L". A ppm is by mass."""
    if not (text := given.get("concentration")):
        return {name: value for name, value in given.items() if name != "concentration"}
    parts = re.fullmatch(r"\s*([-+\d.,]+(?:[eE][-+]?\d+)?)\s*(\S+)\s*", text[:100])
    if not parts or not (unit := _SPELLINGS.get(parts[2].lower())):
        raise InputError(concentration=f"{quoted(text)} is not a number with one of: {', '.join(_EVERYDAY)}.")
    field, factor = _EVERYDAY[unit]
    if unit.endswith("g/L"):
        fields = Fields({"component_1": given.get("component_1")}, ["component_1"])
        solute = fields.liquid("component_1", snapshot)
        fields.finish()
        factor /= solute.molar_mass
    try:
        found = {field: f"{as_number(parts[1]) * factor:.10g}"} | ({"basis": "mass"} if unit == "ppm" else {})
    except ValueError as error:
        raise InputError(concentration=str(error)) from None
    return {
        name: value for name, value in given.items() if name not in {"concentration", "fraction_1", "basis"}
    } | found
