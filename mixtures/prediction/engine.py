"""Runs the models for a mixture, and makes D, D_T and S_T agree with each other."""

from dataclasses import dataclass

import numpy as np

from mixtures.physics.common import Values

from . import choice, registry
from .checks import conditions
from .choice import Choice
from .entries import measured_fit, pressure
from .estimate import Estimate, Patch, Report, anywhere
from .inputs import limits
from .mixture import Mixture
from .model import Model

# Past a factor of 20 an interval says nothing, and nor does the value inside it.
WIDEST_SPREAD = 3.0


@dataclass(slots=True)
class Prediction:
    mixture: Mixture
    estimates: dict[str, Estimate]
    report: Report


def predict(mixture: Mixture, model: Model | None = None) -> Prediction:
    """All three coefficients. `model` gives what it can, and the defaults give the rest."""
    state, defaults = conditions.check(mixture), choice.defaults(mixture)
    named = model.properties if model else ()
    diffusion = _diffusion(mixture, state, model if "D" in named else None)
    chosen = choice.named(model, mixture) if model and named != ("D",) else defaults.thermal
    # One of D_T and S_T comes from a model and the other follows, so that S_T = D_T / D exactly.
    thermal = _run(
        chosen, choice.thermal_lead(chosen.model, mixture), mixture, state, check=chosen.model is model
    )
    found = {"D": diffusion, thermal.quantity: thermal}
    follower = _follow(thermal, diffusion, mixture)
    found[follower.quantity] = follower

    report = Report()
    for part in (diffusion, thermal, state):
        report.absorb(part)
    for name in sorted(mixture.supplied.keys() - report.inputs.keys()):
        report.warn("unused_input", f"{name} was given, but the models behind this answer do not use it.")
    if mixture.limit_model and not any(
        name in limits.NAMES and item.origin == "estimated" for name, item in report.inputs.items()
    ):
        report.warn("unused_input", "limit_model was given, but no limit in this answer is estimated.")
    return Prediction(mixture, {key: found[key] for key in ("D", "D_T", "S_T")}, report)


def rivals(quantity: str, mixture: Mixture) -> list[Estimate]:
    """One coefficient by every model that applies, the default first."""
    state = conditions.check(mixture)
    found = [_diffusion(mixture, state, None) if quantity == "D" else predict(mixture).estimates[quantity]]
    for model in registry.giving(quantity):
        # A fit of the measurements is no rival to a model: it would always win.
        if model is not measured_fit.MODEL and model.key != found[0].model and not model.refusal(mixture):
            found.append(_run(choice.named(model, mixture), quantity, mixture, state, check=False))
    return found


def evaluate(model: Model, mixture: Mixture, estimate: Estimate) -> Values:
    """The model's bare value at the mixture's pressure."""
    value = model.evaluate(mixture, estimate)
    factor = pressure.factor(mixture, estimate)
    estimate.margin = estimate.margin * factor
    return value * factor


def _diffusion(mixture: Mixture, state: Report, model: Model | None) -> Estimate:
    defaults = choice.defaults(mixture)
    chosen = choice.named(model, mixture) if model else defaults.diffusion
    if chosen.model is not measured_fit.MODEL:
        return _run(chosen, "D", mixture, state, check=model is not None)
    curve = measured_fit.curve(mixture, "D")
    outside = curve.outside(mixture.w, mixture.temperature) if curve else True
    if not anywhere(outside):
        return _run(chosen, "D", mixture, state, check=False)
    predicted = _run(defaults.predicted_diffusion, "D", mixture, state, check=False)
    if np.all(outside):
        return predicted
    return _run(chosen, "D", mixture, state, check=False).patched(predicted, outside)


def _run(chosen: Choice, quantity: str, mixture: Mixture, state: Report, check: bool) -> Estimate:
    if not (model := chosen.model):
        return Estimate(quantity=quantity, gaps={chosen.why: True})
    estimate = Estimate(quantity=quantity, model=model.key, why=chosen.why, gaps=dict(state.gaps))
    for problem in chosen.missing:
        estimate.warn("missing_group_parameters", problem)
    if check and (refusal := model.refusal(mixture)):
        estimate.withhold(refusal)
        return estimate
    with np.errstate(all="ignore"):
        estimate.value = evaluate(model, mixture, estimate)
        sound = (abs(estimate.value) + estimate.margin < np.inf) & (estimate.spread < WIDEST_SPREAD)
    estimate.withhold("The state is too far outside the range of the model and its inputs.", ~np.bool(sound))
    estimate.spread = np.fmin(estimate.spread, WIDEST_SPREAD)
    if estimate.gaps:
        estimate.margin = np.where(sound, estimate.margin, 0.0)[()]
    estimate.settle()
    return estimate


def _follow(thermal: Estimate, diffusion: Estimate, mixture: Mixture) -> Estimate:
    """D_T = S_T D, or S_T = D_T / D."""
    product = thermal.quantity == "S_T"
    estimate = Estimate(quantity="D_T" if product else "S_T")
    estimate.absorb(thermal)
    estimate.absorb(diffusion)
    if not (thermal.model and diffusion.model):
        return estimate

    def label(other: str | None) -> str:
        return f"{thermal.model}{'*' if product else '/'}{other}" if other != thermal.model else str(other)

    factor = diffusion.value if product else 1 / diffusion.value
    estimate.value, estimate.margin = thermal.value * factor, thermal.margin * factor
    estimate.model = label(diffusion.model)
    estimate.why = f"The {'product' if product else 'quotient'} of the other two, so that all three agree."
    estimate.patch = diffusion.patch and Patch(
        diffusion.patch.where, label(diffusion.patch.model), estimate.why
    )
    estimate.spread = np.hypot(thermal.spread, diffusion.spread)
    scatter = mixture.parameters["intervals"]
    if estimate.model in scatter:
        # The errors of the two factors partly cancel, and this product has residuals of its own.
        widening = thermal.spread - scatter[thermal.model], diffusion.spread - scatter[diffusion.model]
        estimate.spread = scatter[estimate.model] + np.hypot(*widening)
    return estimate
