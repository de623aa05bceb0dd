"""Diffusion in a blend, by the equations of `entries.maxwell_stefan`: mobilities, and the Fick matrix."""

from dataclasses import dataclass, field

import numpy as np

from mixtures.physics import activity, darken, multicomponent
from mixtures.physics.common import Array, Values

from .. import engine
from ..properties import activity as structure
from ..properties import blend as properties
from ..properties import factor
from ..properties.binaries import TRACE, Binaries, by_component, settled, shares
from ..query.blend import Blend
from ..report import Estimate, Report
from ..uncertainty import Uncertainty
from . import limits, maxwell_stefan

FRAME = "mass fluxes relative to the mass-average velocity, driven by gradients of mass fraction"
_RULE_DOUBT = 0.15  # judgement: no measured matrix is bundled
_THICKENING_DOUBT = 0.15  # judgement: how far off the thickening's power may be, for one solute


@dataclass
class FickMatrix:
    matrix: Array | None = None
    # The half-width in ln of each row.
    spreads: Array = field(default_factory=lambda: np.zeros(0))
    report: Report = field(default_factory=Report)


def dilute(solute: int, blend: Blend, viscosity: Estimate) -> Estimate:
    """D of a component of which there is only a trace. That is its mobility."""
    estimate = Estimate(quantity="D", model=maxwell_stefan.KEY, gaps=dict(viscosity.gaps))
    estimate.why = "It follows from the solute's limit in each pure solvent, and from the viscosity."
    if not viscosity.answered:
        return settled(estimate, blend)
    binaries, others = Binaries("D", blend), [k for k in blend.solvents if k != solute]
    x = shares(by_component(blend.x, blend)[others])
    thicker = viscosity.value / properties.ideal_viscosity(blend)
    in_each = list(np.exp(binaries.end[others, solute]))
    estimate.value = maxwell_stefan.mobility_among(in_each, list(x), thicker, blend.parameters)
    for k, share in zip(others, x, strict=True):
        estimate.absorb(binaries.notes_at_pure(k, solute, share > 1e-50))
    of_limits = limits.uncertainty_of(list(map(Uncertainty, binaries.end_spread[others, solute])), list(x))
    estimate.uncertainty = of_limits.with_independent(_THICKENING_DOUBT * np.log(thicker))
    return settled(estimate, blend)


def predict(blend: Blend, viscosity: Estimate) -> FickMatrix:
    """At one state, in the mass frame."""
    result = FickMatrix(report=Report(gaps=dict(viscosity.gaps)))
    if not viscosity.answered:
        return result
    binaries, x = Binaries("D", blend), blend.x
    for i, j in blend.edges:
        result.report.absorb(binaries.notes_in_the_middle(i, j, x[i] + x[j] > 0))
    if result.report.gaps:
        return result
    in_solvents, covered = _in_each_solvent(binaries, blend), _covered(blend, result.report)
    thicker = viscosity.value / properties.ideal_viscosity(blend)[0]
    mobilities = _mobilities(in_solvents, x, blend.solvents, thicker, blend)
    coefficients = multicomponent.darken_coefficients(x, mobilities)
    for i, j in blend.edges:
        correction = np.exp(binaries.middle[i, j, 0]) / _alone(i, j, in_solvents, covered, blend)
        coefficients[[i, j], [j, i]] *= correction ** (x[i] + x[j])
    molar = multicomponent.fick_matrix(x, coefficients, _factors(covered, blend))
    result.matrix = multicomponent.to_mass_frame(molar, x, blend.molar_masses)
    result.spreads = _spreads(binaries, blend)
    return result


def _in_each_solvent(binaries: Binaries, blend: Blend) -> Array:
    """[i, k] is the mobility of i in pure k: a binary's end, or the self-diffusion of k."""
    table = np.exp(binaries.end[..., 0].T)
    for pair, mixture in blend.edges.items():
        for solvent in maxwell_stefan.solvents(mixture):
            k = pair[solvent.number - 1]
            table[k, k] = np.ravel(maxwell_stefan.self_diffusion(solvent, mixture))[0]
    return table


def _mobilities(in_solvents: Array, x: Array, solvents: list[int], thicker: Values, blend: Blend) -> Array:
    fractions = list(shares(x[solvents] + TRACE))
    return maxwell_stefan.mobility_among(list(in_solvents[:, solvents].T), fractions, thicker, blend.parameters)


def _alone(i: int, j: int, in_solvents: Array, covered: list[int], blend: Blend) -> float:
    """What the blend's equations give for this binary by itself.

    The binary's own answer may rest on a better model or on measurements. Its ratio to this one corrects Đ_ij,
    so that each edge of the blend is the binary.
    """
    mixture, x = blend.edges[i, j], np.zeros(len(blend.liquids))
    x[i], x[j] = mixture.x[1], 1 - mixture.x[1]
    solvents, viscosity = [k for k in (i, j) if k in blend.solvents], engine.unchecked("mu", mixture).value
    pure = np.log([viscosity[0 if k == i else 2] for k in solvents])
    thicker = viscosity[1] / np.exp(shares(x[solvents] + TRACE) @ pure)
    mobilities = _mobilities(in_solvents, x, solvents, thicker, blend)
    gamma = np.broadcast_to(factor.of(mixture), 3)[1] if i in covered and j in covered else 1.0
    return darken.darken(x[i], mobilities[i], mobilities[j], gamma)


def _covered(blend: Blend, report: Report) -> list[int]:
    """The places of the components that UNIFAC can treat together. The most abundant have the first claim."""
    places: list[int] = []
    for i in np.argsort(-blend.x, kind="stable").tolist():
        if problem := _groups([*places, i], blend).problem:
            message = f"{problem} The Fick matrix takes that non-ideality from the binaries alone."
            report.warn("missing_group_parameters", message, blend.x[i] > limits.DILUTE)
        else:
            places.append(i)
    return places


def _groups(places: list[int], blend: Blend) -> structure.Structure:
    return structure.arrange(
        [blend.liquids[i] for i in places], structure.unifac_table(blend.snapshot), "UNIFAC"
    )


def _factors(covered: list[int], blend: Blend) -> Array:
    """The matrix Γ, with each eigenvalue treated as a pair's Γ is."""
    if len(covered) < 2 or not (groups := _groups(covered, blend).pair):
        return np.eye(len(blend.liquids) - 1)
    x = blend.x + TRACE
    among_them = activity.unifac_factors(shares(x[covered]), blend.temperature, groups)
    factors = multicomponent.with_ideal_others(among_them, x, covered)
    return multicomponent.of_eigenvalues(lambda one: factor.effective(one, blend.parameters), factors)


def _spreads(binaries: Binaries, blend: Blend) -> Array:
    """A component's row is as uncertain as its binaries, by the amounts of its partners."""
    partners = shares((blend.x[:, None] + TRACE) * (1 - np.eye(len(blend.liquids))))
    return np.hypot((partners * binaries.middle_spread[..., 0]).sum(axis=0), _RULE_DOUBT)[:-1]
