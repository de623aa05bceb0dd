"""What the models that bridge two dilute limits have in common."""

import numpy as np

from mixtures.physics.common import Values

from ..mixture import Mixture
from ..properties import activity as structure
from ..properties import factor
from ..pure import molecule
from ..report import Estimate
from . import pair_constants


def interval_name(model: str | None) -> str:
    return f"shape of {model}"


def assess(mixture: Mixture, estimate: Estimate, doubt: Values = 0.0) -> None:
    """Adds the doubt about the curve's shape to that about its ends, unless a fit has measured both.

    The half-width nears its most as the mixture gets less ideal: by Γ, by the unlikeness of the molecules, and
    by the `doubt` of the model's own. `fit_outside` sets the most, for each model that answers from names.
    """
    if fit := pair_constants.record(estimate.model or "", mixture):
        pair_constants.assess(fit, mixture, estimate)
        return
    unlike = molecule.unlikeness(*mixture.liquids) * (2 if structure.for_unifac(mixture).problem else 1)
    most = mixture.parameters["intervals"].get(interval_name(estimate.model), 1.0)
    of_shape = most * np.tanh(
        doubt + 3 * abs(np.log(factor.of(mixture))) + unlike * mixture.x * (1 - mixture.x) / 3
    )
    estimate.uncertainty = estimate.uncertainty.with_independent(of_shape)
