"""Every record that a release's catalogue holds. Only set-up imports this, as it loads `thermo`."""

from collections.abc import Callable

from mixtures import data
from mixtures.models import Component
from mixtures.models.components import Family

from . import builder, selection, series
from .anchors import anchor_alkane, anchor_polyacrylamide
from .records import Record


def records(progress: Callable[[str], None]) -> list[Record]:
    named = {row["cas"] or row["name"]: row for row in data.rows("components")}
    keys, found = list(named | dict.fromkeys(selection.candidates())), list[Record]()
    for done, key in enumerate(keys):
        if done % 200 == 0:
            progress(f"Building the catalogue: {100 * done // len(keys)} %")
        if record := _named(named[key]) if key in named else builder.catalogue_record(key):
            found.append(record)
    series.extend(
        {
            sum(one.groups.values()): one
            for one in found
            if one.component.family == Family.N_ALKANE and one.component.cas in named
        }
    )
    return found


def _named(row: dict[str, str]) -> Record:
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
