"""The two fitted laws for what pressure does to a liquid: one for its viscosity, one for its density.

Each has two coefficients, whose logarithms are weighted sums of the terms below. A component without a
structure has fewer terms, and weights of its own.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import compression
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from ..parameters import Parameters
from . import traits

SECTION = "pressure laws"
WITHOUT_STRUCTURE = " without a structure"
Terms = dict[str, Values]


class Law(NamedTuple):
    # The terms of each coefficient, given the liquid, the temperature and whether to use the structure.
    terms: Callable[[Liquid, Values, bool], tuple[Terms, Terms]]
    # The ratio to the value at 1 atm, given the excess pressure and the two coefficients.
    ratio: Callable[[Values, Values, Values], Values]
    # Of the coefficients in SI units, where all weights are zero.
    usual: tuple[float, float]


def _thickness(liquid: Liquid, temperature: Values) -> Values:
    """ln(μ₀/mPa s), levelling off beyond the liquids that were measured. Zero if it is unknown."""
    curve = liquid.curves.get("viscosity")
    return 4 * np.tanh(np.log(1e3 * curve.function(temperature)) / 4) if curve else 0.0


@lru_cache(256)
def _structure(liquid: Liquid) -> Terms:
    return {name: float(value) for name, value in zip(traits.NAMES, traits.of(liquid), strict=True) if value}


def _viscosity_terms(liquid: Liquid, temperature: Values, with_structure: bool) -> tuple[Terms, Terms]:
    thickness = _thickness(liquid, temperature)
    both = {"constant": 1.0, "ln viscosity": thickness}
    first = both | {"ln viscosity squared": thickness**2, "ln T": np.log(temperature / ROOM_TEMPERATURE)}
    if with_structure:
        # A liquid that is thick from hydrogen bonds feels pressure less than one that is thick from its size.
        groups = _structure(liquid)
        first |= groups | {"ln viscosity times hydroxyl": thickness * groups.get("hydroxyl", 0.0)}
    return first, both


def _density_terms(liquid: Liquid, temperature: Values, with_structure: bool) -> tuple[Terms, Terms]:
    """Temperature enters only through the density, which keeps the expansivity positive at any pressure."""
    density = liquid.curves["density"].function
    if with_structure:
        # The density at which McGowan's volume would fill four fifths of the liquid, as it typically does.
        usual = 0.8 * liquid.molar_mass / liquid.constants["mcgowan_volume"].value
        more = _structure(liquid)
    else:
        usual, more = density(ROOM_TEMPERATURE), {"ln viscosity": _thickness(liquid, ROOM_TEMPERATURE)}
    return {"constant": 1.0, "ln density": np.log(density(temperature) / usual)} | more, {"constant": 1.0}


LAWS = {
    "viscosity": Law(_viscosity_terms, compression.viscosity_rise, (1e-8, 1e8)),
    "density": Law(_density_terms, compression.murnaghan_density, (1e9, 10.0)),
}


def has_structure(liquid: Liquid) -> bool:
    return traits.are_known(liquid) and liquid.molar_mass > 0


def ratio(name: str, liquid: Liquid, temperature: Values, excess: Values, parameters: Parameters) -> Values:
    """The viscosity, density or expansivity over its value at 1 atm, or at the vapour pressure."""
    key, with_structure = _law_of(name), has_structure(liquid)
    law, weights = LAWS[key], parameters[SECTION][key if with_structure else key + WITHOUT_STRUCTURE]
    first, second = (
        usual * np.exp(sum(own.get(term, 0.0) * value for term, value in terms.items()))
        for usual, own, terms in zip(
            law.usual, weights, law.terms(liquid, temperature, with_structure), strict=True
        )
    )
    if name == "expansivity":
        return compression.murnaghan_expansivity(excess, first, second, weights[0]["ln density"])
    return law.ratio(excess, first, second)


def doubt(name: str, liquid: Liquid, parameters: Parameters) -> float:
    """The 95 % half-width of ln(ratio), as a share of it.

    A group that none of the fitted liquids had is as good as no structure.
    """
    weights = parameters[SECTION][_law_of(name)][0]
    tested = has_structure(liquid) and _structure(liquid).keys() <= weights.keys()
    return parameters["intervals"][f"{name} under pressure{'' if tested else WITHOUT_STRUCTURE}"]


def _law_of(name: str) -> str:
    return "density" if name == "expansivity" else name
