"""Refuses readings that belong to other liquids, or to another state, than those that are named."""

import numpy as np
from numpy.typing import ArrayLike

from mixtures.catalogue.liquid import Liquid, name_of
from mixtures.errors import InputError
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE

from . import sample
from .tool import Inputs

FRACTION_MARGIN = 0.02  # how far a stated mass fraction may lie outside those of the readings
DENSITY_MARGIN = 0.03  # relative, beyond the interval of the predicted density
# Pure densities that differ by more than this fix the sign of a slope, whatever the volume of mixing.
# With water it takes far more: its mixtures with acetic acid and with DMSO have a maximum of density.
_DISTINCT_DENSITIES = 0.02
_DISTINCT_FROM_WATER = 0.1


def check_fraction(inputs: Inputs, field: str, fractions: ArrayLike, description: str) -> None:
    """Raises InputError if the mass fraction in this field lies outside those that were worked with."""
    stated = inputs[field]
    lowest = np.min(fractions)
    highest = np.max(fractions)
    if stated is not None and not lowest - FRACTION_MARGIN <= stated <= highest + FRACTION_MARGIN:
        message = (
            f"The mass fraction is given as {stated:g}, "
            f"but {description} run from {lowest:.3g} to {highest:.3g}. "
            "Check the fraction, and the order of the components."
        )
        raise InputError({field: [message]})


def suits_density(inputs: Inputs, density: float) -> bool:
    """Tells whether the named mixture can have this density [kg/m3], in the run or as a sample on the bench."""
    in_the_run = sample.prediction(inputs).get("density", {}).get("interval_95")
    if not in_the_run:
        return True
    bench = inputs | {"temperature_K": ROOM_TEMPERATURE, "pressure_Pa": ATMOSPHERE}
    bounds = [*in_the_run, *(sample.predict(bench)["density"]["interval_95"] or ())]
    return min(bounds) * (1 - DENSITY_MARGIN) <= density <= max(bounds) * (1 + DENSITY_MARGIN)


def check_density(inputs: Inputs, field: str, density: float) -> None:
    """Raises InputError if the named mixture cannot have this density [kg/m3]."""
    if not suits_density(inputs, density):
        expected = sample.prediction(inputs)["density"]["value"]
        message = (
            f"The readings are near {density:.0f} kg/m³, but {name_of(*inputs['liquids'])} has about "
            f"{expected:.0f} kg/m³ at this composition. Check the components, their order and the fraction."
        )
        raise InputError({field: [message]})


def check_slope(field: str, slope: float, pair: list[Liquid], description: str) -> None:
    """Raises InputError if the density's slope, as the first liquid replaces the second, has the wrong sign."""
    added, replaced = pair
    if any(liquid.is_solute or "density" not in liquid.curves for liquid in pair):
        return
    densities = [liquid.curves["density"].function(ROOM_TEMPERATURE) for liquid in pair]
    contrast = np.log(densities[0] / densities[1])
    distinct = _DISTINCT_FROM_WATER if any(liquid.is_light_water for liquid in pair) else _DISTINCT_DENSITIES
    if slope * contrast < 0 and (abs(contrast) > distinct or (added.is_alkane and replaced.is_alkane)):
        message = (
            f"{description} is {'positive' if slope > 0 else 'negative'}, but {added.name} is "
            f"{'lighter' if slope > 0 else 'denser'} than {replaced.name}. "
            "Check the sign, and the order of the components."
        )
        raise InputError({field: [message]})
