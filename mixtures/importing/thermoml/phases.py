"""Works out a sample's phase, or its dilute component, where a ThermoML file leaves that open."""

import math

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics import dilute
from mixtures.physics.common import ATMOSPHERE
from mixtures.prediction.mixture import DILUTE
from mixtures.prediction.pure import liquid_range
from mixtures.prediction.pure.reference_fluids import CARBON_DIOXIDE

from .states import Sample

_TROUTON_CONSTANT = 10.6  # the entropy of vaporisation of an ordinary liquid, over R
_MOST_DILUTE_SOLUBILITY = 0.1  # judgement: the ideal mole fraction up to which a gas counts as dilute
_CO2_BOILING_VOLUME = 37e-6  # m3/mol
# Judgement: a D is too large for dissolved CO2 if it exceeds both of these.
_MOST_TIMES_CO2_ESTIMATE = 2.0
_USUAL_CO2_DIFFUSIVITY = 2.5e-9  # m2/s


def is_liquid(sample: Sample) -> bool:
    """Returns whether the sample's main component is molten, and nothing but a trace would boil."""
    main = sample.liquids[sample.fractions.index(max(sample.fractions))]
    if "viscosity" not in main.curves or sample.temperature <= (main.constant("melting_point") or 0):
        return False
    return all(
        sample.temperature < (liquid.constant("critical_temperature") or math.inf)
        and _vapour_pressure(liquid, sample.temperature) < sample.pressure_or_ambient
        for liquid, fraction in zip(sample.liquids, sample.fractions, strict=True)
        if fraction > DILUTE
    )


def dissolved_gas(sample: Sample) -> Liquid | None:
    """Returns the lighter of two components under their own vapour, if only a little of it can dissolve."""
    gas, solvent = sorted(sample.liquids, key=lambda liquid: liquid.constant("boiling_point") or math.inf)
    if not is_liquid(sample.with_trace_of(gas, "")):
        return None
    vapour_pressure = _vapour_pressure(gas, sample.temperature)
    is_steam_over_oil = gas.family == Family.WATER and solvent.is_nonpolar and vapour_pressure > ATMOSPHERE
    is_hardly_soluble = sample.pressure_or_ambient < _MOST_DILUTE_SOLUBILITY * vapour_pressure
    return gas if is_steam_over_oil or is_hardly_soluble else None


def solute_of_dense_co2(sample: Sample) -> Liquid | None:
    """Returns the other component of a pair with CO2, if the CO2 is dense enough to be the solvent."""
    solutes = [liquid for liquid in sample.liquids if liquid.cas != CARBON_DIOXIDE]
    if len(sample.liquids) != 2 or len(solutes) != 1:
        return None
    co2 = next(liquid for liquid in sample.liquids if liquid is not solutes[0])
    return solutes[0] if liquid_range.is_liquid(co2, sample.temperature, sample.pressure_or_ambient) else None


def cannot_be_of_dissolved_co2(diffusivity: float, substance: Liquid, temperature: float) -> bool:
    """Returns whether the substance is solid at that temperature [K], or too viscous for CO2's D [m2/s]."""
    if "viscosity" not in substance.curves or temperature < (substance.constant("melting_point") or 0):
        return not substance.is_gas
    viscosity = substance.curves["viscosity"].function(temperature)
    estimate = dilute.hayduk_minhas_paraffin(temperature, viscosity, _CO2_BOILING_VOLUME)
    return bool(diffusivity > max(_MOST_TIMES_CO2_ESTIMATE * estimate, _USUAL_CO2_DIFFUSIVITY))


def _vapour_pressure(substance: Liquid, temperature: float) -> float:
    """Returns the vapour pressure [Pa] from its curve, or by Trouton's rule. It is 0 with no boiling point."""
    if curve := substance.curves.get("vapour_pressure"):
        return float(curve.function(temperature))
    if boiling_point := substance.constant("boiling_point"):
        return ATMOSPHERE * math.exp(_TROUTON_CONSTANT * (1 - boiling_point / temperature))
    return 0.0
