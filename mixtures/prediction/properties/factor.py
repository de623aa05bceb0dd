"""The one thermodynamic factor Γ of the default model, for pairs and blends."""

from mixtures.physics import activity, darken
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..parameters import Parameters
from . import activity as structure

FLOOR = 0.25  # judgement: 0.1 and 0.4 fit about as well


def by_unifac(mixture: Mixture) -> Values:
    """Γ by original UNIFAC, or 1 where that lacks groups or parameters."""
    pair = structure.for_unifac(mixture).pair
    return activity.unifac_factor(mixture.x, mixture.temperature, pair) if pair else 1.0


def effective(factor: Values, parameters: Parameters) -> Values:
    """What multiplies D in place of this Γ."""
    constants = parameters["constants"]
    return darken.effective_factor(factor, FLOOR, constants["repulsion_power"], constants["attraction_power"])


def of(mixture: Mixture) -> Values:
    return mixture.once("factor", lambda: effective(by_unifac(mixture), mixture.parameters))
