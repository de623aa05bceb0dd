"""Recommended curves for mixtures that have been measured."""

import numpy as np

from mixtures.physics.common import Values
from mixtures.quantities import QUANTITIES

from .. import measurements
from ..estimate import Estimate
from ..mixture import Mixture
from ..model import Model
from . import smoothed
from .smoothed import Smoothed

KEY = "measured-fit"


def has(mixture: Mixture, *quantities: str) -> bool:
    return any(
        len(measurements.of_pair(mixture.snapshot, *mixture.liquids, quantity)) for quantity in quantities
    )


def curve(mixture: Mixture, quantity: str) -> Smoothed | None:
    """For S_T where it leads, the values of D_T are taken in too; see `choice.thermal_lead`."""
    return (
        smoothed.diffusion(mixture)
        if quantity == "D"
        else smoothed.thermal(mixture, with_diffusion=quantity == "S_T")
    )


def _evaluate(mixture: Mixture, estimate: Estimate) -> Values:
    found = curve(mixture, estimate.quantity)
    if not found:
        estimate.withhold(f"{estimate.quantity} has not been measured for {mixture.name}.")
        return np.nan
    reason = (
        f"{estimate.quantity} of {mixture.name} is known only from measurements: "
        f"{found.range_in_words(mixture.first.name)}."
    )
    estimate.withhold(reason, found.outside(mixture.w, mixture.temperature))
    value, half_width = found.surface(mixture.w, mixture.temperature)
    if estimate.quantity == "D":
        value, estimate.spread = np.exp(value), half_width
    else:
        estimate.margin = half_width
    return estimate.use(
        f"smoothed_{estimate.quantity}", value, QUANTITIES[estimate.quantity].unit, "fitted", found.source
    )


MODEL = Model(
    key=KEY,
    title="Smooth fit of the measurements",
    properties=("D", "D_T", "S_T"),
    domain="A mixture that has been measured, and only within the range measured. This is not a prediction",
    inputs=(),
    citation="The measurements that the inputs name, by Gaussian-process regression",
    equations=(r"S_T = \frac{D_T}{D}",),
    refusal=lambda mixture: "" if has(mixture, "D", "D_T", "S_T") else f"{mixture.name} has not been measured.",
    evaluate=_evaluate,
)
