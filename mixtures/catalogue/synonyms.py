"""Sifts the synonyms in `chemicals`, at set-up. Many are codes, trade names, mixtures, or shared by isomers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from . import spelling
from .isomers import NO_STEREOCHEMISTRY, SKELETON

_FIRST = 40  # synonyms are read. PubChem lists the most used first, and most of its mistakes late
_LONGEST = 80  # characters
# How a chemical name ends, in natural or inverted order.
_ENDING = re.compile(
    r"(?:ane|ene|yne|ole?|al|one|ine?|an|ide|ate|ite|ile|ose|ime"
    r"|acid|ether|ester|hyde|yl|urea|lactam|form|phor|glyme|-)\Z"
)
_NOT_ONE_SUBSTANCE = re.compile(r"poly|mer\b|resin|\boil|mix|\b(?:and|with|of|in)\b|petrol|[%;?]|^\S+[ai]te$")
_SALT = re.compile(r"ium\b|hydrate|hydro(?:chlor|brom)ide|salt")
_GEOMETRY = re.compile(r"^(?:cis|\(z\))-")
_POSITION = re.compile(r"(?:[\d,']+|[omp]|alpha|beta|gamma|delta)-")


class Entry(NamedTuple):
    """A row of one of the tables."""

    cas: str
    smiles: str
    inchikey: str
    systematic: str
    common: str
    synonyms: list[str]
    # It is in one of the tables that we trust, or has measured constants.
    is_wanted: bool


def sifted(entries: list[Entry]) -> dict[str, str]:
    """Returns the CAS number by key of each name that leads to one structure. The first entry wins a tie."""
    owners: dict[str, Entry] = {}
    ambiguous = set()
    skeletons_by_stem = defaultdict(set)
    for entry in entries:
        for name in _names(entry):
            key = spelling.key(name)
            if _differ(owners.setdefault(key, entry).inchikey, entry.inchikey):
                ambiguous.add(key)
            if position := _POSITION.match(name):
                skeletons_by_stem[spelling.key(name[position.end() :])].add(entry.inchikey[SKELETON])
    # Cresol is listed under one of the cresols, but is the stem of all three.
    ambiguous |= {stem for stem, skeletons in skeletons_by_stem.items() if len(skeletons) > 1}
    return {key: entry.cas for key, entry in owners.items() if key not in ambiguous}


def _differ(first: str, second: str) -> bool:
    """Says whether two InChIKeys contradict each other. One without stereochemistry fits every isomer."""
    return first[SKELETON] != second[SKELETON] or (first != second and NO_STEREOCHEMISTRY not in first + second)


def _names(entry: Entry) -> Iterator[str]:
    """Yields those of an entry's synonyms that look like the name of one substance, spelt plainly."""
    is_one_piece = "." not in entry.smiles
    main_names = () if entry.is_wanted else (entry.systematic, entry.common)
    others = (name for name in map(str.lower, entry.synonyms[:_FIRST]) if _ENDING.search(name[-6:]))
    # A cis isomer does not own the plain name, and dodecan may be dodecanol cut short.
    stems = {_GEOMETRY.sub("", entry.common.lower()), entry.common.lower()[:-1]}
    for text in (*main_names, *(name for name in others if name not in stems)):
        if 4 < len(text) <= _LONGEST:
            name = spelling.plain(text)
            if not (_NOT_ONE_SUBSTANCE.search(name) or (is_one_piece and _SALT.search(name))):
                yield name
