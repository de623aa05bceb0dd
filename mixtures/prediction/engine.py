"""Chooses the models for a mixture and makes D, D_T and S_T agree with each other."""

from dataclasses import dataclass

import numpy as np

from . import choice, conditions, limits, registry
from .estimate import Estimate, Report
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
    state = conditions.check(mixture)
    named = model.properties if model else ()
    diffusion = _estimate("D", mixture, state, model if "D" in named else None)
    # One of D_T and S_T comes from a model and the other follows, so that S_T = D_T / D exactly.
    lead = "D_T" if "D_T" in named and "S_T" not in named else "S_T"
    thermal = _estimate(lead, mixture, state, model if lead in named else None)
    found = {"D": diffusion, lead: thermal}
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
    found = [predict(mixture).estimates[quantity]]
    for model in registry.giving(quantity):
        if model.key != found[0].model and not model.refusal(mixture):
            found.append(_estimate(quantity, mixture, state, model))
    return found


def _estimate(quantity: str, mixture: Mixture, state: Report, model: Model | None) -> Estimate:
    if model:
        chosen = choice.Choice(
            model, "Named in the query.", choice.missing_parameters(model, mixture, named=True)
        )
    else:
        chosen = choice.default(quantity, mixture)
    if chosen.model:
        estimate = _run(chosen.model, quantity, mixture, state, chosen.why, model is not None)
    else:
        estimate = Estimate(quantity=quantity, gaps={chosen.why: True})
    for problem in chosen.missing:
        estimate.warn("missing_group_parameters", problem)
    return estimate


def _run(model: Model, quantity: str, mixture: Mixture, state: Report, why: str, named: bool) -> Estimate:
    estimate = Estimate(quantity=quantity, model=model.key, why=why, gaps=dict(state.gaps))
    if named and (refusal := model.refusal(mixture)):
        estimate.withhold(refusal)
        return estimate
    with np.errstate(all="ignore"):
        estimate.value = model.evaluate(mixture, estimate)
        sound = (abs(estimate.value) < np.inf) & (estimate.spread < WIDEST_SPREAD)
    estimate.withhold("The state is too far outside the range of the model and its inputs.", ~np.bool(sound))
    estimate.spread = np.fmin(estimate.spread, WIDEST_SPREAD)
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
    factor = diffusion.value if product else 1 / diffusion.value
    estimate.value, estimate.margin = thermal.value * factor, thermal.margin * factor
    estimate.model = f"{thermal.model}{'*' if product else '/'}{diffusion.model}"
    estimate.why = f"The {'product' if product else 'quotient'} of the other two, so that all three agree."
    estimate.spread = np.hypot(thermal.spread, diffusion.spread)
    scatter = mixture.parameters["intervals"]
    if estimate.model in scatter:
        # The errors of the two factors partly cancel, and this product has residuals of its own.
        widening = thermal.spread - scatter[thermal.model], diffusion.spread - scatter[diffusion.model]
        estimate.spread = scatter[estimate.model] + np.hypot(*widening)
    return estimate
