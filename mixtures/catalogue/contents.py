"""Every record that a release's catalogue holds. Only set-up imports this, as it loads `thermo`."""

import re
from collections.abc import Callable

from mixtures import data
from mixtures.models import Component
from mixtures.models.components import Family, Method, Origin

from . import builder, estimates, selection, series
from .anchors import anchor_alkane, anchor_polyacrylamide
from .records import Record
from .structures import molecules


def records(progress: Callable[[str], None]) -> list[Record]:
    """Builds the records of the substances that our measurements name, and of those with sound tables."""
    named = {row["cas"] or row["name"]: row for row in data.rows("components")}
    keys = named | dict.fromkeys(selection.candidates())
    catalogue = []
    alkanes = {}
    for done, key in enumerate(keys):
        if done % 200 == 0:
            progress(f"Building the catalogue: {100 * done // len(keys)} %")
        if record := _named_record(named[key]) if key in named else builder.catalogue_record(key):
            catalogue.append(record)
            if key in named and record.component.family == Family.N_ALKANE:
                carbons = sum(record.groups.values())
                alkanes[carbons] = record
    series.extend(alkanes)
    return catalogue


def completed_again(component: Component) -> Record | None:
    """Returns the record of a substance stored beside the catalogue's, with this release's estimates."""
    molecule = molecules.describe(component.smiles)
    # A labelled substance's curves are scaled from the plain one's.
    if "problem" in molecule or re.search(r"\[\d", component.smiles):
        return None
    curves = component.curves.exclude(origin=Origin.ESTIMATED).exclude(method=Method.PAPERS)
    constants = component.constants.exclude(origin=Origin.ESTIMATED)
    record = Record(component, {row.name: row for row in curves}, {row.name: row for row in constants})
    estimates.complete(record, molecule)
    return record


def _named_record(row: dict[str, str]) -> Record:
    """Builds the record for a row of components.csv, under the names that the row gives."""
    if row["family"] == Family.OTHER:
        record = Record(Component(cas=row["cas"], source="Named by the bundled measurements."))
    else:
        record = builder.build(row["cas"])
    record.component.name = row["name"]
    record.component.family = row["family"] or record.component.family
    record.names[:0] = row["synonyms"].split(";")
    if row["family"] == Family.N_ALKANE:
        anchor_alkane(record)
    if row["name"] == "polyacrylamide":
        anchor_polyacrylamide(record)
    return record
