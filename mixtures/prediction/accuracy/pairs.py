"""The two tests of D, D_T and S_T. In neither does a value enter the answer that it is held against."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.quantities import CORRECTED

from .. import engine, measurements, registry
from ..measurements import Points
from ..mixture import NOTHING, Mixture, Selection
from ..parameters import Parameters
from ..report import Estimate
from .scores import LEFT_OUT, Heading, Trial, scored, sets_of

# Each fold is a fit. A large database shares this many among its pairs, in steps of 20 rows.
MOST_FOLDS, _FOLDS_IN_ALL = 12, 1500
Folds = Iterator[tuple[np.ndarray, Selection]]
Summaries = dict[tuple[str, str], dict[str, Any]]


def of_all_pairs(
    parameters: Parameters, snapshot: Snapshot, sizes: list[int]
) -> Iterator[tuple[Points, list[Trial]]]:
    """Each property of each pair, with its trials. `sizes` says how many rows each of them has."""
    work = sum(min(1 + size // 20, 10) for size in sizes)
    count = int(np.clip(_FOLDS_IN_ALL // max(work, 1), 2, MOST_FOLDS))
    for _, own in groupby(measurements.of_all_pairs(snapshot, CORRECTED), attrgetter("first", "second")):
        # The coefficients of a pair often leave out the same rows, and then share what is learnt.
        selections: dict[Selection, Selection] = {}
        for points in own:
            yield points, _both_tests(points, parameters, snapshot, count, selections)


def of_pair(points: Points, parameters: Parameters, snapshot: Snapshot) -> Summaries:
    def compute() -> Summaries:
        return together(_both_tests(points, parameters, snapshot, MOST_FOLDS, {}) if len(points) else [])

    return parameters.remember(("pair accuracy", points.first, points.second, points.quantity), compute)


def together(trials: Iterable[Trial]) -> Summaries:
    """By test and model, the summary on all the measurements of one pair."""
    merged = (trial._replace(heading=trial.heading._replace(mixtures="", default=False)) for trial in trials)
    return {(score.heading.test, score.heading.model): score.summary() for score in scored(merged)}


def from_names(points: Points, parameters: Parameters, snapshot: Snapshot) -> Iterator[Trial]:
    """Every model alone, the default first."""
    for label, part in sets_of(points):
        mixture = part.mixture(parameters, snapshot, selection=NOTHING)
        for place, estimate in enumerate(engine.alternatives(part.quantity, mixture)):
            if estimate.model:
                heading = Heading(part.quantity, label, estimate.model, place == 0)
                yield Trial(heading, points.name, _columns(part, estimate), _in_sample(estimate, mixture, part))


def _both_tests(
    points: Points,
    parameters: Parameters,
    snapshot: Snapshot,
    count: int,
    selections: dict[Selection, Selection],
) -> list[Trial]:
    folds = ((fold, selections.setdefault(one, one)) for fold, one in _folds(points, snapshot, count))
    return [*from_names(points, parameters, snapshot), *_left_out(points, folds, parameters, snapshot)]


def _left_out(points: Points, folds: Folds, parameters: Parameters, snapshot: Snapshot) -> Iterator[Trial]:
    """The default answer, corrected by the pair's other sources or, if it has one, its other compositions."""
    table, model, in_sample = np.full((4, len(points)), np.nan), None, False
    for fold, selection in folds:
        mixture = points[fold].mixture(parameters, snapshot, selection=selection)
        estimate = engine.default_estimate(points.quantity, mixture)
        table[:, fold] = _columns(points[fold], estimate)
        model, in_sample = estimate.model or model, in_sample or _in_sample(estimate, mixture, points)
    for label, part in sets_of(points) if model else ():
        heading = Heading(points.quantity, label, str(model), False, LEFT_OUT)
        yield Trial(heading, points.name, table[:, np.isin(points.id, part.id)], in_sample)


def _folds(points: Points, snapshot: Snapshot, count: int) -> Folds:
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
        mixture.fit_of(model.key) or (points.bundled.any() and model.in_sample(mixture))
        for model in registry.behind(estimate.model)
    )


def _columns(points: Points, estimate: Estimate) -> Array:
    return np.array(np.broadcast_arrays(points.value, estimate.value, *estimate.interval()))
