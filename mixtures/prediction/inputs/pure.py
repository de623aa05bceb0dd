"""Pure-liquid inputs, each noted with its origin and with any doubt about it."""

from dataclasses import replace

from mixtures.catalogue import estimates
from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import CURVES, Origin
from mixtures.physics.common import Values

from ..estimate import Estimate, anywhere
from ..mixture import Mixture

# A curve is trusted this far past its ends [K].
CURVE_TOLERANCE = 3.0
# Judgement, not a fit: what ln(value) may be off per kelvin past a curve's end. Without a slope
# it is the whole change of a typical liquid.
_DRIFT = {"viscosity": 0.003, "density": 0.0003, "expansivity": 0.001}
_DRIFT_WITHOUT_SLOPE = {"viscosity": 0.02, "density": 0.004, "expansivity": 0.003}


def missing(mixture: Mixture, *names: str) -> str:
    """Names the first of these curves or constants that one of the liquids lacks."""
    for index, liquid in enumerate(mixture.liquids, 1):
        for name in names:
            if (
                name not in liquid.curves
                and name not in liquid.constants
                and f"{name}_{index}" not in mixture.supplied
            ):
                return f"The database has no {name.replace('_', ' ')} for {liquid.name}."
    return ""


def missing_curve(mixture: Mixture, name: str) -> str:
    """For what needs the whole curve, which a caller's single value cannot replace."""
    return missing(replace(mixture, supplied={}), name)


def both(name: str, mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    return one(name, 1, mixture, estimate), one(name, 2, mixture, estimate)


def one(name: str, index: int, mixture: Mixture, estimate: Estimate) -> Values:
    """A property of liquid 1 or 2 at the mixture's temperature, or the caller's value for it."""
    label = f"{name}_{index}"
    if label in estimate.inputs:
        return estimate.inputs[label].value
    if label in mixture.supplied:
        return supplied(label, CURVES[name][0], mixture, estimate)
    liquid = mixture.liquids[index - 1]
    curve = liquid.curves[name]
    origin = curve.origin
    if origin == Origin.ESTIMATED:
        estimate.warn("estimated_input", f"The {name} of {liquid.name} is an estimate: {curve.source}.")
    elif origin == Origin.MEASURED and anywhere(
        abs(mixture.temperature - curve.function.anchor_temperature) > 0.5
    ):
        origin = Origin.TABULATED.value
    _check_range(name, liquid, mixture, estimate)
    return estimate.use(label, curve.function(mixture.temperature), CURVES[name][0], origin, curve.source)


def viscosity_doubt(liquid: Liquid, mixture: Mixture) -> float:
    """The half-width in ln that an estimated viscosity adds. The n-alkanes' own intervals include theirs."""
    curve = liquid.curves["viscosity"]
    if curve.origin != Origin.ESTIMATED or liquid.is_alkane:
        return 0.0
    return mixture.parameters["intervals"][
        "estimated viscosity" + " from groups" * (estimates.FROM_GROUPS in curve.source)
    ]


def supplied(name: str, unit: str, mixture: Mixture, estimate: Estimate) -> Values:
    return estimate.use(name, mixture.supplied[name], unit, "supplied", "given in the query")


def _check_range(name: str, liquid: Liquid, mixture: Mixture, estimate: Estimate) -> None:
    function = liquid.curves[name].function
    distance = function.outside(mixture.temperature)
    if anywhere(beyond := distance > CURVE_TOLERANCE):
        span = f"{function.lowest_temperature:.0f} to {function.highest_temperature:.0f} K"
        message = f"The {name} of {liquid.name} is extrapolated beyond {span}."
        estimate.warn("extrapolated_temperature", message, beyond)
        estimate.widen((_DRIFT if function.coefficients else _DRIFT_WITHOUT_SLOPE)[name] * distance * beyond)
