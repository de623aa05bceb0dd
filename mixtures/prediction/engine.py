"""The path of a prediction: choose a model, run it, correct it, check the state, and make the three agree."""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Values
from mixtures.quantities import PREDICTED, QUANTITIES

from . import choice, registry
from .choice import Choice
from .correction import evidence
from .correction.posterior import Posterior
from .diffusion import limits
from .measurements import Points
from .mixture import Mixture
from .model import Model
from .parameters import Parameters
from .phases import conditions
from .properties import pressure
from .pure import substance as component
from .report import Estimate, Report
from .thermodiffusion import pair as thermal

# Past a factor of 20 an interval says nothing, and nor does the value inside it.
WIDEST_SPREAD = 3.0
# With no model underneath, there is a value only where the measurements leave less than this open.
MOST_UNEXPLAINED = 0.25


@dataclass(slots=True)
class Prediction:
    mixture: Mixture
    estimates: dict[str, Estimate]
    report: Report

    def report_on(self, quantity: str) -> Report:
        """Without what concerns only the other coefficients."""
        report = Report()
        report.absorb(self.estimates[quantity])
        for key, where in self.report.warnings.items():
            if not any(key in one.warnings for one in self.estimates.values()):
                report.warn(*key, where)
        return report


def predict(mixture: Mixture, model: Model | None = None) -> Prediction:
    """The three coefficients, and the mixture's viscosity, density and Schmidt number."""
    prediction = coefficients(mixture, model, state := conditions.check(mixture))
    if not mixture.is_pure:
        viscosity, density = (_checked(unchecked(one, mixture), state) for one in ("mu", "rho"))
        schmidt = schmidt_number(viscosity, density, prediction.estimates["D"])
        prediction.estimates |= {"viscosity": viscosity, "density": density, "schmidt_number": schmidt}
        inputs = dict(prediction.report.inputs)  # under a name that both use, a coefficient's input stands
        for part in (viscosity, density):
            prediction.report.absorb(part)
        prediction.report.inputs |= inputs
    _warn_of_unused_inputs(mixture, prediction.report)
    return prediction


def coefficients(mixture: Mixture, model: Model | None = None, state: Report | None = None) -> Prediction:
    """D, D_T and S_T, or one liquid's self-diffusion. `model` gives what it can, and the defaults the rest."""
    state = state or conditions.check(mixture)
    if mixture.is_pure:
        alone = answer(
            choice.named(model, "D_self", mixture) if model else choice.default("D_self", mixture),
            mixture,
            state,
        )
        state.absorb(alone)
        return Prediction(mixture, {"D_self": alone}, state)
    diffusion, leading = (answer(chosen, mixture, state) for chosen in choice.of(model, mixture))
    following = thermal.other_coefficient(leading, diffusion, mixture.parameters)
    thermal.add_uncertainty_of_diffusion(leading, diffusion)
    found, report = {part.quantity: part for part in (diffusion, leading, following)}, Report()
    for part in (diffusion, leading, state):
        report.absorb(part)
    return Prediction(mixture, {key: found[key] for key in ("D", "D_T", "S_T")}, report)


def one(quantity: str, mixture: Mixture) -> Estimate:
    """One coefficient or property by default. Only D_T and S_T need the others."""
    if not QUANTITIES[quantity].directed:
        return answer(_default(quantity, mixture), mixture, conditions.check(mixture))
    return coefficients(mixture).estimates[quantity]


def schmidt_number(viscosity: Estimate, density: Estimate, diffusion: Estimate) -> Estimate:
    """Sc = μ/(ρ D). A viscosity that is too high makes D too low, so their half-widths add."""
    estimate = Estimate(quantity="Sc")
    for part in (diffusion, viscosity, density):
        estimate.absorb(part)
    if viscosity.model and density.model and diffusion.model:
        estimate.model, estimate.why = (
            f"{viscosity.model}/{diffusion.model}",
            "It is μ/(ρ D), from this answer.",
        )
        estimate.value = viscosity.value / density.value / diffusion.value
        estimate.uncertainty = viscosity.uncertainty.plus(diffusion.uncertainty)
    return estimate


def answer(chosen: Choice, mixture: Mixture, state: Report) -> Estimate:
    """One coefficient. `state` is what the checks have found."""
    with np.errstate(all="ignore"):
        estimate = _run(chosen, mixture)
        if chosen.model and estimate.answered and not (chosen.named and chosen.model.predicts):
            _correct(estimate, chosen, mixture)
    estimate.settle()
    return _checked(estimate, state)


def _checked(estimate: Estimate, state: Report) -> Estimate:
    """A copy without a value wherever the checks of the state allow none."""
    if estimate.model and state.gaps:
        estimate = copy(estimate)
        estimate.gaps = state.gaps | estimate.gaps
        estimate.settle()
    return estimate


def rivals(quantity: str, mixture: Mixture) -> list[Estimate]:
    """One coefficient: the default answer, then every other model that applies, uncorrected."""
    state, found = conditions.check(mixture), [one(quantity, mixture)]
    for model in registry.giving(quantity):
        repeats = model.key == found[0].model and not found[0].corrected
        # A fit of the measurements is no rival to a model: it would always win.
        if model.predicts and not repeats and not model.refusal(mixture):
            found.append(answer(choice.named(model, quantity, mixture), mixture, state))
    return found


