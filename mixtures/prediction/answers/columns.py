"""Any number of states as arrays. They are worked out in blocks that fit the processor's cache."""

from dataclasses import dataclass, field

import numpy as np

from mixtures.physics.common import Array, Values

from .. import engine
from ..query import Query
from ..report import Estimate, Report
from . import pair

_BLOCK = 20_000


@dataclass
class Columns:
    count: int
    state: dict[str, Values] = field(default_factory=dict)
    # For each coefficient, three rows: the value and the ends of its interval.
    numbers: dict[str, Array] = field(default_factory=dict)
    # The rest of what the API says of it.
    described: dict[str, pair.Answer] = field(default_factory=dict)
    warnings: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)

    def fill(
        self, rows: Values, state: dict[str, Values], estimates: dict[str, Estimate], report: Report
    ) -> None:
        for name, value in state.items():
            self.state.setdefault(name, np.empty(self.count))[rows] = value
        for key, estimate in estimates.items():
            table = self.numbers.setdefault(key, np.empty((3, self.count)))
            table[0, rows], (table[1, rows], table[2, rows]) = estimate.value, estimate.interval()
            earlier, now = self.described.get(key, {}), pair.described(estimate)
            self.described[key] = earlier | now if estimate.answered else now | earlier
        for warning, where in report.warnings.items():
            self.warnings.setdefault(warning, np.zeros(self.count, bool))[rows] = where


def predict(query: Query) -> engine.Prediction:
    """For the library, whose results have no list of inputs."""
    mixture = query.mixture()
    mixture.lists_inputs = False
    return engine.predict(mixture, query.model)


def of(query: Query, count: int) -> Columns:
    arrays = {name: value for name, value in query.numbers().items() if np.ndim(value)}
    found = Columns(count)
    for start in range(0, count, _BLOCK):
        rows = slice(start, start + _BLOCK)
        prediction = predict(query.at({name: value[rows] for name, value in arrays.items()}))
        found.fill(rows, pair.state(prediction), prediction.estimates, prediction.report)
    return found
