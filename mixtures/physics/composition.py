"""Conversions between the ways to state the composition of a binary mixture."""

from .common import Values


def weighted_fraction(fraction_1: Values, weight_1: Values, weight_2: Values) -> Values:
    """Returns the share of component 1 when each unit of component i counts `weight_i`."""
    share = fraction_1 * weight_1
    return share / (share + (1 - fraction_1) * weight_2)


def mass_fraction(mole_fraction_1: Values, molar_mass_1: Values, molar_mass_2: Values) -> Values:
    """Returns the mass fraction of component 1.

    >>> round(mass_fraction(0.5, 0.17034, 0.08618), 3)
    0.664
    """
    return weighted_fraction(mole_fraction_1, molar_mass_1, molar_mass_2)


def mole_fraction(mass_fraction_1: Values, molar_mass_1: Values, molar_mass_2: Values) -> Values:
    """Returns the mole fraction of component 1.

    >>> round(mole_fraction(0.5, 0.17034, 0.08618), 3)
    0.336
    """
    return weighted_fraction(mass_fraction_1, molar_mass_2, molar_mass_1)
