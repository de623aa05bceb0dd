"""The path of a prediction. One liquid, a pair, a blend and a solute all take these steps."""

from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Values
from mixtures.physics.pc_saft import EquationError
from mixtures.quantities import AT_REST, PREDICTED, QUANTITIES

from . import choice, diffusion, phases, pressure, properties, pure, registry, thermodiffusion
from .answers import results
from .answers.prediction import Prediction, masked
from .measurements import Points
from .mixture import Blend, Mixture
from .model import Model
from .parameters import Parameters
from .phases import live_oil
from .properties import AtRest
from .report import Estimate, Phases

# A state that has no value is NaN, and has its reason. NumPy need not warn of it.
_quietly = np.errstate(all="ignore")


@_quietly
def predict(mixture: Mixture | Blend, model: Any = None, check_phases: bool = True) -> Prediction:
    """A named model gives what it can, and the defaults the rest."""
    substances = pure.of(mixture)
    at_rest = properties.at_rest(mixture, substances)
    try:
        diffusivities = diffusion.predict(at_rest, model)
        thermal = thermodiffusion.predict(at_rest, diffusivities, model)
        one_liquid = phases.check(at_rest) if check_phases else Phases()
        return Prediction.from_steps(at_rest, diffusivities | thermal, one_liquid)
    except (EquationError, np.linalg.LinAlgError) as error:
        # The matrices of a thin gas may be singular. That it is a gas is then the better reason.
        return Prediction.without_values(at_rest, phases.check(at_rest), str(error))


# The functions below take only some of those steps, for what needs less than a whole answer.


@_quietly
def bubble_pressure(blend: Blend) -> Prediction:
    """Of two or more components. The blend's own pressure plays no part."""
    found = {"bubble_pressure": live_oil.bubble_pressure(blend)}
    return Prediction(blend, found, phases.identities(blend), results.BUBBLE).with_joined_warnings()


@_quietly
def coefficients(mixture: Mixture, model: Model | None = None) -> Prediction:
    """D, D_T and S_T, or one liquid's self-diffusion."""
    at_rest = AtRest.of(mixture)
    found = diffusion.predict(at_rest, model)
    return Prediction.of_some(
        at_rest, found | thermodiffusion.predict(at_rest, found, model), phases.check(at_rest)
    )


@_quietly
def default_estimate(quantity: str, mixture: Mixture) -> Estimate:
    """One coefficient or property, by default."""
    at_rest = AtRest.of(mixture)
    return masked(unchecked(quantity, at_rest), phases.check(at_rest))


@_quietly
def unchecked(quantity: str, mixture: Mixture) -> Estimate:
    """The same, without asking whether the mixture is one liquid."""
    at_rest = AtRest.of(mixture)
    if quantity in AT_REST:
        return at_rest.estimate(quantity)
    found = diffusion.predict(at_rest)
    return (found if quantity in found else thermodiffusion.predict(at_rest, found))[quantity]


@_quietly
def by_model(model: Model, quantity: str, mixture: Mixture) -> Estimate:
    """That model alone, unchecked."""
    return pressure.run(choice.named(model, quantity, mixture), mixture)


@_quietly
def phases_of(mixture: Mixture) -> Phases:
    return phases.check(AtRest.of(mixture))


def alternatives(quantity: str, mixture: Mixture) -> list[Estimate]:
    """One coefficient: the default answer, then every other model that applies, uncorrected."""
    at_rest = AtRest.of(mixture)
    found = [unchecked(quantity, at_rest)]
    for model in registry.giving(quantity):
        repeats = model.key == found[0].model and not found[0].corrected
        # A fit of the measurements is no alternative to a model: it would always win.
        if model.predicts and not repeats and not model.refusal(mixture):
            found.append(by_model(model, quantity, at_rest))
    one_liquid = phases.check(at_rest)
    return [masked(estimate, one_liquid) for estimate in found]


@_quietly
def evaluate(model: Model, mixture: Mixture, estimate: Estimate) -> Values:
    """The model's bare value, for a fit of its constants."""
    return pressure.evaluate(model, AtRest.of(mixture), estimate)


def without_outliers(points: Points, parameters: Parameters, snapshot: Snapshot) -> Points:
    """A pair's rows, without those that its default answer sets aside."""
    if not len(points) or points.quantity not in PREDICTED:
        return points
    if points.quantity in AT_REST:
        return properties.pair.accepted(points, points.mixture(parameters, snapshot))
    step = thermodiffusion if QUANTITIES[points.quantity].directed else diffusion
    return step.pair.accepted(points, points.mixture(parameters, snapshot))
