"""Many states at once: those that share a pair and a model are evaluated as one array."""

from array import array
from collections.abc import Hashable, Iterator
from itertools import chain, islice, repeat, starmap
from typing import Any

import numpy as np
import orjson

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from .. import answers, engine
from ..query import Query, parse_state
from ..query.fields import PAIR
from ..query.reader import Fields, as_number
from . import encoded

_NUMBERS = {name: field.problem for name, field in PAIR.items() if field.varies}
MOST_STATES = 100_000
# Each group costs about as much as a single request, and so does each new misspelt name.
MOST_GROUPS = 5_000
MOST_NAMES = 2_000
# About so many states are computed at a time, shared among the groups.
_AT_A_TIME, _SMALLEST_PART = 10_000, 100


class _Group:
    """States that differ only in their numbers. The first is validated in full, and the others by those."""

    def __init__(self, query: Query, state: dict[str, Any]) -> None:
        self.query = query
        self.columns = [name for name in _NUMBERS if state.get(name) not in (None, "")]
        self.numbers = array("d")

    def add(self, state: dict[str, Any]) -> bool:
        """False if a number is at fault."""
        numbers = []
        for name in self.columns:
            try:
                numbers.append(number := as_number(state[name]))
            except ValueError:
                return False
            if _NUMBERS[name](number):
                return False
        self.numbers.extend(numbers)
        return True

    def predictions(self, parts: int) -> Iterator[tuple[engine.Prediction, int]]:
        table = np.frombuffer(self.numbers).reshape(-1, len(self.columns))
        for part in np.array_split(table, min(parts, 1 + len(table) // _SMALLEST_PART)):
            numbers = [one.copy() if np.ptp(one) else one.item(0) for one in part.T]
            query = self.query.at(dict(zip(self.columns, numbers, strict=True)))
            yield engine.predict(query.mixture(), query.model), len(part)


class _Batch:
    """Sorts states into groups. A bad state stands as its answer, which like ones share."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.groups: dict[Hashable, _Group] = {}
        self.refusals: dict[bytes, bytes] = {}
        self.names: set[str] = set()

    def place(self, state: Any) -> _Group | bytes:
        try:
            key = frozenset(
                [(item[0], item[1] in (None, "")) if item[0] in _NUMBERS else item for item in state.items()]
            )
            if (group := self.groups.get(key)) and group.add(state):
                return group
        except (AttributeError, TypeError):
            pass  # not an object of plain values, as the validation will say
        if isinstance(state, dict):
            self.names.update(str(state.get(name)) for name in ("component_1", "component_2"))
        _check(len(self.names), MOST_NAMES, "different names")
        try:
            query = parse_state(state, self.snapshot)
        except InputError as error:
            refusal = b"%s" % encoded.dumps({"error": error.errors})  # a copy, without orjson's spare room
            return self.refusals.setdefault(refusal, refusal)
        if query.amount:  # each is converted by itself, since it may be too much for the mixture
            rest = {name: value for name, value in state.items() if name not in query.amount}
            return self.place(rest | {"fraction_1": float(query.fraction_1), "basis": query.basis})
        group = self.groups[key] = _Group(query, state)
        _check(len(self.groups), MOST_GROUPS, "combinations of pair and model")
        group.add(state)
        return group


def answer(data: object, snapshot: Snapshot, as_json: bool = False) -> Iterator[Any]:
    """Validates now. The answers would take most of the memory, so they are made as they are asked for."""
    states = _states(data)
    try:
        order = list(map(_Batch(snapshot).place, islice(states, MOST_STATES)))
    finally:
        further = sum(1 for _ in states)  # a client that is still sending would miss a refusal
    _check(len(order) + further, MOST_STATES, "states")

    def of_item(item: _Group | bytes) -> Iterator[Any]:
        if isinstance(item, bytes):
            return repeat(item) if as_json else map(orjson.loads, repeat(item))
        predictions = item.predictions(1 + (len(order) - 1) // _AT_A_TIME)
        return chain.from_iterable(starmap(encoded.each if as_json else answers.each, predictions))

    sources = {item: of_item(item) for item in dict.fromkeys(order)}
    return map(next, map(sources.__getitem__, order))


def _states(data: object) -> Iterator[object]:
    fields = Fields(data, {"states"})
    if not isinstance(fields.data.get("states"), list | Iterator):
        fields.refuse("states", 'Give a list of queries: {"states": [{"component_1": ...}, ...]}.')
    fields.finish()
    return iter(fields.data["states"])


def _check(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(states=f"A batch takes at most {most} {what}. Split it.")
