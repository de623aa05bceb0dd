"""What some measurements say of one model's error, and how that changes an estimate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import NORMAL_95, Array, Values
from mixtures.physics.covariance import CHECKED, NEW, VOUCHED
from mixtures.physics.residuals import MOST_POINTS, Residuals, States, Trend
from mixtures.quantities import QUANTITIES

from .. import measurements
from ..measurements import Points
from ..mixture import Mixture
from ..report import Basis, Estimate
from ..uncertainty import Uncertainty
from . import misreads

# Standard deviations, relative to the value: where none is stated, and the least that is believed.
USUAL_NOISE, LEAST_NOISE = 0.02, 0.01
# Near a change of sign a measurement is no better than at this share of the pair's typical value.
_LEAST_SIZE = 0.5
# A row whose standard deviation is this many times the model's would have less than 4 % of the weight.
_WEIGHTLESS = 5.0
_DISAGREEING = 0.1  # judgement: laboratories seldom differ by a larger standard deviation than this


@dataclass(frozen=True)
class Posterior:
    """A positive property is corrected in its logarithm. D_T and S_T may change sign, so they are not."""

    quantity: str
    trend: Trend | None  # None if every row is an outlier
    basis: Basis
    span: str  # of the measurements, in words
    on_outliers: str  # the warning, if there are any
    mole_fractions: tuple[float, float]  # the least and the most of the rows that were kept
    typical_size: float  # of the measured values
    # The share of the measurements that were of the other thermal coefficient, and came here through D.
    via_diffusion: float
    # For a dilute limit that was measured near 1 atm: only the temperature moves it.
    by_temperature_alone: bool
    # The sources of the new rows that were kept, and whether several series disagree by more than is usual.
    new_sources: tuple[str, ...]
    sources_disagree: bool

    @classmethod
    def learn(
        cls,
        points: Points,
        model: Callable[[Points], Estimate],
        snapshot: Snapshot,
        by_temperature_alone: bool = False,
        is_guess: bool = False,
    ) -> Self | None:
        """`model` gives the prior at any points. There is no posterior if none of them can teach anything."""
        prior = model(points)
        # Rows that the model has taken as its limits teach nothing new, but beside others they pin the ends.
        if np.isin(points.id, prior.rows_seen).all():
            return None
        *columns, values = np.broadcast_arrays(
            *_states(prior, points, points.quantity, by_temperature_alone), prior.value
        )
        states = States(*columns)
        usable = np.isfinite([*states, values]).all(axis=0) & ~_is_weightless(points, states)
        if not usable.any():
            return None
        trend, kept = None, usable & ~misreads.find(points, prior, model)
        while kept.any():
            residuals = _residuals(points[kept], states.at(kept), values[kept])._replace(is_guess=is_guess)
            trend, believed = Trend.fit(residuals, USUAL_NOISE)
            kept[np.flatnonzero(kept)[~believed]] = False
            # The noise of a signed coefficient goes by its typical size, in which outliers must have no say.
            if believed.all() or residuals.logarithmic or len(believed) > MOST_POINTS:
                break
        used, outliers = points[kept], points[usable & ~kept]
        return cls(
            points.quantity,
            trend,
            Basis(used.id, outliers.id, measurements.sources_of(used, snapshot)),
            _span(points[usable]),
            _on_outliers(outliers, snapshot),
            (used.x.min(initial=1), used.x.max(initial=0)),
            _typical_size(used if trend else points),
            float(used.converted.mean()) if trend else 0.0,
            by_temperature_alone,
            measurements.sources_of(used[used.is_new], snapshot),
            trend is not None and trend.scatter > _DISAGREEING and len(set(used.series)) > 1,
        )

    def apply(self, estimate: Estimate, mixture: Mixture) -> None:
        """The interval becomes that of a new measurement near the data, and stays the model's far from them."""
        estimate.warn("measurement_set_aside", self.on_outliers, bool(self.on_outliers))
        estimate.bases += (self.basis,)
        if not self.trend:
            return
        error, estimate.unexplained = self.trend(
            _states(estimate, mixture, self.quantity, self.by_temperature_alone)
        )
        if self.new_sources:
            self._warn_of_surprises(error, estimate)
        remaining = self.trend.remaining(estimate.unexplained)
        # The square of a new measurement's half-width, as far as that takes over from the model's.
        of_measuring = (NORMAL_95 * self.trend.scatter) ** 2 * (1 - remaining)
        if QUANTITIES[self.quantity].directed:
            estimate.value = estimate.value + error
            squared_size = estimate.value**2 + (_LEAST_SIZE * self.typical_size) ** 2
            estimate.uncertainty = _of_signed(estimate.uncertainty, remaining, of_measuring * squared_size)
        else:
            estimate.value = estimate.value * np.exp(error)
            squared_size = QUANTITIES[self.quantity].relative_scatter ** 2
            estimate.uncertainty = _of_positive(estimate.uncertainty, remaining, of_measuring * squared_size)
        estimate.via_diffusion = self.via_diffusion * (1 - remaining) + estimate.via_diffusion * remaining
        estimate.corrected = True

    def _warn_of_surprises(self, error: Values, prior: Estimate) -> None:
        """The data may be right where the model is wrong, so they stay in. But someone should look."""
        quantity, sources = QUANTITIES[self.quantity], "; ".join(self.new_sources[:5])
        half_width = prior.uncertainty.relative
        if quantity.directed:
            half_width = np.hypot(prior.value * half_width, prior.uncertainty.absolute)
        advice = "Check their unit and the order of their components."
        message = f"Measurements from {sources} put {self.quantity} outside the model's interval. {advice}"
        prior.warn("surprising_measurements", message, abs(error) > half_width)
        message = f"The measurements from {sources} disagree with others of this mixture. {advice}"
        prior.warn("surprising_measurements", message, self.sources_disagree)


