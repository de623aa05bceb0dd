"""Reads liquid diffusion coefficients, viscosities and densities from ThermoML, as XML or NIST's JSON."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from mixtures.catalogue.snapshot import Snapshot

from ..reading import NO_SOURCE, Options, Reading
from . import plausibility
from .compounds import Compounds
from .data_set import PROPERTIES, DataSet
from .document import form_of, parse, text_at

__all__ = ["doi_of", "form_of", "may_hold", "read", "read_tree"]

# What the name of each property has in it, in either form of file and with either first letter.
_MARKS = {"D": b"iffusion coefficient, m2", "mu": b"iscosity, Pa*s", "rho": b"ass density, kg"}
_MARKS["D_self"] = _MARKS["D"]


def read(content: bytes, options: Options, snapshot: Snapshot) -> Reading:
    reading = Reading()
    return read_tree(parse(content, options.encoding, reading.notes), options, snapshot, reading)


def read_tree(root: Element, options: Options, snapshot: Snapshot, reading: Reading) -> Reading:
    source = _citation(root, reading) or options.source or NO_SOURCE
    compounds, data_sets = Compounds(root, snapshot, reading), []
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        data_sets += DataSet(block, compounds, source, options, reading).read(f"data set {number}")
    plausibility.mend(data_sets, reading, snapshot)
    if reactions := root.findall("ReactionData"):
        reading.skipped["sets of reaction data"] += len(reactions)
    used = {pk for row in reading.rows for pk in row.component_ids()}
    reading.newcomers = {pk: newcomer for pk, newcomer in reading.newcomers.items() if pk in used}
    reading.notes += dict.fromkeys(note for row in reading.rows if (note := row.note))
    taken = {row.property for row in reading.rows}
    reading.columns = [(name, key) for name, key in PROPERTIES.items() if key in taken and "tracer" not in name]
    return reading


def may_hold(content: bytes, properties: Sequence[str]) -> bool:
    """Without parsing the file. One in UTF-16, or one that is cut short, must be parsed to tell."""
    is_whole = re.search(rb"(?:</(?:\w+:)?DataReport>|\})\s*\Z", content[-200:])
    return not is_whole or any(_MARKS[key] in content for key in properties or _MARKS if key in _MARKS)


def doi_of(content: bytes) -> bytes:
    """Without parsing the file. Empty if it names none."""
    found = re.search(rb'sDOI(?:>|"\s*:\s*")\s*(10\.[^<"\s]+)', content)
    return found[1].replace(b"\\", b"").lower() if found else b""


def _citation(root: Element, reading: Reading) -> str:
    citation = root.find("Citation")
    if citation is None:
        return ""
    authors = [re.sub(r"\[.*", "", author.text or "").strip() for author in citation.findall("sAuthor")]
    parts = [
        "; ".join(authors),
        *(text_at(citation, tag) for tag in ("sTitle", "sPubName", "sVol", "sPage", "yrPubYr")),
    ]
    text, doi = ", ".join(filter(None, parts))[:2000], text_at(citation, "sDOI")
    doi = doi if re.fullmatch(r"10\.\d+/\S{1,100}", doi) else ""
    if key := doi or text:
        reading.citations[key] = (text or doi, doi)
    return key
