"""Predicted values beside measured ones, and the sets of mixtures that are scored apart."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mixtures.physics.common import ROOM_TEMPERATURE, Array

from ..entries import pressure
from ..measurements import Points

ALKANES_AT_298 = "n-alkanes at 298 K"
ALKANES_ELSEWHERE = "n-alkanes at other states"
UNDER_PRESSURE = "under pressure"
ALKANES_BY_TDFRS = "n-alkanes, TDFRS series"
# What the answer was given.
FROM_NAMES, LEFT_OUT, FROM_BINARIES = "from names", "left out", "from binaries"


@dataclass
class Score:
    """One model on one set of mixtures."""

    quantity: str
    mixtures: str
    model: str
    default: bool
    test: str = FROM_NAMES
    in_sample: bool = False
    # For each pair: its points, then the predicted value and the two ends of its interval.
    parts: list[tuple[Points, Array]] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        columns = np.hstack([np.vstack([points.value, predicted]) for points, predicted in self.parts])
        return self.summary_of(len(self.parts), columns)

    def summary_of(self, pairs: int, columns: Array) -> dict[str, Any]:
        """The rows of `columns` are the measured values, the predicted ones and their intervals' ends."""
        value, predicted, low, high = columns[:, np.isfinite(columns[1])]
        deviation = 100 * (predicted[value != 0] / value[value != 0] - 1)
        return {
            "property": self.quantity,
            "mixtures": self.mixtures,
            "model": self.model,
            "default": self.default,
            "in_sample": self.in_sample,
            "pairs": pairs,
            "points": len(value),
            "unanswered": columns.shape[1] - len(value),
            "aad_percent": _mean(abs(deviation)),
            "bias_percent": _mean(deviation),
            "inside_interval_percent": _mean(100.0 * ((low <= value) & (value <= high))),
            "test": self.test,
        }


def sets_of(points: Points) -> list[tuple[str, Points]]:
    """The points of a pair, split into the sets that are scored apart."""
    if points.first is points.second:
        return [(points.first.name, points)]
    if points.first.is_alkane and points.second.is_alkane:
        ambient = (abs(points.temperature - ROOM_TEMPERATURE) < 0.5) & (points.pressure < 2e5)
        masks = {
            ALKANES_AT_298: ambient & ~points.disputed,
            ALKANES_ELSEWHERE: ~ambient & ~points.disputed,
            ALKANES_BY_TDFRS: points.disputed,
        }
    else:
        name, raised = f"{points.first.name} + {points.second.name}", points.pressure > pressure.AMBIENT
        masks = {name: ~raised, f"{name}, {UNDER_PRESSURE}": raised}
    return [(label, points[mask]) for label, mask in masks.items() if mask.any()]


def _mean(values: Array) -> float | None:
    return round(float(values.mean()), 2) if len(values) else None
