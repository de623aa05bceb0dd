"""The viscosity or density that one component brings to a mixture."""

from dataclasses import replace

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import CURVES
from mixtures.physics.common import Values

from .. import measurements
from ..correction.posterior import Posterior
from ..measurements import Points
from ..mixture import Mixture
from ..parameters import Parameters
from ..report import Estimate, anywhere
from ..uncertainty import Uncertainty
from . import at_1_atm as pure
from . import curves as pure_liquid

QUANTITY = {"viscosity": "mu", "density": "rho"}
NAMES = {quantity: name for name, quantity in QUANTITY.items()}
SUPPLIED_SPREAD = {"viscosity": 0.02, "density": 0.001}  # judgement: a careful measurement's
# Judgement: from this mole fraction on, a supercritical component begins to behave as it does alone.
_NEARLY_PURE = 0.7


def of(name: str, index: int, mixture: Mixture) -> Estimate:
    """Of component 1 or 2: the caller's value, or else its curve's, corrected by its own measurements."""
    return mixture.once((name, index), lambda: _of(name, index, mixture))


def _of(name: str, index: int, mixture: Mixture) -> Estimate:
    label, liquid = f"{name}_{index}", mixture.liquids[index - 1]
    if label in mixture.supplied:
        estimate = Estimate(uncertainty=Uncertainty(SUPPLIED_SPREAD[name]))
        estimate.value = pure.supplied(label, CURVES[name][0], mixture, estimate)
        return estimate
    x = (mixture.in_blend or (mixture.x, 1 - mixture.x))[index - 1]
    estimate = in_a_mixture(name, liquid, x, mixture.temperature, mixture.pressure, mixture.parameters)
    _, unit, origin, source = estimate.inputs.pop(name)
    if found := posterior(QUANTITY[name], index, mixture):
        found.apply(estimate, replace(mixture, first=liquid, second=liquid, x=1.0, w=1.0))
    if estimate.corrected:
        origin, source = "measured", f"its measurements, on top of: {source}"
    estimate.use(label, estimate.value, unit, origin, source)
    return estimate


def in_a_mixture(
    name: str, liquid: Liquid, x: Values, temperature: Values, pressure: Values, parameters: Parameters
) -> Estimate:
    """A dissolved gas counts as the nearest liquid that it can be, so nothing jumps where it would condense."""
    if not liquid.is_gas:
        return pure_liquid.at(name, liquid, temperature, pressure, parameters)
    hottest = pure_liquid.HIGHEST_REDUCED_TEMPERATURE * liquid.constants["critical_temperature"].value
    nearest = np.minimum(temperature, hottest)
    condensing = np.maximum(pressure, 1.001 * liquid.curves["vapour_pressure"].function(nearest))
    estimate = pure_liquid.at(name, liquid, nearest, condensing, parameters)
    weight = np.clip((x - _NEARLY_PURE) / (1 - _NEARLY_PURE), 0, 1) * (temperature > hottest)
    if anywhere(weight):
        alone = pure_liquid.at(name, liquid, temperature, pressure, parameters)
        estimate.absorb(alone.only_where(weight > 0))
        estimate.value = estimate.value * np.where(weight > 0, alone.value / estimate.value, 1.0) ** weight
    return estimate


def posterior(quantity: str, index: int, mixture: Mixture) -> Posterior | None:
    """What the measurements of mu or rho of pure component 1 or 2 say of its curve."""
    liquid = mixture.liquids[index - 1]

    def curve_at(points: Points) -> Estimate:
        prior = pure_liquid.at(NAMES[quantity], liquid, points.temperature, points.pressure, mixture.parameters)
        prior.settle()
        return prior

    def learn() -> Posterior | None:
        points = measurements.usable(replace(mixture, first=liquid, second=liquid), quantity)
        return Posterior.learn(points, curve_at, mixture.snapshot) if len(points) else None

    return mixture.remember(("pure", quantity, index), learn)
