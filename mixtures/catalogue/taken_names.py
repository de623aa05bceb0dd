"""Keeps a new name from taking the place of one that already leads to another substance."""

from mixtures.models import Component

from . import isomers, substances
from .isomers import SKELETON, Candidate
from .names import NameIndex, UnknownName
from .structures import rdkit_process


def other_substance(text: str, component: Component, index: NameIndex) -> str:
    """Gives the name of another substance that a query with this text means today, or else nothing.

    The text may be a name, an abbreviation, a formula, a structure or a CAS number. The component
    need not be stored yet.
    """
    owners = index.owners(text)
    if owners:
        return next((index.names[pk] for pk in sorted(owners - {component.pk})), "")
    try:
        meant = substances.identify(text, index)
    except UnknownName:
        return ""
    if meant is None:
        return ""
    if meant.stored:
        name = index.names[meant.stored]
        # Decahydronaphthalene is only taken for cis-decalin until the structure that it names is stored.
        is_guess = (
            meant.smiles
            and isomers.remark_on_assumed_isomer(text, name)
            and component.inchikey == rdkit_process.ask("key_without_stereo", meant.smiles)
        )
        return "" if meant.stored == component.pk or is_guess else name
    if _is_same(meant, component):
        return ""
    return meant.known.name if meant.known else meant.smiles


def _is_same(meant: substances.Identified, component: Component) -> bool:
    """Says whether the component is this substance from beyond the catalogue, by its number or structure."""
    inchikey, smiles = substances.read("smiles", meant.smiles) or ("", "")
    if meant.known and meant.known.cas == component.cas:
        # The tables often leave out the stereochemistry, so only the skeleton can contradict the number.
        return component.inchikey[SKELETON] in {"", inchikey[SKELETON]}
    if not component.inchikey:
        return False
    candidates = [Candidate(component.name, component.inchikey, component.smiles, component.cas)]
    return bool(
        isomers.same_substance(inchikey, smiles, lambda _: candidates)
        or isomers.only_isomer(inchikey, lambda _: candidates)
    )
