"""A table over composition and temperature, and a formula for its D."""

from dataclasses import dataclass

import numpy as np

from mixtures import quantities
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.physics.surfaces import Surface

from .. import engine
from ..engine import Prediction
from ..query import OVERRIDES, Query
from ..query.fields import Fields
from ..query.pair import STATE_FIELDS, read_state
from . import pair

MOST_POINTS = 201
DEFAULTS = {"fraction_min": 0.0, "fraction_max": 1.0, "temperature_min_K": 283.15, "temperature_max_K": 323.15}
POINTS = {"points": 21, "temperature_points": 9}
FIELDS = STATE_FIELDS - {"fraction_1", "temperature_K", *OVERRIDES} | {*DEFAULTS, *POINTS}
# The formula is fitted on the first grid, and checked on the second, which is four times as fine.
_FITTED, _CHECKED = (41, 11), (161, 41)


@dataclass
class Grid:
    query: Query
    fractions: Array
    temperatures: Array

    @property
    def count(self) -> int:
        return len(self.fractions) * len(self.temperatures)

    def states(self) -> Query:
        """All compositions at the first temperature, then at the next."""
        fraction, temperature = np.meshgrid(self.fractions, self.temperatures)
        return self.query.at({"fraction_1": fraction.ravel(), "temperature_K": temperature.ravel()})

    def predict(self) -> Prediction:
        return engine.predict(self.states().mixture(), self.query.model)

    def resized(self, fractions: int, temperatures: int) -> "Grid":
        return Grid(
            self.query,
            np.linspace(self.fractions[0], self.fractions[-1], fractions),
            np.linspace(self.temperatures[0], self.temperatures[-1], temperatures),
        )


def parse(data: object, snapshot: Snapshot) -> Grid:
    fields = Fields(data, FIELDS)
    query, axes = read_state(fields, snapshot, 0.5), []
    checks = quantities.fraction_problem, quantities.temperature_problem
    for ends, points, check in zip((list(DEFAULTS)[:2], list(DEFAULTS)[2:]), POINTS, checks, strict=True):
        lowest, highest = (fields.number(name, check, DEFAULTS[name]) for name in ends)
        if highest <= lowest:
            fields.refuse(ends[1], f"This must be above {ends[0]} ({lowest:g}).")
        axes.append(np.linspace(lowest, highest, fields.whole_number(points, 2, MOST_POINTS, POINTS[points])))
    fields.finish()
    return Grid(query, *axes)


def answer(grid: Grid) -> pair.Answer:
    """Shaped as a curve is, without the inputs."""
    found = pair.curve(grid.predict())
    del found["inputs"]
    return found | {"shape": [len(grid.temperatures), len(grid.fractions)], "fit": formula(grid)}


def formula(grid: Grid) -> pair.Answer:
    samples = []
    for size in (_FITTED, _CHECKED):
        prediction = grid.resized(*size).predict()
        if (estimate := prediction.estimates["D"]).gaps:
            return {
                "expression": None,
                "reason": f"D has no value in part of this range. {next(iter(estimate.gaps))}",
            }
        samples.append(
            np.broadcast_arrays(prediction.mixture.w, prediction.mixture.temperature, estimate.value)
        )
    surface, (w, temperature, _) = Surface.fit(*samples[0]), samples[1]
    return {
        "expression": surface.expression(),
        "variables": f"D in m2/s, T in K, and w the mass fraction of {grid.query.first.name}",
        "mass_fraction_range": [float(w.min()), float(w.max())],
        "temperature_range_K": [float(temperature.min()), float(temperature.max())],
        "largest_error_percent": 100 * surface.largest_error(*samples[1]),
        "widest_interval_percent": 100 * float(np.max(estimate.interval()[1] / estimate.value - 1)),
    }