def _of_signed(prior: Uncertainty, remaining: Values, of_measuring: Values) -> Uncertainty:
    """The remaining share of the prior's variance, with that of measuring as an absolute half-width."""
    left = prior.times(remaining**0.5)
    return left._replace(absolute=(left.absolute**2 + of_measuring) ** 0.5)


def _of_positive(prior: Uncertainty, remaining: Values, of_measuring: Values) -> Uncertainty:
    """The same, with that of measuring as scatter."""
    left = prior.times(remaining**0.5)
    return left._replace(scatter=(left.relative**2 + of_measuring) ** 0.5 - left.extrapolation)


def _typical_size(points: Points) -> float:
    return float(np.median(abs(points.value))) or 1e-20


def _residuals(points: Points, states: States, model: Array) -> Residuals:
    """The noise is relative to a size: the value's own, or 1 in the logarithm."""
    quantity, typical = QUANTITIES[points.quantity], _typical_size(points)
    if quantity.directed:
        size = np.hypot(np.minimum(abs(points.value), 3 * typical), _LEAST_SIZE * typical)
        stated = points.uncertainty / size
    else:
        size = np.full(len(points), quantity.relative_scatter)
        stated = points.uncertainty / points.value / size
    noise = np.where(stated > 0, np.hypot(np.minimum(stated, 100), LEAST_NOISE), USUAL_NOISE)
    standing = np.select([points.vouched, points.bundled], [VOUCHED, CHECKED], NEW)
    return Residuals(states, points.value, model, not quantity.directed, noise, size, points.series, standing)


def _is_weightless(points: Points, states: States) -> np.ndarray:
    """So uncertain, by its own account, that it could hardly move the model."""
    relative = points.uncertainty / np.maximum(abs(points.value), 1e-30)
    deviation = points.uncertainty if QUANTITIES[points.quantity].directed else relative
    return (relative > 0.1) & (deviation > _WEIGHTLESS * np.hypot(states.scatter, states.bias))


def _states(prior: Estimate, where: Mixture | Points, quantity: str, by_temperature_alone: bool) -> States:
    deviations = _standard_deviations(prior, QUANTITIES[quantity].directed)
    if by_temperature_alone:
        return States(0.0, where.temperature, 0.0, *deviations)
    # Between the mass and the mole fraction, neither end of an unequal pair is squeezed. A polymer has no x.
    has_moles = where.first.molar_mass + where.second.molar_mass > 0
    return States(
        (where.x + where.w) / 2 if has_moles else where.w, where.temperature, where.pressure, *deviations
    )


def _standard_deviations(prior: Estimate, is_signed: bool) -> tuple[Values, Values]:
    """Of the model's usual error and of its extrapolation, as independent parts of its uncertainty."""
    whole, usual = prior.uncertainty.relative, prior.uncertainty.scatter
    if is_signed:
        whole, usual = (np.hypot(prior.value * one, prior.uncertainty.absolute) for one in (whole, usual))
    # The root would put a cusp where an extrapolation starts, so it is eased in.
    added = (whole - usual) ** 2
    of_extrapolating = abs(whole**2 - usual**2) ** 0.5 * added / (added + (usual / 4) ** 2 + 1e-60)
    return usual / NORMAL_95 + 1e-30, of_extrapolating / NORMAL_95


def _span(points: Points) -> str:
    def between(values: Values) -> str:
        return " to ".join(dict.fromkeys(f"{end:.5g}" for end in (values.min(), values.max())))

    return (
        f"mass fraction {between(points.w.round(3))} of {points.first.name}, at {between(points.temperature)} K"
    )


def _on_outliers(points: Points, snapshot: Snapshot) -> str:
    if not len(points):
        return ""
    which = "One measurement is" if len(points) == 1 else f"{len(points)} measurements are"
    return (
        f"{which} set aside as too far from the others or from the model: {_span(points)}, from "
        f"{'; '.join(measurements.sources_of(points, snapshot)[:5])}. Check the decimal point, the unit, "
        "the sign and the order of the components."
    )