def unchecked(quantity: str, mixture: Mixture) -> Estimate:
    """D, D_self, mu or rho by default, without asking whether the mixture is one liquid."""
    return mixture.once(quantity, lambda: answer(_default(quantity, mixture), mixture, Report()))


def _default(quantity: str, mixture: Mixture) -> Choice:
    if quantity == "D":
        return choice.of(None, mixture)[0]
    return mixture.remember(("choice", quantity), lambda: choice.default(quantity, mixture))


def evaluate(model: Model, mixture: Mixture, estimate: Estimate) -> Values:
    """The model's bare value at the mixture's pressure."""
    value = model.evaluate(mixture, estimate)
    if model.knows_pressure:
        return value
    factor = pressure.factor(mixture, estimate)
    estimate.uncertainty = estimate.uncertainty._replace(absolute=estimate.uncertainty.absolute * factor)
    return value * factor


def _run(chosen: Choice, mixture: Mixture) -> Estimate:
    if not (model := chosen.model):
        return Estimate(quantity=chosen.quantity, gaps={chosen.why: True})
    estimate = Estimate(quantity=chosen.quantity, model=model.key, why=chosen.why)
    for problem in chosen.missing:
        estimate.warn("missing_group_parameters", problem)
    if chosen.named and (refusal := model.refusal(mixture)):
        estimate.withhold(refusal)
        return estimate
    estimate.value = evaluate(model, mixture, estimate)
    sound = abs(estimate.value) < QUANTITIES[chosen.quantity].highest
    sound &= (estimate.uncertainty.relative < WIDEST_SPREAD) & (estimate.uncertainty.absolute < np.inf)
    estimate.withhold("The state is too far outside the range of the model and its inputs.", ~np.bool(sound))
    estimate.settle()
    return estimate


def _correct(estimate: Estimate, chosen: Choice, mixture: Mixture) -> None:
    assert chosen.model
    if _rests_on_the_callers_inputs(estimate, mixture):
        estimate.why += " It rests on your own inputs, so no measurement corrects it."
        return
    if posterior := _posterior(chosen, mixture):
        posterior.apply(estimate, mixture)
        limits.list_corrected(estimate, posterior, mixture)
    if not chosen.model.predicts:
        span = posterior.span if posterior else "none can be used"
        reason = f"{chosen.quantity} of {mixture.name} is known only near its measurements: {span}."
        estimate.withhold(reason, estimate.unexplained > MOST_UNEXPLAINED)


def _posterior(chosen: Choice, mixture: Mixture) -> Posterior | None:
    def learn() -> Posterior | None:
        if not chosen.model or not len(points := evidence.of(chosen.quantity, mixture)):
            return None
        is_guess = not chosen.model.predicts and QUANTITIES[chosen.quantity].directed
        with np.errstate(all="ignore"):
            return Posterior.learn(
                points, lambda some: _run(chosen, some.beside(mixture)), mixture.snapshot, is_guess=is_guess
            )

    return mixture.remember(("posterior", chosen.model, chosen.quantity), learn)


def default_posterior(quantity: str, mixture: Mixture) -> Posterior | None:
    return _posterior(_default(quantity, mixture), mixture)


def screened(points: Points, mixture: Mixture, model: str = "") -> Points:
    """These rows of the mixture, without the outliers that its default answer finds, or this model."""
    if not len(points) or points.quantity not in PREDICTED:
        return points
    mixture = replace(mixture, supplied={}, limit_model="")
    if model:
        chosen = choice.named(registry.MODELS[model], points.quantity, mixture)
    elif QUANTITIES[points.quantity].directed:
        chosen = choice.of(None, mixture)[1]
    else:
        chosen = _default(points.quantity, mixture)
    is_pure_property = mixture.is_pure and points.quantity != "D_self"
    posterior = (
        component.posterior(points.quantity, 1, mixture) if is_pure_property else _posterior(chosen, mixture)
    )
    return points[~np.isin(points.id, posterior.basis.set_aside)] if posterior else points


def _rests_on_the_callers_inputs(estimate: Estimate, mixture: Mixture) -> bool:
    names = (*mixture.supplied, *(limits.NAMES if mixture.limit_model else ()))
    return any(name in estimate.inputs for name in names)


def _warn_of_unused_inputs(mixture: Mixture, report: Report) -> None:
    for name in sorted(mixture.supplied.keys() - report.inputs.keys()):
        report.warn("unused_input", f"{name} was given, but the models behind this answer do not use it.")
    if mixture.limit_model and not any(
        name in limits.NAMES and item.origin == "estimated" for name, item in report.inputs.items()
    ):
        report.warn("unused_input", "limit_model was given, but no limit in this answer is estimated.")


def without_outliers(points: Points, parameters: Parameters, snapshot: Snapshot) -> Points:
    """For what goes through the database pair by pair."""
    return screened(points, points.mixture(parameters, snapshot))
