"""Builds a component's record from `thermo` and `chemicals`.

They take hundreds of megabytes once used, so only set-up commands import this module.
"""

from typing import Any

import chemicals
import thermo
from chemicals.identifiers import search_chemical
from thermo import unifac

from mixtures import data
from mixtures.errors import quoted
from mixtures.models import Component, Constant, Curve, Subgroup, UnifacInteraction
from mixtures.models.components import CONSTANTS, Family, Origin, is_cas, name_key
from mixtures.physics.common import ROOM_TEMPERATURE

from . import selection
from .families import family_of
from .records import Record
from .thermo_curves import Substance, curves_of, parachor

MOST_LOOSE_NAMES = 12
_UNIFAC = f"original UNIFAC, as tabulated in thermo {thermo.__version__}"

_ESTIMATING_METHODS = {"JOBACK", "WILSON_JASPERSON", "FEDORS", "ACENTRIC_DEFINITION"}
# Our name, and that of the function in `chemicals`.
_LOOKED_UP = {
    "melting_point": "Tm",
    "enthalpy_of_fusion": "Hfus",
    "boiling_point": "Tb",
    "critical_temperature": "Tc",
    "critical_pressure": "Pc",
    "acentric_factor": "omega",
}


def subgroups() -> list[Subgroup]:
    return [
        Subgroup(
            number=number, name=group.group, main_group=group.main_group, R=group.R, Q=group.Q, source=_UNIFAC
        )
        for number, group in unifac.UFSG.items()
    ]


def unifac_interactions() -> list[UnifacInteraction]:
    names = {number: name for number, (name, _) in unifac.UFMG.items()}
    return [
        UnifacInteraction(first=names[m], second=names[n], energy_K=energy, source=_UNIFAC)
        for m, row in unifac.UFIP.items()
        for n, energy in row.items()
    ]


def identify(text: str) -> Record | str:
    """The record for a name or a CAS number, or why there is none.

    The look-up in `chemicals` takes "polystyrene" for styrene and a formula for one of its
    isomers, so only a CAS number or the substance's main or systematic name is accepted.
    """
    try:
        identity = search_chemical(text)
    except (ValueError, LookupError, TypeError):
        return f"{quoted(text)} was not found. Try its CAS number, or type in its properties."
    found = f"{identity.common_name} ({identity.CASs})"
    own_names = {name_key(name) for name in (identity.common_name, identity.iupac_name)}
    if not (text == identity.CASs if is_cas(text) else name_key(text) in own_names):
        return (
            f"{quoted(text)} is doubtful. The nearest candidate is {found}; "
            "if you mean that, give its CAS number."
        )
    record = build(identity.CASs)
    if flaw := selection.flaw(record):
        return f"{found} cannot be added from the tables: {flaw}. Type in its properties instead."
    return record


def catalogue_record(cas: str) -> Record | None:
    try:
        record = build(cas)
    except ValueError:  # a number from the viscosity tables that the index of substances lacks
        return None
    return record if search_chemical(cas).CASs == cas and selection.belongs(record) else None


def build(cas: str) -> Record:
    identity = search_chemical(cas)
    groups = unifac.UNIFAC_group_assignment_DDBST(cas, "UNIFAC")
    source = f"Formula and molar mass: chemicals {chemicals.__version__}."
    if groups:
        source += f" Groups: DDBST assignment in thermo {thermo.__version__}."
    component = Component(
        name=identity.common_name.lower(),
        cas=cas,
        formula=identity.formula,
        molar_mass=identity.MW / 1000,
        family=family_of(
            identity.common_name, identity.smiles, chemicals.nested_formula_parser(identity.formula)
        ),
        source=source,
    )
    constants = {name: row for name in _LOOKED_UP if (row := _constant(name, cas))}
    known: dict[str, Any] = {
        theirs: constants[ours].value if ours in constants else None for ours, theirs in _LOOKED_UP.items()
    }
    del known["Hfus"]
    if component.family == Family.N_ALKANE:
        known["coldest"] = 180.0  # as far as their D is tested
    substance = Substance(cas, identity.MW, **known)
    curves = curves_of(substance) | _from_handbooks(cas)
    if "density" in curves and (row := parachor(substance, curves["density"])):
        constants[row.name] = row
    names = [identity.common_name, identity.iupac_name]
    # The other synonyms include trade names and mixtures, so they are only ever suggestions.
    return Record(component, curves, constants, groups, names, identity.synonyms[:MOST_LOOSE_NAMES])


def _from_handbooks(cas: str) -> dict[str, Curve]:
    """For the few liquids that the papers need and `thermo` has no table for."""
    curves = {}
    for row in data.rows("handbook_values"):
        if row["cas"] == cas:
            like = build(row["shape_from"])
            curve = curves[row["curve"]] = like.curves[row["curve"]]
            curve.value, curve.temperature_K = float(row["value"]), ROOM_TEMPERATURE
            curve.source = (
                f"At 298.15 K: {row['source']}. Change with temperature: "
                f"assumed to be that of {like.component.name}"
            )
    return curves


def _constant(name: str, cas: str) -> Constant | None:
    function = _LOOKED_UP[name]
    _, lowest, highest = CONSTANTS[name]
    for method in getattr(chemicals, f"{function}_methods")(cas):
        value = getattr(chemicals, function)(cas, method=method)
        if value is not None and lowest <= value <= highest:
            origin = Origin.ESTIMATED if method in _ESTIMATING_METHODS else Origin.TABULATED
            source = f"chemicals {chemicals.__version__}, method {method}"
            return Constant(name=name, value=float(value), origin=origin, source=source)
    return None
