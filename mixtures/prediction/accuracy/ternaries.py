"""Trusted ternary measurements, and the rules' errors on them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import Measurement
from mixtures.models.measurements import TRUSTED_KINDS
from mixtures.physics.common import ATMOSPHERE, Array

from .. import engine
from ..mixture import Blend, normalised
from ..parameters import Parameters
from ..properties import BlendAtRest
from ..thermodiffusion import blend_by_heats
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
        """Returns three rows: a rule's D'_T [m2/(s K)], its margin, and the size of its terms.

        There is a column for each measurement. The size is NaN unless the rule adds the binaries.
        """
        if rule == blend_by_heats.RULE.key:
            return np.array(list(map(self._by_heats, range(len(self.which))))).T
        estimate, size = by_rule(BlendAtRest.of(self.blend), RULES[rule])
        tables = estimate.value, estimate.uncertainty.absolute, size
        return np.array([table[np.arange(len(self.which)), self.which] for table in tables])

    def _by_heats(self, row: int) -> Array:
        """Returns one measurement's column by the heats of transport, which take one state at a time."""
        blend = self.blend
        state = replace(
            blend,
            w=blend.w[row],
            temperature=float(blend.temperature[row]),
            pressure=float(blend.pressure[row]),
        )
        estimate = engine.predict(state, blend_by_heats.RULE).estimates["D_T_prime"]
        low, high = estimate.interval()
        columns = estimate.value, (high - low) / 2, np.nan
        return np.array([np.broadcast_to(column, 3)[self.which[row]] for column in columns])


def systems(snapshot: Snapshot, parameters: Parameters, **filters: Any) -> list[Ternary]:
    """Returns each ternary system's trusted measurements that pass the filters and can be predicted."""
    rows = Measurement.objects.filter(property__in=_PROPERTIES, kind__in=TRUSTED_KINDS, **filters).exclude(
        basis="volume"
    )
    grouped = defaultdict(list)
    for row in rows.values_list(
        "component_1_id", "component_2_id", "component_3_id", "property", "basis", "kind", *_NUMBERS
    ):
        grouped[row[:3]].append(row[3:])
    by_id = snapshot.liquids({pk for ids in grouped for pk in ids})
    ternaries = []
    for ids, group in grouped.items():
        liquids = [by_id[pk] for pk in ids]
        if not all("density" in liquid.curves and liquid.molar_mass > 0 for liquid in liquids):
            continue
        names, bases, kinds = np.array([row[:3] for row in group]).T
        first, second, temperature, pressure, value = np.array([row[3:] for row in group], float).T
        weights = np.where((bases == "mole")[:, None], [liquid.molar_mass for liquid in liquids], 1.0)
        w = normalised(np.column_stack([first, second, 1 - first - second]).clip(0) * weights)
        which = np.searchsorted(_PROPERTIES, names)
        middle = np.argsort([liquid.curves["density"].function.anchor_value for liquid in liquids])[1]
        blend = Blend(liquids, w, temperature, np.nan_to_num(pressure, nan=ATMOSPHERE), parameters, snapshot)
        ternaries.append(Ternary(blend, which, value, (which != middle) & (kinds == "measured")))
    return ternaries
