"""Builds a component's record from `thermo` and `chemicals`.

They take hundreds of megabytes once used, so only set-up commands import this module.
"""

import math
from functools import cache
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

from . import chemsep, estimates, measured, selection
from .families import family_of
from .records import Record
from .structures import molecules
from .thermo_curves import Substance, curves_of, parachor

MOST_LOOSE_NAMES = 12
_NEVER_LIQUID = 250.0  # K; a gas with a lower critical temperature is only ever a solute here
_UNIFAC = f"original UNIFAC, as tabulated in thermo {thermo.__version__}"
_AUDIT = data.rows("audit")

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
    """Returns the subgroups of original UNIFAC as unsaved rows."""
    return [
        Subgroup(
            number=number, name=group.group, main_group=group.main_group, R=group.R, Q=group.Q, source=_UNIFAC
        )
        for number, group in unifac.UFSG.items()
    ]


def unifac_interactions() -> list[UnifacInteraction]:
    """Returns the energies [K] between the main groups of original UNIFAC as unsaved rows."""
    names = {number: name for number, (name, _) in unifac.UFMG.items()}
    return [
        UnifacInteraction(first=names[m], second=names[n], energy_K=energy, source=_UNIFAC)
        for m, row in unifac.UFIP.items()
        for n, energy in row.items()
    ]


def identify(text: str) -> Record | str:
    """Returns the record for a name or a CAS number, or else a sentence that says why there is none.

    The look-up in `chemicals` takes "polystyrene" for styrene and a formula for one of its isomers, so only a
    CAS number or the substance's main or systematic name is accepted.
    """
    try:
        identity = search_chemical(text)
    except (ValueError, LookupError, TypeError):
        return f"{quoted(text)} was not found. Try its CAS number, or type in its properties."
    candidate = f"{identity.common_name} ({identity.CASs})"
    accepted_names = {name_key(name) for name in (identity.common_name, identity.iupac_name)}
    if not (text == identity.CASs if is_cas(text) else name_key(text) in accepted_names):
        return (
            f"{quoted(text)} is doubtful. The nearest candidate is {candidate}; "
            "if you mean that, give its CAS number."
        )
    try:
        return build(identity.CASs)
    except Unsuitable as error:
        return f"{candidate} cannot be added: it {error}."


class Unsuitable(ValueError):
    """Mixflux cannot treat the substance. The message completes a sentence that starts with "it"."""


def catalogue_record(cas: str) -> Record | None:
    """Returns the record of a substance that has a sound or audited table of viscosity, or else None.

    Any other substance is estimated when it is asked for.
    """
    try:
        record = build(cas)
    except ValueError:  # unsuitable, or a number from the viscosity tables that the index of substances lacks
        return None
    viscosity = record.curves.get("viscosity")
    has_tables = viscosity and viscosity.origin != Origin.ESTIMATED and "density" in record.curves
    if search_chemical(cas).CASs != cas or not (has_tables or "viscosity" in _verdicts(cas)):
        return None
    if cas not in selection.tabulated():
        _name_by_nist(record, measured.names()[cas])
    return record


def _name_by_nist(record: Record, nist_name: str) -> None:
    """Mends the names of a liquid that is in the catalogue only because NIST has values for it."""
    record.loose_names = []  # they would make other names ambiguous
    name = record.component.name
    if record.component.cas in named_isomers():
        record.names = []  # `chemicals` may list it under the other isomer's name
    # `chemicals` has only an abbreviation, a number or an index's entry for some.
    is_poor = len(name) <= 4 or is_cas(name) or ", " in name or len(name) > len(nist_name) + 8
    if is_poor and nist_name and ".alpha." not in nist_name:
        record.component.name = nist_name


def build(cas: str) -> Record:
    """Returns the record of a CAS number, from tables first and then from estimates. Raises Unsuitable."""
    identity = search_chemical(cas)
    name, smiles = named_isomers().get(cas, (identity.common_name.lower(), identity.smiles))
    molecule = molecules.describe(smiles)
    if problem := molecule.get("problem"):
        raise Unsuitable(problem)
    source = f"Formula and molar mass: chemicals {chemicals.__version__}."
    if groups := unifac.UNIFAC_group_assignment_DDBST(cas, "UNIFAC"):
        source += f" Groups: DDBST assignment in thermo {thermo.__version__}."
    elif "[2H]" not in identity.smiles and (groups := dict(molecules.groups(identity.smiles)["original"])):
        source += f" Groups: from the structure, by thermo {thermo.__version__}."
    family = family_of(identity.common_name, identity.smiles, chemicals.nested_formula_parser(identity.formula))
    component = Component(
        name=name,
        cas=cas,
        formula=identity.formula,
        smiles=molecule["smiles"],
        inchikey=molecule["inchikey"],
        descriptors=molecule["descriptors"],
        dortmund_groups=dortmund_groups(cas) or molecules.groups(smiles)["dortmund"],
        molar_mass=identity.MW / 1000,
        family=family,
        source=source,
    )
    constants = constants_of(cas)
    substance = substance_of(cas, constants, family)
    record = Record(component, tabulated_curves(substance), constants, groups)
    measured.apply(record, molecule["inchikey"])  # the parachor needs the density that wins
    if "density" in record.curves and (parachor_row := parachor(substance, record.curves["density"])):
        constants[parachor_row.name] = parachor_row
    record.names = [identity.common_name, identity.iupac_name]
    # The other synonyms include trade names and mixtures, so they are only ever suggestions.
    record.loose_names = identity.synonyms[:MOST_LOOSE_NAMES]
    estimates.complete(record, molecule)
    return record


