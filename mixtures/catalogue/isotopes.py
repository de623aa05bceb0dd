"""Deuterated and other labelled substances: their names, and their records from the plain substance's."""

import math
import re
from typing import NamedTuple

from mixtures.models import Component, Curve
from mixtures.models.components import Family, Origin

from .edits import SOURCED_VALUES
from .records import Record

LABEL = re.compile(r"\[\d+[A-Z]")  # in a SMILES
_NAME_PATTERNS = (
    r"(?P<plain>.+?)(?:[-_ ]\(?|\(|(?=d\d))d(?P<count>\d{0,3})\)?",  # DMSO-d6
    r"(?:d|\(d|\[d|\[2h|\(2h)(?P<count>\d{1,3})(?:[)\]]-?|[- ])(?P<plain>.+)",  # d8-toluene
    r"(?:per)?deuter(?:ated |i?o-?)(?P<plain>.+)",  # deuterated benzene
    r"(?P<plain>.+)-(?P<exchanged>OD)",  # methanol-OD
)
_FORMULA = re.compile(r"(?=.*D)(?:Cl|Br|[CHDNOSFI\d()])+")
# These families' models count carbons by the molar mass, or hold for ordinary water alone.
_FAMILIES: dict[str, str] = {Family.N_ALKANE: Family.HYDROCARBON, Family.WATER: Family.ASSOCIATING}
# The power of the ratio of molar masses. The molecules take the same room, and move more slowly.
_POWERS = {"density": 1.0, "viscosity": 0.5}


class Deuterated(NamedTuple):
    plain: str
    # How many hydrogens are replaced, if the text says.
    number: str
    # Which they can be, in `molecules.deuterated`'s words.
    where: str


def deuterated(text: str) -> Deuterated | None:
    """Returns what a text such as DMSO-d6, d8-toluene or CD3OD says, or None if it says no such thing.

    >>> deuterated("DMSO-d6")
    Deuterated(plain='DMSO', number='6', where='all exchangeable carbon')
    """
    if _FORMULA.fullmatch(text):
        on_carbon = set(re.findall(r"C\d*([HD])(?:\d*([HD]))?", text))
        if "H" not in text:
            where = "all"
        elif on_carbon == {("H", "")} and not re.search("[ONS]H", text):
            where = "exchangeable"
        elif on_carbon == {("D", "")} and not re.search("[ONS]D|^H", text):
            where = "carbon"
        else:
            return None
        return Deuterated(text.replace("D", "H"), "", where)
    for pattern in _NAME_PATTERNS:
        if match := re.fullmatch(pattern, text, re.IGNORECASE):
            parts = match.groupdict()
            if "count" in parts:
                return Deuterated(parts["plain"], parts["count"] or "1", "all exchangeable carbon")
            return Deuterated(parts["plain"], "", "exchangeable" if "exchanged" in parts else "all")
    return None


def stored_record(pk: int) -> Record:
    """Returns the record of the stored component with this id, without its synonyms."""
    component = Component.objects.prefetch_related(*SOURCED_VALUES).get(pk=pk)
    return Record(
        component,
        {curve.name: curve for curve in component.curves.all()},
        {constant.name: constant for constant in component.constants.all()},
        dict(component.groups.values_list("subgroup_id", "count")),
    )


def scaled(plain: Record, labelled: Component) -> Record:
    """Returns the record of a labelled substance, which is the plain substance's with two curves scaled.

    The density is scaled by the ratio of the molar masses, and the viscosity by the root of that ratio.
    """
    name = plain.component.name
    ratio = (labelled.molar_mass or math.nan) / (plain.component.molar_mass or math.nan)
    labelled.family = _FAMILIES.get(plain.component.family, plain.component.family)
    labelled.descriptors = plain.component.descriptors
    labelled.dortmund_groups = plain.component.dortmund_groups
    labelled.source = f"Molar mass: from the structure {labelled.smiles}, by RDKit. The rest: from {name}."
    record = Record(labelled, groups=plain.groups)
    for kind, curve in plain.curves.items():
        note = f"That of {name}, scaled for mass" if kind in _POWERS else f"That of {name}"
        record.curves[kind] = Curve(
            name=kind,
            value=curve.value * ratio ** _POWERS.get(kind, 0.0),
            temperature_K=curve.temperature_K,
            lowest_K=curve.lowest_K,
            highest_K=curve.highest_K,
            coefficients=curve.coefficients,
            origin=Origin.ESTIMATED if kind in _POWERS else curve.origin,
            source=f"{note}: {curve.shown_source}"[:400],
            method=curve.method,
        )
    for kind, constant in plain.constants.items():
        if kind != "moment_of_inertia":
            source = f"That of {name}: {constant.shown_source}"[:400]
            record.set_constant(kind, constant.value, source, constant.origin)
    return record
