"""Whether two liquids mix, by original UNIFAC."""

from typing import NamedTuple

import numpy as np

from mixtures.models.components import Family
from mixtures.physics import activity, phases
from mixtures.physics.common import ROOM_TEMPERATURE

from .. import measurements
from ..estimate import Report
from ..inputs import structure
from ..mixture import Mixture

# UNIFAC splits some liquids that do mix, such as water + 2-propanol and ethanol + hexane, but only
# just. A gap counts as real when the least thermodynamic factor is below this; it is judgement.
CLEARLY_SPLIT = -0.2
STEP = 5.0  # K; gaps are worked out on a grid, far finer than UNIFAC's own error
_COMPOSITIONS = np.linspace(0.01, 0.99, 50)
_TRACE = 1e-4  # the mutual solubility assumed for water and an oil without UNIFAC groups


class Gap(NamedTuple):
    low: float
    high: float
    certain: bool


def check(mixture: Mixture, report: Report) -> None:
    if mixture.is_pure or (mixture.first.is_alkane and mixture.second.is_alkane):
        return
    nodes = (mixture.temperature - ROOM_TEMPERATURE + STEP / 2) // STEP
    for node in np.unique(nodes).tolist() if isinstance(nodes, np.ndarray) else (nodes,):
        if gap := _gap(mixture, ROOM_TEMPERATURE + STEP * node):
            inside = (nodes == node) & (mixture.x > gap.low) & (mixture.x < gap.high)
            if gap.certain:
                message = f"{mixture.name} splits into two liquid phases at this composition and temperature."
                report.warn("two_liquid_phases", message, inside)
                report.withhold(message, inside)
            else:
                message = (
                    "The mixture is close to splitting into two liquids, and may do so. Check that it mixes."
                )
                report.warn("outside_model_range", message, inside)


def _gap(mixture: Mixture, temperature: float) -> Gap | None:
    known: dict[float, Gap | None] = mixture.remember("gaps", dict)
    if temperature not in known:
        gap = mixture.snapshot.remember(
            ("gap", *mixture.liquids, temperature), lambda: _predicted(mixture, temperature)
        )
        known[temperature] = None if gap and _measured_inside(gap, mixture, temperature) else gap
    return known[temperature]


def _predicted(mixture: Mixture, temperature: float) -> Gap | None:
    pair = structure.for_unifac(mixture).pair
    if pair is None:
        oil_and_water = any(
            a.family == Family.WATER and b.is_nonpolar for a, b in (mixture.liquids, mixture.liquids[::-1])
        )
        return Gap(_TRACE, 1 - _TRACE, True) if oil_and_water else None
    least = activity.unifac_factor(_COMPOSITIONS, temperature, pair).min()
    ends = phases.miscibility_gap(temperature, pair) if least < 0 else None
    return Gap(*ends, certain=bool(least < CLEARLY_SPLIT)) if ends else None


def _measured_inside(gap: Gap, mixture: Mixture, temperature: float) -> bool:
    """A D measured in the middle of a predicted gap proves that the liquids mix."""
    points = measurements.usable(mixture, "D")
    middle = abs(points.x - (gap.low + gap.high) / 2) < (gap.high - gap.low) / 4
    return bool((middle & (abs(points.temperature - temperature) <= 3 * STEP)).any())
