"""The rule by which two substances' viscosities or densities mix: an ideal part, and an excess."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import composition, excess, mixing
from mixtures.physics.common import ROOM_TEMPERATURE, Array, Values

from ..parameters import Parameters
from ..pure import traits
from ..pure.reference_fluids import is_water

# How fast the excess fades as the mixture warms: a power of 298.15/T.
POWERS = {"viscosity": 3.0, "density": 0.0}
LIQUIDS, AQUEOUS, ALKANES, SOLID, GAS = "two liquids", "with water", "n-alkanes", "a solid", "a gas"
FITTED = "a fitted pair"


class Pair(NamedTuple):
    first: Liquid
    second: Liquid

    @property
    def kind(self) -> str:
        """The class whose constants and interval apply."""
        return _kind(*self)

    @property
    def volumes(self) -> tuple[float, float]:
        """McGowan's. Without a structure, the molar masses stand in."""
        first, second = (one.constant("mcgowan_volume") for one in self)
        return (first, second) if first and second else (self.first.molar_mass, self.second.molar_mass)


@lru_cache(1024)
def _kind(first: Liquid, second: Liquid) -> str:
    if solute := next(filter(is_only_dissolved, (first, second)), None):
        return GAS if solute.is_gas else SOLID
    if first.is_alkane and second.is_alkane:
        return ALKANES
    return AQUEOUS if is_water(first) or is_water(second) else LIQUIDS


def is_only_dissolved(substance: Liquid) -> bool:
    """A solid or a permanent gas, which has no viscosity or density as a liquid."""
    if not substance.is_solute:
        return False
    condenses = {"viscosity", "density", "vapour_pressure"} <= substance.curves.keys()
    return not (condenses and "critical_temperature" in substance.constants)


def ideal(name: str, pair: Pair, x: Values, pure: list[Values], parameters: Parameters) -> Values:
    """ln μ is linear in x, and volumes add. `pure` has any number for what is only dissolved."""
    constants, masses = parameters["constants"], [one.molar_mass for one in pair]
    if pair.kind in {SOLID, GAS}:
        return _solution(name, pair, x, pure, constants)
    if name == "viscosity":
        own_rule = [constants["viscosity_excess"], constants["viscosity_skew"]] if pair.kind == ALKANES else []
        return mixing.viscosity(x, pure[0], pure[1], *own_rule)
    volume_fraction = composition.weighted_fraction(x, masses[0] / pure[0], masses[1] / pure[1])
    own_rule = [constants["density_excess"]] if pair.kind == ALKANES else []
    return mixing.by_volume(volume_fraction, pure[0], pure[1], *own_rule)


def _solution(name: str, pair: Pair, x: Values, pure: list[Values], constants: dict[str, float]) -> Values:
    """The solute takes up a multiple of its McGowan volume, and thickens the solvent by Mooney's equation."""
    index = 0 if is_only_dissolved(pair.first) else 1
    solute, solvent, of_solvent, x = pair[index], pair[1 - index], pure[1 - index], abs(index - x)
    volume = pair.volumes[index] * constants[f"volume of {pair.kind}"]
    if name == "density":
        mass = x * solute.molar_mass + (1 - x) * solvent.molar_mass
        return mass / (x * volume + (1 - x) * solvent.molar_mass / of_solvent)
    room = solvent.molar_mass / solvent.curves["density"].function(ROOM_TEMPERATURE)
    shape = constants[f"intrinsic viscosity of {pair.kind}"], constants[f"crowding of {pair.kind}"]
    return of_solvent * excess.mooney(composition.weighted_fraction(x, volume, room), *shape)


def from_structures(name: str, pair: Pair, parameters: Parameters) -> tuple[float, ...]:
    """The coefficients of `physics.excess.redlich_kister`. Other kinds of pair have their own ideal part."""
    if pair.kind not in {LIQUIDS, AQUEOUS} or not traits.are_known(*pair):
        return (0.0,) * 5
    a0, a1 = terms(pair) @ np.asarray(parameters["weights"][f"excess {name}"])
    return float(a0), float(a1), 0.0, 0.0, 0.0


def terms(pair: Pair) -> Array:
    """What a0 and a1 are linear in, as two rows. The skew a1 leans towards the larger or the thicker liquid."""
    difference = _traits(pair.first) - _traits(pair.second)
    even = excess.contrasts(difference)
    odd = np.outer(np.tanh(difference[[0, -1]]), even).ravel()
    return np.array([np.r_[even, 0 * odd], np.r_[0 * even, odd]])


def unlikeness(pair: Pair) -> float:
    """What the uncertainty of the excess is in proportion to. It is zero for two liquids that are alike."""
    if pair.kind in {SOLID, GAS}:
        return 1.0
    if not traits.are_known(*pair):
        return 3.0  # as for water and an oil
    return float(np.linalg.norm(_traits(pair.first) - _traits(pair.second)))


def _traits(liquid: Liquid) -> Array:
    """Those of its structure, and its free volume and its viscosity at 298.15 K, scaled to count as much."""
    viscosity, density = (liquid.curves[name].function(ROOM_TEMPERATURE) for name in POWERS)
    packing = liquid.molar_mass / density / liquid.constants["mcgowan_volume"].value
    return np.r_[traits.of(liquid), 3 * np.log(min(packing, 1.8)), np.log(np.clip(viscosity, 2e-4, 5)) / 3]
