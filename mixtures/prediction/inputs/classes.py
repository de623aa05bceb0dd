"""The classes of mixture whose from-names errors are alike. `calibrate` sets an interval for each."""

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family

from ..mixture import Mixture

_HYDROGEN_BONDING = {Family.ALCOHOL, Family.ACID, Family.ASSOCIATING, Family.WATER}
NON_POLAR_LIMIT, AQUEOUS_LIMIT, POLAR_LIMIT = "limit, both non-polar", "limit in water", "limit, other liquids"
NON_POLAR, AQUEOUS, BONDING_IN_OIL, POLAR = (
    f"shape, {name}"
    for name in ("both non-polar", "with water", "hydrogen-bonding + non-polar", "other liquids")
)
# For a class without measurements: a half-width in ln D for a limit, and a factor on it for a shape.
JUDGEMENT = dict.fromkeys((NON_POLAR_LIMIT, AQUEOUS_LIMIT, POLAR_LIMIT), 0.3) | dict.fromkeys(
    (NON_POLAR, AQUEOUS, BONDING_IN_OIL, POLAR), 1.0
)
# Before that factor: how much of a model's own doubt about its non-ideal term counts.
SHAPE_DOUBT = {NON_POLAR: 1.0, AQUEOUS: 0.7, BONDING_IN_OIL: 0.45, POLAR: 0.7}


def of_limit(solute: Liquid, solvent: Liquid) -> str:
    if solvent.family == Family.WATER:
        return AQUEOUS_LIMIT
    return NON_POLAR_LIMIT if solute.is_nonpolar and solvent.is_nonpolar else POLAR_LIMIT


def of_shape(first: Liquid, second: Liquid) -> str:
    families, oils = {first.family, second.family}, first.is_nonpolar + second.is_nonpolar
    if Family.WATER in families:
        return AQUEOUS
    if oils == 2:
        return NON_POLAR
    return BONDING_IN_OIL if oils and families & _HYDROGEN_BONDING else POLAR


def width(name: str, mixture: Mixture) -> float:
    return mixture.parameters["intervals"].get(name, JUDGEMENT[name])
