"""Viscosity, density and expansivity of one liquid at a temperature and a pressure, with their uncertainty."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import CURVES, Family, Origin
from mixtures.physics.common import ATMOSPHERE, Values

from ..parameters import Parameters
from ..report import Estimate, anywhere
from ..uncertainty import Uncertainty
from . import compression as pressure_laws
from . import reference_fluids
from .reference_fluids import CARBON_DIOXIDE

# Above this share of its critical temperature a pure liquid's properties mean little in a mixture.
HIGHEST_REDUCED_TEMPERATURE = 0.95
# A curve is trusted this far past its ends [K].
CURVE_TOLERANCE = 3.0
# In Pa. Below the first, pressure changes a viscosity by less than 1 %. The laws are fitted up to the second.
AMBIENT, TESTED_PRESSURE, HIGHEST_PRESSURE = 5e5, 101e6, 300e6
# Judgement, not a fit: what ln(value) may be off per kelvin past a curve's end. Without a slope
# it is the whole change of a typical liquid.
_DRIFT = {"viscosity": 0.003, "density": 0.0003, "expansivity": 0.001}
_DRIFT_WITHOUT_SLOPE = {"viscosity": 0.02, "density": 0.004, "expansivity": 0.003}
# Judgement: the half-width of an expansivity, which is the slope of a tabulated or an estimated density.
_TABULATED_SLOPE, _ESTIMATED_SLOPE = 0.05, 0.3
_COLD_WATER_MARGIN = 1e-5  # 1/K


def at(name: str, liquid: Liquid, temperature: Values, pressure: Values, parameters: Parameters) -> Estimate:
    """The "viscosity", "density" or "expansivity". The estimate's one input, under that name, has the origin.

    Where there is a gap the value is still a number, until the caller settles the estimate.
    Cold water's expansivity may be negative, and so has an absolute uncertainty.
    """
    if name not in liquid.curves:
        return Estimate(gaps={f"The database has no {name} for {liquid.name}.": True})
    estimate = uncompressed(name, liquid, temperature, pressure)
    scatter = half_width(name, liquid, parameters)
    if liquid.cas != CARBON_DIOXIDE and anywhere(pressure > ATMOSPHERE):
        change = compression(name, liquid, temperature, pressure, parameters)
        estimate.absorb(change)
        estimate.value = estimate.value * change.value
        estimate.widen(change.uncertainty.extrapolation)
        scatter = np.hypot(scatter, change.uncertainty.scatter)
        _, unit, origin, source = estimate.inputs[name]
        if anywhere(pressure > AMBIENT):
            origin = Origin.TABULATED.value if origin == Origin.MEASURED else origin
            source = f"{source}; compressed by {change.why}"
        estimate.use(name, estimate.value, unit, origin, source)
    estimate.add_scatter(scatter)
    if name == "expansivity" and liquid.family == Family.WATER:
        estimate = _with_cold_water(estimate, liquid, temperature, pressure)
    for reason, where in why_not_liquid(liquid, temperature, pressure).items():
        estimate.withhold(reason, where)
    return estimate


def is_liquid(substance: Liquid, temperature: Values, pressure: Values) -> Values:
    """Whether it can be a solvent. A gas can where pressure has condensed it, and CO2 wherever it is dense.

    An ordinary liquid always can: whether it boils or freezes depends on what it is mixed with.
    """
    if not substance.is_solute:
        return True
    curves = {"viscosity", "density", "vapour_pressure"}
    if "critical_temperature" not in substance.constants or not curves <= substance.curves.keys():
        return False
    if substance.cas == CARBON_DIOXIDE:
        return reference_fluids.is_dense(substance, temperature, pressure)
    condensed = pressure >= substance.curves["vapour_pressure"].function(temperature)
    return condensed & ~np.bool(is_near_critical(substance, temperature))


def is_near_critical(substance: Liquid, temperature: Values) -> Values:
    """Or above it. Only the temperature counts."""
    return temperature > HIGHEST_REDUCED_TEMPERATURE * (substance.constant("critical_temperature") or np.inf)


def why_not_liquid(substance: Liquid, temperature: Values, pressure: Values) -> dict[str, Values]:
    """Each reason for which it has no liquid's properties, with the states at which that holds."""
    if not substance.is_solute:
        if not anywhere(hot := is_near_critical(substance, temperature)):
            return {}
        critical = substance.constants["critical_temperature"].value
        return {
            f"{substance.name.capitalize()} is near or above its critical temperature of {critical:.0f} K.": hot
        }
    absent = ~np.bool(is_liquid(substance, temperature, pressure))
    if substance.cas == CARBON_DIOXIDE:
        reasons = reference_fluids.why_not_dense(temperature, pressure)
        return {reason: absent & where for reason, where in reasons.items()}
    return {f"{substance.name.capitalize()} is not a liquid at this state.": absent}


