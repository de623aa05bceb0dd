"""The classes of mixture by which errors are reported."""

from enum import StrEnum

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics.common import Values

from ..mixture import DILUTE
from ..pure.reference_fluids import is_water


class MixtureClass(StrEnum):
    """The classes, in the order in which the tables show them."""

    ALKANES = "n-alkanes"
    NON_POLAR = "other non-polar"
    AQUEOUS = "with water"
    POLAR = "other polar"
    DILUTE_IN_WATER = "dilute in water"
    DILUTE_IN_ORGANICS = "dilute in organics"
    GASES = "gases in liquids"
    IN_DENSE_GASES = "in dense gases"
    POLYMERS = "polymers, solutions"
    PURE = "pure liquids"


def class_of(first: Liquid, second: Liquid, mole_fraction_1: Values) -> MixtureClass:
    """Returns the class of a pair at one composition or several.

    A pair is dilute if it is so at all of them, or if it holds a solid.
    """
    if first is second:
        return MixtureClass.PURE
    if Family.OTHER in (first.family, second.family):
        return MixtureClass.POLYMERS
    solvent = first if np.mean(mole_fraction_1) > 0.5 else second
    if first.is_gas or second.is_gas:
        return MixtureClass.IN_DENSE_GASES if solvent.is_gas else MixtureClass.GASES
    if first.is_alkane and second.is_alkane:
        return MixtureClass.ALKANES
    solute_fraction = 1 - mole_fraction_1 if solvent is first else mole_fraction_1
    if first.is_solute or second.is_solute or np.max(solute_fraction) <= DILUTE:
        return MixtureClass.DILUTE_IN_WATER if is_water(solvent) else MixtureClass.DILUTE_IN_ORGANICS
    if is_water(first) or is_water(second):
        return MixtureClass.AQUEOUS
    return MixtureClass.NON_POLAR if first.is_nonpolar and second.is_nonpolar else MixtureClass.POLAR
