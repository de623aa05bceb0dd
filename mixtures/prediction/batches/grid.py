"""A table over composition and temperature, and formulas for what it holds."""

from dataclasses import dataclass

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.physics.surfaces import Surface, relative_error

from .. import answers, engine
from ..answers import Prediction
from ..query import Query
from ..query.fields import GRID
from ..query.pair import read_state
from ..query.reader import Fields
from . import source_code

# The formulas are fitted on the first grid, and checked on the second, which is four times as fine.
_FITTED, _CHECKED = (61, 11), (241, 41)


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
    fields = Fields(data, GRID)
    query, axes = read_state(fields, snapshot, needs_fraction=False), []
    for names in (
        ("fraction_min", "fraction_max", "points"),
        ("temperature_min_K", "temperature_max_K", "temperature_points"),
    ):
        lowest, highest, points = map(fields.read, names)
        if highest <= lowest:
            fields.refuse(names[1], f"This must be above {names[0]} ({lowest:g}).")
        axes.append(np.linspace(lowest, highest, points))
    fields.finish()
    return Grid(query, *axes)


def answer(grid: Grid) -> answers.Answer:
    """Shaped as a curve is, without the inputs."""
    found = answers.curve(grid.predict())
    del found["inputs"]
    return found | {"shape": [len(grid.temperatures), len(grid.fractions)], "fit": formulas(grid)}


def formulas(grid: Grid) -> answers.Answer:
    """Each property's under its name, and all of them as `code`. That of D is at the top too."""
    fitted, checked = (grid.resized(*size).predict() for size in (_FITTED, _CHECKED))
    surfaces = {
        key: Surface.fit(*_samples(fitted, key), is_signed=key == "S_T")
        for key in ("D", "S_T", "viscosity", "density")
        if not (fitted.estimates[key].reasons or checked.estimates[key].reasons)
    }
    w, temperature, _ = _samples(checked, "D")
    found = {
        key: _described(key, surfaces, fitted, checked) for key in ("D", "D_T", "S_T", "viscosity", "density")
    }
    ranges = {
        "mass_fraction_range": [float(w.min()), float(w.max())],
        "temperature_range_K": [float(temperature.min()), float(temperature.max())],
    }
    about = [
        f"{checked.mixture.name} at {checked.mixture.pressure:g} Pa, by Mixflux. All in SI units.",
        f"w is the mass fraction of {grid.query.first.name}, from {w.min():.4g} to {w.max():.4g}.",
        f"T is from {temperature.min():.5g} to {temperature.max():.5g} K.",
    ]
    variables = f"D in m2/s, T in K, and w the mass fraction of {grid.query.first.name}"
    code = source_code.in_each_language(surfaces, about) if surfaces else {}
    return found["D"] | {"variables": variables, **ranges, "properties": found, "code": code}


def _samples(prediction: Prediction, key: str) -> tuple[Array, Array, Array]:
    mixture = prediction.mixture
    w, temperature, value = np.broadcast_arrays(mixture.w, mixture.temperature, prediction.estimates[key].value)
    return w, temperature, value


def _described(
    key: str, surfaces: dict[str, Surface], fitted: Prediction, checked: Prediction
) -> answers.Answer:
    """D_T is the product of the formulas for S_T and D, so that the three agree."""
    factors, estimate = ("S_T", "D") if key == "D_T" else (key,), checked.estimates[key]
    if missing := [one for one in factors if one not in surfaces]:
        reason = next(iter(checked.estimates[missing[0]].reasons | fitted.estimates[missing[0]].reasons))
        return {"expression": None, "reason": f"{key} has no value in part of this range. {reason}"}
    w, temperature, value = _samples(checked, key)
    is_signed = key in {"D_T", "S_T"}
    by_formula = np.prod([surfaces[one](w, temperature) for one in factors], axis=0)
    return {
        "expression": "*".join(surfaces[one].expression() for one in factors),
        "largest_error_percent": 100 * relative_error(by_formula, value, is_signed),
        "widest_interval_percent": 100 * relative_error(estimate.interval()[1], value, is_signed),
    }
