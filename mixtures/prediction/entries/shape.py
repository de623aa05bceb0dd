"""What the models that bridge two dilute limits have in common."""

import numpy as np

from mixtures.physics.common import Values

from ..estimate import Estimate
from ..inputs import pair_constants
from ..mixture import Mixture


def assess(mixture: Mixture, estimate: Estimate, doubt: Values) -> None:
    """Adds the doubt about the curve's shape to that about its ends, unless a fit has measured both."""
    if fit := pair_constants.record(estimate.model or "", mixture):
        pair_constants.assess(fit, mixture, estimate)
    else:
        estimate.spread = np.hypot(estimate.spread, doubt)
