"""Which of a pair's measurements bear on a coefficient, so that each counts once."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mixtures.physics.common import Values

from .. import measurements
from ..measurements import Points
from ..mixture import Mixture
from ..report import Estimate

_OTHER = {"D_T": "S_T", "S_T": "D_T"}


def exists(quantity: str, mixture: Mixture) -> bool:
    if quantity in _OTHER:
        return any(len(measurements.usable(mixture, one)) for one in _OTHER)
    return len(measurements.usable(mixture, quantity)) > 0 or len(direct(quantity, mixture)) > 0


def direct(quantity: str, mixture: Mixture) -> Points:
    """A run that gave both D_T and S_T implies D, unless its source reports D itself."""
    points = measurements.usable(mixture, quantity)
    if quantity != "D" or not all(len(measurements.usable(mixture, one)) for one in _OTHER):
        return points
    flux, soret = (
        found[~found.derived & ~np.isin(found.source_id, points.source_id)]
        for found in (measurements.usable(mixture, one) for one in _OTHER)
    )
    _, here, there = np.intersect1d(_runs(flux), _runs(soret), return_indices=True)
    flux, soret = flux[here], soret[there]
    with np.errstate(all="ignore"):
        value = flux.value / soret.value
        relative = np.hypot(*(_relative_uncertainty(one) for one in (flux, soret)))
    return points.joined(
        replace(flux, value=value, uncertainty=value * relative)[(value > 0) & (relative < 0.5)]
    )


def thermal(quantity: str, mixture: Mixture, diffusion: Callable[[Mixture], Estimate]) -> Points:
    """D_T or S_T, with the values of the other one turned into it through D, which `diffusion` gives."""
    own, other = (measurements.usable(mixture, one) for one in (quantity, _OTHER[quantity]))
    # A derived value repeats the measured one at its state, and a run that reports both is one measurement.
    own, other = (
        one[~(one.derived & np.isin(one.states, two.states[~two.derived]))]
        for one, two in ((own, other), (other, own))
    )
    if not len(other := other[~np.isin(_runs(other), _runs(own))]):
        return own
    factor = diffusion(other.beside(mixture)).value ** (1 if quantity == "D_T" else -1)
    turned = replace(
        other,
        value=other.value * factor,
        uncertainty=other.uncertainty * factor,
        converted=np.ones(len(other), bool),
    )
    return own.joined(turned[np.isfinite(turned.value)])


def _runs(points: Points) -> np.ndarray:
    """Equal for the rows of one series at one state."""
    return points.states * 1_000_003 + points.series


def _relative_uncertainty(points: Points) -> Values:
    """Without a stated one, 2 % of the typical value: near a change of sign the quotient says nothing."""
    typical = np.median(abs(points.value)) if len(points) else 0.0
    return np.where(points.uncertainty > 0, points.uncertainty, 0.02 * typical) / abs(points.value)
