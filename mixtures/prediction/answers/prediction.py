"""The results of the steps, put together."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from django.utils.functional import cached_property

from mixtures.physics.common import Values

from ..elementwise import negated
from ..mixture import DILUTE, LIMITS, MOST_UNLUMPED, Blend, State
from ..properties import AtRest, BlendAtRest
from ..report import Estimate, Phases, Report, with_one_on_outliers
from ..uncertainty import Uncertainty
from . import joining, results

_MADE_OF_OTHERS = ("schmidt_number", "thermal_diffusion_factor")


@dataclass
class Prediction:
    mixture: Any
    estimates: dict[str, Estimate]
    # The notes on the state, and on the query.
    on_state: Phases
    # Unless it is that of its kind of mixture.
    layout: results.Layout | None = None

    @classmethod
    def from_steps(
        cls, mixture: AtRest | BlendAtRest, coefficients: dict[str, Estimate], phases: Phases
    ) -> Self:
        """With all that its kind of answer has."""
        wanted, found = results.layout_of(mixture).results, dict(coefficients)
        if "viscosity" in wanted:
            found["viscosity"], found["density"] = mixture.viscosity, mixture.density
            found["schmidt_number"] = _schmidt_number(mixture, coefficients.get("D"))
        if "S_T" in wanted:
            found["thermal_diffusion_factor"] = _times_temperature(found["S_T"], mixture.temperature)
        prediction = cls.of_some(mixture, {key: found[key] for key in wanted}, phases)
        if mixture.supplied or mixture.limit_model:
            _warn_of_unused_inputs(mixture, prediction.estimates.values(), phases)
        return prediction.with_joined_warnings()

    @classmethod
    def without_values(cls, mixture: State, phases: Phases, reason: str) -> Self:
        """Every result has the reasons of the check of phases, or else this one."""
        reasons = phases.reasons or {reason: True}
        estimates = {
            key: Estimate(quantity=results.QUANTITY.get(key, key), reasons=reasons)
            for key in results.layout_of(mixture).results
        }
        return cls(mixture, estimates, phases)

    def with_joined_warnings(self) -> Self:
        if len(self.mixture.liquids) > MOST_UNLUMPED:
            self.estimates = {key: one.copy() for key, one in self.estimates.items()}
            joining.join([*self.estimates.values(), self.on_state], self.mixture.liquids)
        return self

    @classmethod
    def of_some(cls, mixture: State, estimates: dict[str, Estimate], phases: Phases) -> Self:
        if phases.reasons or phases.too_hot:
            estimates = {key: masked(estimate, phases) for key, estimate in estimates.items()}
        return cls(mixture, estimates, phases)

    @cached_property
    def report(self) -> Report:
        """The notes on all the estimates, and on the state."""
        report = Report()
        for part in self._parts():
            report.absorb(part)
        with_one_on_outliers(report.warnings)
        return report

    @property
    def warnings(self) -> list[tuple[str, str]]:
        """Those of the report, without the cost of the rest of it."""
        found: dict[tuple[str, str], Values] = {}
        for part in self._parts():
            found |= part.warnings
        return list(with_one_on_outliers(found) if len(found) > 1 else found)

    def _parts(self) -> list[Report]:
        return [one for key, one in self.estimates.items() if key not in _MADE_OF_OTHERS] + [self.on_state]

    @property
    def state(self) -> dict[str, Values]:
        mixture, state = self.mixture, results.STATE
        return {name: state[name](mixture) for name in (self.layout or results.layout_of(mixture)).state}

    def report_on(self, quantity: str) -> Report:
        """Without what concerns only the other coefficients."""
        report = Report()
        report.absorb(self.estimates[quantity])
        for key, where in self.report.warnings.items():
            if not any(key in one.warnings for one in self.estimates.values()):
                report.warn(*key, where)
        with_one_on_outliers(report.warnings)
        return report


def masked(estimate: Estimate, phases: Phases) -> Estimate:
    """A copy without a value wherever the check of phases allows none."""
    reasons = phases.reasons | phases.too_hot if estimate.needs_liquids else phases.reasons
    if estimate.model and reasons:
        found, estimate = estimate, estimate.copy()
        estimate.reasons = dict(reasons)
        estimate.absorb(Report(reasons=found.reasons))
        for holds in phases.too_hot.values() if estimate.needs_liquids else ():
            left, estimate.warnings = estimate.warnings, {}
            estimate.absorb(Report(warnings=left), negated(holds))
        estimate.blank()
        estimate.parts = estimate.parts and {key: masked(part, phases) for key, part in estimate.parts.items()}
    return estimate


def _times_temperature(soret: Estimate, temperature: Values) -> Estimate:
    """The thermal diffusion factor. It shares the notes of S_T."""
    scatter, extrapolation, absolute = soret.uncertainty
    notes = soret.inputs, soret.warnings, soret.reasons, soret.data_used, soret.supports
    numbers = soret.value * temperature, Uncertainty(scatter, extrapolation, absolute * temperature)
    return Estimate(
        *notes, "alpha_T", soret.model, "It is T × S_T.", *numbers, needs_liquids=soret.needs_liquids
    )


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
        found.needs_liquids = diffusion.needs_liquids
        found.value = viscosity.value / density.value / diffusion.value
        found.uncertainty = viscosity.uncertainty.plus(diffusion.uncertainty)
    if isinstance(mixture, Blend) and not mixture.has_solute:
        dilute = mixture.liquids[int((mixture.x <= DILUTE).argmax())]
        found.why = f"It is μ/(ρ D) of {dilute.name}, the one dilute component."
    return found


def _warn_of_unused_inputs(mixture: State, estimates: Iterable[Estimate], report: Report) -> None:
    if isinstance(mixture, Blend):  # its binaries' inputs are not listed
        return
    inputs = {name: one for estimate in estimates for name, one in estimate.inputs.items()}
    for name in sorted(mixture.supplied.keys() - inputs.keys()):
        report.warn("unused_input", f"{name} was given, but the models behind this answer do not use it.")
    is_estimated = (inputs[name].origin == "estimated" for name in LIMITS if name in inputs)
    if mixture.limit_model and not any(is_estimated):
        report.warn("unused_input", "limit_model was given, but no limit in this answer is estimated.")
