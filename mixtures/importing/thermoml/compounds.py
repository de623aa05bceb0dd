"""Identifies the compounds of a ThermoML file. A compound's structure decides, if the file gives one."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple
from xml.etree.ElementTree import Element

from mixtures.catalogue import reference, spelling, substances
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.catalogue.structures.rdkit_process import RDKitFailed
from mixtures.catalogue.substances import Identified
from mixtures.errors import quoted
from mixtures.models.components import name_key

from .. import newcomers
from ..reading import Reading, Unreadable
from .document import text_at

# Each compound may cost a call of RDKit, and each name a search of the catalogue.
_MOST_COMPOUNDS = 500
_MOST_NAMES = 10
_INCHIKEY_LENGTH = 27


class Identity(NamedTuple):
    """The substance that a compound of the file is taken as."""

    liquid: Liquid
    # What the user must be told, if it is not the very structure that the file gives.
    remark: str = ""


class Compounds:
    """The Compound elements of one file. Those that the catalogue lacks become the reading's newcomers."""

    def __init__(self, root: Element, snapshot: Snapshot, reading: Reading) -> None:
        compounds = root.findall("Compound")
        if len(compounds) > _MOST_COMPOUNDS:
            raise Unreadable(f"The file has more than {_MOST_COMPOUNDS} compounds. Split it.")
        self.snapshot = snapshot
        self.reading = reading
        self._by_number = {number: compound for compound in compounds for number in _numbers(compound)}
        self._identify_once = cache(self._identify)

    def named_in(self, element: Element | None) -> Element | None:
        """Returns the Compound that an element refers to by its number, or None."""
        numbers = _numbers(element) if element is not None else []
        return next((self._by_number[number] for number in numbers if number in self._by_number), None)

    def identity(self, compound: Element | None) -> Identity:
        """Returns the substance that a Compound is. Raises LookupError with the reason to skip its values."""
        if compound is None:
            raise LookupError("values for a compound that the file does not declare")
        try:
            identity_or_reason = self._identify_once(compound)
        except RDKitFailed as error:  # to skip the values would lose them for no fault of theirs
            raise Unreadable(error.messages[0]) from error
        if isinstance(identity_or_reason, str):
            raise LookupError(identity_or_reason)
        return identity_or_reason

    def _identify(self, compound: Element) -> Identity | str:
        """Returns the compound's identity, or else the reason to skip its values."""
        names = list(_names(compound))
        structure = self._structure(compound)
        if pk := self.snapshot.names.by_cas.get(_cas(compound)) or (structure and structure.stored):
            return Identity(self.snapshot.liquids([pk])[pk], structure.remark if structure else "")
        if pk := self._id_by_main_name(compound, names) if structure else self._id_by_any_name(compound, names):
            return Identity(self.snapshot.liquids([pk])[pk])
        if not structure:
            label = quoted(names[0] if names else _cas(compound) or text_at(compound, "sStandardInChIKey"))
            return f"values for {label}, which is not in the catalogue and has no structure that can be read"
        try:
            newcomer = self.snapshot.remember(
                ("newcomer", structure.smiles),
                lambda: newcomers.estimate(structure, names, self.snapshot.names),
            )
        except UnknownName:
            return "values for a salt, a metal's compound or another substance that no model here covers"
        self.reading.newcomers[newcomer.liquid.id] = newcomer
        return Identity(newcomer.liquid, structure.remark)

    def _structure(self, compound: Element) -> Identified | None:
        """Returns the structure that the compound's CAS number, InChIKey or InChI gives, or None."""
        if substance := reference.by_cas(_cas(compound)):
            return Identified(substance.smiles, substance)
        index = self.snapshot.names
        inchi = text_at(compound, "sStandardInChI")
        key = text_at(compound, "sStandardInChIKey")[:_INCHIKEY_LENGTH]
        smiles = ""
        # The key alone finds most compounds, without starting RDKit.
        if inchi and not any(isomer.inchikey == key for isomer in index.with_skeleton(key)):
            key, smiles = self.snapshot.remember(inchi, lambda: substances.read("inchi", inchi)) or (key, "")
        return substances.of_structure(key, smiles, index, guess_isomer=False) if key or smiles else None

    def _id_by_main_name(self, compound: Element, names: list[str]) -> int | None:
        """Returns the id of the component that has the compound's formula, and its first name as main name.

        This finds a sugar or an amide that is drawn in another way. A mere synonym could lead to an isomer.
        """
        index = self.snapshot.names
        name = _spellings(names[0])[-1] if names else ""
        pk = index.find_with_formula(name, text_at(compound, "sFormulaMolec"))
        has_isotopes = "/i" in text_at(compound, "sStandardInChI")
        return pk if pk and name_key(index.names[pk]) == name_key(name) and not has_isotopes else None

    def _id_by_any_name(self, compound: Element, names: list[str]) -> int | None:
        """Returns the id of the component that has the compound's formula and any of its names."""
        if _cas(compound):
            return None  # after a CAS number that the catalogue lacks, a name could only lead to an isomer
        index = self.snapshot.names
        formula = text_at(compound, "sFormulaMolec")
        for name in chain.from_iterable(map(_spellings, names)):
            substance = reference.by_name(name) if formula and not index.is_ambiguous(name) else None
            if pk := index.find_with_formula(name, formula) or (
                substance and index.find_with_formula(substance.cas, formula)
            ):
                return pk
        return None


def _numbers(element: Element) -> list[tuple[str, str]]:
    """Returns the tag and the text of each number by which an element refers to a compound."""
    tags = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return [(tag, text) for tag in tags if (text := text_at(element, tag))]


def _cas(compound: Element) -> str:
    """Returns the compound's CAS number with its hyphens, or an empty text."""
    digits = text_at(compound, "RegNum/nCASRNum").replace("-", "")
    return digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"


def _names(compound: Element) -> Iterator[str]:
    """Yields the compound's names, the common ones first. NIST writes α as .alpha. and ± as .+-."""
    names = [name for tag in ("sCommonName", "sIUPACName", "sCASName") for name in compound.findall(tag)]
    for name in names[:_MOST_NAMES]:
        if text := text_at(name, "."):
            yield re.sub(r"\.([a-z]{2,7})\.", _greek_letter, text.replace(".+-.", "±"))


def _greek_letter(match: re.Match[str]) -> str:
    try:
        return unicodedata.lookup(f"greek small letter {match[1]}")
    except KeyError:
        return match[0]


def _spellings(name: str) -> list[str]:
    """Returns spellings that the catalogue may have. Mirror images move alike, so the last has no D or L."""
    plain_name = spelling.plain(name)
    return [name, plain_name, spelling.without_handedness(plain_name)]