def half_width(name: str, liquid: Liquid, parameters: Parameters) -> float:
    """In ln, at 1 atm and inside the curve's range. An n-alkane's estimates follow its tabulated neighbours."""
    curve = liquid.curves[name]
    estimated = curve.origin == Origin.ESTIMATED and not liquid.is_alkane
    if name == "expansivity":
        return _ESTIMATED_SLOPE if estimated else _TABULATED_SLOPE
    if not estimated:
        is_reference = liquid.is_alkane or liquid.family == Family.WATER or liquid.cas == CARBON_DIOXIDE
        standing = "confirmed" if is_reference or curve.is_confirmed else "tabulated"
        return parameters["intervals"][f"{standing} {name}"]
    if name == "density":
        return parameters["intervals"]["estimated volume"]
    return parameters["intervals"]["estimated viscosity" + " from groups" * curve.is_from_groups]


def uncompressed(name: str, liquid: Liquid, temperature: Values, pressure: Values) -> Estimate:
    """The value that `compression` starts from, with only the doubt that comes of extrapolating.

    It is the curve's: at 1 atm, or at the vapour pressure if that is higher. Dense CO2 has no such state
    to start from, so it has its value at the given pressure, and its `compression` is 1.
    """
    estimate = _from_curve(name, liquid, temperature)
    if liquid.cas != CARBON_DIOXIDE or not anywhere(dense := is_liquid(liquid, temperature, pressure)):
        return estimate
    found, source = reference_fluids.carbon_dioxide(name, temperature, pressure)
    return _either(dense, found, estimate, name, source)


def compression(
    name: str, liquid: Liquid, temperature: Values, pressure: Values, parameters: Parameters
) -> Estimate:
    """The property at this pressure over the `uncompressed` one. `why` names the law."""
    if liquid.cas == CARBON_DIOXIDE:
        return Estimate(value=1.0, why="no law, since CO2 is taken at its true density")
    excess = excess_pressure(liquid, temperature, pressure)
    if reference_fluids.is_water(liquid):
        change = _of_water(name, liquid, temperature, excess, parameters)
    else:
        change = _by_law(name, liquid, temperature, excess, pressure, parameters)
    reason = f"Mixflux compresses a liquid only up to {HIGHEST_PRESSURE / 1e6:.0f} MPa."
    change.withhold(reason, pressure > HIGHEST_PRESSURE)
    return change


def excess_pressure(liquid: Liquid, temperature: Values, pressure: Values) -> Values:
    """Above that of the liquid's curves, which follow the saturation line past its boiling point."""
    curve = liquid.curves.get("vapour_pressure")
    start = np.maximum(curve.function(temperature), ATMOSPHERE) if curve else ATMOSPHERE
    return np.maximum(pressure - start, 0.0)


