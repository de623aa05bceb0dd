"""One table of the values in NIST's ThermoML archive (doi 10.18434/mds2-2422), and the substances in it.

It is made from the archives in the folder's nist/. That takes minutes, so it is kept in the data directory.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from mixtures import __version__, storage
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.importing import members, thermoml
from mixtures.physics.common import Array
from mixtures.quantities import AT_REST

from . import archive
from .archive import Paper

KEYS = {name: key for key, name in AT_REST.items()}
_ARCHIVES = ("*.tgz", "*.tar.gz", "*.tar.xz", "*.zip")
_STRUCTURES, _FRACTIONS = ("smiles_1", "smiles_2", "smiles_3"), ("mole_fraction_1", "mole_fraction_2")
COLUMNS = ("property", *_STRUCTURES, *_FRACTIONS, "T_K", "p_Pa", "value", "doi")


def values(name: str, folder: Path, snapshot: Snapshot, components: tuple[int, ...] = (1, 2)) -> pd.DataFrame:
    """Of one property, in mixtures of so many components. The SMILES of one that is not there is empty.

    Beside `COLUMNS`, it has the `laboratory`: that author of the paper who has the most papers in the archive.
    """
    table = _kept(folder, snapshot, "values")
    counts = (table[list(_STRUCTURES)] != "").sum(axis=1)
    return table[(table.property == name) & counts.isin(components)]


def mole_fractions(rows: pd.DataFrame) -> Array:
    """Of rows of one mixture, with a column for each of its components."""
    given = rows[list(_FRACTIONS)].to_numpy()[:, : 1 + bool(rows.smiles_3.iloc[0])]
    return np.column_stack([given, 1 - given.sum(axis=1)]).clip(0)


def thinned(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    """At most so many, drawn by lot but always the same, since every n-th row could be of one isotherm."""
    return rows if len(rows) <= most else rows.sample(most, random_state=0)


def substances(folder: Path, snapshot: Snapshot) -> pd.DataFrame:
    """With the columns smiles, name and inchikey."""
    return _kept(folder, snapshot, "substances")


def liquids(structures: Iterable[str], snapshot: Snapshot) -> dict[str, Liquid]:
    """By SMILES, as an import would take them. What Mixflux cannot treat is left out."""
    found = {}
    for smiles in sorted(set(structures) - {""}):
        with suppress(UnknownName):
            found[smiles] = snapshot.of_structure(smiles)
    return found


def _kept(folder: Path, snapshot: Snapshot, name: str) -> pd.DataFrame:
    paths = sorted(path for pattern in _ARCHIVES for path in (folder / "nist").glob(pattern))
    if not paths:
        raise InputError(folder=f"Cannot read NIST's archive: {folder / 'nist'} has no .tgz, .tar.xz or .zip.")
    stamp = [__version__, *((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths)]
    place = storage.data_directory() / "nist-tables" / hashlib.sha256(repr(stamp).encode()).hexdigest()[:12]
    if not (place / "values.csv").exists():
        _write(list(_papers(paths, snapshot)), place)
    return _read(place / f"{name}.csv")


@cache
def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, low_memory=False)


def _papers(paths: list[Path], snapshot: Snapshot) -> Iterator[Paper]:
    """Each once, though the archive has it as XML and as JSON. A file that the importer refuses is left out."""
    seen = {b""}
    for path in paths:
        with path.open("rb") as file:
            for member in members.unpack(file):
                if member.opener and member.name.endswith((".xml", ".json")):
                    with suppress(InputError):
                        if (doi := thermoml.doi_of(content := member.read())) not in seen:
                            seen.add(doi)
                            yield archive.read(content, snapshot)


def _write(papers: list[Paper], place: Path) -> None:
    counts = Counter(author for paper in papers for author in paper.authors)
    rows, known = [], dict[str, tuple[str, str, str]]()
    for doi, authors, own, names in sorted(papers, key=lambda paper: paper.doi):
        laboratory = max(sorted(authors), key=counts.__getitem__, default=doi)
        for name, parts, x, *numbers in (one for one in own if all(part.smiles for part in one.liquids)):
            known |= {
                one.smiles: (one.smiles, names.get(one.smiles) or one.name, one.inchikey) for one in parts
            }
            structures = [*(one.smiles for one in parts), "", ""][:3]
            rows.append((name, *structures, *[*x, 0.0][:2], *numbers, doi, laboratory))
    place.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(sorted(known.values()), columns=["smiles", "name", "inchikey"]).to_csv(
        place / "substances.csv", index=False
    )
    pd.DataFrame(rows, columns=[*COLUMNS, "laboratory"]).to_csv(unfinished := place / "unfinished", index=False)
    unfinished.rename(place / "values.csv")
