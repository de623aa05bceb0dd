"""Diffusion in a blend, by the equations of `maxwell_stefan`: of a trace, and the Fick matrix."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from mixtures.physics import activity as equations
from mixtures.physics import darken, multicomponent
from mixtures.physics.common import Array, Values

from ..mixture import DILUTE, Blend
from ..properties import BlendAtRest, activity, by_equation, lumps, mixing
from ..properties.binaries import ABSENT, Binaries, by_component, finished, shares
from ..report import Estimate, Report
from ..uncertainty import Uncertainty
from . import fick, limits, maxwell_stefan, pair, tracer
from .live_oil import LiveOil

_OF_THE_POWER = 0.15  # judgement: how far off the power of μ/μ_ideal may be, for one solute
# Judgement: the share of its effect on ln D that a given viscosity may get wrong, and the least that it adds.
_OF_A_GIVEN_VISCOSITY, _OF_AN_UNKNOWN_SOLVENT = 0.35, 0.1


def predict(blend: BlendAtRest) -> dict[str, Estimate]:
    """D of the solute. Or else the Fick matrix, with D of the one dilute component, if there is just one."""
    answers = cache(lambda: {places: pair.predict(edge) for places, edge in blend.lumped.edges.items()})
    binaries, in_oil = cache(lambda: Binaries(answers(), blend.lumped)), LiveOil(blend)

    def joined(of_liquids: Callable[[], Estimate], by_pc_saft: Callable[[], Estimate]) -> Estimate:
        return by_equation.joined(of_liquids, by_pc_saft, blend.share_of_equation)

    def of_trace(solute: int) -> Estimate:
        return joined(lambda: _of_trace(solute, binaries(), blend), lambda: in_oil.of_trace(solute))

    def of_matrix(name: str) -> Estimate:
        return joined(lambda: of_liquids()[name], lambda: by_pc_saft()[name])

    if blend.has_solute:
        in_one_solvent = answers().get((0, 1)) if len(blend.liquids) == 2 else None
        return {"D": _of_solute(of_trace(0), in_one_solvent, blend)}
    of_liquids, by_pc_saft = cache(lambda: _fick_matrix(binaries(), blend)), cache(in_oil.fick_matrix)
    found = {name: of_matrix(name) for name in fick.RESULTS}
    if (dilute := lumps.asked_trace(blend)) is not None:
        found["D"] = of_trace(dilute)
    return found


def _of_solute(found: Estimate, in_one_solvent: Estimate | None, blend: BlendAtRest) -> Estimate:
    if found.answered and in_one_solvent:
        found.model, found.why = in_one_solvent.model, in_one_solvent.why
        found.corrected = in_one_solvent.corrected
    if found.answered and "solvent_viscosity" in blend.supplied:
        _follow_given_viscosity(found, blend)
    return found


def _of_trace(solute: int, binaries: Binaries, blend: BlendAtRest) -> Estimate:
    """D of a component of which there is only a trace. That is its tracer diffusivity."""
    viscosity = blend.estimated_viscosity
    estimate = Estimate(quantity="D", model=maxwell_stefan.KEY, reasons=dict(viscosity.reasons))
    estimate.why = "It follows from the solute's limit in each pure solvent, and from the viscosity."
    if not viscosity.answered:
        return finished(estimate, blend)
    others = [k for k in blend.solvents if k != solute]
    x, ratio = shares(by_component(blend.x, blend)[others]), viscosity.value / blend.ideal_viscosity
    in_each = [_limit(solute, k, binaries, blend) for k in others]
    estimate.value = maxwell_stefan.tracer_diffusivity(in_each, list(x), ratio, blend.parameters)
    of_limits = _of_limits(blend.lumps.of[solute], binaries, blend.lumped, estimate)
    of_limits = of_limits._replace(scatter=np.maximum(of_limits.scatter, fick.least_half_width(blend)))
    estimate.uncertainty = of_limits.with_independent(_OF_THE_POWER * np.log(ratio))
    return finished(estimate, blend)


def _limit(solute: int, solvent: int, binaries: Binaries, blend: BlendAtRest) -> Values:
    """That of their keys, times the change from the keys to themselves by the law."""
    a, b = blend.lumps.of[solute], blend.lumps.of[solvent]
    of_keys, keys = np.exp(binaries.end[b, a]), (blend.lumps.keys[a], blend.lumps.keys[b])
    if keys == (solute, solvent):
        return of_keys
    own = _by_law([solute], solvent, blend)[0]
    return of_keys * own / _by_law(keys[:1], keys[1], blend)[0] if keys[1] in blend.solvents else own


def _by_law(solutes: Sequence[int], solvent: int, blend: BlendAtRest) -> list[Values]:
    """The tracer diffusivity of each in that pure solvent."""
    pure = blend.pure[solvent]
    state = blend.temperature, pure.at_state("viscosity").value, pure.at_state("density").value
    return [tracer.in_substance(pure, blend.liquids[one]).value(*state) for one in solutes]


def _of_limits(solute: int, binaries: Binaries, keys: BlendAtRest, estimate: Estimate) -> Uncertainty:
    """Takes on the notes of its limit in each solvent."""
    others = [k for k in keys.solvents if k != solute]
    x = shares(by_component(keys.x, keys)[others])
    for k, share in zip(others, x, strict=True):
        estimate.absorb(binaries.notes_at_pure(k, solute, share > 1e-50))
    return limits.uncertainty_of(list(map(Uncertainty, binaries.end_half_width[others, solute])), list(x))


def _follow_given_viscosity(found: Estimate, blend: BlendAtRest) -> None:
    """Carries D from the named solvent's viscosity to the given one, as the correlation for a tracer does."""
    solute, *solvents = blend.liquids
    powers = [tracer.in_substance(one, solute).powers[1] for one in blend.pure[1:]]
    change = blend.x[..., 1:] @ powers * np.log(blend.viscosity.value / blend.estimated_viscosity.value)
    found.value = found.value * np.exp(change)
    half_width = np.hypot(_OF_AN_UNKNOWN_SOLVENT, _OF_A_GIVEN_VISCOSITY * change)
    found.uncertainty = found.uncertainty.with_independent(half_width)
    names = " + ".join(one.name for one in solvents)
    message = f"Only the solvent's viscosity is known. In all else, its density too, it is taken to be {names}."
    found.warn("estimated_input", message)


