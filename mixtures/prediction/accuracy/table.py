"""Every score, for the accuracy page and its route."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import polymer
from mixtures.quantities import CORRECTED

from .. import measurements
from ..answers import isotherm
from ..entries.multicomponent import BLANCO, MAXWELL_STEFAN, RULES
from ..entries.polymer import ISOTHERM
from ..parameters import Parameters
from . import pairs, ternaries
from .scores import FROM_BINARIES, FROM_NAMES, Score


def scores(snapshot: Snapshot, parameters: Parameters) -> list[Score]:
    def gather() -> list[Score]:
        everything = list(measurements.of_all_pairs(snapshot, CORRECTED))
        found = [
            score
            for test in (pairs.from_names, pairs.left_out)
            for score in test(everything, parameters, snapshot)
        ]
        predicted = {(score.quantity, score.mixtures) for score in found if score.default}
        for score in found:
            # Where no model answers from names, the measurements' own answer is the default.
            score.default |= score.test != FROM_NAMES and (score.quantity, score.mixtures) not in predicted
        return sorted(found, key=_order)

    return snapshot.remember(("accuracy", parameters), gather)


def summaries(snapshot: Snapshot, parameters: Parameters) -> list[dict[str, Any]]:
    def gather() -> list[dict[str, Any]]:
        of_pairs = (entry.summary() for entry in scores(snapshot, parameters))
        return [*of_pairs, *_ternaries(snapshot, parameters), _isotherm()]

    return snapshot.remember(("summaries", parameters), gather)


def _ternaries(snapshot: Snapshot, parameters: Parameters) -> Iterator[dict[str, Any]]:
    systems = ternaries.systems(snapshot, parameters)
    for rule in RULES if systems else ():
        tables = []
        for system in systems:
            predicted, margin, _ = system.predicted(rule)
            tables.append(np.array([system.value, predicted, predicted - margin, predicted + margin]))
        columns, extreme = np.hstack(tables), np.concatenate([system.extreme for system in systems])
        for label, chosen in (("densest and least dense", extreme), ("middle component", ~extreme)):
            score = Score("D_T_prime", f"ternaries, {label}", rule, rule == BLANCO.key, FROM_BINARIES)
            yield score.summary_of(len(systems), columns[:, chosen])
    score = Score("D_matrix", "no matrix has been measured", MAXWELL_STEFAN.key, True, FROM_BINARIES)
    yield score.summary_of(0, np.empty((4, 0)))


def _isotherm() -> dict[str, Any]:
    """Against the activities that the paper gives at the glass transition."""
    temperatures = np.array(polymer.GLASS_TABLE[0])
    glass = polymer.glass_transition(temperatures)
    activity = polymer.water_activity(glass.volume_fraction, temperatures, glass)
    interval = isotherm.interval(glass.volume_fraction, temperatures)
    score = Score(
        "water_activity", "polyacrylamide + water, glass transition", ISOTHERM.key, True, in_sample=True
    )
    return score.summary_of(1, np.array([polymer.GLASS_ACTIVITIES, activity, *interval]))


def _order(entry: Score) -> tuple[Any, ...]:
    return (
        CORRECTED.index(entry.quantity),
        not entry.mixtures.startswith("n-alk"),
        entry.mixtures.replace(",", "~"),
        not entry.default,
    )
