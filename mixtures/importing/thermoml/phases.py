"""What can be told of a sample's state where the file leaves it open."""

import math
from collections.abc import Sequence

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics import dilute
from mixtures.physics.common import ATMOSPHERE
from mixtures.prediction.mixture import DILUTE
from mixtures.prediction.pure import liquid_range
from mixtures.prediction.pure.reference_fluids import CARBON_DIOXIDE

_TROUTON = 10.6  # the entropy of vaporisation of an ordinary liquid, over R
_MOST_DISSOLVED = 0.1  # judgement: the ideal solubility up to which a gas counts as dilute
_CO2_BOILING_VOLUME = 37e-6  # m3/mol
# Judgement: D is not that of dissolved CO2 past this many times its estimate, and this value [m2/s].
_TOO_FAST_FACTOR, _FAST = 2.0, 2.5e-9


def is_liquid(
    liquids: Sequence[Liquid], fractions: Sequence[float], temperature: float, pressure: float
) -> bool:
    """Its main component is molten, and nothing but a trace would boil."""
    main = liquids[fractions.index(max(fractions))]
    if "viscosity" not in main.curves or temperature <= (main.constant("melting_point") or 0):
        return False
    present = (one for one, fraction in zip(liquids, fractions, strict=True) if fraction > DILUTE)
    return all(_is_condensed(one, temperature, pressure) for one in present)


def dissolved_gas(liquids: Sequence[Liquid], temperature: float, pressure: float) -> Liquid | None:
    """Of two components under their own vapour, the one of which only a little can be in the liquid."""
    gas, solvent = sorted(liquids, key=lambda one: one.constant("boiling_point") or math.inf)
    if not is_liquid([solvent], [1.0], temperature, pressure):
        return None
    steam_over_oil = (
        gas.family == Family.WATER and solvent.is_nonpolar and _vapour_pressure(gas, temperature) > ATMOSPHERE
    )
    return gas if steam_over_oil or pressure < _MOST_DISSOLVED * _vapour_pressure(gas, temperature) else None


def solute_of_dense_co2(liquids: Sequence[Liquid], temperature: float, pressure: float) -> Liquid | None:
    """Of two components, the other one, if one is CO2 at a state where it can be the solvent."""
    others = [one for one in liquids if one.cas != CARBON_DIOXIDE]
    if len(liquids) != 2 or len(others) != 1:
        return None
    co2 = next(one for one in liquids if one is not others[0])
    return others[0] if liquid_range.is_liquid(co2, temperature, pressure) else None


def cannot_be_of_dissolved_co2(diffusivity: float, other: Liquid, temperature: float) -> bool:
    """Whether the other component is a solid, or too thick a liquid for CO2 to move so fast in it."""
    if "viscosity" not in other.curves or temperature < (other.constant("melting_point") or 0):
        return not other.is_gas
    viscosity = other.curves["viscosity"].function(temperature)
    expected = dilute.hayduk_minhas_paraffin(temperature, viscosity, _CO2_BOILING_VOLUME)
    return bool(diffusivity > max(_TOO_FAST_FACTOR * expected, _FAST))


def _is_condensed(substance: Liquid, temperature: float, pressure: float) -> bool:
    critical = substance.constant("critical_temperature") or math.inf
    return temperature < critical and _vapour_pressure(substance, temperature) < pressure


def _vapour_pressure(substance: Liquid, temperature: float) -> float:
    """By Trouton's rule where there is no curve. A solid has none."""
    if curve := substance.curves.get("vapour_pressure"):
        return float(curve.function(temperature))
    boiling = substance.constant("boiling_point")
    return ATMOSPHERE * math.exp(_TROUTON * (1 - boiling / temperature)) if boiling else 0.0
