"""Parses either form of ThermoML into a tree of elements. NIST's JSON has the XML's names."""

import json
import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from mixtures.errors import quoted

from ..decoding import decode
from ..reading import MOST_ROWS, Unreadable, too_many_rows

_MOST_ELEMENTS = 1_000_000
# JSON can spell these characters, but no database stores them.
_UNPRINTABLE = re.compile("[\0\ud800-\udfff]")


def form_of(content: bytes) -> str:
    """Returns "xml" or "json" if the file starts as such a one does, and an empty text for a table."""
    # Zero bytes and byte-order marks go, so that this holds for UTF-16 too.
    head = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith(b"<"):
        return "xml"
    return "json" if re.match(rb'(\[\s*)?\{\s*["}]', head) else ""


def parse(content: bytes, encoding: str, notes: list[str]) -> Element:
    """Returns the file's root element, with no namespaces in the tags. Raises Unreadable."""
    # Editors save a file in another encoding and leave "UTF-8" in its declaration, so that is not trusted.
    declaration = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!(?i:utf))([\w-]+)", content)
    if declaration and not encoding:
        encoding = declaration[1].decode()
    text = decode(content, encoding, notes).rstrip("\0\x1a")
    # An element has two tags in XML, and one key in JSON.
    if text.count("<") + 2 * text.count('":') > 2 * _MOST_ELEMENTS:
        raise Unreadable(f"The file has more than {_MOST_ELEMENTS:,} elements. Split it.")
    root = _from_json(text) if form_of(content) == "json" else _from_xml(text)
    if len(root.findall("PureOrMixtureData/NumValues")) > MOST_ROWS:
        raise too_many_rows()
    return root


def text_at(element: Element, path: str) -> str:
    """Returns the text at a path below the element, on one line. It is empty if there is none."""
    return " ".join((element.findtext(path) or "").split())


def number_at(element: Element, path: str) -> Decimal:
    """Returns the number at a path below the element. Raises ValueError if it is none, or absurd in size."""
    text = text_at(element, path)
    with suppress(InvalidOperation):
        number = Decimal(text)
        if number.is_finite() and abs(number.adjusted()) < 100:
            return number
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
        _add_children(root, report)
    except Unreadable:
        raise
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"The file is not well-formed JSON: {error}.") from None
    return root


def _add_children(parent: Element, members: dict[str, Any]) -> None:
    """Adds an element for each member of a JSON object. A list stands for an element that is repeated."""
    members.pop("tml_elements", None)  # only the order of the others
    for tag, values in members.items():
        for value in values if isinstance(values, list) else (values,):
            if isinstance(value, dict):
                _add_children(SubElement(parent, tag), value)
            elif value is not None:
                SubElement(parent, tag).text = _UNPRINTABLE.sub("", str(value))
