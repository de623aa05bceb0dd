"""Many states at once: those that share a pair and a model are evaluated as one array."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics.common import Values

from . import answers, engine
from .fields import Fields
from .fitted import INTERACTIONS
from .query import Query, parse_state

MOST_STATES = 100_000
# Each group costs about as much as a single request, and so does each new misspelt name.
MOST_GROUPS = 5_000
MOST_NAMES = 2_000


def answer(data: object, snapshot: Snapshot) -> list[answers.Answer]:
    states = _states(data)
    results: list[answers.Answer] = [{}] * len(states)
    groups: dict[Hashable, dict[int, Query]] = defaultdict(dict)
    for index, state in enumerate(states):
        try:
            q = parse_state(state, snapshot)
        except InputError as error:
            results[index] = {"error": error.errors}
        else:
            # The interaction energies go into a matrix, so they cannot vary within a group.
            given = [(name, name in INTERACTIONS and value) for name, value in q.supplied.items()]
            groups[q.first, q.second, q.basis, q.model, q.limit_model, q.parameters, *given][index] = q
    if len(groups) > MOST_GROUPS:
        raise InputError(
            states=f"A batch takes at most {MOST_GROUPS} combinations of pair and model. Split it."
        )
    for group in groups.values():
        query = _stacked(list(group.values()))
        prediction = engine.predict(query.mixture(), query.model)
        for index, result in zip(group, answers.each(prediction, len(group)), strict=True):
            results[index] = result
    return results


def _states(data: object) -> list[object]:
    fields = Fields(data, {"states"})
    states = fields.data.get("states")
    if not isinstance(states, list):
        fields.refuse("states", 'Give a list of queries: {"states": [{"component_1": ...}, ...]}.')
    elif len(states) > MOST_STATES:
        fields.refuse("states", f"A batch takes at most {MOST_STATES} states, not {len(states)}. Split it.")
    elif (
        len({str(s.get(k)) for s in states if isinstance(s, dict) for k in ("component_1", "component_2")})
        > MOST_NAMES
    ):
        fields.refuse("states", f"A batch takes at most {MOST_NAMES} different names. Split it.")
    fields.finish()
    return fields.data["states"]


def _stacked(queries: list[Query]) -> Query:
    def stack(values: list[float]) -> Values:
        return values[0] if values.count(values[0]) == len(values) else np.array(values)

    return replace(
        queries[0],
        fraction_1=stack([query.fraction_1 for query in queries]),
        temperature=stack([query.temperature for query in queries]),
        pressure=stack([query.pressure for query in queries]),
        supplied={name: stack([query.supplied[name] for query in queries]) for name in queries[0].supplied},
    )
