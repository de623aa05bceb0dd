"""Which model answers when the caller names none, and why."""

from typing import NamedTuple

import numpy as np

from . import registry
from .entries import measured_fit, smoothed
from .estimate import Estimate
from .inputs import pair_constants
from .mixture import Mixture
from .model import Model

# A predicted D that misses the measured ones by more than this would spoil S_T = D_T / D.
TOLERATED_MISS = 0.10


class Choice(NamedTuple):
    model: Model | None
    why: str  # without a model: why there is none
    # The GC-UNIDIF or UNIFAC parameters whose lack led to a lesser model.
    missing: tuple[str, ...] = ()


class Defaults(NamedTuple):
    diffusion: Choice
    # What gives D where the first choice, a fit of measurements, does not reach.
    predicted_diffusion: Choice
    thermal: Choice


def defaults(mixture: Mixture) -> Defaults:
    key = ("defaults", *mixture.liquids, mixture.limit_model, *mixture.supplied)
    return mixture.parameters.remember(key, lambda: _choose(mixture))


def named(model: Model, mixture: Mixture) -> Choice:
    return _choice(model, "Named in the query.", mixture, named=True)


def thermal_lead(model: Model | None, mixture: Mixture) -> str:
    """Which of D_T and S_T the model gives. The other follows from D."""
    if model is not measured_fit.MODEL:
        return model.properties[0] if model else "S_T"
    if defaults(mixture).diffusion.model is model:
        return "S_T"
    found = smoothed.thermal(mixture, with_diffusion=False)
    return found.quantity if found else "S_T"


def _choose(mixture: Mixture) -> Defaults:
    predicted, thermal = _best("D", mixture), _best("S_T", mixture)
    diffusion = predicted
    if not thermal.model and measured_fit.has(mixture, "D_T", "S_T"):
        thermal = Choice(
            measured_fit.MODEL,
            "No model predicts this mixture well, so this is a smooth fit of its measurements.",
        )
        if not (mixture.supplied or mixture.limit_model) and _misses(predicted.model, mixture):
            why = "The predicted D misses the measurements by over 10 %, so this is a smooth fit of them."
            diffusion = Choice(measured_fit.MODEL, why)
    return Defaults(diffusion, predicted, thermal)


def _best(quantity: str, mixture: Mixture) -> Choice:
    models = [model for model in registry.giving(quantity) if model is not measured_fit.MODEL]
    fits = {
        m: fit["left_out_aad_percent"]
        for m in models
        if (fit := pair_constants.record(m.key, mixture)) and not m.refusal(mixture)
    }
    if fits:
        best = min(fits, key=fits.__getitem__)
        return Choice(
            best, f"It was fitted to this mixture, with an error of {fits[best]:.1f} % on points left out."
        )
    for model in models:
        if (why := model.why_default(mixture)) and not model.refusal(mixture):
            return _choice(model, why, mixture, named=False)
    reasons = " ".join(model.refusal(mixture) for model in models if model.last_resort)
    if quantity == "D":
        return Choice(None, f"No model covers diffusion in {mixture.name}. {reasons}")
    return Choice(
        None, f"Thermodiffusion is predicted only for two n-alkanes, and {mixture.name} has not been measured."
    )


def _misses(model: Model | None, mixture: Mixture) -> bool:
    points = smoothed.at_one_atmosphere("D", mixture)
    if not len(points) or (model and pair_constants.record(model.key, mixture)):
        return False  # an admin who activates a fit wants it used
    if not model:
        return True
    with np.errstate(all="ignore"):
        predicted = model.evaluate(
            points.mixture(mixture.parameters, mixture.snapshot), Estimate(quantity="D", model=model.key)
        )
    return not np.mean(abs(predicted / points.value - 1)) <= TOLERATED_MISS


def _choice(model: Model, why: str, mixture: Mixture, named: bool) -> Choice:
    return Choice(model, why, tuple(dict.fromkeys(filter(None, model.lacking(mixture, named)))))