def _fick_matrix(binaries: Binaries, blend: BlendAtRest) -> fick.Answers:
    """At one state, in the mass frame."""
    estimate = Estimate(quantity="D", model=maxwell_stefan.KEY, reasons=dict(blend.viscosity.reasons))
    estimate.why, x = "Each of its edges is the answer for that binary.", blend.lumped.x
    if absent := ", ".join(one.name for one, own in zip(blend.liquids, blend.x, strict=True) if not own):
        estimate.why += f" For what is absent ({absent}) it has the dilute limit, which may be an estimate."
    for i, j in blend.lumped.edges if blend.viscosity.answered else ():
        notes = binaries.notes_in_the_middle(i, j, x[i] + x[j] > 0)
        estimate.absorb(notes if x[i] and x[j] else Report(reasons=notes.reasons, data_used=notes.data_used))
    if estimate.reasons:
        return fick.unanswered(estimate)
    covered = _covered(blend, estimate)
    coefficients, factors = _maxwell_stefan(binaries, covered, blend), _factors(covered, blend)
    molar = multicomponent.fick_matrix(blend.x, coefficients, factors)
    return fick.in_mass_frame(molar, binaries.middle_half_width[..., 0], blend, estimate)


def _maxwell_stefan(binaries: Binaries, covered: list[int], blend: BlendAtRest) -> Array:
    """The coefficients Đ_ij. A binary's own answer may rest on a better model, or on measurements.

    Its ratio to what the blend's equations give for it corrects Đ_ij, so that each edge is the binary.
    """
    keys, places = blend.lumped, blend.lumps.keys
    in_solvents, corrections = _in_each_solvent(binaries, blend), np.ones((len(places), len(places)))
    for i, j in keys.edges:
        has_factor = places[i] in covered and places[j] in covered
        alone = _alone(i, j, in_solvents[np.ix_(places, places)], has_factor, keys)
        corrections[[i, j], [j, i]] = (np.exp(binaries.middle[i, j, 0]) / alone) ** (keys.x[i] + keys.x[j])
    ratio = blend.viscosity.value / blend.ideal_viscosity[0]
    tracers = _tracers(in_solvents, blend.x, blend.solvents, ratio, blend)
    return multicomponent.darken_coefficients(blend.x, tracers) * blend.lumps.spread(corrections)


