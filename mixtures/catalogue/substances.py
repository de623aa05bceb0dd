"""What a text names beyond the catalogue's names: a structure, or a substance of the reference table."""

import re
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from mixtures import data
from mixtures.errors import quoted
from mixtures.models import Component, Constant
from mixtures.models.components import CONSTANTS, Family, Origin, is_cas, name_key

from . import estimates, isomers, isotopes, reference, refusals, series, spelling
from .families import family_of
from .names import NameIndex, UnknownName
from .records import Record
from .reference import Substance
from .structures import rdkit_process, systematic
from .structures.skeleton import LocantsMissing, NotRead

LONGEST_STRUCTURE = 500
_INCHIKEY = re.compile(r"(?:InChIKey=)?([A-Z]{14}-[A-Z]{10}-[A-Z])")
# Cheap screens, so that a misspelt name never starts RDKit.
_SMILES = re.compile(r"(?:\[[^\[\]\s]+\]|Cl|Br|[BCNOPSFIcnops\d%()=#/\\.+-])+")
_CONDENSED = re.compile(r"(?:Cl|Br|[CHNOSFI\d()=≡-])+")
# Short capitals are mostly formulas or abbreviations, as OCS and PS are. Water and chains such as CCO are not.
_SHORT_CAPITALS = re.compile(r"(?!O$|[CNO]*CC[CNO]*$)[A-Z]{1,4}")
_TWO_NAMES = re.compile(r"(.+?) \((.+)\)")
_REFRIGERANT = re.compile(r"^(?:h?c?f[co]|hc|pfc|freon|refrigerantr?)(?=c?\d)")
_HANDBOOK = "handbook value in the chemicals package"


class Found(NamedTuple):
    """A structure, with what the reference table and the catalogue have on it."""

    smiles: str
    known: Substance | None
    # The id of its component.
    stored: int | None = None
    # What the user must be told, if it is not the very structure that was given.
    remark: str = ""


def identify(text: str, index: NameIndex) -> Found | None:
    """Raises UnknownName, where it can say what is wrong."""
    text = text.strip()
    if len(text) > LONGEST_STRUCTURE:
        raise UnknownName(f"A name or a structure has at most {LONGEST_STRUCTURE} characters.", [], "")
    text = _abbreviations().get(_REFRIGERANT.sub("r", name_key(text)), text)
    if text.lower().startswith(("smiles:", "inchi=")):
        kind, body = ("smiles", text[7:].strip()) if text[0] in "sS" else ("inchi", text)
        if not (found := _structure(kind, body, index)):
            raise UnknownName(
                f"{quoted(body)} is not a valid {'SMILES' if kind == 'smiles' else 'InChI'} string.", [], ""
            )
        return found
    if key := _INCHIKEY.fullmatch(text):
        if not (found := of_structure(key[1], "", index)):
            raise UnknownName(f"No known substance has the InChIKey {key[1]}.", [], "Give its SMILES or InChI.")
        return found
    if _SMILES.fullmatch(text) and not is_cas(text) and (found := _structure("smiles", text, index)):
        _check_is_smiles(text, found, index)
        return found
    if is_cas(text):
        return _known(reference.by_cas(text), index)
    if not reference.by_name(text):
        refusals.check(text)
    return (
        _deuterated(text, index)
        or _named(text, index)
        or _named_twice(text, index)
        or (_structure("formula", text, index) if _CONDENSED.fullmatch(text) else None)
    )


@cache
def _abbreviations() -> dict[str, str]:
    return {name_key(row["name"]): row["means"] for row in data.rows("abbreviations")}


def _check_is_smiles(text: str, found: Found, index: NameIndex) -> None:
    """For a text that can be read as one, but may be meant otherwise."""
    other = found.known.name if found.known else "another substance"
    if names := index.formulas.get(text):
        problem = f"{quoted(text)} reads two ways: as the formula of {names[0]}, or as the SMILES of {other}."
        raise UnknownName(problem, [], f"Write {names[0]} or smiles:{text}.")
    if _SHORT_CAPITALS.fullmatch(text):
        problem = f"{quoted(text)} may be a formula, an abbreviation, or the SMILES of {other}."
        raise UnknownName(problem, [], f"Write the name in full, or smiles:{text}.")


