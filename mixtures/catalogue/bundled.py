"""Loads the bundled data. Each item is loaded once, so an admin's edit or deletion stands."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from django.db import transaction

from mixtures import __version__, data
from mixtures.models import (
    BundledRecord,
    Component,
    Measurement,
    ParameterSet,
    Reference,
    Source,
    Subgroup,
    UnifacInteraction,
)
from mixtures.models.history import create

from . import estimates, published
from .records import store
from .refresh import fill_structures, refresh

Progress = Callable[[str], None]
# Says whether the item with this key has never been loaded, and notes that it is loaded from now on.
IsNew = Callable[[str], bool]
_COMPONENT_COLUMNS = ("component_1", "component_2", "component_3")
# What makes a row the same row in a later release, even if its value or note is corrected there.
_IDENTITY = (
    *_COMPONENT_COLUMNS, "T_K", "p_Pa", "fraction_1", "basis", "w_1", "w_2",
    "property", "technique", "source", "table",
)  # fmt: skip


def is_loaded() -> bool:
    """Says whether the database has been set up with this release's bundled data."""
    return BundledRecord.objects.filter(key=_bundle_key()).exists() and Reference.objects.exists()


@transaction.atomic
def load(progress: Progress = lambda message: None) -> dict[str, int]:
    """Adds what has never been loaded, and returns how many rows of each kind that was."""
    loaded_keys = set(BundledRecord.objects.values_list("key", flat=True))
    new_keys = {_bundle_key()}

    def is_new(key: str) -> bool:
        new_keys.add(key)
        return key not in loaded_keys

    added = {
        "sources": _load_sources(is_new),
        "group parameters": _load_parameters(is_new),
        **_load_components(progress),
        "measurements": _load_measurements(is_new),
    }
    BundledRecord.objects.bulk_create(BundledRecord(key=key) for key in new_keys - loaded_keys)
    return added


def _bundle_key() -> str:
    """Returns a key that changes with the release's version and with any of its bundled files."""
    digest = hashlib.sha256(__version__.encode())
    for path in sorted([*data.FOLDER.glob("*.csv"), estimates.FILE]):
        digest.update(path.read_bytes())
    return f"bundle:{digest.hexdigest()}"


def _load_sources(is_new: IsNew) -> int:
    stored = set(Source.objects.values_list("key", flat=True))
    rows = [row for row in data.rows("sources") if is_new(f"source:{row['key']}") and row["key"] not in stored]
    return create(Source, [Source(**row) for row in rows])


def _load_parameters(is_new: IsNew) -> int:
    from . import builder

    stored_numbers = set(Subgroup.objects.values_list("number", flat=True))
    groups = [
        group
        for group in builder.subgroups()
        if is_new(f"subgroup:{group.number}") and group.number not in stored_numbers
    ]
    stored_pairs = set(UnifacInteraction.objects.values_list("first", "second"))
    pairs = [
        pair
        for pair in builder.unifac_interactions()
        if is_new(f"unifac:{pair.first}|{pair.second}") and (pair.first, pair.second) not in stored_pairs
    ]
    if is_new("parameter set"):
        create(ParameterSet, [published.parameter_set()])
    return create(Subgroup, groups) + create(UnifacInteraction, pairs)


def _load_components(progress: Progress) -> dict[str, int]:
    """Stores the components that were never stored, and corrects the stored ones."""
    from . import contents, reference_builder

    by_cas = dict(Component.objects.exclude(cas="").values_list("cas", "pk"))
    names = set(Component.objects.values_list("name", flat=True))
    # By the history, since the first release's ledger also holds the substances that it turned down.
    ever_stored = {text for pair in Component.history.values_list("name", "cas") for text in pair}
    new_records = []
    stored_records = []
    for record in contents.records(progress):
        component = record.component
        if pk := by_cas.get(component.cas):
            component.pk = pk
            stored_records.append(record)
        elif (component.cas or component.name) not in ever_stored and component.name not in names:
            names.add(component.name)
            new_records.append(record)
    store(new_records)
    progress("Indexing the substances beyond it")
    reference_builder.rebuild()
    fill_structures()
    others = Component.objects.exclude(smiles="").exclude(
        pk__in=[record.component.pk for record in new_records + stored_records]
    )
    stored_records += filter(None, map(contents.completed_again, others))
    corrections = refresh(stored_records) if stored_records else 0
    return {"components": len(new_records), "corrections to components": corrections}


def _load_measurements(is_new: IsNew) -> int:
    by_name = dict(Component.objects.values_list("name", "pk"))
    by_cas = dict(Component.objects.exclude(cas="").values_list("cas", "pk"))
    # By CAS number first, since an admin may have renamed a component.
    components = {
        row["name"]: by_cas.get(row["cas"], by_name.get(row["name"])) for row in data.rows("components")
    }
    sources = dict(Source.objects.values_list("key", "pk"))
    rows = []
    for key, row in _keyed_rows():
        ids = {f"{field}_id": components.get(row[field]) for field in _COMPONENT_COLUMNS if field in row}
        ids["source_id"] = sources.get(row["source"])
        # A row whose substances cannot be named yet waits for a release in which they can.
        if all(ids.values()) and is_new(key):
            rows.append(Measurement(**ids, **_fields(row), bundled=True))
    return create(Measurement, rows)


def _keyed_rows() -> Iterator[tuple[str, dict[str, str]]]:
    """Yields each bundled measurement with its key. Rows of one identity are told apart by their order."""
    occurrences: Counter[str] = Counter()
    for row in data.rows("binary") + data.rows("ternary") + data.rows("literature"):
        identity = "|".join(row.get(column, "") for column in _IDENTITY)
        occurrences[identity] += 1
        yield f"measurement:{hashlib.sha256(identity.encode()).hexdigest()[:32]}:{occurrences[identity]}", row


def _fields(row: dict[str, str]) -> dict[str, Any]:
    """Returns the fields of a Measurement, other than its foreign keys, from a row of a bundled table."""
    numbers = {
        "fraction_1": row.get("fraction_1") or row["w_1"],
        "fraction_2": row.get("w_2"),
        "temperature_K": row["T_K"],
        "pressure_Pa": row.get("p_Pa", "101325"),
        "value": row["value"],
        "uncertainty": row.get("uncertainty"),
    }
    texts = {name: row[name] for name in ("property", "technique", "table", "kind", "note")}
    return (
        {name: float(text) if text else None for name, text in numbers.items()}
        | texts
        | {"basis": row.get("basis", "mass")}
    )
