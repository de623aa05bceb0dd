"""Every model against the trusted measurements in the database, from names alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import polymer
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.quantities import COEFFICIENTS

from .. import engine, measurements, registry
from ..answers import isotherm
from ..entries import measured_fit, pressure
from ..entries.multicomponent import BLANCO, MAXWELL_STEFAN, RULES
from ..estimate import Estimate
from ..inputs import limits, pair_constants
from ..measurements import Points
from ..mixture import Mixture
from ..parameters import Parameters
from . import ternaries

ALKANES_AT_298 = "n-alkanes at 298 K"
ALKANES_ELSEWHERE = "n-alkanes at other states"
UNDER_PRESSURE = "under pressure"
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
        return summarise(
            self.quantity,
            self.mixtures,
            self.model,
            self.default,
            self.in_sample,
            len(self.parts),
            self.columns(),
        )


def summarise(
    quantity: str, mixtures: str, model: str, default: bool, in_sample: bool, pairs: int, columns: Array
) -> dict[str, Any]:
    """The rows of `columns` are the measured values, the predicted ones, and the ends of their intervals."""
    value, predicted, low, high = columns[:, np.isfinite(columns[1])]
    deviation = 100 * (predicted[value != 0] / value[value != 0] - 1)
    return {
        "property": quantity,
        "mixtures": mixtures,
        "model": model,
        "default": default,
        "in_sample": in_sample,
        "pairs": pairs,
        "points": len(value),
        "unanswered": columns.shape[1] - len(value),
        "aad_percent": _mean(abs(deviation)),
        "bias_percent": _mean(deviation),
        "inside_interval_percent": _mean(100.0 * ((low <= value) & (value <= high))),
    }


def scores(snapshot: Snapshot, parameters: Parameters) -> list[Score]:
    return snapshot.remember(("accuracy", parameters), lambda: score(snapshot, parameters))


def summaries(snapshot: Snapshot, parameters: Parameters) -> list[dict[str, Any]]:
    def gather() -> list[dict[str, Any]]:
        return [
            *(entry.summary() for entry in scores(snapshot, parameters)),
            *_ternaries(snapshot, parameters),
            _isotherm(),
        ]

    return snapshot.remember(("summaries", parameters), gather)


def _ternaries(snapshot: Snapshot, parameters: Parameters) -> Iterator[dict[str, Any]]:
    systems = ternaries.systems(snapshot, parameters)
    for rule in RULES if systems else ():
        tables = []
        for system in systems:
            predicted, margin, _ = system.predicted(rule)
            tables.append(np.array([system.value, predicted, predicted - margin, predicted + margin]))
        columns, extreme = np.hstack(tables), np.concatenate([system.extreme for system in systems])
        for label, chosen in (
            ("ternaries, densest and least dense", extreme),
            ("ternaries, middle component", ~extreme),
        ):
            yield summarise(
                "D_T_prime", label, rule, rule == BLANCO.key, False, len(systems), columns[:, chosen]
            )
    yield summarise(
        "D_matrix", "no matrix has been measured", MAXWELL_STEFAN.key, True, False, 0, np.empty((4, 0))
    )


def _isotherm() -> dict[str, Any]:
    """Against the activities that the paper gives at the glass transition."""
    temperatures = np.array(polymer.GLASS_TABLE[0])
    glass = polymer.glass_transition(temperatures)
    activity = polymer.water_activity(glass.volume_fraction, temperatures, glass)
    columns = np.array(
        [polymer.GLASS_ACTIVITIES, activity, *isotherm.interval(glass.volume_fraction, temperatures)]
    )
    return summarise(
        "water_activity",
        "polyacrylamide + water, glass transition",
        isotherm.ISOTHERM.key,
        True,
        True,
        1,
        columns,
    )


def score(snapshot: Snapshot, parameters: Parameters, **filters: Any) -> list[Score]:
    found: dict[tuple[str, str, str, bool], Score] = {}
    for points in measurements.of_all_pairs(snapshot, COEFFICIENTS, **filters):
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
        name, raised = f"{points.first.name} + {points.second.name}", points.pressure > pressure.AMBIENT
        return [
            (label, points[mask])
            for label, mask in ((name, ~raised), (f"{name}, {UNDER_PRESSURE}", raised))
            if mask.any()
        ]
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
    if measured_fit.MODEL in registry.behind(estimate.model):
        return not (points.bundled & (points.pressure > pressure.AMBIENT)).all()
    return any(
        pair_constants.record(model.key, mixture) or (points.bundled.any() and model.in_sample(mixture))
        for model in registry.behind(estimate.model)
    )


def _predicted(estimate: Estimate, count: int) -> Array:
    """In single precision, since this is kept for every model and every measurement."""
    return np.array([np.broadcast_to(row, count) for row in (estimate.value, *estimate.interval())], np.float32)


def _mean(values: Array) -> float | None:
    return round(float(values.mean()), 2) if len(values) else None


def _order(entry: Score) -> tuple[Any, ...]:
    return (
        COEFFICIENTS.index(entry.quantity),
        not entry.mixtures.startswith("n-alk"),
        entry.mixtures.replace(",", "~"),
        not entry.default,
    )
