"""Gases and solids: where one is a liquid after all, and its D at infinite dilution from its size."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics import dilute
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from ..estimate import Estimate
from ..mixture import Mixture

# Above this share of its critical temperature a pure liquid's properties mean little in a mixture.
HIGHEST_REDUCED_TEMPERATURE = 0.95
WEIGHTS = tuple(f"solute_{name}" for name in ("offset", "size_power", "lightness", "light_viscosity"))
IN_WATER = "solutes in water"
_HEAVY_WATER = "7789-20-0"
_UNTESTED_GAS = 0.55  # judgement: a half-width in ln D


def is_liquid(substance: Liquid, mixture: Mixture) -> Values:
    """A gas is one where the pressure has condensed it."""
    if not substance.is_solute:
        return True
    critical = substance.constant("critical_temperature")
    if not (critical and {"viscosity", "density", "vapour_pressure"} <= substance.curves.keys()):
        return False
    condensed = mixture.pressure >= substance.curves["vapour_pressure"].function(mixture.temperature)
    return condensed & (mixture.temperature <= HIGHEST_REDUCED_TEMPERATURE * critical)


def state_of(solute: Liquid) -> str:
    if solute.is_gas:
        return "a gas"
    return "a solid" if (solute.constant("melting_point") or 0) > ROOM_TEMPERATURE else "treated as a solute"


def is_aqueous(solvent: Liquid) -> bool:
    return solvent.family == Family.WATER or solvent.cas == _HEAVY_WATER


def goes_by_size(solute: Liquid, solvent: Liquid) -> bool:
    """In water, whatever is no liquid at room temperature: its volume as one would be a guess."""
    solid = (solute.constant("melting_point") or 0) > ROOM_TEMPERATURE + 10
    return is_aqueous(solvent) and (solute.is_solute or (solid and "mcgowan_volume" in solute.constants))


def in_water(solute: Liquid, viscosity: Values, mixture: Mixture, limit: Estimate) -> float:
    """Sets the limit's value and model, and returns its half-width."""
    weights = [mixture.parameters["constants"][name] for name in WEIGHTS]
    size = solute.constants["mcgowan_volume"].value
    limit.value = dilute.by_size(mixture.temperature, viscosity, size, solute.molar_mass, weights)
    limit.model = limit.why = "Mixflux's rule for a solute in water"
    return mixture.parameters["intervals"][IN_WATER]


def adjust_gas(gas: Liquid, solvent: Liquid, viscosity: Values, mixture: Mixture, limit: Estimate) -> float:
    """The same for a gas in any other solvent, where `limit` has the usual estimate.

    Unless hydrogen bonds hold the solvent together, Hayduk and Minhas's form for n-paraffins replaces
    that: it alone lets the smallest solutes slip past the viscosity.
    """
    if solvent.family != Family.ASSOCIATING:
        limit.value = dilute.hayduk_minhas_paraffin(
            mixture.temperature, viscosity, max(gas.boiling_volume, 28e-6)
        )
        limit.why = "hayduk-minhas, the form for n-paraffins"
        limit.inputs = {name: item for name, item in limit.inputs.items() if not name.startswith("parachor")}
    lightness = dilute.size_terms(viscosity, 1.0, gas.molar_mass)[2]
    limit.value = limit.value * np.exp(lightness * mixture.parameters["constants"]["solute_lightness"])
    message = (
        "Mixflux has no data on gases in solvents other than water. The estimate is untested, and its "
        "interval is judgement."
    )
    limit.warn("outside_model_range", message)
    return _UNTESTED_GAS
