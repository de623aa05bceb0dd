"""The results of the steps, put together."""

from dataclasses import dataclass
from typing import Any, Self

from mixtures.physics.common import Values

from ..mixture import DILUTE, LIMITS, Blend, State
from ..properties import AtRest, BlendAtRest
from ..report import Estimate, Report
from . import results


@dataclass(slots=True)
class Prediction:
    mixture: Any
    estimates: dict[str, Estimate]
    # The notes on all of them, and on the state.
    report: Report

    @classmethod
    def of(cls, mixture: AtRest | BlendAtRest, coefficients: dict[str, Estimate], phases: Report) -> Self:
        """With all that its kind of answer has."""
        wanted, found = results.layout_of(mixture).results, dict(coefficients)
        if "viscosity" in wanted:
            found["viscosity"], found["density"] = mixture.viscosity, mixture.density
            found["schmidt_number"] = _schmidt_number(mixture, coefficients.get("D"))
        prediction = cls.of_some(mixture, {key: found[key] for key in wanted}, phases)
        if mixture.supplied or mixture.limit_model:
            _warn_of_unused_inputs(mixture, prediction.report)
        return prediction

    @classmethod
    def of_some(cls, mixture: State, estimates: dict[str, Estimate], phases: Report) -> Self:
        report = Report()
        for key, estimate in estimates.items():
            if key != "schmidt_number":  # it adds nothing of its own
                report.absorb(estimate)
        report.absorb(phases)
        if phases.reasons:
            estimates = {key: masked(estimate, phases) for key, estimate in estimates.items()}
        return cls(mixture, estimates, report)

    @property
    def state(self) -> dict[str, Values]:
        return {name: results.STATE[name](self.mixture) for name in results.layout_of(self.mixture).state}

    def report_on(self, quantity: str) -> Report:
        """Without what concerns only the other coefficients."""
        report = Report()
        report.absorb(self.estimates[quantity])
        for key, where in self.report.warnings.items():
            if not any(key in one.warnings for one in self.estimates.values()):
                report.warn(*key, where)
        return report


def masked(estimate: Estimate, phases: Report) -> Estimate:
    """A copy without a value wherever the check of phases allows none."""
    if estimate.model and phases.reasons:
        estimate = estimate.copy()
        estimate.reasons = phases.reasons | estimate.reasons
        estimate.blank()
        estimate.parts = estimate.parts and {key: masked(part, phases) for key, part in estimate.parts.items()}
    return estimate


def _schmidt_number(mixture: AtRest | BlendAtRest, diffusion: Estimate | None) -> Estimate:
    """Sc = μ/(ρ D). A viscosity that is too high makes D too low, so their half-widths add."""
    found, viscosity, density = Estimate(quantity="Sc"), mixture.viscosity, mixture.density
    if not diffusion:
        found.withhold("A blend has a Schmidt number only if just one component is dilute.")
        return found
    for part in (diffusion, viscosity, density):
        found.absorb(part)
    if viscosity.model and density.model and diffusion.model:
        found.model, found.why = f"{viscosity.model}/{diffusion.model}", "It is μ/(ρ D), from this answer."
        found.value = viscosity.value / density.value / diffusion.value
        found.uncertainty = viscosity.uncertainty.plus(diffusion.uncertainty)
    if isinstance(mixture, Blend) and not mixture.has_solute:
        dilute = mixture.liquids[int((mixture.x <= DILUTE).argmax())]
        found.why = f"It is μ/(ρ D) of {dilute.name}, the one dilute component."
    return found


def _warn_of_unused_inputs(mixture: State, report: Report) -> None:
    if isinstance(mixture, Blend):  # its binaries' inputs are not listed
        return
    for name in sorted(mixture.supplied.keys() - report.inputs.keys()):
        report.warn("unused_input", f"{name} was given, but the models behind this answer do not use it.")
    is_estimated = (report.inputs[name].origin == "estimated" for name in LIMITS if name in report.inputs)
    if mixture.limit_model and not any(is_estimated):
        report.warn("unused_input", "limit_model was given, but no limit in this answer is estimated.")
