"""Any number of states as arrays. They are worked out in blocks that fit the processor's cache."""

from dataclasses import dataclass, field

import numpy as np

from mixtures.physics.common import Array, Values

from .. import engine
from ..answers import Answer, Prediction, plain
from ..query import BlendQuery, Query

_BLOCK = 20_000


@dataclass
class Columns:
    count: int
    state: dict[str, Values] = field(default_factory=dict)
    # For each coefficient, three rows: the value and the ends of its interval.
    numbers: dict[str, Array] = field(default_factory=dict)
    # The rest of what the API says of it.
    described: dict[str, Answer] = field(default_factory=dict)
    warnings: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)

    def fill(self, rows: Values, prediction: Prediction) -> None:
        for name, value in _state(prediction).items():
            self.state.setdefault(name, np.empty(self.count))[rows] = value
        for key, estimate in prediction.estimates.items():
            table = self.numbers.setdefault(key, np.empty((3, self.count)))
            table[0, rows], (table[1, rows], table[2, rows]) = estimate.value, estimate.interval()
            earlier, now = self.described.get(key, {}), plain.described(estimate)
            self.described[key] = earlier | now if estimate.answered else now | earlier
        for warning, where in prediction.report.warnings.items():
            self.warnings.setdefault(warning, np.zeros(self.count, bool))[rows] = where


def predict_columns(query: Query | BlendQuery, count: int) -> Columns:
    found = Columns(count)
    if isinstance(query, BlendQuery):
        found.fill(slice(None), engine.predict(query.mixture(), query.model))
        return found
    arrays = {name: value for name, value in query.numbers().items() if np.ndim(value)}
    for start in range(0, count, _BLOCK):
        rows = slice(start, start + _BLOCK)
        block = query.at({name: value[rows] for name, value in arrays.items()})
        found.fill(rows, engine.predict(block.mixture(), block.model))
    return found


def _state(prediction: Prediction) -> dict[str, Values]:
    """With a column for each of a solute's solvents, if there are several."""
    state = prediction.state
    if "mass_fractions" not in state:
        return state
    w, x = state.pop("mass_fractions"), state.pop("mole_fractions")
    if not prediction.mixture.has_solute:
        return state | {
            f"{basis}_fraction_{number}": own
            for basis, all_ in (("mass", w), ("mole", x))
            for number, own in enumerate(all_, 1)
        }
    fractions = list(w.T[1:])
    return state | {f"mass_fraction_{number}": w for number, w in enumerate(fractions, 2) if len(fractions) > 1}
