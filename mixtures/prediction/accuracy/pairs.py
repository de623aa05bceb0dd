"""The two tests of D, D_T and S_T. In neither does a value enter the answer that it is held against."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array, Values
from mixtures.quantities import CORRECTED

from .. import engine, measurements, registry
from ..estimate import Estimate
from ..inputs import pair_constants
from ..measurements import Points
from ..mixture import NOTHING, Mixture, Selection
from ..parameters import Parameters
from .scores import FROM_NAMES, LEFT_OUT, Score, sets_of

# Each fold is a fit. A large database shares this many among its pairs, in steps of 100 rows.
MOST_FOLDS, _FOLDS_IN_ALL = 12, 1500


def from_names(everything: list[Points], parameters: Parameters, snapshot: Snapshot) -> list[Score]:
    """Every model alone, the default first."""
    found: dict[tuple[str, str, str, bool], Score] = {}
    for points in everything:
        for label, part in sets_of(points):
            mixture = part.mixture(parameters, snapshot, selection=NOTHING)
            for place, estimate in enumerate(engine.rivals(part.quantity, mixture)):
                if estimate.model:
                    key = (part.quantity, label, estimate.model, place == 0)
                    entry = found.setdefault(key, Score(*key))
                    entry.in_sample |= _in_sample(estimate, mixture, part)
                    entry.parts.append((part, _predicted(estimate, len(part))))
    return list(found.values())


def left_out(everything: list[Points], parameters: Parameters, snapshot: Snapshot) -> list[Score]:
    """The default answer, corrected by the pair's other sources or, if it has one, its other compositions."""
    found: dict[tuple[str, str, str], Score] = {}
    work = sum(min(1 + len(points) // 20, 10) for points in everything)
    count = int(np.clip(_FOLDS_IN_ALL // max(work, 1), 2, MOST_FOLDS))
    for points in everything:
        table: Values = np.full((3, len(points)), np.nan, np.float32)
        model, in_sample = None, False
        for fold, selection in _folds(points, snapshot, count):
            mixture = points[fold].mixture(parameters, snapshot, selection=selection)
            estimate = engine.one(points.quantity, mixture)
            table[:, fold] = _predicted(estimate, fold.sum())
            model, in_sample = estimate.model or model, in_sample or _in_sample(estimate, mixture, points)
        for label, part in sets_of(points) if model else ():
            key = (points.quantity, label, str(model))
            entry = found.setdefault(key, Score(*key, default=False, test=LEFT_OUT))
            entry.in_sample |= in_sample
            entry.parts.append((part, table[:, np.isin(points.id, part.id)]))
    return list(found.values())


def of_pair(
    points: Points, parameters: Parameters, snapshot: Snapshot
) -> dict[tuple[str, str], dict[str, Any]]:
    """By test and model, the summary on all the measurements of one pair."""

    def compute() -> dict[tuple[str, str], dict[str, Any]]:
        found: dict[tuple[str, str], Score] = {}
        for test, run in ((FROM_NAMES, from_names), (LEFT_OUT, left_out)):
            for score in run([points], parameters, snapshot) if len(points) else ():
                if (whole := found.setdefault((test, score.model), score)) is not score:
                    whole.parts += score.parts
        return {key: score.summary() for key, score in found.items()}

    return parameters.remember(("pair accuracy", points.first, points.second, points.quantity), compute)


def _folds(points: Points, snapshot: Snapshot, count: int) -> Iterator[tuple[np.ndarray, Selection]]:
    """Some of the points, and the selection without them or any row that would give them away."""
    related = [measurements.of_pair(snapshot, points.first, points.second, one) for one in CORRECTED]
    by_source = len(np.unique(points.source_id)) > 1

    def groups(one: Points) -> np.ndarray:
        if by_source:
            return one.source_id
        return one.temperature.round() if one.first is one.second else one.w.round(2)

    labels = np.unique(groups(points))
    for start in range(min(count, len(labels))):
        fold, rows = np.isin(groups(points), labels[start::count]), set()
        for other in related:
            # A derived value and the values that it was derived from stand at one state.
            gives_away = np.isin(other.states, points.states[fold & points.derived])
            gives_away |= other.derived & np.isin(other.states, points.states[fold])
            rows.update(other.id[gives_away | np.isin(groups(other), labels[start::count])].tolist())
        yield fold, Selection(left_out=frozenset(rows))


def _in_sample(estimate: Estimate, mixture: Mixture, points: Points) -> bool:
    """Whether these points went into the model's constants."""
    return any(
        pair_constants.record(model.key, mixture) or (points.bundled.any() and model.in_sample(mixture))
        for model in registry.behind(estimate.model)
    )


def _predicted(estimate: Estimate, count: int) -> Array:
    """In single precision, since this is kept for every model and every measurement."""
    return np.array([np.broadcast_to(row, count) for row in (estimate.value, *estimate.interval())], np.float32)
