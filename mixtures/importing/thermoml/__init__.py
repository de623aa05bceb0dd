"""Reads liquid diffusion coefficients, viscosities and densities from IUPAC ThermoML."""

import io
import re
from decimal import Decimal, InvalidOperation
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.models.measurements import measurement_problems

from .decoding import decode
from .reading import MOST_ROWS, NO_SOURCE, Options, Problem, Reading, Row, Unreadable, too_many_rows

PROPERTIES = {
    "binary diffusion coefficient, m2/s": "D",
    "self diffusion coefficient, m2/s": "D_self",
    "viscosity, pa*s": "mu",
    "mass density, kg/m3": "rho",
}
_BASES = {"mole fraction": "mole", "mass fraction": "mass", "volume fraction": "volume"}
_MOST_COMPOUNDS = 500
_MOST_ELEMENTS = 1_000_000


class _Skip(Exception):
    """Why a value is left out."""


def looks_like_xml(content: bytes) -> bool:
    return content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def read(content: bytes, options: Options, snapshot: Snapshot) -> Reading:
    reading = Reading()
    root = _parse(content, options, reading)
    source = _citation(root, reading) or options.source or NO_SOURCE
    if len(found := root.findall("Compound")) > _MOST_COMPOUNDS:
        raise Unreadable(f"The file has more than {_MOST_COMPOUNDS} compounds. Split it.")
    compounds = {key: _identify(compound, snapshot) for compound in found for key in _keys(compound)}
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        _Block(block, compounds, source, reading).read(f"data set {number}")
    if reactions := root.findall("ReactionData"):
        reading.skipped["sets of reaction data"] += len(reactions)
    reading.columns = [
        (name, key) for name, key in PROPERTIES.items() if any(r.property == key for r in reading.rows)
    ]
    return reading


def _parse(content: bytes, options: Options, reading: Reading) -> Element:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    legacy = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else ""
    text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(content, options.encoding or legacy, reading.notes))
    if text.count("<NumValues") > MOST_ROWS:
        raise too_many_rows()
    if text.count("<") > 2 * _MOST_ELEMENTS:
        raise Unreadable(f"The file has more than {_MOST_ELEMENTS:,} XML elements. Split it.")
    try:
        for _, element in iterparse(io.StringIO(text.rstrip("\0\x1a"))):
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise Unreadable("The file defines XML entities, which ThermoML never needs.") from None
    except (ParseError, ValueError) as error:
        raise Unreadable(f"The file is not well-formed XML: {error}.") from None
    if element.tag != "DataReport":
        raise Unreadable("This XML file is not ThermoML: its root is not DataReport.")
    return element


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _citation(root: Element, reading: Reading) -> str:
    citation = root.find("Citation")
    if citation is None:
        return ""
    authors = [re.sub(r"\[.*", "", author.text or "").strip() for author in citation.findall("sAuthor")]
    parts = [
        "; ".join(authors),
        *(_text(citation, tag) for tag in ("sTitle", "sPubName", "sVol", "sPage", "yrPubYr")),
    ]
    text, doi = ", ".join(filter(None, parts))[:2000], _text(citation, "sDOI")
    doi = doi if re.fullmatch(r"10\.\d+/\S{1,100}", doi) else ""
    if key := doi or text:
        reading.citations[key] = (text or doi, doi)
    return key


def _keys(element: Element) -> list[tuple[str, str]]:
    """The numbers by which a file may refer to a compound."""
    return [
        (tag, text)
        for tag in ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
        if (text := _text(element, tag))
    ]


def _identify(compound: Element, snapshot: Snapshot) -> int | str:
    """The component's id, or its name if the catalogue lacks it."""
    names = [
        (name.text or "").strip() for tag in ("sCommonName", "sIUPACName") for name in compound.findall(tag)
    ][:10]
    digits = _text(compound, "RegNum/nCASRNum").replace("-", "")
    # A CAS number settles the matter: a name could only lead to an isomer.
    for text in [digits] if digits else names:
        if pk := snapshot.names.find_with_formula(text, _text(compound, "sFormulaMolec")):
            return pk
    return names[0] if names else digits


def _number(element: Element, path: str) -> Decimal:
    try:
        if (number := Decimal(text := _text(element, path))).is_finite() and abs(number.adjusted()) < 100:
            return number
    except InvalidOperation:
        pass
    raise ValueError(f"{quoted(text)} in {path} is not a number.")


