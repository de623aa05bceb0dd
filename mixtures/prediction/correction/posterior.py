"""What some measurements say of one model's error, and how that changes an estimate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import NORMAL_95, Array, Values
from mixtures.physics.covariance import CHECKED, NEW, VOUCHED
from mixtures.physics.residuals import MOST_POINTS, Residuals, States, Trend
from mixtures.quantities import AT_REST, QUANTITIES

from .. import measurements, one_state
from ..elementwise import anywhere, at_most, exp, hypot
from ..measurements import Points
from ..mixture import Mixture, State
from ..report import DataUsed, Estimate
from ..uncertainty import Uncertainty
from . import misreads

# Standard deviations, relative to the value: where none is stated, and the least that is believed.
USUAL_NOISE, LEAST_NOISE = 0.02, 0.01
# Near a change of sign a measurement is no better than at this share of the pair's typical value.
_LEAST_SIZE = 0.5
# A row whose standard deviation is this many times the model's would have less than 4 % of the weight.
_WEIGHTLESS = 5.0
# Judgement: nearer than this to a pure liquid, a row tells more of its laboratory than of the pair.
_NEAREST_TO_AN_END = 0.02
_DISAGREEING = 0.1  # judgement: laboratories seldom differ by a larger standard deviation than this
# Judgement: from so many series on, their disagreement cannot make an interval wider than the model's own.
_SEVERAL_SERIES = 3


@dataclass(frozen=True)
class Posterior:
    """A positive property is corrected in its logarithm. D_T and S_T may change sign, so they are not."""

    quantity: str
    trend: Trend | None  # None if every row is an outlier
    data_used: DataUsed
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
    has_several_series: bool
    # For a pair's viscosity or density: how far from pure 2 and from pure 1 the correction is whole.
    clear_of_ends: tuple[float, float] | None

    def apply(self, estimate: Estimate, fraction: Values, temperature: Values, pressure: Values) -> None:
        """The interval becomes that of a new measurement near the data, and stays the model's far from them.

        The fraction is `Mixture.mean_fraction`.
        """
        share = _share(fraction, *self.clear_of_ends) if self.clear_of_ends else 1.0
        if self.clear_of_ends and not anywhere(share):
            return
        if self.on_outliers:
            estimate.warn("measurement_set_aside", self.on_outliers, share > 0)
        estimate.data_used += (self.data_used,)
        if not self.trend:
            return
        quantity = QUANTITIES[self.quantity]
        place = (0.0, temperature, 0.0) if self.by_temperature_alone else (fraction, temperature, pressure)
        states = _states(estimate, place, quantity.directed)
        trend = self.trend if np.ndarray in map(type, states) else self._at_one_state.at
        error, estimate.unexplained = trend(states)
        remaining = self.trend.remaining(estimate.unexplained)
        if self.clear_of_ends:
            error, remaining = share * error, 1 - share * (1 - remaining)
        if self.new_sources:
            self._warn_of_surprises(error, estimate, share > 0)
        # The square of a new measurement's half-width, as far as that takes over from the model's.
        of_measuring = (NORMAL_95 * self.trend.scatter) ** 2 * (1 - remaining)
        if (
            self.has_several_series and not quantity.directed
        ):  # the model's interval allows for how papers scatter
            of_measuring = at_most(
                of_measuring, (1 - remaining) * (estimate.uncertainty.relative / quantity.relative_scatter) ** 2
            )
        if quantity.directed:
            estimate.value = estimate.value + error
            squared_size = estimate.value**2 + (_LEAST_SIZE * self.typical_size) ** 2
            estimate.uncertainty = _of_signed(estimate.uncertainty, remaining, of_measuring * squared_size)
            estimate.via_diffusion = self.via_diffusion * (1 - remaining) + estimate.via_diffusion * remaining
        else:
            estimate.value = estimate.value * exp(error)
            squared_size = quantity.relative_scatter**2
            estimate.uncertainty = _of_positive(estimate.uncertainty, remaining, of_measuring * squared_size)
        estimate.corrected = True

    @cached_property
    def _at_one_state(self) -> one_state.Correction:
        return one_state.Correction(cast(Trend, self.trend))

    def _warn_of_surprises(self, error: Values, prior: Estimate, applies: Values) -> None:
        """The data may be right where the model is wrong, so they stay in. But someone should look."""
        half_width = prior.uncertainty.relative
        if QUANTITIES[self.quantity].directed:
            half_width = hypot(prior.value * half_width, prior.uncertainty.absolute)
        if not (anywhere(is_outside := abs(error) > half_width) or self.sources_disagree):
            return
        sources, advice = "; ".join(self.new_sources[:5]), "Check their unit and the order of their components."
        message = f"Measurements from {sources} put {self.quantity} outside the model's interval. {advice}"
        prior.warn("surprising_measurements", message, is_outside)
        message = f"The measurements from {sources} disagree with others of this mixture. {advice}"
        prior.warn("surprising_measurements", message, applies & self.sources_disagree)


@np.errstate(all="ignore")
def learn(
    points: Points,
    model: Callable[[Mixture], Estimate],
    beside: State,
    by_temperature_alone: bool = False,
    is_guess: bool = False,
) -> Posterior | None:
    """The one place where measurements teach. There is no posterior if none of them can teach anything.

    `model` is run at their states, with the parameters and the data of the mixture that they stand `beside`.
    """
    is_between_liquids = points.quantity in AT_REST and points.first is not points.second
    if not len(_between_the_ends(points) if is_between_liquids else points):
        return None
    prior, is_signed = model(points.beside(beside)), QUANTITIES[points.quantity].directed
    # Rows that the model has taken as its limits teach nothing new, but beside others they pin the ends.
    if np.isin(points.id, prior.rows_seen).all():
        return None
    place: tuple[Values, Values, Values] = points.mean_fraction, points.temperature, points.pressure
    place = (0.0, points.temperature, 0.0) if by_temperature_alone else place
    *columns, values = np.broadcast_arrays(*_states(prior, place, is_signed), prior.value)
    states = States(*columns)
    usable = np.isfinite([*states, values]).all(axis=0) & ~_is_weightless(points, states)
    if not usable.any():
        return None
    is_misread = misreads.find(points, prior, lambda some: model(some.beside(beside)))
    trend, kept = _fit(points, states, values, usable & ~is_misread, is_guess)
    used, outliers, snapshot = points[kept], points[usable & ~kept], beside.snapshot
    return Posterior(
        points.quantity,
        trend,
        DataUsed(used.id, outliers.id, measurements.sources_of(used, snapshot)),
        _span(points[usable]),
        _on_outliers(outliers, snapshot),
        (used.x.min(initial=1), used.x.max(initial=0)),
        _typical_size(used if trend else points),
        float(used.converted.mean()) if trend else 0.0,
        by_temperature_alone,
        measurements.sources_of(used[used.is_new], snapshot),
        trend is not None and trend.scatter > _DISAGREEING and len(set(used.series)) > 1,
        len(set(used.series)) >= _SEVERAL_SERIES,
        _clear_of_ends(used) if is_between_liquids else None,
    )


def without_outliers(points: Points, posterior: Posterior | None) -> Points:
    return points[~np.isin(points.id, posterior.data_used.set_aside)] if posterior else points


def _share(fraction: Values, from_second: float, from_first: float) -> Values:
    """How much of the correction applies. A pure liquid does not depend on a partner that is absent.

    So between an end and the nearest measured composition the share rises from 0 to 1, along a parabola.
    """
    near = at_most(at_most(fraction / from_second, (1 - fraction) / from_first), 1.0)
    return near * (2 - near)


def _between_the_ends(points: Points) -> Points:
    return points[(points.w > 0) & (points.w < 1)]


def _clear_of_ends(points: Points) -> tuple[float, float]:
    fractions = _between_the_ends(points).mean_fraction
    first, second = (max(float(one.min(initial=0.5)), _NEAREST_TO_AN_END) for one in (fractions, 1 - fractions))
    return first, second


def _fit(
    points: Points, states: States, model: Array, kept: np.ndarray, is_guess: bool
) -> tuple[Trend | None, np.ndarray]:
    """The trend of these rows, and those of them that are no outliers."""
    trend = None
    while kept.any():
        residuals = _residuals(points[kept], states.at(kept), model[kept])._replace(is_guess=is_guess)
        trend, believed = Trend.fit(residuals, USUAL_NOISE)
        kept[np.flatnonzero(kept)[~believed]] = False
        # The noise of a signed coefficient goes by its typical size, in which outliers must have no say.
        if believed.all() or residuals.logarithmic or len(believed) > MOST_POINTS:
            break
    return trend, kept


def _of_signed(prior: Uncertainty, remaining: Values, of_measuring: Values) -> Uncertainty:
    """The remaining share of the prior's variance, with that of measuring as an absolute half-width."""
    (scatter, extrapolation, absolute), share = prior, remaining**0.5
    return Uncertainty(share * scatter, share * extrapolation, (remaining * absolute**2 + of_measuring) ** 0.5)


