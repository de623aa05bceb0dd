"""One property of all the binaries of a blend, as tables. States run along the last axis of each."""

import numpy as np

from mixtures.physics.common import Array, Values

from .. import engine
from ..query.blend import Blend
from ..report import Estimate, Report
from ..uncertainty import Uncertainty

TRACE = 1e-100  # so that a ratio of absent components is a number
OUT_OF_RANGE = "The state is too far outside the range of the models."


def by_component(fractions: Array, blend: Blend) -> Array:
    """A blend's fractions with a row for each component, and a column for each state."""
    return (
        np.broadcast_to(fractions, (*blend.shape, len(blend.liquids))).reshape(-1, len(blend.liquids)).T + TRACE
    )


def shares(amounts: Array) -> Array:
    return amounts / amounts.sum(axis=0)


class Binaries:
    """The logarithms of the default answers for the blend's `edges`, and their half-widths.

    `end[i, j]` is at pure i, as its binary with j has it. `middle[i, j]` is at the blend's composition.
    """

    def __init__(self, quantity: str, blend: Blend) -> None:
        count, self._states = len(blend.liquids), int(np.prod(blend.shape))
        self.end, self.middle, self.end_spread, self.middle_spread = np.zeros((4, count, count, self._states))
        self._answers = {pair: engine.unchecked(quantity, mixture) for pair, mixture in blend.edges.items()}
        for (i, j), found in self._answers.items():
            self.end[i, j], self.middle[i, j], self.end[j, i] = self.parts(np.log(found.value))
            self.end_spread[i, j], self.middle_spread[i, j], self.end_spread[j, i] = self.parts(
                found.uncertainty.relative
            )
            self.middle[j, i], self.middle_spread[j, i] = self.middle[i, j], self.middle_spread[i, j]

    def parts(self, values: Values) -> np.ndarray:
        """Values along an edge, as three rows."""
        return np.broadcast_to(values, 3 * self._states).reshape(3, -1)

    def notes_in_the_middle(self, i: int, j: int, where: Values) -> Report:
        return self._notes(self._answers[i, j], 1, where)

    def notes_at_pure(self, i: int, j: int, where: Values) -> Report:
        """Of i with a trace of j."""
        return self._notes(self._answers[min(i, j), max(i, j)], 0 if i < j else 2, where)

    def _notes(self, found: Estimate, row: int, where: Values) -> Report:
        """The inputs are left out, since their names count on there being two components."""
        notes = Report(bases=found.bases)
        for key, holds in found.warnings.items():
            notes.warn(*key, self.parts(holds)[row] & where)
        for reason, holds in found.gaps.items():
            notes.withhold(reason, self.parts(holds)[row] & where)
        return notes


def settled(estimate: Estimate, blend: Blend) -> Estimate:
    """With no value where there is a reason for that, and with plain numbers for a blend at one state."""
    unexplained = np.isnan(estimate.value) & ~np.any(
        np.broadcast_arrays(False, *estimate.gaps.values()), axis=0
    )
    estimate.withhold(OUT_OF_RANGE, unexplained)
    estimate.settle()
    if not blend.shape:
        estimate.value = np.ravel(estimate.value)[0]
        estimate.uncertainty = Uncertainty(*(np.ravel(part)[0] for part in estimate.uncertainty))
        estimate.warnings = dict.fromkeys(estimate.warnings, True)
        estimate.gaps = dict.fromkeys(estimate.gaps, True)
    return estimate