def _in_each_solvent(binaries: Binaries, blend: BlendAtRest) -> Array:
    """[i, k] is the tracer diffusivity of i in pure k: the law's, corrected as the binary of their keys is."""
    places, count = blend.lumps.keys, len(blend.liquids)
    by_law, corrections = np.ones((count, count)), np.ones((len(places), len(places)))
    for k in blend.solvents:
        by_law[:, k] = _by_law(range(count), k, blend)
    for k in blend.lumped.solvents:
        corrections[:, k] = np.exp(binaries.end[k, :, 0]) / by_law[places, places[k]]
        corrections[k, k] = 1
    return by_law * blend.lumps.spread(corrections)


def _tracers(in_solvents: Array, x: Array, solvents: list[int], ratio: Values, blend: Blend) -> Array:
    fractions = list(shares(x[solvents] + ABSENT))
    return maxwell_stefan.tracer_diffusivity(
        list(in_solvents[:, solvents].T), fractions, ratio, blend.parameters
    )


def _alone(i: int, j: int, in_solvents: Array, has_factor: bool, blend: BlendAtRest) -> float:
    """What the blend's equations give for this binary by itself."""
    mixture, x = blend.edges[i, j], np.zeros(len(blend.liquids))
    x[i], x[j] = mixture.x[1], 1 - mixture.x[1]
    solvents, viscosity = [k for k in (i, j) if k in blend.solvents], mixture.viscosity.value
    pure = [viscosity[0 if k == i else 2] for k in solvents]
    ratio = viscosity[1] / mixing.ideal_viscosity(list(shares(x[solvents] + ABSENT)), pure)
    tracers = _tracers(in_solvents, x, solvents, ratio, blend)
    gamma = np.broadcast_to(mixture.thermodynamic_factor, 3)[1] if has_factor else 1.0
    return darken.darken(x[i], tracers[i], tracers[j], gamma)


def _covered(blend: Blend, report: Report) -> list[int]:
    """The places of the components that UNIFAC can treat together. The most abundant have the first claim."""
    places, by_amount = list[int](), np.argsort(-blend.x, kind="stable").tolist()
    if not _groups(by_amount, blend).problem:
        return by_amount
    for i in by_amount:
        if problem := _groups([*places, i], blend).problem:
            message = f"{problem} The Fick matrix takes that non-ideality from the binaries alone."
            report.warn("missing_group_parameters", message, blend.x[i] > DILUTE)
        else:
            places.append(i)
    return places


def _groups(places: list[int], blend: Blend) -> activity.Structure:
    return activity.arrange([blend.liquids[i] for i in places], activity.unifac_table(blend.snapshot), "UNIFAC")


def _factors(covered: list[int], blend: Blend) -> Array:
    """The matrix Γ, with each eigenvalue treated as a pair's Γ is."""
    if len(covered) < 2 or not (groups := _groups(covered, blend).pair):
        return np.eye(len(blend.liquids) - 1)
    x = blend.x + ABSENT
    among_them = equations.unifac_factors(shares(x[covered]), blend.temperature, groups)
    factors = multicomponent.with_ideal_others(among_them, x, covered)
    return multicomponent.apply_to_eigenvalues(
        lambda one: activity.effective_factor(one, blend.parameters), factors
    )