def _deuterated(text: str, index: NameIndex) -> Found | None:
    if not (label := isotopes.deuterated(text)) or isotopes.deuterated(label.plain):
        return None
    pk = index.exact(label.plain)
    plain = _stored(pk) if pk else identify(label.plain, index)
    if not (plain and plain.smiles):
        return None
    if smiles := rdkit_process.ask("deuterated", plain.smiles, label.number, label.where):
        return _structure("smiles", smiles, index, guess_isomer=False)
    if known := reference.by_name(text):
        return _known(known, index)
    problem = f"{quoted(text)} does not say which hydrogens of {label.plain} are deuterium."
    raise UnknownName(problem, [], "Give its SMILES, with [2H] for each.")


def _named(text: str, index: NameIndex) -> Found | None:
    """By the name as it is, or else without the mark of a mirror image."""
    name = spelling.plain(text)
    if found := _spelt(name, index):
        return found
    if (bare := spelling.without_handedness(name)) == name or not (found := _spelt(bare, index)):
        return None
    remark = f"{quoted(text)} is taken as {bare}. Mirror images and their racemate move alike."
    return found._replace(remark=found.remark or remark)


def _named_twice(text: str, index: NameIndex) -> Found | None:
    """As in "methyl ethyl ketone (2-butanone)". Brackets may hold a qualifier instead, so both must agree."""
    if not (names := _TWO_NAMES.fullmatch(text)):
        return None
    first, second = (_named(name, index) for name in names.groups())
    if not (first and second):
        return None
    return first if (first.stored or first.smiles) == (second.stored or second.smiles) else None


def _spelt(name: str, index: NameIndex) -> Found | None:
    """The surest source first: our names, the tables' own names, the rules of nomenclature, and synonyms."""
    spellings = list(dict.fromkeys((name, spelling.written_out(name))))
    # The tables' keys have lost the punctuation between digits, and would take C2_1 for C21.
    listed = [one for one in spellings if not index.is_ambiguous(one) and "-" not in name_key(one)]
    for one in spellings:
        if pk := index.exact(one):
            return _stored(pk)
        if one in listed and (known := reference.by_name(one)):
            return _known(known, index)
    synonym = next(filter(None, map(reference.by_synonym, listed)), None)
    try:
        structure = _systematic(spellings[-1])
    except LocantsMissing:
        return None  # whichever isomer a table lists it under
    if not structure:
        return _known(synonym, index)
    # The tables often leave out the stereochemistry of an isomer that they list by name.
    twins = [
        one.cas for one in reference.with_skeleton(structure[0]) if isomers.NO_STEREOCHEMISTRY in one.inchikey
    ]
    found = of_structure(*structure, index)
    is_listed = synonym and synonym.cas in twins and not (found and found.stored)
    return _known(synonym, index) if is_listed else found


def _systematic(name: str) -> tuple[str, str] | None:
    """As `read`. Raises LocantsMissing."""
    try:
        smiles, geometry = systematic.read(name)
    except LocantsMissing:
        raise
    except NotRead:
        return None
    return read("smiles", rdkit_process.ask("with_geometry", smiles, geometry) if geometry else smiles)


def _stored(pk: int) -> Found:
    return Found(Component.objects.filter(pk=pk).values_list("smiles", flat=True).first() or "", None, pk)


def _known(known: Substance | None, index: NameIndex) -> Found | None:
    """The catalogue may have the same structure under another CAS number, or under none."""
    if not known:
        return None
    if not (pk := index.by_cas.get(known.cas)):
        key = rdkit_process.ask("inchikey", known.smiles)
        twins = [one for one in index.with_skeleton(key) if one.inchikey == key]
        # Without stereochemistry, two numbers may be two isomers.
        is_certain = twins and (not twins[0].cas or not rdkit_process.ask("has_open_stereo", known.smiles))
        pk = twins[0].id if is_certain else None
    return Found(known.smiles, known, pk)


def of_structure(inchikey: str, smiles: str, index: NameIndex, guess_isomer: bool = True) -> Found | None:
    """The catalogue comes before the reference table. Without `smiles`, an unknown key gives None."""
    smiles = smiles or (known.smiles if (known := reference.by_inchikey(inchikey)) else "")
    match = (
        isomers.same_substance(inchikey, smiles, index.with_skeleton)
        or (isomers.only_isomer(inchikey, index.with_skeleton) if guess_isomer else None)
        or isomers.same_substance(inchikey, smiles, reference.with_skeleton)
    )
    if not match:
        return Found(smiles, None) if smiles else None
    one = match.candidate
    return Found(one.smiles, reference.by_cas(one.cas), one.id or index.by_cas.get(one.cas), match.remark)


