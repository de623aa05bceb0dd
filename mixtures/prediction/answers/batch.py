"""Many states at once: those that share a pair and a model are evaluated as one array."""

from array import array
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from .. import engine
from ..query import ARRAY_FIELDS, Query, parse_state
from ..query.fields import Fields, as_number
from . import pair

MOST_STATES = 100_000
# Each group costs about as much as a single request, and so does each new misspelt name.
MOST_GROUPS = 5_000
MOST_NAMES = 2_000


class _Group:
    """States that differ only in their numbers. The first is validated in full, and the others by those."""

    def __init__(self, query: Query, state: dict[str, Any]) -> None:
        self.query = query
        self.columns = {name: array("d") for name in ARRAY_FIELDS if state.get(name) not in (None, "")}

    def add(self, state: dict[str, Any]) -> bool:
        """False if a number is at fault."""
        try:
            numbers = [as_number(state[name]) for name in self.columns]
        except ValueError:
            return False
        for name, number in zip(self.columns, numbers, strict=True):
            if ARRAY_FIELDS[name](number):
                return False
        for column, number in zip(self.columns.values(), numbers, strict=True):
            column.append(number)
        return True

    @cached_property
    def answers(self) -> Iterator[pair.Answer]:
        numbers = {name: c[0] if c.count(c[0]) == len(c) else np.array(c) for name, c in self.columns.items()}
        query = self.query.at(numbers)
        return pair.each(engine.predict(query.mixture(), query.model), len(self.columns["fraction_1"]))


def answer(data: object, snapshot: Snapshot) -> Iterator[pair.Answer]:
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
    sources = [item.answers if isinstance(item, _Group) else iter([{"error": item}]) for item in order]
    return map(next, sources)


def _place(state: Any, groups: dict[Hashable, _Group], snapshot: Snapshot) -> _Group | dict[str, list[str]]:
    """The group that the state joins, or its errors."""
    try:
        key = frozenset(
            (name, value in (None, "") if name in ARRAY_FIELDS else value) for name, value in state.items()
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