def _of_positive(prior: Uncertainty, remaining: Values, of_measuring: Values) -> Uncertainty:
    """The same, with that of measuring as scatter."""
    (scatter, extrapolation, absolute), share = prior, remaining**0.5
    whole = (remaining * (scatter + extrapolation) ** 2 + of_measuring) ** 0.5
    return Uncertainty(whole - share * extrapolation, share * extrapolation, share * absolute)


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


def _states(prior: Estimate, place: tuple[Values, Values, Values], is_signed: bool) -> States:
    """With the model's usual error and its extrapolation, as two independent standard deviations."""
    usual, extrapolation, absolute = prior.uncertainty
    whole = usual + extrapolation
    if not is_signed and type(extrapolation) is float and not extrapolation:
        return States(*place, usual / NORMAL_95 + 1e-30, 0.0)
    if is_signed:
        whole, usual = hypot(prior.value * whole, absolute), hypot(prior.value * usual, absolute)
    # The root would put a cusp where an extrapolation starts, so it is eased in.
    added = (whole - usual) * (whole - usual)
    of_extrapolating = abs(whole * whole - usual * usual) ** 0.5 * added / (added + usual * usual / 16 + 1e-60)
    return States(*place, usual / NORMAL_95 + 1e-30, of_extrapolating / NORMAL_95)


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