def read(kind: str, text: str) -> tuple[str, str] | None:
    """The InChIKey and SMILES of a `smiles`, an `inchi` or a `formula`. A salt's key is empty."""
    if not text or any(letter.isspace() for letter in text) or not (text.isascii() or kind == "formula"):
        return None
    smiles = rdkit_process.ask("read", kind, text)
    return (rdkit_process.ask("inchikey", smiles), smiles) if smiles else None


def record(found: Found, text: str, index: NameIndex) -> Record:
    """What can be estimated of a substance outside the catalogue."""
    known, molecule = found.known, _described(found.smiles)
    if problem := molecule.get("problem"):
        raise UnknownName(f"{known.name.capitalize() if known else quoted(text)} {problem}.", [], "")
    name = known.name if known else molecule["smiles"]
    component = Component(
        name=name[:120],
        cas=known.cas if known else "",
        formula=molecule["formula"][:60],
        smiles=molecule["smiles"],
        inchikey=molecule["inchikey"],
        descriptors=molecule["descriptors"],
        molar_mass=molecule["molar_mass"],
        family=family_of(name, molecule["smiles"], molecule["atoms"]),
        source=f"Formula, molar mass and groups: from the structure {molecule['smiles']}, by RDKit and thermo.",
    )
    if isotopes.LABEL.search(component.smiles):
        return _labelled(component, text, index)
    groups = rdkit_process.ask("groups", component.smiles)
    component.dortmund_groups = (known and known.dortmund) or groups["dortmund"]
    result = Record(component, groups=dict(groups["original"]))
    for point in ("melting_point", "boiling_point"):
        if (value := getattr(known, point, None)) and CONSTANTS[point][1] <= value <= CONSTANTS[point][2]:
            result.constants[point] = Constant(
                name=point, value=value, origin=Origin.TABULATED, source=_HANDBOOK
            )
    if known and known.density and known.boiling_point:
        result.curves["density"] = estimates.density_curve(
            known.density, 293.15, known.boiling_point, Origin.TABULATED, _HANDBOOK
        )
    estimates.complete(result, molecule)
    if component.family == Family.N_ALKANE and component.smiles.count("C") > series.LAST_STORED:
        _continue_the_series(result, index)
    return result


def _continue_the_series(chain: Record, index: NameIndex) -> None:
    """If an admin has deleted what the trend needs, the estimates from the structure stay."""
    with suppress(KeyError, Component.DoesNotExist):
        series.continue_to(chain, lambda carbons: isotopes.stored_record(index.exact(f"nC{carbons}") or 0))


def _labelled(component: Component, text: str, index: NameIndex) -> Record:
    found = _structure("smiles", rdkit_process.ask("without_isotopes", component.smiles), index)
    assert found
    plain = isotopes.stored_record(found.stored) if found.stored else record(found, text, index)
    count, name = component.smiles.count("[2H]"), plain.component.name
    if count == len(isotopes.LABEL.findall(component.smiles)) and name != plain.component.smiles:
        component.name = f"{name[:110]}-d{count}"
    return isotopes.scaled(plain, component)


def set_structure(component: Component, smiles: str) -> None:
    """With all that follows from it. For a structure that cannot be treated, that is nothing."""
    molecule = _described(smiles) if smiles else {}
    known = reference.by_cas(component.cas)
    component.smiles, component.inchikey = smiles, molecule.get("inchikey", "")
    component.descriptors = molecule.get("descriptors", {})
    component.dortmund_groups = (known and known.dortmund) or (
        rdkit_process.ask("groups", smiles)["dortmund"] if component.inchikey else []
    )


def _structure(kind: str, text: str, index: NameIndex, guess_isomer: bool = True) -> Found | None:
    return of_structure(*structure, index, guess_isomer) if (structure := read(kind, text)) else None


def _described(smiles: str) -> dict[str, Any]:
    return rdkit_process.ask("describe", smiles)
