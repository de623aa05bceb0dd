"""Pure-liquid inputs, each noted with its origin and with any doubt about it."""

from dataclasses import replace

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import CURVES, Origin
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..report import Estimate
from . import curves as pure_liquid


def missing(mixture: Mixture, *names: str) -> str:
    """Names the first of these curves or constants that one of the liquids lacks."""
    for index, liquid in enumerate(mixture.liquids, 1):
        for name in names:
            if (
                name not in liquid.curves
                and name not in liquid.constants
                and f"{name}_{index}" not in mixture.supplied
            ):
                return f"The database has no {name.replace('_', ' ')} for {liquid.name}."
    return ""


def missing_curve(mixture: Mixture, name: str) -> str:
    """For what needs the whole curve, which a caller's single value cannot replace."""
    return missing(replace(mixture, supplied={}), name)


def both(name: str, mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    return one(name, 1, mixture, estimate), one(name, 2, mixture, estimate)


def one(name: str, index: int, mixture: Mixture, estimate: Estimate) -> Values:
    """A property of liquid 1 or 2 at the mixture's temperature, or the caller's value for it.

    It is not yet compressed: `entries.pressure` carries the model's answer to the mixture's pressure.
    """
    label = f"{name}_{index}"
    if label in estimate.inputs:
        return estimate.inputs[label].value
    if label in mixture.supplied:
        return supplied(label, CURVES[name][0], mixture, estimate)
    found = mixture.once(label, lambda: _labelled(name, index, mixture))
    estimate.absorb(found)
    estimate.widen(found.uncertainty.extrapolation)
    return found.value


def _labelled(name: str, index: int, mixture: Mixture) -> Estimate:
    found = pure_liquid.uncompressed(name, mixture.liquids[index - 1], mixture.temperature, mixture.pressure)
    found.inputs = {f"{name}_{index}": found.inputs[name]}
    return found


def viscosity_doubt(liquid: Liquid, mixture: Mixture) -> float:
    """The half-width in ln that an estimated viscosity adds. The n-alkanes' own intervals include theirs."""
    if liquid.curves["viscosity"].origin != Origin.ESTIMATED or liquid.is_alkane:
        return 0.0
    return pure_liquid.half_width("viscosity", liquid, mixture.parameters)


def supplied(name: str, unit: str, mixture: Mixture, estimate: Estimate) -> Values:
    return estimate.use(name, mixture.supplied[name], unit, "supplied", "given in the query")
