"""Every model against the trusted measurements in the database, from names alone."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.quantities import COEFFICIENTS

from . import engine, fitted, limits, measured, registry
from .estimate import Estimate
from .measured import Points
from .mixture import Mixture
from .parameters import Parameters

ALKANES_AT_298 = "n-alkanes at 298 K"
ALKANES_ELSEWHERE = "n-alkanes at other states"
ALKANES_BY_TDFRS = "n-alkanes, TDFRS series"


@dataclass
class Score:
    """One model on one set of mixtures."""

    quantity: str
    mixtures: str
    model: str
    default: bool
    in_sample: bool = False
    # For each pair: its points, then the predicted value and the two ends of its interval.
    parts: list[tuple[Points, Array]] = field(default_factory=list)

    def columns(self) -> Array:
        """Rows: measured, predicted, low, high."""
        return np.hstack([np.vstack([points.value, predicted]) for points, predicted in self.parts])

    def summary(self) -> dict[str, Any]:
        columns = self.columns()
        value, predicted, low, high = columns[:, np.isfinite(columns[1])]
        deviation = 100 * (predicted[value != 0] / value[value != 0] - 1)
        return {
            "property": self.quantity,
            "mixtures": self.mixtures,
            "model": self.model,
            "default": self.default,
            "in_sample": self.in_sample,
            "pairs": len(self.parts),
            "points": len(value),
            "unanswered": columns.shape[1] - len(value),
            "aad_percent": _mean(abs(deviation)),
            "bias_percent": _mean(deviation),
            "inside_interval_percent": _mean(100.0 * ((low <= value) & (value <= high))),
        }


def scores(snapshot: Snapshot, parameters: Parameters) -> list[Score]:
    return snapshot.remember(("accuracy", parameters), lambda: score(snapshot, parameters))


def summaries(snapshot: Snapshot, parameters: Parameters) -> list[dict[str, Any]]:
    return snapshot.remember(
        ("summaries", parameters), lambda: [s.summary() for s in scores(snapshot, parameters)]
    )


def score(snapshot: Snapshot, parameters: Parameters, **filters: Any) -> list[Score]:
    found: dict[tuple[str, str, str, bool], Score] = {}
    for points in measured.of_all_pairs(snapshot, COEFFICIENTS, **filters):
        for label, part in sets_of(points):
            mixture = part.mixture(parameters, snapshot)
            for place, estimate in enumerate(engine.rivals(part.quantity, mixture)):
                if estimate.model:
                    key = (part.quantity, label, estimate.model, place == 0)
                    entry = found.setdefault(key, Score(*key))
                    entry.in_sample |= _in_sample(estimate, mixture, part)
                    entry.parts.append((part, _predicted(estimate, len(part))))
    return sorted(found.values(), key=_order)


def of_pair(points: Points, parameters: Parameters, snapshot: Snapshot) -> dict[str, dict[str, Any]]:
    """Each model's summary on all the measurements of one pair."""

    def compute() -> dict[str, dict[str, Any]]:
        mixture = points.mixture(parameters, snapshot)
        found = {}
        for estimate in engine.rivals(points.quantity, mixture) if len(points) else ():
            if estimate.model:
                parts = [(points, _predicted(estimate, len(points)))]
                in_sample = _in_sample(estimate, mixture, points)
                found[estimate.model] = Score(
                    points.quantity, mixture.name, estimate.model, False, in_sample, parts
                ).summary()
        return found

    return snapshot.remember(
        ("pair accuracy", points.first, points.second, points.quantity, parameters), compute
    )


def is_disputed(points: Points) -> np.ndarray:
    """thesis2012's optical series for dodecane + hexane disagrees with itself (ERRATA.md, part E)."""
    return (points.technique == "TDFRS") & points.bundled & points.first.is_alkane & points.second.is_alkane


def sets_of(points: Points) -> list[tuple[str, Points]]:
    """The points of a pair, split into the sets that are scored apart."""
    if not (points.first.is_alkane and points.second.is_alkane):
        return [(f"{points.first.name} + {points.second.name}", points)] if len(points) else []
    optical = is_disputed(points)
    ambient = (abs(points.temperature - ROOM_TEMPERATURE) < 0.5) & (points.pressure < 2e5)
    masks = {
        ALKANES_AT_298: ambient & ~optical,
        ALKANES_ELSEWHERE: ~ambient & ~optical,
        ALKANES_BY_TDFRS: optical,
    }
    return [(label, points[mask]) for label, mask in masks.items() if mask.any()]


def _in_sample(estimate: Estimate, mixture: Mixture, points: Points) -> bool:
    """Whether these points went into the model's constants or stand in it as limits."""
    if any(item.origin == "measured" for name, item in estimate.inputs.items() if name in limits.NAMES):
        return True
    return any(
        fitted.record(model.key, mixture) or (points.bundled.any() and model.in_sample(mixture))
        for model in registry.behind(estimate.model)
    )


def _predicted(estimate: Estimate, count: int) -> Array:
    return np.array([np.broadcast_to(row, count) for row in (estimate.value, *estimate.interval())])


def _mean(values: Array) -> float | None:
    return round(float(values.mean()), 2) if len(values) else None


def _order(entry: Score) -> tuple[Any, ...]:
    return (
        COEFFICIENTS.index(entry.quantity),
        not entry.mixtures.startswith("n-alk"),
        entry.mixtures.replace(",", "~"),
        not entry.default,
    )
