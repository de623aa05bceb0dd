"""Many states at once: those that share a pair and a model are evaluated as one array."""

import pickle
from array import array
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import chain, islice, repeat, starmap
from typing import Any

import numpy as np
import orjson

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics.common import Array

from .. import answers, engine
from ..mixture import Mixture
from ..query import Query, parse_state
from ..query.fields import PAIR
from ..query.reader import Fields, as_number
from . import encoded, work

_NUMBERS = {name: field.problem for name, field in PAIR.items() if field.varies}
MOST_STATES = 100_000
MOST_GROUPS = 5_000
_READ_AT_A_TIME = 1000  # states
_HOW_TO_SPLIT = "with the states of each pair together"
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

    def seconds(self, parts: int) -> float:
        """Gives the work of its predictions."""
        return work.of_pair(self._mixture(self._table()), self._calls(parts))

    def predictions(self, parts: int) -> Iterator[tuple[engine.Prediction, int]]:
        for part in np.array_split(self._table(), self._calls(parts)):
            yield engine.predict(self._mixture(part), self.query.model), len(part)

    def _table(self) -> Array:
        return np.frombuffer(self.numbers).reshape(-1, len(self.columns))

    def _calls(self, parts: int) -> int:
        return min(parts, 1 + len(self._table()) // _SMALLEST_PART)

    def _mixture(self, rows: Array) -> Mixture:
        numbers = [column.copy() if np.ptp(column) else column.item(0) for column in rows.T]
        return self.query.at(dict(zip(self.columns, numbers, strict=True))).mixture()


class _Batch:
    """Sorts states into groups. A bad state stands as its answer, which like ones share."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.groups: dict[Hashable, _Group] = {}
        self.refusals: dict[bytes, bytes] = {}
        self.seconds = 0.0
        # For each pair of names, how many of its states give a concentration.
        self.concentrations = Counter[tuple[str, str]]()

    def spend(self, seconds: float) -> None:
        """Counts work before it is done. Raises InputError once that is too much."""
        self.seconds += seconds
        work.check(self.seconds, "states", _HOW_TO_SPLIT)

    def counted(self, states: Iterator[Any]) -> Iterator[Any]:
        """Gives the states back, after counting the work that shows without looking a name up."""
        blocks: list[bytes] = []  # pickled, since as objects the states would take ten times the memory
        pairs: set[tuple[str, str]] = set()
        count = 0
        # It reads to the end, since a client that is still sending would miss a refusal.
        while block := list(islice(states, _READ_AT_A_TIME)):
            if (count := count + len(block)) <= MOST_STATES:
                blocks.append(pickle.dumps(block))
                queries = [state for state in block if isinstance(state, dict)]
                pairs.update(map(_names, queries))
                self.concentrations.update(_names(state) for state in queries if state.get("concentration_1"))
        _check(count, MOST_STATES, "states")
        self.spend(
            count * work.OF_AN_ANSWER
            + len(set(chain(*pairs))) * work.OF_A_NAME
            + len(pairs) * work.OF_A_PAIR
            + self.concentrations.total() * work.OF_A_CONCENTRATION
        )
        return chain.from_iterable(map(pickle.loads, blocks))

    def place(self, state: Any) -> _Group | bytes:
        try:
            key = frozenset(
                [(item[0], item[1] in (None, "")) if item[0] in _NUMBERS else item for item in state.items()]
            )
            if (group := self.groups.get(key)) and group.add(state):
                return group
        except (AttributeError, TypeError):
            pass  # not an object of plain values, as the validation will say
        try:
            query = parse_state(state, self.snapshot)
        except InputError as error:
            refusal = b"%s" % encoded.dumps({"error": error.errors})  # a copy, without orjson's spare room
            return self.refusals.setdefault(refusal, refusal)
        if query.amount:  # each is converted by itself, since it may be too much for the mixture
            if count := self.concentrations.pop(_names(state), 0):
                self.spend(2 * count * work.of_one_state(query.mixture()))
            rest = {name: value for name, value in state.items() if name not in query.amount}
            return self.place(rest | {"fraction_1": float(query.fraction_1), "basis": query.basis})
        group = self.groups[key] = _Group(query, state)
        _check(len(self.groups), MOST_GROUPS, "combinations of pair and model")
        group.add(state)
        return group


def answer(data: object, snapshot: Snapshot, as_json: bool = False) -> Iterator[Any]:
    """Validates now. The answers would take most of the memory, so they are made as they are asked for."""
    batch = _Batch(snapshot)
    order = list(map(batch.place, batch.counted(_states(data))))
    parts = 1 + (len(order) - 1) // _AT_A_TIME
    batch.spend(sum(group.seconds(parts) for group in batch.groups.values()))

    def of_item(item: _Group | bytes) -> Iterator[Any]:
        if isinstance(item, bytes):
            return repeat(item) if as_json else map(orjson.loads, repeat(item))
        predictions = item.predictions(parts)
        return chain.from_iterable(starmap(encoded.each if as_json else answers.each, predictions))

    sources = {item: of_item(item) for item in dict.fromkeys(order)}
    return map(next, map(sources.__getitem__, order))


def _names(state: dict[str, Any]) -> tuple[str, str]:
    return str(state.get("component_1")), str(state.get("component_2"))


def _states(data: object) -> Iterator[object]:
    fields = Fields(data, {"states"})
    if not isinstance(fields.data.get("states"), list | Iterator):
        fields.refuse("states", 'Give a list of queries: {"states": [{"component_1": ...}, ...]}.')
    fields.finish()
    return iter(fields.data["states"])


def _check(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(states=f"A batch takes at most {most} {what}. Split it.")
