"""D of two substances, or the self-diffusion of one."""

from functools import partial

from .. import choice, pressure
from ..correction import measured_fit
from ..correction.corrector import Corrector
from ..measurements import Points
from ..mixture import Mixture, built_once
from ..model import Choice, Model
from ..properties import AtRest, by_equation
from ..properties.dense_fluid import share_of_hot_pair
from ..report import Estimate
from . import (
    alkanes,
    darken,
    dense_pair,
    limits,
    maxwell_stefan,
    pair_fit,
    polymer,
    self_diffusion,
    unidif,
)

# In order of preference.
MODELS = (
    alkanes.MODEL,
    polymer.MODEL,
    darken.HAASE,
    *unidif.GROUP_MODELS,
    maxwell_stefan.MODEL,
    *darken.PREDICTIVE,
    darken.IDEAL,
    unidif.MOLECULAR,
    *darken.FITTED,
)
_WHEN_HOT = "One of the liquids is near or past its critical point, so the mixture is taken from PC-SAFT."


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


def _run(chosen: Choice, mixture: Mixture) -> Estimate:
    estimate = _from_names(chosen, AtRest.of(mixture))
    if chosen.model is maxwell_stefan.MODEL and not chosen.named:
        pair_fit.apply(estimate, mixture)
    return estimate


def _from_names(chosen: Choice, mixture: AtRest) -> Estimate:
    """A default model hands over to the equation of state as one of the liquids nears its critical point."""
    if chosen.named or not by_equation.is_hot(mixture) or by_equation.holds_gas(mixture):
        return pressure.run(chosen, mixture)
    model = self_diffusion.MODEL if mixture.is_pure else maxwell_stefan.MODEL
    evaluate = self_diffusion.by_pc_saft if mixture.is_pure else dense_pair.by_pc_saft
    when_hot = Choice(chosen.quantity, model, _WHEN_HOT)
    return by_equation.joined(
        partial(pressure.run, chosen, mixture),
        partial(choice.run, when_hot, mixture, lambda _, *rest: evaluate(*rest)),
        share_of_hot_pair(mixture),
    )


CORRECTOR = Corrector(_run)


@built_once
def _choose(mixture: Mixture, model: Model | None, *given: str) -> Choice:
    """What the caller has given may decide whether a model applies."""
    quantity = "D_self" if mixture.is_pure else "D"
    if model and quantity in choice.asked_of(model, mixture):
        return choice.named(model, quantity, mixture)
    return choice.default(quantity, (*MODELS, *self_diffusion.MODELS, measured_fit.MODEL), mixture)
