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
_FEWEST_STATES = 20  # with fewer, a template costs more than it saves


class _Hole(float):
    """The place of a number in a template. It passes for a finite float, which orjson cannot write."""


def dumps(answer: Any) -> bytes:
    return orjson.dumps(answer, option=_OPTIONS)


def each(prediction: Prediction, count: int) -> Iterator[bytes]:
    """Returns the JSON answer for each of the prediction's `count` states."""
    arrays = _answer_with_holes(prediction, 0)[1] if count >= _FEWEST_STATES else []
    numbers = [array for array in arrays if array.dtype != bool]
    if not numbers:
        return map(dumps, answers.each(prediction, count))
    # States share a template if the same warnings hold there, and the same numbers are missing.
    marks = np.packbits([array if array.dtype == bool else np.isfinite(array) for array in arrays], axis=0)
    patterns = np.ascontiguousarray(marks.T).view(f"V{len(marks)}").ravel()
    _, first_states, template_of_state = np.unique(patterns, return_index=True, return_inverse=True)
    templates = [_template(_answer_with_holes(prediction, state)[0]) for state in first_states]

    def fill(template: int, row: np.ndarray) -> bytes:
        text, pick_numbers = templates[template]
        return text % pick_numbers(orjson.dumps(row, option=_OPTIONS)[1:-1].split(b","))

    return map(fill, template_of_state.tolist(), np.column_stack(numbers))


def _answer_with_holes(prediction: Prediction, state: int) -> tuple[answers.Answer, list[np.ndarray]]:
    """Returns one state's answer with numbered holes, and the arrays that differ between the states."""
    arrays: list[np.ndarray] = []

    def column(values: Values) -> Iterator[Any]:
        if not isinstance(values, np.ndarray) or not values.ndim:
            return repeat(float(values))
        hole = _Hole(sum(array.dtype != bool for array in arrays))
        arrays.append(values)
        return repeat(hole if values.dtype != bool and np.isfinite(values[state]) else float(values[state]))

    return next(answers.each(prediction, 1, column)), arrays


def _template(answer: answers.Answer) -> tuple[bytes, Callable[[list[bytes]], Any]]:
    """Returns the answer's JSON with %s in its holes, and a function that picks their numbers from a row."""
    # JSON never holds a raw zero byte, whatever a user's text was.
    text = orjson.dumps(answer, lambda hole: orjson.Fragment(b"\0%d\0" % int(hole)), _OPTIONS)
    parts = text.replace(b"%", b"%%").split(b"\0")
    return b"%s".join(parts[::2]), itemgetter(*map(int, parts[1::2])) if parts[1:] else lambda numbers: ()
