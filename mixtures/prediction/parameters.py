"""The numbers that models use: a stored parameter set on top of what `calibrate` and `fit_outside` fitted."""

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, reduce
from typing import Any

from mixtures import data
from mixtures.cache import Cache, T
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import ParameterSet
from mixtures.models.parameters import PUBLISHED

CALIBRATION_FILE = data.FOLDER / "calibration.json"
# A file for each part of `fit_outside`.
FITTED_FOLDER = data.FOLDER / "fitted"
Sections = dict[str, dict[str, Any]]
MOST_PAIRS_KEPT = 400  # a pair with many measurements takes some 300 kB
# The two energies of UNIDIF, NRTL or UNIQUAC for one pair.
INTERACTIONS = ("a12", "a21")
_OPPOSITES = {"a12": "a21", "limit_1": "limit_2", "slope_1": "slope_2", "prefactor_1": "prefactor_2"}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


@dataclass(frozen=True, eq=False)
class Parameters:
    name: str
    sections: Sections
    # What was built on these values for each substance and pair, and all else. A fit's trial values take
    # theirs with them when they go.
    pairs: Cache = field(default_factory=lambda: Cache(MOST_PAIRS_KEPT), repr=False)
    _others: Cache = field(default_factory=lambda: Cache(MOST_PAIRS_KEPT), repr=False)

    def remember(self, key: Hashable, make: Callable[[], T]) -> T:
        return self._others.remember(key, make)

    def __getitem__(self, section: str) -> dict[str, Any]:
        return self.sections.get(section, {})

    def changed(self, changes: Sections) -> "Parameters":
        return Parameters(self.name, merged(self.sections, changes))


def merged(base: Sections, changes: Sections) -> Sections:
    return base | {section: base.get(section, {}) | values for section, values in changes.items()}


def pair_key(first: Liquid, second: Liquid) -> str:
    """Entries for one mixture are stored once, with its liquids in the order of this key."""
    return "|".join(sorted((first.key, second.key)))


def turned(values: dict[str, Any], first: Liquid, second: Liquid) -> dict[str, Any]:
    """Goes from the stored order of the liquids to this one, or back."""
    if first.key < second.key:
        return values
    result = {_OPPOSITES.get(name, name): value for name, value in values.items()}
    if "lowest_x" in values:
        result |= {"lowest_x": 1 - values["highest_x"], "highest_x": 1 - values["lowest_x"]}
    return result


@cache
def calibration() -> Sections:
    return merged(json.loads(CALIBRATION_FILE.read_text(encoding="utf-8")), outside())


@cache
def outside() -> Sections:
    parts = (json.loads(path.read_text(encoding="utf-8")) for path in sorted(FITTED_FOLDER.glob("*.json")))
    return reduce(merged, parts, {})


def names(snapshot: Snapshot) -> dict[str, bool]:
    """Each set's name, and whether it is the active one."""
    return snapshot.remember("parameter sets", lambda: dict(ParameterSet.objects.values_list("name", "active")))


def active(snapshot: Snapshot) -> Parameters:
    return snapshot.remember(
        "active set",
        lambda: named(snapshot, next((name for name, on in names(snapshot).items() if on), PUBLISHED)),
    )


def named(snapshot: Snapshot, name: str) -> Parameters:
    return snapshot.remember(
        ("parameter set", name),
        lambda: Parameters(name, merged(calibration(), ParameterSet.objects.get(name=name).values)),
    )
