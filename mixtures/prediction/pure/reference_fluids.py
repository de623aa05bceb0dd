"""Water and carbon dioxide, which follow their reference equations and not the laws for other liquids."""

from functools import cache, lru_cache

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics.common import Values
from mixtures.physics.reference_fluids import DenseState, Surface, dense_state, expansivity

from ..parameters import outside
from ..report import Estimate

SECTION = "reference fluids"
CARBON_DIOXIDE, _HEAVY_WATER = "124-38-9", "7789-20-0"
WATER_SOURCE = "IAPWS's equations for water"
_CO2_SOURCE = "fitted to the reference equations of Span and Wagner (1996) and of Laesecke and Muzny (2017)"
_CRITICAL_TEMPERATURE, _CRITICAL_PRESSURE = 304.13, 7.377e6  # of CO2
# Judgement. Thinner than this [kg/m3], three quarters of the critical density, CO2 is more gas than solvent.
LEAST_DENSITY = 350.0
# Judgement, on d ln ρ/d ln p, which is 1 in an ideal gas and grows without bound at the critical point.
_SOFT, TOO_SOFT = 2.0, 6.0
_DOUBT_PER_SOFTNESS = {"viscosity": 0.005, "density": 0.005, "expansivity": 0.03}


@cache
def _surface(name: str) -> Surface:
    return Surface(**outside()[SECTION][name])


def is_water(liquid: Liquid) -> bool:
    """Light or heavy."""
    return liquid.family == Family.WATER or liquid.cas == _HEAVY_WATER


def water_axis(excess_pressure: Values) -> Values:
    """The second variable of water's surfaces. The logarithm spreads out the low pressures."""
    return np.log1p(excess_pressure / 100e6)


def water_ratio(name: str, water: Liquid, temperature: Values, excess_pressure: Values) -> Values:
    """The property over its value at 1 atm, or at the vapour pressure."""
    if name == "expansivity":  # as a difference, since cold water's own is near zero
        change = water_expansivity(temperature, excess_pressure) - water_expansivity(temperature, 0.0)
        return 1 + change / water.curves[name].function(temperature)
    axis = water_axis(excess_pressure)
    return np.exp(axis * _surface(f"water {name}")(temperature, axis))


def water_expansivity(temperature: Values, excess_pressure: Values) -> Values:
    return _surface("water expansivity")(temperature, water_axis(excess_pressure))


def is_beyond_water(temperature: Values) -> Values:
    lowest, highest = _surface("water density").temperatures
    return (temperature < lowest - 1) | (temperature > highest)


def is_dense(co2: Liquid, temperature: Values, pressure: Values) -> Values:
    """Whether CO2 is a liquid, or a supercritical fluid that is like one."""
    lowest, highest = _surface("CO2 pressure").temperatures
    boiling = co2.curves["vapour_pressure"].function(np.minimum(temperature, _CRITICAL_TEMPERATURE))
    possible = (pressure >= boiling) & (temperature >= lowest) & (temperature <= highest)
    if not np.any(possible):
        return possible
    state = _state(temperature, pressure)
    return possible & (state.density > LEAST_DENSITY) & (pressure < TOO_SOFT * state.modulus)


def why_not_dense(temperature: Values, pressure: Values) -> dict[str, Values]:
    """Each reason, and the states at which it is the one to give if CO2 is no solvent there."""
    lowest, highest = _surface("CO2 pressure").temperatures
    covered = np.bool((temperature >= lowest) & (temperature <= highest))
    near = (abs(temperature - _CRITICAL_TEMPERATURE) < 8) & (abs(pressure - _CRITICAL_PRESSURE) < 1.5e6)
    critical = (
        "Carbon dioxide is too near its critical point (304.1 K and 7.38 MPa) to be taken as a solvent. "
        "Raise the pressure."
    )
    thin = (
        "Carbon dioxide is a gas here. It is a solvent only as a liquid, or as a supercritical fluid "
        f"denser than {LEAST_DENSITY:.0f} kg/m3."
    )
    return {
        critical: covered & near,
        thin: covered & ~np.bool(near),
        f"Carbon dioxide is taken as a solvent only from {lowest:.0f} to {highest:.0f} K.": ~covered,
    }


def carbon_dioxide(name: str, temperature: Values, pressure: Values) -> tuple[Estimate, str]:
    """The property and its source, which mean something only where `is_dense`."""
    state = _state(temperature, pressure)
    if name == "viscosity":
        found = Estimate(value=np.exp(_surface("CO2 viscosity")(temperature, state.density)))
    elif name == "expansivity":
        found = Estimate(value=expansivity(_surface("CO2 pressure"), temperature, state))
    else:
        found = Estimate(value=state.density)
    softness = np.minimum(pressure / state.modulus, TOO_SOFT)
    found.widen(_DOUBT_PER_SOFTNESS[name] * softness)
    message = (
        "Carbon dioxide is close to its critical point. Its properties change steeply with the temperature "
        "and the pressure, and a little solute can lower D sharply."
    )
    found.warn("outside_model_range", message, softness > _SOFT)
    return found, _CO2_SOURCE


def _state(temperature: Values, pressure: Values) -> DenseState:
    """One prediction asks for it a dozen times. Arrays are remembered by their bytes."""
    return _remembered_state(
        *((np.shape(one), np.asarray(one, float).tobytes()) for one in (temperature, pressure))
    )


@lru_cache(4)
def _remembered_state(*arrays: tuple[tuple[int, ...], bytes]) -> DenseState:
    temperature, pressure = (
        np.frombuffer(data).reshape(shape) if shape else np.frombuffer(data).item() for shape, data in arrays
    )
    return dense_state(_surface("CO2 pressure"), temperature, pressure)
