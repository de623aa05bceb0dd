"""The answers of `answers.each` as JSON, made faster: like states share one text, with holes for numbers."""

from collections.abc import Callable, Iterator
from itertools import repeat
from operator import itemgetter
from typing import Any

import numpy as np
import orjson

from mixtures.physics.common import Values

from .. import answers
from ..answers import Prediction

_OPTIONS = orjson.OPT_SERIALIZE_NUMPY
_FEWEST = 20  # states, for a template to pay


class _Hole(float):
    """Passes for a finite number, which orjson does not know how to write."""


def dumps(answer: Any) -> bytes:
    return orjson.dumps(answer, option=_OPTIONS)


def each(prediction: Prediction, count: int) -> Iterator[bytes]:
    arrays = _first(prediction, 0)[1] if count >= _FEWEST else []
    if all(one.dtype == bool for one in arrays):
        return map(dumps, answers.each(prediction, count))
    # States are alike if the same warnings hold there, and the same numbers are missing.
    marks = np.packbits([one if one.dtype == bool else np.isfinite(one) for one in arrays], axis=0)
    _, firsts, kinds = np.unique(np.ascontiguousarray(marks.T).view(f"V{len(marks)}").ravel(), True, True)
    templates = [_template(_first(prediction, state)[0]) for state in firsts]
    table = np.column_stack([one for one in arrays if one.dtype != bool])

    def fill(kind: int, row: np.ndarray) -> bytes:
        text, numbers = templates[kind]
        return text % numbers(orjson.dumps(row, option=_OPTIONS)[1:-1].split(b","))

    return map(fill, kinds.tolist(), table)


def _first(prediction: Prediction, state: int) -> tuple[answers.Answer, list[np.ndarray]]:
    """One state's answer with numbered holes, and all that differs between the states."""
    arrays: list[np.ndarray] = []

    def column(values: Values) -> Iterator[Any]:
        if not isinstance(values, np.ndarray) or not values.ndim:
            return repeat(float(values))
        hole = _Hole(sum(one.dtype != bool for one in arrays))
        arrays.append(values)
        return repeat(hole if values.dtype != bool and np.isfinite(values[state]) else float(values[state]))

    return next(answers.each(prediction, 1, column)), arrays


def _template(answer: answers.Answer) -> tuple[bytes, Callable[[list[bytes]], Any]]:
    # JSON never holds a raw zero byte, whatever a user's text was.
    text = orjson.dumps(answer, lambda hole: orjson.Fragment(b"\0%d\0" % int(hole)), _OPTIONS)
    parts = text.replace(b"%", b"%%").split(b"\0")
    return b"%s".join(parts[::2]), itemgetter(*map(int, parts[1::2])) if parts[1:] else lambda numbers: ()
