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
    return snapshot.remember("sources", lambda: Source.objects.in_bulk(field_name="key"))


def cite(parameter_set: str, models: Iterable[str | None], data: Iterable[str], snapshot: Snapshot) -> Citation:
    entries = list(dict.fromkeys(entry for label in models for entry in registry.behind(label)))
    known = sources(snapshot)
    papers = [known[key] for key in sorted(data) if key in known]
    lines = [f"Mixflux {__version__}, with the parameter set {parameter_set}."]
    lines += [f"Model: {entry.title}. {entry.citation}." for entry in entries]
    lines += [f"Data: {paper.citation}" + f" doi:{paper.doi}" * bool(paper.doi) for paper in papers]
    records = [
        _record(
            "software", "mixflux", title="Mixflux", version=__version__, note=f"Parameter set {parameter_set}"
        )
    ]
    records += [
        _record(
            "misc",
            f"model-{entry.key}",
            title=entry.title,
            howpublished=entry.citation,
            doi=known[entry.key].doi if entry.key in known else "",
        )
        for entry in entries
    ]
    records += [_record("misc", paper.key, howpublished=paper.citation, doi=paper.doi) for paper in papers]
    return Citation("\n".join(lines), "\n".join(records))


@lru_cache(4096)  # an answer in water may cite a thousand papers
def _record(kind: str, key: str, doi: str = "", **fields: str) -> str:
    fields = {name: text.translate(_LATEX) for name, text in fields.items()}
    fields |= {"doi": re.sub(r"[{}\\]", "", doi)} if doi else {}
    body = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return f"@{kind}{{{re.sub(r'[^A-Za-z0-9.:/-]+', '-', key)[:80]},\n{body}}}"
