"""A Fick matrix as an answer gives it."""

import numpy as np

from mixtures.physics import multicomponent
from mixtures.physics.common import Array

from ..mixture import Blend
from ..properties.binaries import ABSENT, OUT_OF_RANGE, shares
from ..report import Estimate
from ..uncertainty import Uncertainty

FRAME = "mass fluxes relative to the mass-average velocity, driven by gradients of mass fraction"
_OF_THE_RULE = 0.15  # judgement, for a half-width: no measured matrix is bundled


def eigenvalues(matrix: Array) -> list[float]:
    """The largest first."""
    return sorted(np.linalg.eigvals(matrix).real.tolist(), reverse=True)


def in_mass_frame(molar: Array, half_widths: Array, blend: Blend, estimate: Estimate) -> Estimate:
    """Fills the estimate. `half_widths[i, j]` is that of the binary's D."""
    if np.isfinite(matrix := multicomponent.to_mass_frame(molar, blend.x, blend.molar_masses)).all():
        estimate.value, estimate.uncertainty = matrix, _uncertainty(matrix, half_widths, blend)
    else:
        estimate.withhold(OUT_OF_RANGE)
    return estimate


def _uncertainty(matrix: Array, half_widths: Array, blend: Blend) -> Uncertainty:
    """A component's row is as uncertain as its binaries, by the amounts of its partners.

    A main coefficient is uncertain by a factor. A cross coefficient may change sign, so it has a margin.
    """
    partners = shares((blend.x[:, None] + ABSENT) * (1 - np.eye(len(blend.liquids))))
    of_rows = np.hypot((partners * half_widths).sum(axis=0), _OF_THE_RULE)[:-1, None]
    margin = np.sinh(of_rows) * np.maximum(abs(matrix), eigenvalues(matrix)[-1])
    is_main = np.diag(matrix.diagonal() > 0)
    return Uncertainty(scatter=np.where(is_main, of_rows, 0.0), absolute=np.where(is_main, 0.0, margin))