def tabulated_curves(substance: Substance) -> dict[str, Curve]:
    """Returns the curves that the tables give, by name. A solid or a permanent gas has none."""
    if (substance.Tm or 0) > estimates.HIGHEST_MELTING_POINT or (substance.Tc or math.inf) < _NEVER_LIQUID:
        return {}
    return curves_of(substance, _verdicts(substance.CASRN))


def dortmund_groups(cas: str) -> list[tuple[int, int]]:
    """Returns the number and the count of each subgroup of modified UNIFAC, as DDBST assigns them."""
    return sorted(unifac.UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC").items())


def substance_of(cas: str, constants: dict[str, Constant] | None = None, family: str = "") -> Substance:
    """Returns what `thermo` needs to know of a substance, and the temperatures that its curves span."""
    constants = constants or constants_of(cas)
    fields: dict[str, Any] = {
        theirs: constants[ours].value if ours in constants else None for ours, theirs in _LOOKED_UP.items()
    }
    del fields["Hfus"]
    if family == Family.N_ALKANE:
        fields["coldest"] = 180.0  # as far as their D is tested
    if (fields["Tb"] or math.inf) < estimates.LOWEST_BOILING_POINT:
        fields |= {"coldest": 180.0, "hottest": 0.95}  # as far as a gas counts as a liquid
    return Substance(cas, search_chemical(cas).MW, **fields)


@cache
def named_isomers() -> dict[str, tuple[str, str]]:
    """Returns the name and the SMILES of the isomers whose stereochemistry `chemicals` lacks, by CAS number."""
    return {row["cas"]: (row["name"], row["smiles"]) for row in data.rows("isomers")}


def _verdicts(cas: str) -> dict[str, str]:
    """Returns the table that `audit_catalogue` settled on for each audited curve of a substance."""
    return {row["curve"]: row["verdict"] for row in _AUDIT if row["cas"] == cas}


def constants_of(cas: str) -> dict[str, Constant]:
    """Returns the constants that `chemicals` has for a substance, by name, with its melting point checked."""
    constants = {name: row for name in _LOOKED_UP if (row := _constant(name, cas))}
    melting = constants.get("melting_point")
    liquid_from = _liquid_from(cas)
    # A table of the liquid that starts far below the melting point shows that one to be wrong.
    if liquid_from and (not melting or melting.origin == Origin.ESTIMATED or melting.value > liquid_from + 40):
        source = "ChemSep, or where Perry's table of the liquid starts"
        constants["melting_point"] = Constant(
            name="melting_point", value=liquid_from, origin=Origin.TABULATED, source=source
        )
    elif melting and melting.origin == Origin.ESTIMATED and melting.value > ROOM_TEMPERATURE:
        del constants["melting_point"]  # Joback's would turn many a liquid into a solid
    return constants


def _liquid_from(cas: str) -> float | None:
    """Returns the temperature [K] at which Perry's table of the liquid starts, or ChemSep's melting point."""
    perry = chemicals.volume.rho_data_Perry_8E_105_l["Tmin"].get(cas)
    return (
        float(perry) if perry else chemsep.number(chemsep.compounds().get(cas), "NormalMeltingPointTemperature")
    )


def _constant(name: str, cas: str) -> Constant | None:
    """Returns the first plausible value that a method of `chemicals` gives, as an unsaved row."""
    function = _LOOKED_UP[name]
    _, lowest, highest = CONSTANTS[name]
    for method in getattr(chemicals, f"{function}_methods")(cas):
        value = getattr(chemicals, function)(cas, method=method)
        if value is not None and lowest <= value <= highest:
            origin = Origin.ESTIMATED if method in _ESTIMATING_METHODS else Origin.TABULATED
            source = f"chemicals {chemicals.__version__}, method {method}"
            return Constant(name=name, value=float(value), origin=origin, source=source)
    return None
