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

KEYS = {name: key for key, name in AT_REST.items()}  # such as "mu" for "viscosity"
_ARCHIVES = ("*.tgz", "*.tar.gz", "*.tar.xz", "*.zip")
_STRUCTURES = ("smiles_1", "smiles_2", "smiles_3")
_FRACTIONS = ("mole_fraction_1", "mole_fraction_2")
COLUMNS = ("property", *_STRUCTURES, *_FRACTIONS, "T_K", "p_Pa", "value", "doi")


def values(name: str, folder: Path, snapshot: Snapshot, components: tuple[int, ...] = (1, 2)) -> pd.DataFrame:
    """Returns the rows of one property in mixtures of so many components. An absent one's SMILES is "".

    Beside `COLUMNS`, it has the `laboratory`: that author of the paper who has the most papers in the archive.
    """
    table = _cached_table(folder, snapshot, "values")
    counts = (table[list(_STRUCTURES)] != "").sum(axis=1)
    return table[(table.property == name) & counts.isin(components)]


def mole_fractions(rows: pd.DataFrame) -> Array:
    """Returns the mole fractions of rows of one mixture, with a column for each of its components."""
    independent = rows[list(_FRACTIONS)].to_numpy()[:, : 1 + bool(rows.smiles_3.iloc[0])]
    return np.column_stack([independent, 1 - independent.sum(axis=1)]).clip(0)


def thinned(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    """Returns at most so many rows, drawn by a fixed lot, since every n-th row could be of one isotherm."""
    return rows if len(rows) <= most else rows.sample(most, random_state=0)


def substances(folder: Path, snapshot: Snapshot) -> pd.DataFrame:
    """Returns the table of the archive's substances, with the columns smiles, name and inchikey."""
    return _cached_table(folder, snapshot, "substances")


def liquids(structures: Iterable[str], snapshot: Snapshot) -> dict[str, Liquid]:
    """Returns the substances by SMILES, as an import would take them, without those Mixflux cannot treat."""
    by_smiles = {}
    for smiles in sorted(set(structures) - {""}):
        with suppress(UnknownName):
            by_smiles[smiles] = snapshot.of_structure(smiles)
    return by_smiles


def _cached_table(folder: Path, snapshot: Snapshot, name: str) -> pd.DataFrame:
    """Returns the table "values" or "substances", reading the archives first if they have changed."""
    paths = sorted(path for pattern in _ARCHIVES for path in (folder / "nist").glob(pattern))
    if not paths:
        raise InputError(folder=f"Cannot read NIST's archive: {folder / 'nist'} has no .tgz, .tar.xz or .zip.")
    stamp = [__version__, *((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths)]
    cache_folder = (
        storage.data_directory() / "nist-tables" / hashlib.sha256(repr(stamp).encode()).hexdigest()[:12]
    )
    if not (cache_folder / "values.csv").exists():
        _write(list(_papers(paths, snapshot)), cache_folder)
    return _read(cache_folder / f"{name}.csv")


@cache
def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, low_memory=False)


def _papers(paths: list[Path], snapshot: Snapshot) -> Iterator[Paper]:
    """Yields each paper once, though it is there as XML and as JSON, unless the importer refuses it."""
    seen = {b""}
    for path in paths:
        with path.open("rb") as file:
            for member in members.unpack(file):
                if member.opener and member.name.endswith((".xml", ".json")):
                    with suppress(InputError):
                        content = member.read()
                        doi = thermoml.doi_of(content)
                        if doi not in seen:
                            seen.add(doi)
                            yield archive.read(content, snapshot)


def _write(papers: list[Paper], cache_folder: Path) -> None:
    """Writes both tables. That of the values appears last and whole, since it marks the work as done."""
    counts = Counter(author for paper in papers for author in paper.authors)
    rows = []
    substance_rows: dict[str, tuple[str, str, str]] = {}
    for paper in sorted(papers, key=lambda paper: paper.doi):
        laboratory = max(sorted(paper.authors), key=counts.__getitem__, default=paper.doi)
        for point in paper.values:
            if not all(liquid.smiles for liquid in point.liquids):
                continue
            for liquid in point.liquids:
                substance_rows[liquid.smiles] = (
                    liquid.smiles,
                    paper.names.get(liquid.smiles) or liquid.name,
                    liquid.inchikey,
                )
            # Both are padded to the columns of a ternary.
            structures = [*(liquid.smiles for liquid in point.liquids), "", ""][:3]
            fractions = [*point.mole_fractions, 0.0][:2]
            numbers = point.temperature, point.pressure, point.value
            rows.append((point.property, *structures, *fractions, *numbers, paper.doi, laboratory))
    cache_folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(sorted(substance_rows.values()), columns=["smiles", "name", "inchikey"]).to_csv(
        cache_folder / "substances.csv", index=False
    )
    unfinished = cache_folder / "unfinished"
    pd.DataFrame(rows, columns=[*COLUMNS, "laboratory"]).to_csv(unfinished, index=False)
    unfinished.rename(cache_folder / "values.csv")
