"""One of D_T and S_T comes from a model, and the other follows through D, so that S_T = D_T / D exactly."""

import numpy as np

from mixtures.physics.common import Values

from ..parameters import Parameters
from ..report import Estimate, anywhere
from ..uncertainty import Uncertainty

_MOST_CORRELATION = 0.8


def other_coefficient(thermal: Estimate, diffusion: Estimate, parameters: Parameters) -> Estimate:
    """D_T = S_T D if `thermal` is S_T, and S_T = D_T / D if it is D_T."""
    is_product = thermal.quantity == "S_T"
    other = Estimate(quantity="D_T" if is_product else "S_T")
    other.absorb(thermal)
    other.absorb(diffusion)
    if not (thermal.model and diffusion.model):
        return other
    factor = diffusion.value if is_product else 1 / diffusion.value
    other.value = thermal.value * factor
    other.model = ("*" if is_product else "/").join(dict.fromkeys((thermal.model, diffusion.model)))
    other.why = f"The {'product' if is_product else 'quotient'} of the other two, so that all three agree."
    other.corrected = thermal.corrected or diffusion.corrected
    other.unexplained = np.minimum(thermal.unexplained, diffusion.unexplained)
    # Two models' errors may partly cancel, as far as measurements have not replaced them.
    correlation = _correlation(other.model, thermal.model, diffusion.model, parameters)
    correlation = correlation * (thermal.unexplained * diffusion.unexplained) ** 0.5
    # What was measured as the other coefficient, and came through D, now goes back without D's error.
    of_diffusion = diffusion.uncertainty.times((1 - thermal.via_diffusion) ** 0.5)
    other.uncertainty = _propagated(thermal.uncertainty, of_diffusion, correlation, factor)
    return other


def add_uncertainty_of_diffusion(thermal: Estimate, diffusion: Estimate) -> None:
    """As far as `thermal` was learnt from the other coefficient, it is as uncertain as D."""
    if thermal.model and diffusion.model and anywhere(thermal.via_diffusion):
        own, of_diffusion = thermal.uncertainty, np.fmax(diffusion.uncertainty.relative, 0.0)  # NaN counts as 0
        whole = np.hypot(own.relative, of_diffusion * thermal.via_diffusion**0.5)
        thermal.uncertainty = own._replace(scatter=whole - own.extrapolation)


def _propagated(
    thermal: Uncertainty, diffusion: Uncertainty, correlation: Values, factor: Values
) -> Uncertainty:
    variance = thermal.scatter**2 + diffusion.scatter**2 - 2 * correlation * thermal.scatter * diffusion.scatter
    extrapolation = np.hypot(thermal.extrapolation, diffusion.extrapolation)
    return Uncertainty(abs(variance) ** 0.5, extrapolation, thermal.absolute * factor)


def _correlation(both: str, one: str, other: str, parameters: Parameters) -> float:
    """That between two models' errors which explains the residuals of their product, where those are known."""
    widths = parameters["intervals"]
    if both not in widths or not (product := widths.get(one, 0) * widths.get(other, 0)):
        return 0.0
    return min((widths[one] ** 2 + widths[other] ** 2 - widths[both] ** 2) / (2 * product), _MOST_CORRELATION)
