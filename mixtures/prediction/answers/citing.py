"""How to cite an answer: the version, the models and the data."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mixtures import __version__
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Source

from .. import registry

_LATEX = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
    }
    | {sign: "\\" + sign for sign in "&%$#_"}
)


class Citation(NamedTuple):
    text: str
    bibtex: str


def sources(snapshot: Snapshot) -> dict[str, Source]:
    """Returns every source by its key."""
    return snapshot.remember("sources", lambda: Source.objects.in_bulk(field_name="key"))


def cite(parameter_set: str, models: Iterable[str | None], data: Iterable[str], snapshot: Snapshot) -> Citation:
    """Returns the citation of an answer, from the labels of its models and the keys of its data's sources."""
    by_key = sources(snapshot)
    lines = [f"Mixflux {__version__}, with the parameter set {parameter_set}."]
    note = f"Parameter set {parameter_set}"
    records = [_record("software", "mixflux", title="Mixflux", version=__version__, note=note)]
    for entry in dict.fromkeys(entry for label in models for entry in registry.behind(label)):
        lines.append(f"Model: {entry.title}. {entry.citation}.")
        doi = by_key[entry.key].doi if entry.key in by_key else ""
        records.append(
            _record("misc", f"model-{entry.key}", doi, title=entry.title, howpublished=entry.citation)
        )
    for paper in filter(None, map(by_key.get, sorted(data))):
        lines.append(f"Data: {paper.citation}" + f" doi:{paper.doi}" * bool(paper.doi))
        records.append(_record("misc", paper.key, paper.doi, howpublished=paper.citation))
    return Citation("\n".join(lines), "\n".join(records))


@lru_cache(4096)  # an answer in water may cite a thousand papers
def _record(kind: str, key: str, doi: str = "", **fields: str) -> str:
    """Returns a BibTeX record in which no text of a user's can act as a command."""
    fields = {name: text.translate(_LATEX) for name, text in fields.items()}
    fields |= {"doi": re.sub(r"[{}\\]", "", doi)} if doi else {}
    body = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return f"@{kind}{{{re.sub(r'[^A-Za-z0-9.:/-]+', '-', key)[:80]},\n{body}}}"
