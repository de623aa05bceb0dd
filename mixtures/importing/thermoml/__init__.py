"""Reads liquid diffusion coefficients, viscosities and densities from ThermoML, as XML or NIST's JSON."""

import re
from xml.etree.ElementTree import Element

from mixtures.catalogue.snapshot import Snapshot

from ..reading import NO_SOURCE, Options, Reading
from .compounds import Adopt, Compounds
from .data_set import PROPERTIES, DataSet
from .document import form_of, parse, text_at

__all__ = ["Adopt", "doi_of", "form_of", "read"]


def read(content: bytes, options: Options, snapshot: Snapshot, adopt: Adopt | None = None) -> Reading:
    reading = Reading()
    root = parse(content, options.encoding, reading.notes)
    source = _citation(root, reading) or options.source or NO_SOURCE
    compounds = Compounds(root, snapshot, adopt)
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        DataSet(block, compounds, source, options, reading).read(f"data set {number}")
    if reactions := root.findall("ReactionData"):
        reading.skipped["sets of reaction data"] += len(reactions)
    taken = {row.property for row in reading.rows}
    reading.columns = [(name, key) for name, key in PROPERTIES.items() if key in taken and "tracer" not in name]
    return reading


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
