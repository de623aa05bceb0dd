"""Fills the reference table from `chemicals` and `thermo`, at set-up."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import chemicals
import orjson
from chemicals import miscdata, phase_change
from thermo import unifac

from mixtures.models import Component, Reference
from mixtures.models.components import is_cas
from mixtures.models.history import insert

from . import spelling, synonyms
from .builder import dortmund_groups, named_isomers
from .isomers import SKELETON
from .reference import DORTMUND, row_of
from .structures import molecules

# In order of trust. The last gives only substances with a measured melting or boiling point, or many names.
_FILES = ("chemical identifiers example user db", "chemical identifiers pubchem small", "Inorganic db")
_LARGE = "chemical identifiers pubchem large"
_WELL_KNOWN = 8  # synonyms
# The tables of measured melting and boiling points, in order of trust.
_MELTING = ("CRC_ORG", "OPEN_NTBKM", "CRC_INORG")
_BOILING = ("CRC_ORG", "CRC_INORG", "YAWS")
_COLDEST_SOLID = 293.15  # K; the handbook gives the density at this temperature, of the solid if need be


def rebuild() -> None:
    """Replaces the whole reference table. Call it in a transaction, after the catalogue is loaded."""
    table = _table() | {DORTMUND: _dortmund()}
    Reference.objects.all().delete()
    rows = [(key, orjson.dumps(value).decode()) for key, value in sorted(table.items()) if len(key) <= 160]
    insert(Reference, ["key", "value"], rows)  # past the ORM, which would take most of a first start


def _table() -> dict[str, Any]:
    """Returns the rows by key: a substance by CAS number, the isomers of a skeleton, and blocks of names."""
    phase_change._load_phase_change_constants()
    melting = _merged(phase_change.Tm_sources, _MELTING, "Tm")
    boiling = _merged(phase_change.Tb_sources, _BOILING, "Tb")
    densities = miscdata.CRC_organic_data["rho"].dropna().to_dict()
    catalogue_numbers = set(Component.objects.values_list("cas", flat=True))
    wanted = melting.keys() | boiling.keys() | named_isomers().keys() | catalogue_numbers
    # The catalogue's own substances first, so that a shared key leads to them.
    entries = sorted(
        _entries(wanted), key=lambda entry: (entry.cas not in catalogue_numbers, not entry.is_wanted)
    )
    table: dict[str, Any] = {}
    for entry in entries:
        cas = entry.cas
        name = entry.common.lower() or entry.systematic
        if f"cas:{cas}" in table:
            continue
        is_liquid = melting.get(cas, 0) < _COLDEST_SOLID < boiling.get(cas, math.inf)
        table[f"cas:{cas}"] = (
            name,
            entry.smiles,
            melting.get(cas),
            boiling.get(cas),
            densities.get(cas) if is_liquid else None,
            dortmund_groups(cas),
        )
        if entry.inchikey:
            isomers = table.setdefault(f"skeleton:{entry.inchikey[SKELETON]}", [])
            isomers.append((name, entry.inchikey, entry.smiles, cas))
    for kind, numbers in (("names", _main_names(entries)), ("synonyms", synonyms.sifted(entries))):
        for key, cas in numbers.items():
            table.setdefault(row_of(kind, key), {})[key] = cas
    return table


def _main_names(entries: list[synonyms.Entry]) -> dict[str, str]:
    """Returns the CAS number for each name's key. A name as it is written wins over one that was changed."""
    written: dict[str, str] = {}
    changed: dict[str, str] = {}
    for entry in (entry for entry in entries if entry.is_wanted):
        for text in filter(None, (entry.systematic, entry.common)):
            name = spelling.plain(text)
            (written if name == text.lower() else changed).setdefault(spelling.key(name), entry.cas)
            if name.startswith(("l-", "d-")):  # threonine is L-threonine, or its mirror image
                changed.setdefault(spelling.key(name[2:]), entry.cas)
    return changed | written


def _merged(sources: dict[str, Any], order: tuple[str, ...], column: str) -> dict[str, float]:
    """Returns a column's values by CAS number, each from the first of the tables in `order` that has one."""
    by_cas: dict[str, float] = {}
    for name in reversed(order):
        values = sources[name][column].dropna().to_dict()
        by_cas |= {
            cas if isinstance(cas, str) else chemicals.int_to_CAS(cas): value for cas, value in values.items()
        }
    return by_cas


def _entries(wanted: set[str]) -> Iterator[synonyms.Entry]:
    """Yields the wanted or well-known substances of `chemicals` that have a structure and a CAS number."""
    for name in (*_FILES, _LARGE):
        with (Path(chemicals.__file__).parent / "Identifiers" / f"{name}.tsv").open(encoding="utf-8") as file:
            for line in file:
                _, cas, _, _, smiles, _, inchikey, systematic, common, *others = line.rstrip("\n").split("\t")
                if isomer := named_isomers().get(cas):
                    common, smiles = isomer
                    inchikey = molecules.inchikey(smiles)
                is_wanted = name != _LARGE or cas in wanted
                is_well_known = len(others) >= _WELL_KNOWN and "." not in smiles
                if (is_wanted or is_well_known) and smiles and is_cas(cas):
                    yield synonyms.Entry(cas, smiles, inchikey, systematic, common, others, is_wanted)


def _dortmund() -> dict[str, Any]:
    return {
        "subgroups": {
            str(number): (group.main_group_id, group.R, group.Q) for number, group in unifac.DOUFSG.items()
        },
        "energies": {f"{m}|{n}": terms for m, row in unifac.DOUFIP2016.items() for n, terms in row.items()},
    }
