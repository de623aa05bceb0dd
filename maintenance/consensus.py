"""One curve through several papers' values of a pure liquid's viscosity or density, each paper counted once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mixtures.catalogue import estimates
from mixtures.physics.common import Array
from mixtures.physics.curves import TemperatureCurve, reduced_temperature

from . import ridge

MARGIN = 10.0  # K; a curve counts as valid this far past its values
_PASSES = 8  # of reweighting
# The prior's standard deviations of the cubic's three coefficients, over the usual slope.
_SHAPE_DEVIATIONS = {"viscosity": (0.2, 0.4, 1.5), "density": (0.15, 0.12, 0.3)}


class Errors(NamedTuple):
    """The usual errors of a property, in ln. They are judgement, not a fit."""

    paper: float  # the error that all values of a good paper share
    point: float  # the scatter of its values about that level
    outlier: float  # a paper or a value further than this from the curve is dropped


ERRORS = {"viscosity": Errors(0.015, 0.003, 0.08), "density": Errors(0.0004, 0.00006, 0.004)}


@dataclass(frozen=True)
class Points:
    """Measured values of one property of one liquid."""

    temperatures: Array  # K
    logs: Array  # ln of each value in SI units
    dois: np.ndarray  # the paper of each value

    def where(self, mask: np.ndarray) -> "Points":
        return Points(self.temperatures[mask], self.logs[mask], self.dois[mask])

    @property
    def papers(self) -> list[str]:
        return sorted(set(self.dois))

    def residuals(self, curve: TemperatureCurve) -> Array:
        return np.log(curve(self.temperatures)) - self.logs

    def misses(self, curve: TemperatureCurve) -> dict[str, float]:
        """Returns the median size of each paper's residuals, by DOI."""
        sizes = abs(self.residuals(curve))
        return {doi: float(np.median(sizes[self.dois == doi])) for doi in self.papers}


class Consensus(NamedTuple):
    curve: TemperatureCurve
    # The values that it rests on.
    points: Points


def find(name: str, points: Points, fallback: TemperatureCurve) -> Consensus | None:
    """Returns the curve that the papers agree on, dropping outliers one by one, or None if there is none.

    `fallback` is the table or estimate that Mixflux has without them. It decides between two that disagree.
    """
    limit = ERRORS[name].outlier
    while len(points.logs):
        curve = _fit(name, points, fallback)
        sizes = abs(points.residuals(curve))
        if sizes.max() <= limit:
            return Consensus(curve, points) if estimates.falls(curve) else None
        misses = points.misses(curve)
        if max(misses.values()) <= limit or len(misses) == 1:
            points = points.where(sizes <= max(limit, sizes.max() / 2))
            continue
        if len(misses) == 2:
            misses = points.misses(fallback)
        points = points.where(points.dois != max(misses, key=misses.__getitem__))
    return None


def _fit(name: str, points: Points, fallback: TemperatureCurve) -> TemperatureCurve:
    """Returns a cubic by Huber's regression, in which each paper has an error of level beside its scatter.

    A prior holds the shape to the usual one, so that a short range of values still gives a sound curve.
    """
    errors = ERRORS[name]
    paper = np.unique(points.dois, return_inverse=True)[1]
    is_in_paper = np.arange(paper.max() + 1)[:, None] == paper
    centre = float(np.median(points.temperatures))

    def terms(temperatures: Array) -> Array:
        offsets = reduced_temperature(fallback.form, temperatures) - reduced_temperature(fallback.form, centre)
        return np.vander(offsets, 4, increasing=True)

    warmer = centre + np.linspace(-5, 40, 6)
    usual = _usual_values(name, points, fallback, centre, warmer)
    prior = np.r_[np.linalg.lstsq(terms(warmer)[:, :3], np.log(usual))[0], 0.0]
    penalty = np.r_[0.0, (prior[1] * np.array(_SHAPE_DEVIATIONS[name])) ** -2]
    table = np.c_[terms(points.temperatures), points.logs]
    point_weights = np.ones(len(paper))
    paper_weights = np.ones(len(is_in_paper))
    for _ in range(_PASSES):
        levels = (is_in_paper * point_weights) @ table / (is_in_paper @ point_weights)[:, None]
        scatter = table - levels[paper]
        rows = np.vstack([levels / errors.paper, scatter / errors.point])
        weights = np.r_[paper_weights, point_weights * paper_weights[paper] / is_in_paper.sum(1)[paper]]
        coefficients = prior + ridge.linear(rows[:, :4], rows[:, 4] - rows[:, :4] @ prior, weights, penalty)
        huber = ridge.huber_weights(rows[:, :4] @ coefficients - rows[:, 4], robust_from=1)
        paper_weights = huber[: len(is_in_paper)]
        point_weights = huber[len(is_in_paper) :]
    valid = np.linspace(points.temperatures.min() - MARGIN, points.temperatures.max() + MARGIN, 8)
    return TemperatureCurve.fit(fallback.form, valid, np.exp(terms(valid) @ coefficients), 3)


def _usual_values(
    name: str, points: Points, fallback: TemperatureCurve, centre: float, temperatures: Array
) -> Array:
    """Returns the values at these temperatures of a curve of the usual shape, for the prior."""
    if name == "density":
        return np.asarray(fallback(temperatures))
    distances = abs(points.temperatures - centre)
    value = np.exp(np.median(points.logs[distances <= distances.min() + 3]))
    return np.asarray(estimates.usual_viscosity(value, temperatures - centre))


def continued(curve: TemperatureCurve, table: TemperatureCurve) -> TemperatureCurve:
    """Returns the curve continued over the table's range in the table's shape, if it then still falls."""
    lowest = curve.lowest_temperature
    highest = curve.highest_temperature
    measured_range = np.linspace(lowest, highest, 200)
    whole_range = np.linspace(
        min(lowest, table.lowest_temperature), max(highest, table.highest_temperature), 30
    )
    ends = whole_range.clip(lowest, highest)
    values = np.r_[curve(measured_range), curve(ends) * table(whole_range) / table(ends)]
    longer = TemperatureCurve.fit(curve.form, np.r_[measured_range, whole_range], values, 5)
    return longer if estimates.falls(longer) else curve
