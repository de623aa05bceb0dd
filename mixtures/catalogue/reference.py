"""Looks up substances beyond the catalogue, by name, CAS number or InChIKey."""

import zlib
from typing import Any, NamedTuple

from mixtures.models import Reference

from . import spelling
from .isomers import SKELETON, Candidate

DORTMUND = "dortmund"
_ROWS_OF_NAMES = 1024


class Substance(NamedTuple):
    """A substance of the reference table, with its subgroups of modified UNIFAC."""

    cas: str
    name: str
    smiles: str
    # Measured, in K and kg/m3, or None.
    melting_point: float | None
    boiling_point: float | None
    density: float | None
    dortmund: list[tuple[int, int]]


def value(key: str) -> Any:
    """Returns what the reference table holds under a key, or None."""
    return Reference.objects.filter(key=key).values_list("value", flat=True).first()


def by_cas(cas: str | None) -> Substance | None:
    fields = cas and value(f"cas:{cas}")
    return Substance(str(cas), *fields) if fields else None


def by_name(name: str) -> Substance | None:
    """Returns the substance whose common or systematic name this is, or None."""
    return _named("names", name)


def by_synonym(name: str) -> Substance | None:
    """Returns the substance with this synonym, or None. These are PubChem's, and so less certain."""
    return _named("synonyms", name)


def row_of(kind: str, key: str) -> str:
    """Returns the key of the row that holds a name. A row for each name would treble the database."""
    return f"{kind}:{zlib.crc32(key.encode()) % _ROWS_OF_NAMES}"


def _named(kind: str, name: str) -> Substance | None:
    key = spelling.key(spelling.plain(name))
    return by_cas((value(row_of(kind, key)) or {}).get(key)) if name.isprintable() else None


def by_inchikey(key: str) -> Substance | None:
    return by_cas(next((candidate.cas for candidate in with_skeleton(key) if candidate.inchikey == key), None))


def with_skeleton(key: str) -> list[Candidate]:
    """Returns the substances whose atoms are joined as this InChIKey says."""
    return [Candidate(*row) for row in value(f"skeleton:{key[SKELETON]}") or ()]