def _from_curve(name: str, liquid: Liquid, temperature: Values) -> Estimate:
    curve = liquid.curves[name]
    function, origin = curve.function, curve.origin
    estimate = Estimate(value=function(temperature))
    if origin == Origin.ESTIMATED:
        estimate.warn("estimated_input", f"The {name} of {liquid.name} is an estimate: {curve.source}.")
    elif origin == Origin.MEASURED and anywhere(abs(temperature - function.anchor_temperature) > 0.5):
        origin = Origin.TABULATED.value
    distance = function.outside(temperature)
    if anywhere(beyond := distance > CURVE_TOLERANCE):
        span = f"{function.lowest_temperature:.0f} to {function.highest_temperature:.0f} K"
        estimate.warn(
            "extrapolated_temperature", f"The {name} of {liquid.name} is extrapolated beyond {span}.", beyond
        )
        estimate.widen((_DRIFT if function.coefficients else _DRIFT_WITHOUT_SLOPE)[name] * distance * beyond)
    estimate.use(name, estimate.value, CURVES[name][0], origin, curve.source)
    return estimate


def _with_cold_water(estimate: Estimate, water: Liquid, temperature: Values, pressure: Values) -> Estimate:
    """Water's expansivity changes sign at 277 K. A curve is positive, so it stops well short of that."""
    cold = temperature < water.curves["expansivity"].function.lowest_temperature
    if not anywhere(cold := cold & ~np.bool(reference_fluids.is_beyond_water(temperature))):
        return estimate
    value = reference_fluids.water_expansivity(temperature, excess_pressure(water, temperature, pressure))
    found = Estimate(value=value, uncertainty=Uncertainty(absolute=_COLD_WATER_MARGIN))
    return _either(cold, found, estimate, "expansivity", reference_fluids.WATER_SOURCE)


def _either(where: Values, reference: Estimate, other: Estimate, name: str, source: str) -> Estimate:
    """A reference equation's estimate at these states, and the other one elsewhere."""
    value: Values = np.where(where, reference.value, other.value)
    found = Estimate(gaps=other.gaps, value=value[()])
    found.uncertainty = reference.uncertainty.where(where, other.uncertainty)
    for estimate, used in ((reference, where), (other, ~np.bool(where))):
        for key, warned in estimate.warnings.items():
            found.warn(*key, warned & used)
    found.use(name, found.value, CURVES[name][0], Origin.TABULATED.value, source)
    return found


def _by_law(
    name: str, liquid: Liquid, temperature: Values, excess: Values, pressure: Values, parameters: Parameters
) -> Estimate:
    ratio = pressure_laws.ratio(name, liquid, temperature, excess, parameters)
    spread = pressure_laws.doubt(name, liquid, parameters) * abs(np.log(ratio))
    change = Estimate(value=ratio, uncertainty=Uncertainty(spread), why="Mixflux's law for pressure")
    if not pressure_laws.has_structure(liquid):
        message = (
            f"The structure of {liquid.name} is unknown, so the effect of pressure on it is a rough estimate."
        )
        change.warn("extrapolated_pressure", message, pressure > AMBIENT)
    if anywhere(beyond := pressure > TESTED_PRESSURE):
        change.warn("extrapolated_pressure", "The effect of pressure is fitted only up to 100 MPa.", beyond)
        change.widen(spread * np.log(np.maximum(pressure / TESTED_PRESSURE, 1.0)))
    return change


def _of_water(
    name: str, water: Liquid, temperature: Values, excess: Values, parameters: Parameters
) -> Estimate:
    ratio = reference_fluids.water_ratio(name, water, temperature, excess)
    # Heavy water borrows these ratios, and so does water outside their range, with the doubt of any liquid's.
    borrowed = (water.family != Family.WATER) | reference_fluids.is_beyond_water(temperature)
    spread = borrowed * parameters["intervals"][f"{name} under pressure"] * abs(np.log(ratio))
    return Estimate(value=ratio, uncertainty=Uncertainty(spread), why=reference_fluids.WATER_SOURCE)
