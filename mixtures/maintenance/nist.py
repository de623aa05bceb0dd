"""The tables made from NIST's ThermoML archive (doi 10.18434/mds2-2422), and the substances in them."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError


def table(folder: Path, name: str) -> pd.DataFrame:
    """A file of the folder's nist/. An empty text is "", and an empty number NaN."""
    try:
        found = pd.read_csv(folder / "nist" / name)
    except (OSError, ValueError) as error:
        raise InputError(folder=f"Cannot read nist/{name} in {folder}: {error}") from None
    return found.fillna(dict.fromkeys(found.select_dtypes(exclude="number").columns, ""))


def liquids(structures: Iterable[str], snapshot: Snapshot) -> dict[str, Liquid]:
    """By SMILES, as an import would take them. What Mixflux cannot treat is left out."""
    found = {}
    for smiles in sorted(set(structures) - {""}):
        try:
            found[smiles] = snapshot.of_structure(smiles)
        except UnknownName:
            continue
    return found
