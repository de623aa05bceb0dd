"""Every score, for the accuracy page and its route."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from mixtures.catalogue.liquid import name_of
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import polymer
from mixtures.quantities import CORRECTED

from ..answers import isotherm
from ..entries.multicomponent import BLANCO, MAXWELL_STEFAN, RULES
from ..entries.polymer import ISOTHERM
from ..parameters import Parameters
from . import pairs, ternaries
from .scores import FROM_BINARIES, FROM_NAMES, Heading, Score, Trial, scored

_MATRIX = Score(Heading("D_matrix", "no matrix has been measured", MAXWELL_STEFAN.key, True, FROM_BINARIES))


def scores(snapshot: Snapshot, parameters: Parameters) -> list[Score]:
    def gather() -> list[Score]:
        found = scored(pairs.of_all_pairs(parameters, snapshot))
        predicted = {score.heading[:2] for score in found if score.heading.default}
        for score in found:
            # Where no model answers from names, the measurements' own answer is the default.
            if score.heading.test != FROM_NAMES and score.heading[:2] not in predicted:
                score.heading = score.heading._replace(default=True)
        return sorted(found, key=_order)

    return snapshot.remember(("accuracy", parameters), gather)


def summaries(snapshot: Snapshot, parameters: Parameters) -> list[dict[str, Any]]:
    def gather() -> list[dict[str, Any]]:
        found = [*scores(snapshot, parameters), *scored(_ternaries(snapshot, parameters)), _MATRIX]
        return [score.summary() for score in (*found, *scored([_isotherm()]))]

    return snapshot.remember(("summaries", parameters), gather)


def _ternaries(snapshot: Snapshot, parameters: Parameters) -> Iterator[Trial]:
    systems = ternaries.systems(snapshot, parameters)
    for rule, system in product(RULES, systems):
        predicted, margin, _ = system.predicted(rule)
        columns = np.array([system.value, predicted, predicted - margin, predicted + margin])
        for label, chosen in (
            ("densest and least dense", system.extreme),
            ("middle component", ~system.extreme),
        ):
            heading = Heading("D_T_prime", f"ternaries, {label}", rule, rule == BLANCO.key, FROM_BINARIES)
            yield Trial(heading, name_of(*system.blend.liquids), columns[:, chosen])


def _isotherm() -> Trial:
    """Against the activities that the paper gives at the glass transition."""
    temperatures = np.array(polymer.GLASS_TABLE[0])
    glass = polymer.glass_transition(temperatures)
    activity = polymer.water_activity(glass.volume_fraction, temperatures, glass)
    interval = isotherm.interval(glass.volume_fraction, temperatures)
    name = "polyacrylamide + water"
    heading = Heading("water_activity", f"{name}, glass transition", ISOTHERM.key, True)
    return Trial(heading, name, np.array([polymer.GLASS_ACTIVITIES, activity, *interval]), in_sample=True)


def _order(score: Score) -> tuple[Any, ...]:
    quantity, mixtures, _, default, test = score.heading
    return (
        CORRECTED.index(quantity),
        not mixtures.startswith("n-alk"),
        mixtures.replace(",", "~"),
        not default,
        test != FROM_NAMES,
    )
