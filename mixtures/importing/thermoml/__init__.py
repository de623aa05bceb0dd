"""Reads liquid diffusion coefficients, viscosities and densities from ThermoML, as XML or NIST's JSON."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from mixtures.catalogue.snapshot import Snapshot

from ..reading import NO_SOURCE, Citation, Options, Reading
from . import plausibility
from .compounds import Compounds
from .data_set import PROPERTIES, DataSet
from .document import form_of, parse, text_at

__all__ = ["doi_of", "form_of", "may_hold", "read", "read_tree"]

# A part of each property's name that a file must contain. It lacks the first letter, whose case varies.
_NAME_PARTS = {
    "D": b"iffusion coefficient, m2",
    "D_self": b"iffusion coefficient, m2",
    "mu": b"iscosity, Pa*s",
    "rho": b"ass density, kg",
}


def read(content: bytes, options: Options, snapshot: Snapshot) -> Reading:
    """Returns the rows of a ThermoML file in SI units, with what was skipped and why."""
    reading = Reading()
    return read_tree(parse(content, options.encoding, reading.notes), options, snapshot, reading)


def read_tree(root: Element, options: Options, snapshot: Snapshot, reading: Reading) -> Reading:
    """Fills `reading` from a parsed ThermoML file, and returns it."""
    source = _read_citation(root, reading) or options.source or NO_SOURCE
    compounds = Compounds(root, snapshot, reading)
    series = []
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        series += DataSet(block, compounds, source, options, reading).read(f"data set {number}")
    plausibility.check(series, reading, snapshot)
    if reactions := root.findall("ReactionData"):
        reading.skipped["sets of reaction data"] += len(reactions)
    used_ids = {pk for row in reading.rows for pk in row.component_ids()}
    reading.newcomers = {pk: newcomer for pk, newcomer in reading.newcomers.items() if pk in used_ids}
    reading.notes += dict.fromkeys(row.note for row in reading.rows if row.note)
    keys = {row.property for row in reading.rows}
    reading.columns = [(name, key) for name, key in PROPERTIES.items() if key in keys and "tracer" not in name]
    return reading


def may_hold(content: bytes, properties: Sequence[str]) -> bool:
    """Returns False if the bytes show, without parsing, that the file has none of these properties.

    No properties means all. A file in UTF-16, or one that is cut short, must be parsed to tell.
    """
    is_whole = re.search(rb"(?:</(?:\w+:)?DataReport>|\})\s*\Z", content[-200:])
    return not is_whole or any(
        _NAME_PARTS[key] in content for key in properties or _NAME_PARTS if key in _NAME_PARTS
    )


def doi_of(content: bytes) -> bytes:
    """Returns the paper's DOI in lower case, without parsing the file. It is empty if the file names none."""
    match = re.search(rb'sDOI(?:>|"\s*:\s*")\s*(10\.[^<"\s]+)', content)
    return match[1].replace(b"\\", b"").lower() if match else b""


def _read_citation(root: Element, reading: Reading) -> str:
    """Adds the file's citation to the reading, and returns its key: the DOI, else the text, else nothing."""
    citation = root.find("Citation")
    if citation is None:
        return ""
    authors = [re.sub(r"\[.*", "", author.text or "").strip() for author in citation.findall("sAuthor")]
    details = [text_at(citation, tag) for tag in ("sTitle", "sPubName", "sVol", "sPage", "yrPubYr")]
    text = ", ".join(filter(None, ["; ".join(authors), *details]))[:2000]
    doi = text_at(citation, "sDOI")
    if not re.fullmatch(r"10\.\d+/\S{1,100}", doi):
        doi = ""
    if key := doi or text:
        reading.citations[key] = Citation(text or doi, doi)
    return key
