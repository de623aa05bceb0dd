"""The default model of D: each molecule's mobility in the mixture, Darken's equation, and one factor Γ.

This is the case of two components. `multicomponent.diffusion` applies the same equations to more.
"""

from typing import NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import darken, mobility
from mixtures.physics.common import Values

from .. import defaults
from ..mixture import Mixture
from ..model import Model
from ..parameters import Parameters
from ..properties import activity as structure
from ..properties import factor
from ..properties import mixing as excess
from ..properties import pair as properties
from ..properties import solvents as solutes
from ..pure import substance as component
from ..report import Estimate, anywhere
from . import bridging as shape
from . import limits
from . import tracer as law

KEY = "maxwell-stefan"


class Solvent(NamedTuple):
    """A component that can be a liquid, with its mole fraction among such components."""

    number: int  # 1 or 2
    liquid: Liquid
    share: Values
    viscosity: Estimate
    density: Estimate


def solvents(mixture: Mixture) -> list[Solvent]:
    """A solid or a permanent gas is no solvent. It acts on the others only through the viscosity."""
    indices = [index for index, one in enumerate(mixture.liquids, 1) if not excess.is_only_dissolved(one)]
    shares = (mixture.x, 1 - mixture.x) if len(indices) == 2 else (1.0, 1.0)
    return [
        Solvent(
            index,
            mixture.liquids[index - 1],
            shares[index - 1],
            component.of("viscosity", index, mixture),
            component.of("density", index, mixture),
        )
        for index in indices
    ]


def thickening(viscosity: Values, solvents: list[Solvent]) -> Values:
    """μ/μ_ideal, where ln μ_ideal is linear in the solvents' shares."""
    return viscosity / np.exp(sum(one.share * np.log(one.viscosity.value) for one in solvents))


def self_diffusion(solvent: Solvent, mixture: Mixture) -> Values:
    return law.value(solvent.liquid, solvent.liquid, mixture, solvent.viscosity.value, solvent.density.value)


def mobility_among(
    in_each_solvent: list[Values], shares: list[Values], thickening: Values, parameters: Parameters
) -> Values:
    return mobility.in_mixture(in_each_solvent, shares, thickening, parameters["constants"]["thickening_power"])


def _refusal(mixture: Mixture) -> str:
    return properties.MODEL.refusal(mixture) or limits.lacking(mixture)


def _evaluate(mixture: Mixture, estimate: Estimate) -> Values:
    found, viscosity = solvents(mixture), defaults.answer("mu", mixture)
    if viscosity.corrected:  # then so are its ends, and they are the better values of the pure solvents
        found = [_with_corrected_viscosity(one, mixture) for one in found]
    thicker = thickening(viscosity.value, found)
    ends = _limits(found, mixture, estimate)
    _note_viscosity(viscosity, thicker, estimate)
    mobilities = [_mobility(index, found, ends, thicker, mixture) for index in (1, 2)]
    for index, value in enumerate(mobilities, 1):
        estimate.use(f"mobility_{index}", value, "m2/s", "calculated", "its tracer diffusion in the mixture")
    gamma = estimate.use("thermodynamic_factor", factor.of(mixture), "1", "calculated", "as applied to D")
    shape.assess(mixture, estimate, abs(np.log(thicker)) / 2)
    if problem := structure.for_unifac(mixture).problem:
        message = f"{problem} The thermodynamic factor is taken as 1."
        estimate.warn("missing_group_parameters", message, abs(mixture.x - 0.5) < 0.5 - limits.DILUTE)
    return darken.darken(mixture.x, mobilities[0], mobilities[1], gamma)


def _with_corrected_viscosity(solvent: Solvent, mixture: Mixture) -> Solvent:
    """At a pure solvent the model of the viscosity gives that solvent's own, so only the correction is new."""
    own = Estimate(value=solvent.viscosity.value, uncertainty=solvent.viscosity.uncertainty)
    if posterior := defaults.posterior("mu", mixture):
        posterior.apply(own, mixture.at_pure(solvent.number))
    return solvent._replace(viscosity=own)


def _limits(found: list[Solvent], mixture: Mixture, estimate: Estimate) -> dict[int, Values]:
    """By the solvent's index, the other component's limit in it. Notes them, and their uncertainty."""
    ends = [limits.of(3 - one.number, mixture, one.viscosity, one.density.value) for one in found]
    for solvent, limit in zip(found, ends, strict=True):
        # A dissolved gas has a share too, but a limit in it is no state that anyone could measure.
        if anywhere(is_liquid := solutes.is_liquid(solvent.liquid, mixture)):
            estimate.absorb(limit.only_where(is_liquid & (solvent.share > 0)))
            estimate.limits[3 - solvent.number] = limit
    estimate.uncertainty = limits.uncertainty_of(
        [one.uncertainty for one in ends], [one.share for one in found]
    )
    return {solvent.number: limit.value for solvent, limit in zip(found, ends, strict=True)}


def _note_viscosity(viscosity: Estimate, thicker: Values, estimate: Estimate) -> None:
    """Its measurements are not of D, so they are not counted as used."""
    bases = estimate.bases
    estimate.absorb(viscosity)
    estimate.bases = bases
    estimate.use("thickening", thicker, "1", "calculated", "the mixture's viscosity over its ideal one")


def _mobility(
    index: int, found: list[Solvent], ends: dict[int, Values], thicker: Values, mixture: Mixture
) -> Values:
    """Of component 1 or 2: between its limit in the other component and its own self-diffusion."""
    in_each = [self_diffusion(one, mixture) if one.number == index else ends[one.number] for one in found]
    return mobility_among(in_each, [one.share for one in found], thicker, mixture.parameters)


MODEL = Model(
    key=KEY,
    title="Maxwell-Stefan, from mobilities",
    properties=("D", "D_matrix", "S_T_prime"),
    domain="2 to 10 liquids, gases and solids in one liquid phase, to 100 MPa. No measurement tests the matrix",
    inputs=(*limits.NAMES, "limit_model", "viscosity_1", "viscosity_2", "mixture_viscosity"),
    citation=(
        f"{law.CITATION}. Darken's equation for many components: Liu et al., Int. J. Thermophys. 34, 1169 "
        "(2013). The matrix: Srinivasan et al., Philos. Mag. 91, 4332 (2011), eqs. 17 to 19"
    ),
    equations=(
        law.EQUATION,
        r"\ln D^*_i = \sum_k x_k \ln D^0_{ik} - a \ln \frac{\mu}{\mu_{\text{ideal}}}",
        r"D = (x_2 D^*_1 + x_1 D^*_2) \, [f^2 + (1 - f^2) \Gamma^2]^{q/2}",
    ),
    refusal=_refusal,
    evaluate=_evaluate,
    why_default=lambda mixture: (
        "Of the models for such a mixture, it has the smallest error on papers left out."
    ),
    last_resort=True,
    in_sample=lambda mixture: True,
    knows_pressure=True,
)
