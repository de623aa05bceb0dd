"""Many states at once: those that share a pair and a model are evaluated as one array."""

from array import array
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from .. import engine
from ..query import ARRAY_FIELDS, Query, parse_state
from ..query.fields import Fields, as_number
from . import encoded, pair

MOST_STATES = 100_000
# Each group costs about as much as a single request, and so does each new misspelt name.
MOST_GROUPS = 5_000
MOST_NAMES = 2_000


class _Group:
    """States that differ only in their numbers. The first is validated in full, and the others by those."""

    def __init__(self, query: Query, state: dict[str, Any]) -> None:
        self.query = query
        self.columns = [name for name in ARRAY_FIELDS if state.get(name) not in (None, "")]
        self.numbers = array("d")

    def add(self, state: dict[str, Any]) -> bool:
        """False if a number is at fault."""
        numbers = []
        for name in self.columns:
            try:
                numbers.append(number := as_number(state[name]))
            except ValueError:
                return False
            if ARRAY_FIELDS[name](number):
                return False
        self.numbers.extend(numbers)
        return True

    def predict(self) -> tuple[engine.Prediction, int]:
        table = np.array(self.numbers).reshape(-1, len(self.columns))
        query = self.query.at(
            {
                name: one.copy() if np.ptp(one) else one.item(0)
                for name, one in zip(self.columns, table.T, strict=True)
            }
        )
        return engine.predict(query.mixture(), query.model), len(table)


def answer(data: object, snapshot: Snapshot, as_json: bool = False) -> Iterator[Any]:
    """Validates and computes now. The answers take most of the memory, so each is made when it is asked for."""
    groups: dict[Hashable, _Group] = {}
    states = _states(data)
    order: list[_Group | dict[str, list[str]]] = []
    states.reverse()
    while states:
        order.append(_place(states.pop(), groups, snapshot))  # popped, to free it
        if len(groups) > MOST_GROUPS:
            raise InputError(
                states=f"A batch takes at most {MOST_GROUPS} combinations of pair and model. Split it."
            )
    each = encoded.each if as_json else pair.each
    answers = {
        group: each(*group.predict())
        for group in dict.fromkeys(one for one in order if isinstance(one, _Group))
    }
    sources: list[Iterator[Any]] = [
        answers[item]
        if isinstance(item, _Group)
        else iter([encoded.dumps({"error": item}) if as_json else {"error": item}])
        for item in order
    ]
    return map(next, sources)


def _place(state: Any, groups: dict[Hashable, _Group], snapshot: Snapshot) -> _Group | dict[str, list[str]]:
    """The group that the state joins, or its errors."""
    try:
        key = frozenset(
            [(item[0], item[1] in (None, "")) if item[0] in ARRAY_FIELDS else item for item in state.items()]
        )
        if (group := groups.get(key)) and group.add(state):
            return group
    except (AttributeError, TypeError):
        pass  # not an object of plain values, as the validation will say
    try:
        group = groups[key] = _Group(parse_state(state, snapshot), state)
    except InputError as error:
        return error.errors
    group.add(state)
    return group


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
