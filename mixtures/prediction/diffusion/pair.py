"""D of two substances, or the self-diffusion of one."""

from .. import choice, pressure
from ..correction import measured_fit
from ..correction.corrector import Corrector
from ..measurements import Points
from ..mixture import Mixture, built_once
from ..model import Choice, Model
from ..properties import AtRest
from ..report import Estimate
from . import alkanes, darken, dilute_solute, limits, maxwell_stefan, polymer, self_diffusion, unidif

# In order of preference.
MODELS = (
    alkanes.MODEL,
    polymer.MODEL,
    darken.HAASE,
    *unidif.GROUP_MODELS,
    maxwell_stefan.MODEL,
    dilute_solute.MODEL,
    *darken.PREDICTIVE,
    darken.IDEAL,
    unidif.MOLECULAR,
    *darken.FITTED,
)
CORRECTOR = Corrector(pressure.run)


def predict(mixture: Mixture, model: Model | None = None) -> Estimate:
    return answer(choose(mixture, model), AtRest.of(mixture))


def choose(mixture: Mixture, model: Model | None = None) -> Choice:
    return _choose(mixture, model, mixture.limit_model, *mixture.supplied)


def answer(chosen: Choice, mixture: AtRest) -> Estimate:
    estimate = CORRECTOR.answer(chosen, mixture)
    if estimate.parts and estimate.corrected and (posterior := CORRECTOR.posterior(chosen, mixture)):
        limits.list_corrected(estimate, posterior, mixture)
    return estimate


def accepted(points: Points, mixture: Mixture) -> Points:
    """These rows of D, without the outliers that the default answer finds."""
    return CORRECTOR.accepted(points, choose(mixture.without_inputs()), mixture)


@built_once
def _choose(mixture: Mixture, model: Model | None, *given: str) -> Choice:
    """What the caller has given may decide whether a model applies."""
    quantity = "D_self" if mixture.is_pure else "D"
    if model and quantity in choice.asked_of(model, mixture):
        return choice.named(model, quantity, mixture)
    return choice.default(quantity, (*MODELS, *self_diffusion.MODELS, measured_fit.MODEL), mixture)
