"""Trusted ternary measurements, and the rules' errors on them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement
from mixtures.models.measurements import TRUSTED_KINDS
from mixtures.physics.common import ATMOSPHERE, Array

from ..mixture import Blend, normalised
from ..parameters import Parameters
from ..properties import BlendAtRest
from ..thermodiffusion.blend import RULES, by_rule

_PROPERTIES = [f"DT_prime_{i}" for i in (1, 2, 3)]
_NUMBERS = ("fraction_1", "fraction_2", "temperature_K", "pressure_Pa", "value")


@dataclass
class Ternary:
    """Measured values of D'_T in one system. Each belongs to the component at its place in `which`."""

    blend: Blend
    which: np.ndarray
    value: Array
    # Measured directly, and of the densest or the least dense component: the ones that a column resolves.
    extreme: np.ndarray

    def predicted(self, rule: str) -> Array:
        """Rows: the value, its margin and the size of its terms."""
        found, size = by_rule(BlendAtRest.of(self.blend), RULES[rule])
        tables = found.value, found.uncertainty.absolute, size
        return np.array([table[np.arange(len(self.which)), self.which] for table in tables])


def systems(snapshot: Snapshot, parameters: Parameters, **filters: Any) -> list[Ternary]:
    rows = Measurement.objects.filter(property__in=_PROPERTIES, kind__in=TRUSTED_KINDS, **filters).exclude(
        basis="volume"
    )
    grouped = defaultdict(list)
    for row in rows.values_list(
        "component_1_id", "component_2_id", "component_3_id", "property", "basis", "kind", *_NUMBERS
    ):
        grouped[row[:3]].append(row[3:])
    known = snapshot.liquids({pk for ids in grouped for pk in ids})
    found = []
    for ids, group in grouped.items():
        liquids = [known[pk] for pk in ids]
        if not all("density" in liquid.curves and liquid.molar_mass > 0 for liquid in liquids):
            continue
        names, bases, kinds = np.array([row[:3] for row in group]).T
        first, second, temperature, pressure, value = np.array([row[3:] for row in group], float).T
        weights = np.where((bases == "mole")[:, None], [liquid.molar_mass for liquid in liquids], 1.0)
        w = normalised(np.column_stack([first, second, 1 - first - second]).clip(0) * weights)
        which = np.searchsorted(_PROPERTIES, names)
        middle = np.argsort([liquid.curves["density"].function.anchor_value for liquid in liquids])[1]
        blend = Blend(liquids, w, temperature, np.nan_to_num(pressure, nan=ATMOSPHERE), parameters, snapshot)
        found.append(Ternary(blend, which, value, (which != middle) & (kinds == "measured")))
    return found
