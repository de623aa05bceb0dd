"""Which known substance a structure is. Two isomers, or two isotopologues, are never the same substance.

The first block of an InChIKey says only how the atoms are joined. The second tells the isomers apart.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from mixtures.errors import quoted

from .structures import rdkit_process

SKELETON = slice(14)
NO_STEREOCHEMISTRY = "-UHFFFAOYSA-"  # as the second block
_GEOMETRY = re.compile(r"(?:cis|trans)-")
# In a name, a structure or an InChIKey.
_SAYS_WHICH = re.compile(r"cis|trans|\d?[ezrs][,)]|^[ctez]-|[@/\\]|[a-z]{14}-[a-z]{10}-", re.IGNORECASE)


class Candidate(NamedTuple):
    """A known substance. One of the catalogue has an id, and one of the reference table only a CAS number."""

    name: str
    inchikey: str
    smiles: str
    cas: str
    id: int | None = None


# Gives the known substances whose atoms are joined as an InChIKey says.
Index = Callable[[str], list[Candidate]]


class Match(NamedTuple):
    candidate: Candidate
    # What the user must be told, if it is not the very structure that was given.
    remark: str = ""


def same_substance(inchikey: str, smiles: str, with_skeleton: Index) -> Match | None:
    """Returns the candidate with this very structure, or else one that moves just as it does, or None.

    `smiles` may be empty, and then only the InChIKey is compared.
    """
    for candidate in with_skeleton(inchikey):
        if candidate.inchikey == inchikey:
            return Match(candidate)
    keys = _equivalent_keys(smiles) if smiles and inchikey else {inchikey}
    for skeleton in sorted({key[SKELETON] for key in keys}):
        for candidate in with_skeleton(skeleton):
            if keys & _equivalent_keys(candidate.smiles):
                remark = (
                    f"The structure {inchikey} is taken as {candidate.name}. They differ only as a mirror "
                    "image, a racemate or another form of one sugar does."
                )
                return Match(candidate, remark)
    return None


def only_isomer(inchikey: str, with_skeleton: Index) -> Match | None:
    """Returns the candidate that a structure without stereochemistry could be, if there is just one."""
    fitting = [
        candidate
        for candidate in with_skeleton(inchikey)
        if rdkit_process.ask("key_without_stereo", candidate.smiles) == inchikey
    ]
    if len(fitting) != 1:
        return None
    remark = (
        f"The structure {inchikey} does not say which stereoisomer it is. It is taken as {fitting[0].name}."
    )
    return Match(fitting[0], remark)


def remark_on_assumed_isomer(text: str, name: str) -> str:
    """Returns a remark if a text that names no stereoisomer, such as decalin, has led to one. Else nothing."""
    if not _GEOMETRY.match(name) or _SAYS_WHICH.search(text):
        return ""
    return f"{quoted(text)} does not say which stereoisomer it is. It is taken as {name}."


def _equivalent_keys(smiles: str) -> set[str]:
    return set(rdkit_process.ask("equivalent_keys", smiles))
