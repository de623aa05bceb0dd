"""The keywords of one call as a flat list of states, in groups that name the same substances."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from mixtures.errors import InputError
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE
from mixtures.prediction.query.fields import Field, Table

from . import _numbers
from ._labels import check_aligned, is_series

_USUAL = {"fraction_1": 0.0, "temperature_K": ROOM_TEMPERATURE, "pressure_Pa": ATMOSPHERE}
_PLAIN = {str, float, int, bool, type(None)}
_UNKNOWN = Field("A keyword that the validation will refuse")


class Group(NamedTuple):
    rows: Any  # its places among all states
    given: dict[str, Any]  # the keywords that are the same for all of it
    arrays: dict[str, np.ndarray]
    size: int

    def ends(self) -> list[dict[str, Any]]:
        """Every check on a number is a range, so the least and the most of an array stand for all of it."""
        if not self.arrays:
            return [self.given]
        return [
            self.given | {name: float(end(one)) for name, one in self.arrays.items()}
            for end in (np.min, np.max)
        ]


class States:
    def __init__(self, given: dict[str, Any], table: Table, names: Collection[str] | None) -> None:
        """The table's numbers that vary may be arrays, and so may these `names`. With None, nothing may."""
        self.given: dict[str, Any] = {}
        self.arrays: dict[str, np.ndarray] = {}
        self.names: dict[str, np.ndarray] = {}
        for name, value in given.items():
            if type(value) in _PLAIN:
                self.given[name] = _numbers.clipped(value) if "fraction" in name else value
                continue
            field = table.get(name, _UNKNOWN)
            value = _numbers.without_unit(name, value, field.unit)
            self._take(name, value, field.varies and names is not None, name in (names or ()))
        varying = {name: value for name, value in given.items() if name not in self.given}
        check_aligned(varying)
        self.index = next((value.index for value in varying.values() if is_series(value)), None)
        self.shape = self._broadcast() if self.arrays or self.names else ()
        self.count = int(np.prod(self.shape)) if self.shape else 1

    def groups(self) -> Iterator[Group]:
        """Without the states at which something is missing."""
        is_whole = np.ones(self.count, bool)
        for one in self.arrays.values():
            is_whole &= ~np.isnan(one)
        if not self.names and is_whole.all():
            yield Group(slice(None), self.given, self.arrays, self.count)
            return
        places: dict[tuple[Any, ...], Any] = {}
        if not self.names and is_whole.any():
            places[()] = np.flatnonzero(is_whole)
        for place, texts in enumerate(zip(*self.names.values(), strict=True)):
            if is_whole[place] and None not in texts:
                places.setdefault(texts, []).append(place)
        for texts, rows in places.items():
            named = dict(zip(self.names, texts, strict=True))
            yield Group(
                rows, self.given | named, {name: one[rows] for name, one in self.arrays.items()}, len(rows)
            )

    def stand_in(self) -> Group:
        """For when no state is whole: one usual state, in no place, so that the result has its shape."""
        if unknown := [name for name in self.arrays | self.names if name not in _USUAL]:
            raise InputError({name: ["Every state has a value that is missing."] for name in unknown})
        return Group([], self.given | {name: _USUAL[name] for name in self.arrays}, {}, 1)

    def _take(self, name: str, value: Any, may_be_numbers: bool, may_be_names: bool) -> None:
        if value is np.ma.masked and (may_be_numbers or may_be_names):
            (self.arrays if may_be_numbers else self.names)[name] = np.array(np.nan if may_be_numbers else None)
        elif not np.iterable(value) or isinstance(value, str):
            self.given[name] = _numbers.clipped(value) if "fraction" in name else value
        elif may_be_numbers:
            found = _numbers.array(name, value)
            self.arrays[name] = _numbers.clipped(found) if "fraction" in name else found
        elif may_be_names:
            self.names[name] = _texts(name, value)
        else:
            self.given[name] = value

    def _broadcast(self) -> tuple[int, ...]:
        every = self.arrays | self.names
        if empty := [name for name, one in every.items() if not one.size]:
            raise InputError({name: ["The array is empty."] for name in empty})
        try:
            shape = np.broadcast_shapes(*(one.shape for one in every.values()))
        except ValueError:
            shapes = " and ".join(str(one.shape) for one in every.values())
            raise InputError({name: [f"The shapes {shapes} do not broadcast."] for name in every}) from None
        for arrays in (self.arrays, self.names):
            arrays.update({name: np.broadcast_to(one, shape).ravel() for name, one in arrays.items()})
        return shape


def _texts(name: str, value: Any) -> np.ndarray:
    """With None for whatever is missing."""
    found = np.array(value.to_numpy(dtype=object, na_value=None) if is_series(value) else value, object)
    if np.ma.is_masked(value):
        found[np.ma.getmaskarray(value)] = None
    for place, one in np.ndenumerate(found):
        if one is np.ma.masked or (isinstance(one, float) and one != one):
            found[place] = None
        elif not isinstance(one, str | None):
            raise InputError({name: ["Give a name as text, or an array of names."]})
    return found
