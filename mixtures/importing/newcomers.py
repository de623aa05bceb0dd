"""Substances that a file brings to the catalogue. Each is stored with its values, and only then."""

import copy
import hashlib
from typing import Any, NamedTuple

from mixtures.catalogue import lookup, snapshot, substances
from mixtures.catalogue.liquid import NOT_STORED, Liquid
from mixtures.catalogue.names import NameIndex
from mixtures.catalogue.records import Record
from mixtures.catalogue.substances import Identified

_LONGEST_NAME = 120  # characters that the catalogue stores
_LONGEST_READABLE_NAME = 60  # characters; a longer name is taken only for want of a shorter one


class Newcomer(NamedTuple):
    """A substance that the catalogue lacks. Its liquid has a provisional, negative id, alike in all files."""

    liquid: Liquid
    record: Record


def estimate(structure: Identified, names: list[str], index: NameIndex) -> Newcomer:
    """Returns a new substance with estimated properties. Raises UnknownName if Mixflux cannot treat it.

    `names` are the file's names for it, the best first.
    """
    record = substances.record(structure, names[0] if names else structure.smiles, index)
    component = record.component
    reference_name = structure.known.name if structure.known else ""
    names = [name for name in (*names, reference_name) if 0 < len(name) <= _LONGEST_NAME]
    names.sort(key=lambda name: max(len(name), _LONGEST_READABLE_NAME))
    component.name, *record.loose_names = names or [f"{component.formula} ({component.inchikey})"]
    digest = hashlib.sha256((component.cas or component.inchikey).encode()).hexdigest()
    provisional_id = NOT_STORED - 1 - int(digest[:12], 16)
    return Newcomer(Liquid.estimated(record, provisional_id), record)


def store(newcomers: list[Newcomer], user: Any, reason: str) -> dict[int, int]:
    """Stores the substances, and returns their ids by their provisional ones. It needs the writers' lock."""
    index = snapshot.current().names
    ids = {}
    new_records = {}
    for liquid, record in newcomers:
        key = record.component.inchikey
        ids_with_key = (isomer.id for isomer in index.with_skeleton(key) if isomer.inchikey == key)
        if pk := index.by_cas.get(liquid.cas) or next(ids_with_key, None):  # another import was quicker
            ids[liquid.id] = pk
        else:
            new_records[liquid.id] = copy.deepcopy(record)  # storing changes it, and may be rolled back
    lookup.store_new(list(new_records.values()), user, reason)
    return ids | {provisional_id: record.component.pk for provisional_id, record in new_records.items()}
