"""One curve through several papers' values of a pure liquid's viscosity or density, each paper counted once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mixtures.catalogue import estimates
from mixtures.physics.common import Array
from mixtures.physics.curves import TemperatureCurve, reduced_temperature

from . import ridge

MARGIN = 10.0  # K; a curve counts as valid this far past its values
_PASSES = 8


class Errors(NamedTuple):
    """What is usual for a property, in ln. Judgement, not a fit."""

    # Of a good paper's level, and of its values about that level.
    paper: float
    point: float
    # A paper or a value further than this from the curve is an outlier.
    outlier: float


ERRORS = {"viscosity": Errors(0.015, 0.003, 0.08), "density": Errors(0.0004, 0.00006, 0.004)}


@dataclass(frozen=True)
class Points:
    temperatures: Array
    logs: Array
    dois: np.ndarray

    def where(self, kept: np.ndarray) -> "Points":
        return Points(self.temperatures[kept], self.logs[kept], self.dois[kept])

    @property
    def papers(self) -> list[str]:
        return sorted(set(self.dois))

    def residuals(self, curve: TemperatureCurve) -> Array:
        return np.log(curve(self.temperatures)) - self.logs

    def misses(self, curve: TemperatureCurve) -> dict[str, float]:
        """By DOI, the median size of the paper's residuals."""
        sizes = abs(self.residuals(curve))
        return {doi: float(np.median(sizes[self.dois == doi])) for doi in self.papers}


class Consensus(NamedTuple):
    curve: TemperatureCurve
    # The values that it rests on.
    points: Points


def find(name: str, points: Points, witness: TemperatureCurve) -> Consensus | None:
    """Drops outliers one by one. Between two papers that disagree, a table or an estimate is the witness."""
    limit = ERRORS[name].outlier
    while len(points.logs):
        curve = _fit(name, points, witness)
        sizes = abs(points.residuals(curve))
        if sizes.max() <= limit:
            return Consensus(curve, points) if estimates.falls(curve) else None
        misses = points.misses(curve)
        if max(misses.values()) <= limit or len(misses) == 1:
            points = points.where(sizes <= max(limit, sizes.max() / 2))
            continue
        if len(misses) == 2:
            misses = points.misses(witness)
        points = points.where(points.dois != max(misses, key=misses.__getitem__))
    return None


def _fit(name: str, points: Points, witness: TemperatureCurve) -> TemperatureCurve:
    """A cubic by Huber's regression, in which each paper has an error of level as well as its scatter.

    A prior holds the shape to the usual one, so that a short range of values still gives a sound curve.
    """
    errors = ERRORS[name]
    paper = np.unique(points.dois, return_inverse=True)[1]
    member = np.arange(paper.max() + 1)[:, None] == paper
    centre = float(np.median(points.temperatures))

    def terms(temperatures: Array) -> Array:
        offsets = reduced_temperature(witness.form, temperatures) - reduced_temperature(witness.form, centre)
        return np.vander(offsets, 4, increasing=True)

    warmer = centre + np.linspace(-5, 40, 6)
    usual = _usual_values(name, points, witness, centre, warmer)
    prior = np.r_[np.linalg.lstsq(terms(warmer)[:, :3], np.log(usual))[0], 0.0]
    penalty = np.r_[0.0, (prior[1] * np.array(_SHAPE_DEVIATIONS[name])) ** -2]
    table = np.c_[terms(points.temperatures), points.logs]
    point_weights, paper_weights = np.ones(len(paper)), np.ones(len(member))
    for _ in range(_PASSES):
        levels = (member * point_weights) @ table / (member @ point_weights)[:, None]
        scatter = table - levels[paper]
        rows = np.vstack([levels / errors.paper, scatter / errors.point])
        weights = np.r_[paper_weights, point_weights * paper_weights[paper] / member.sum(1)[paper]]
        found = prior + ridge.linear(rows[:, :4], rows[:, 4] - rows[:, :4] @ prior, weights, penalty)
        huber = ridge.huber_weights(rows[:, :4] @ found - rows[:, 4], robust_from=1)
        paper_weights, point_weights = huber[: len(member)], huber[len(member) :]
    valid = np.linspace(points.temperatures.min() - MARGIN, points.temperatures.max() + MARGIN, 8)
    return TemperatureCurve.fit(witness.form, valid, np.exp(terms(valid) @ found), 3)


# The prior's standard deviations of the cubic's three coefficients, over the usual slope.
_SHAPE_DEVIATIONS = {"viscosity": (0.2, 0.4, 1.5), "density": (0.15, 0.12, 0.3)}


def _usual_values(name: str, points: Points, witness: TemperatureCurve, centre: float, at: Array) -> Array:
    if name == "density":
        return np.asarray(witness(at))
    near = abs(points.temperatures - centre)
    value = np.exp(np.median(points.logs[near <= near.min() + 3]))
    return np.asarray(estimates.usual_viscosity(value, at - centre))


def continued(curve: TemperatureCurve, table: TemperatureCurve) -> TemperatureCurve:
    """Over the table's range too, where it takes the table's shape."""
    lowest, highest = curve.lowest_temperature, curve.highest_temperature
    own = np.linspace(lowest, highest, 200)
    whole = np.linspace(min(lowest, table.lowest_temperature), max(highest, table.highest_temperature), 30)
    ends = whole.clip(lowest, highest)
    values = np.r_[curve(own), curve(ends) * table(whole) / table(ends)]
    longer = TemperatureCurve.fit(curve.form, np.r_[own, whole], values, 5)
    return longer if estimates.falls(longer) else curve
