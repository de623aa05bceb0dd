"""Which component of the catalogue each compound of a file is."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from mixtures.catalogue import reference
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted

from ..reading import Unreadable
from .document import text_at

# Adds the substance that an InChI or a CAS number names to the catalogue. Raises UnknownName.
Adopt = Callable[[str], Liquid]
_MOST = 500
_NO_STEREOCHEMISTRY = "-UHFFFAOYSA-"
# Mirror images move alike, so a racemate's marks do not matter.
_RACEMIC = re.compile(r", (?:dl|\(\.\+-\.\)|\(±\))-$|^(?:dl|rac|\((?:\.\+-\.|±|\+/-|RS)\))-", re.IGNORECASE)


class Compounds:
    def __init__(self, root: Element, snapshot: Snapshot, adopt: Adopt | None) -> None:
        if len(found := root.findall("Compound")) > _MOST:
            raise Unreadable(f"The file has more than {_MOST} compounds. Split it.")
        self.snapshot, self.adopt = snapshot, adopt
        self._by_key = {key: compound for compound in found for key in _keys(compound)}
        self._liquids: dict[Element, Liquid | None] = {}

    def named_in(self, element: Element | None) -> Element | None:
        keys = _keys(element) if element is not None else []
        return next((self._by_key[key] for key in keys if key in self._by_key), None)

    def liquid(self, compound: Element | None, may_add: bool) -> Liquid:
        """Raises LookupError with the reason to skip its values."""
        if compound is None:
            raise LookupError("values for a compound that the file does not declare")
        if compound not in self._liquids:
            self._liquids[compound] = self._identify(compound)
        structure = (
            text_at(compound, "sStandardInChI") or _cas(compound) or text_at(compound, "sStandardInChIKey")
        )
        if not self._liquids[compound] and may_add and self.adopt and structure:
            with suppress(UnknownName):
                self._liquids[compound] = self.adopt(structure)
        if found := self._liquids[compound]:
            return found
        raise LookupError(f"values for {quoted(next(_names(compound), structure))}, not in the catalogue")

    def _identify(self, compound: Element) -> Liquid | None:
        pk = next(filter(None, self._candidates(compound)), None)
        return self.snapshot.liquids([pk])[pk] if pk else None

    def _candidates(self, compound: Element) -> Iterator[int | None]:
        """From the surest evidence to the least sure."""
        index, formula = self.snapshot.names, text_at(compound, "sFormulaMolec")
        key, cas = text_at(compound, "sStandardInChIKey")[:27], _cas(compound)
        yield index.by_cas.get(reference.value(f"inchikey:{key}")) if key else None
        yield index.by_cas.get(cas)
        if not key and (inchi := text_at(compound, "sStandardInChI")):
            with suppress(UnknownName):
                yield self.snapshot.find(inchi).id
        if _NO_STEREOCHEMISTRY in key and (same_skeleton := reference.by_inchikey(key)):
            yield index.by_cas.get(same_skeleton.cas)
        # After a CAS number that the catalogue lacks, a name could only lead to an isomer.
        for name in () if cas else _names(compound):
            name = re.sub(r"\.([a-z]+)\.", r"\1", _RACEMIC.sub("", name))
            yield index.find_with_formula(name, formula)
            if formula and not index.is_ambiguous(name) and (known := reference.by_name(name)):
                yield index.find_with_formula(known.cas, formula)


def _keys(element: Element) -> list[tuple[str, str]]:
    """The numbers by which a file may refer to a compound."""
    tags = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return [(tag, text) for tag in tags if (text := text_at(element, tag))]


def _cas(compound: Element) -> str:
    digits = text_at(compound, "RegNum/nCASRNum").replace("-", "")
    return digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"


def _names(compound: Element) -> Iterator[str]:
    names = [name for tag in ("sCommonName", "sIUPACName", "sCASName") for name in compound.findall(tag)]
    return (text for name in names[:10] if (text := text_at(name, ".")))