class _Block:
    def __init__(self, block: Element, compounds: dict[Any, int | str], source: str, reading: Reading) -> None:
        self.block, self.compounds, self.source, self.reading = block, compounds, source, reading
        self.ids = [self._compound(component) for component in block.findall("Component")]
        self.properties = {_text(p, "nPropNumber"): p for p in block.findall("Property")}
        self.variables = {
            _text(v, "nVarNumber"): self._meaning(v, "VariableID") for v in block.findall("Variable")
        }
        self.constraints = [(self._meaning(c, "ConstraintID"), c) for c in block.findall("Constraint")][:20]

    def read(self, name: str) -> None:
        for number, point in enumerate(self.block.findall("NumValues"), 1):
            place = f"{name}, point {number}"
            for value in point.findall("PropertyValue"):
                try:
                    self.reading.add(self._row(place, point, value))
                except _Skip as reason:
                    self.reading.skipped[str(reason)] += 1
                except Unreadable:
                    raise
                except ValueError as error:
                    self.reading.problems.append(Problem(place, str(error)))

    def _compound(self, element: Element | None) -> int | str:
        keys = _keys(element) if element is not None else []
        return next((self.compounds[key] for key in keys if key in self.compounds), "an undeclared compound")

    def _meaning(self, element: Element, tag: str) -> tuple[str, int | str]:
        return _text(element, f"{tag}/{tag.replace('ID', 'Type')}/*").lower(), self._compound(element.find(tag))

    def _row(self, place: str, point: Element, value: Element) -> Row:
        described = self.properties.get(_text(value, "nPropNumber"))
        if described is None:
            raise ValueError("The value belongs to a property that the data set does not declare.")
        key = self._property(described)
        if value.find("nPropValue") is None:
            raise _Skip("values given only as a limit")
        state = {meaning: _number(constraint, "nConstraintValue") for meaning, constraint in self.constraints}
        for variable in point.findall("VariableValue"):
            state[self.variables.get(_text(variable, "nVarNumber"), ("", ""))] = _number(variable, "nVarValue")
        plain = {name: number for (name, _), number in state.items()}
        if "temperature, k" not in plain:
            raise _Skip("values without a temperature")
        ids: list[Any] = [*self.ids, None, None]
        pressure = float(plain["pressure, kpa"] * 1000) if "pressure, kpa" in plain else None
        stated = next(
            (
                tag
                for tag in (
                    "nStdUncertValue",
                    "nCombStdUncertValue",
                    "nExpandUncertValue",
                    "nCombExpandUncertValue",
                )
                if value.find(f"*/{tag}") is not None
            ),
            "",
        )
        first, second, basis = self._composition(state)
        row = Row(
            place, ids[0], ids[1], ids[2], float(plain["temperature, k"]), pressure, first, second, basis, key,
            float(_number(value, "nPropValue")), float(_number(value, f"*/{stated}")) if stated else None,
            technique=(_text(described, ".//eMethodName") or _text(described, ".//sMethodName"))[:200],
            source=self.source,
            note="The uncertainty is an expanded one." if "Expand" in stated else "",
        )  # fmt: skip
        if problems := measurement_problems(row):
            raise _Skip(f"values whose {next(iter(problems)).split('_')[0]} is outside what Mixflux stores")
        return row

    def _property(self, described: Element) -> str:
        name, phase = _text(described, ".//ePropName"), _text(described, "PropPhaseID/ePropPhase")
        if name.lower() not in PROPERTIES:
            raise _Skip(f"values of {quoted(name)}, which Mixflux does not store")
        if phase.lower() != "liquid":
            raise _Skip(f"values of {quoted(name)} in the phase {quoted(phase.lower())}, not a single liquid")
        if (
            not _text(described, "ePresentation").lower().startswith("direct")
            and described.find("ePresentation") is not None
        ):
            raise _Skip("values given as a ratio or a difference")
        if unknown := [quoted(name) for name in self.ids if isinstance(name, str)]:
            raise _Skip(f"values for {' and '.join(unknown[:3])}, not in the catalogue")
        if not 1 <= len(self.ids) <= 3:
            raise _Skip("values for more than three components, or none")
        if PROPERTIES[name.lower()] == "D_self" and len(self.ids) > 1:
            raise _Skip("self-diffusion coefficients in a mixture")
        return PROPERTIES[name.lower()]

    def _composition(self, state: dict[tuple[str, int | str], Decimal]) -> tuple[float, float | None, str]:
        shares = {owner: number for (name, owner), number in state.items() if name in _BASES}
        bases = {_BASES[name] for name, _ in state if name in _BASES}
        lacking = [pk for pk in self.ids if pk not in shares]
        if len(lacking) > 1 or len(bases) > 1 or not shares.keys() <= set(self.ids):
            raise _Skip("values whose composition is not given as mole, mass or volume fractions")
        shares |= dict.fromkeys(lacking, 1 - sum(shares.values(), Decimal(0)))
        return (
            float(shares[self.ids[0]]),
            float(shares[self.ids[1]]) if len(self.ids) == 3 else None,
            min(bases, default="mass"),
        )
