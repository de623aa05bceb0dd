"""A Fick matrix as an answer gives it, and each component's effective diffusion coefficient."""

import numpy as np

from mixtures.physics import multicomponent
from mixtures.physics.common import Array, Values

from ..properties import BlendAtRest
from ..properties.binaries import ABSENT, OUT_OF_RANGE, shares
from ..report import Estimate
from ..uncertainty import Uncertainty
from . import tracer

Answers = dict[str, Estimate]
RESULTS = ("D_matrix", "D_effective")
FRAME = "mass fluxes relative to the mass-average velocity, driven by gradients of mass fraction"
_OF_THE_RULE = 0.15  # judgement, for a half-width: no measured matrix is bundled


def eigenvalues(matrix: Array) -> list[float]:
    """The largest first."""
    return sorted(np.linalg.eigvals(matrix).real.tolist(), reverse=True)


def in_mass_frame(molar: Array, half_widths: Array, blend: BlendAtRest, estimate: Estimate) -> Answers:
    """Fills the estimate. `half_widths[i, j]` is that of D of a binary of the blend's keys."""
    if not np.isfinite(matrix := multicomponent.to_mass_frame(molar, blend.x, blend.molar_masses)).all():
        estimate.withhold(OUT_OF_RANGE)
        return unanswered(estimate)
    of_rows, effective = _half_widths(half_widths, blend), estimate.copy()
    estimate.value, estimate.uncertainty = matrix, _uncertainty(matrix, of_rows[:-1, None])
    effective.value = multicomponent.effective_diffusivities(matrix, blend.w)
    effective.uncertainty = Uncertainty(of_rows)
    effective.why = "It is the Fick matrix, for a gradient of one component against all the others together."
    return {"D_matrix": estimate, "D_effective": effective}


def unanswered(estimate: Estimate) -> Answers:
    return {"D_matrix": estimate, "D_effective": estimate.copy()}


def least_half_width(blend: BlendAtRest) -> Values:
    """The binaries of the keys do not know how uncertain the other components are."""
    if not blend.lumps.merges:
        return 0.0
    of_viscosity = blend.estimated_viscosity.uncertainty.relative
    return np.hypot(blend.parameters["intervals"][tracer.IN_ORGANICS], of_viscosity)


def _half_widths(of_binaries: Array, blend: BlendAtRest) -> Array:
    """A component is as uncertain as its binaries, by the amounts of its partners."""
    partners = shares((blend.x[:, None] + ABSENT) * (1 - np.eye(len(blend.liquids))))
    of_pairs = np.maximum(blend.lumps.spread(of_binaries), least_half_width(blend))
    return np.hypot((partners * of_pairs).sum(axis=0), _OF_THE_RULE)


def _uncertainty(matrix: Array, of_rows: Array) -> Uncertainty:
    """A main coefficient is uncertain by a factor. A cross coefficient may change sign, so it has a margin."""
    margin = np.sinh(of_rows) * np.maximum(abs(matrix), eigenvalues(matrix)[-1])
    is_main = np.diag(matrix.diagonal() > 0)
    return Uncertainty(scatter=np.where(is_main, of_rows, 0.0), absolute=np.where(is_main, 0.0, margin))
