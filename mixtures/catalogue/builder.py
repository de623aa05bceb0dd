"""Builds a component's record from `thermo` and `chemicals`.

They take hundreds of megabytes once used, so only set-up commands import this module.
"""

from typing import Any

import chemicals
import thermo
from chemicals.identifiers import search_chemical
from thermo import unifac

from mixtures.models import Component, Constant, Subgroup
from mixtures.models.components import CONSTANTS, Family, Origin

from .records import Record
from .thermo_curves import Substance, curves_of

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
    source = f"original UNIFAC, as tabulated in thermo {thermo.__version__}"
    return [
        Subgroup(
            number=number, name=group.group, main_group=group.main_group, R=group.R, Q=group.Q, source=source
        )
        for number, group in unifac.UFSG.items()
    ]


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
        family=_family(identity),
        source=source,
    )
    constants = {name: row for name in _LOOKED_UP if (row := _constant(name, cas))}
    known: dict[str, Any] = {
        theirs: constants[ours].value if ours in constants else None for ours, theirs in _LOOKED_UP.items()
    }
    del known["Hfus"]
    return Record(component, curves_of(Substance(cas, identity.MW, **known)), constants, groups)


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


def _family(identity: Any) -> str:
    if identity.formula == "H2O":
        return Family.WATER
    if set(chemicals.simple_formula_parser(identity.formula)) == {"C", "H"}:
        return Family.HYDROCARBON
    return Family.ALCOHOL if identity.common_name.endswith("ol") else Family.POLAR
