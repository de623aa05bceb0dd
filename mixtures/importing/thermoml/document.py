"""Either form of ThermoML as one tree of elements. NIST's JSON has the XML's names, and lists for repeats."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from mixtures.errors import quoted

from ..decoding import decode
from ..reading import MOST_ROWS, Unreadable, too_many_rows

_MOST_ELEMENTS = 1_000_000
_UNPRINTABLE = re.compile("[\0\ud800-\udfff]")


def form_of(content: bytes) -> str:
    """`xml`, `json`, or empty for a table."""
    head = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return "xml" if head.startswith(b"<") else "json" if re.match(rb'(\[\s*)?\{\s*["}]', head) else ""


def parse(content: bytes, encoding: str, notes: list[str]) -> Element:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    legacy = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else ""
    text = decode(content, encoding or legacy, notes).rstrip("\0\x1a")
    if text.count("<") + 2 * text.count('":') > 2 * _MOST_ELEMENTS:
        raise Unreadable(f"The file has more than {_MOST_ELEMENTS:,} elements. Split it.")
    root = _from_json(text) if form_of(content) == "json" else _from_xml(text)
    if len(root.findall("PureOrMixtureData/NumValues")) > MOST_ROWS:
        raise too_many_rows()
    return root


def text_at(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def number_at(element: Element, path: str) -> Decimal:
    try:
        if (number := Decimal(text := text_at(element, path))).is_finite() and abs(number.adjusted()) < 100:
            return number
    except InvalidOperation:
        pass
    raise ValueError(f"{quoted(text)} in {path} is not a number.")


def _from_xml(text: str) -> Element:
    # With no entities there is nothing to expand or fetch, so the fast parser is safe.
    if "<!ENTITY" in text:
        raise Unreadable("The file defines XML entities, which ThermoML never needs.")
    try:
        root = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (ParseError, ValueError) as error:
        raise Unreadable(f"The file is not well-formed XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise Unreadable("This XML file is not ThermoML: its root is not DataReport.")
    return root


def _from_json(text: str) -> Element:
    root = Element("DataReport")
    try:
        report = json.loads(text, parse_float=str, parse_int=str)
        report = report.get("DataReport", report) if isinstance(report, dict) else None
        if not isinstance(report, dict) or not report.keys() & {"Citation", "Compound", "PureOrMixtureData"}:
            raise Unreadable(
                "This JSON file is not ThermoML: it has no Citation, Compound or PureOrMixtureData."
            )
        _fill(root, report)
    except Unreadable:
        raise
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"The file is not well-formed JSON: {error}.") from None
    return root


def _fill(parent: Element, members: dict[str, Any]) -> None:
    members.pop("tml_elements", None)  # only the order of the others
    for tag, values in members.items():
        for value in values if isinstance(values, list) else (values,):
            if isinstance(value, dict):
                _fill(SubElement(parent, tag), value)
            elif value is not None:
                SubElement(parent, tag).text = _UNPRINTABLE.sub("", str(value))
