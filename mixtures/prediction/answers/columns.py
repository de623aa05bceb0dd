"""Any number of states as arrays. They are worked out in blocks that fit the processor's cache."""

from dataclasses import dataclass, field

import numpy as np

from mixtures.physics.common import Array, Values

from .. import engine
from ..query import Query
from . import pair

_BLOCK = 20_000


@dataclass
class Columns:
    state: dict[str, Values] = field(default_factory=dict)
    # For each coefficient, three rows: the value and the ends of its interval.
    numbers: dict[str, Array] = field(default_factory=dict)
    # The rest of what the API says of it.
    described: dict[str, pair.Answer] = field(default_factory=dict)
    warnings: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)


def of(query: Query, count: int) -> Columns:
    arrays = {name: value for name, value in query.numbers().items() if np.ndim(value)}
    found = Columns()
    for start in range(0, count, _BLOCK):
        rows = slice(start, start + _BLOCK)
        prediction = engine.predict(
            query.at({name: value[rows] for name, value in arrays.items()}).mixture(), query.model
        )
        for name, value in pair.state(prediction).items():
            found.state.setdefault(name, np.empty(count))[rows] = value
        for key, estimate in prediction.estimates.items():
            table = found.numbers.setdefault(key, np.empty((3, count)))
            table[0, rows], (table[1, rows], table[2, rows]) = estimate.value, estimate.interval()
            earlier, now = found.described.get(key, {}), pair.described(estimate)
            found.described[key] = earlier | now if estimate.answered else now | earlier
        for warning, where in prediction.report.warnings.items():
            found.warnings.setdefault(warning, np.zeros(count, bool))[rows] = where
    return found
