"""Gases and solids: where one is a liquid after all."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from ..mixture import Mixture
from ..pure import curves as pure_liquid
from ..pure.reference_fluids import CARBON_DIOXIDE, is_water

_WELL_FROZEN = 10.0  # K below the melting point


def is_liquid(substance: Liquid, mixture: Mixture) -> Values:
    """Whether it counts as a solvent in this mixture, and not as dissolved in the other component.

    Near and above its critical temperature, dense CO2 mixes with few liquids in all proportions, and D
    collapses in between. There, and always with water, only one of the two is the solvent.
    """
    alone = pure_liquid.is_liquid(substance, mixture.temperature, mixture.pressure)
    if mixture.is_pure or CARBON_DIOXIDE not in (mixture.first.cas, mixture.second.cas):
        return alone
    co2, other = mixture.liquids if mixture.first.cas == CARBON_DIOXIDE else mixture.liquids[::-1]
    one_solvent = np.bool(pure_liquid.is_near_critical(co2, mixture.temperature) | is_water(other))
    dissolves = _dissolves_in_co2(other, mixture)
    if substance is co2:
        return alone & (~one_solvent | dissolves)
    return alone & ~(
        one_solvent & dissolves & pure_liquid.is_liquid(co2, mixture.temperature, mixture.pressure)
    )


def _dissolves_in_co2(other: Liquid, mixture: Mixture) -> Values:
    """Rather than CO2 in it: it is the lesser part, or no liquid itself."""
    lesser = mixture.x < 0.5 if other is mixture.first else mixture.x > 0.5
    frozen = mixture.temperature < (other.constant("melting_point") or 0) - _WELL_FROZEN
    return lesser | frozen | ~np.bool(pure_liquid.is_liquid(other, mixture.temperature, mixture.pressure))


def share_of_solvent(mixture: Mixture) -> Values:
    """The mole fraction of component 1 among those of the two that are liquids."""
    if not (mixture.first.is_solute or mixture.second.is_solute):
        return mixture.x
    first, second = (is_liquid(one, mixture) for one in mixture.liquids)
    return np.where(first & second, mixture.x, 1.0 - second)[()]


def state_of(solute: Liquid) -> str:
    if solute.is_gas:
        return "a gas"
    melts_high = (solute.constant("melting_point") or 0) > ROOM_TEMPERATURE
    return "a solid" if solute.is_solute or melts_high else "treated as a solute"
