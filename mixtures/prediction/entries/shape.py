"""What the models that bridge two dilute limits have in common."""

import numpy as np

from mixtures.physics.common import Values

from .. import fitted
from ..estimate import Estimate
from ..mixture import Mixture


def assess(mixture: Mixture, estimate: Estimate, doubt: Values) -> None:
    """Adds the doubt about the curve's shape to that about its ends, unless a fit has measured both."""
    if fit := fitted.record(estimate.model or "", mixture):
        fitted.assess(fit, mixture, estimate)
    else:
        estimate.spread = np.hypot(estimate.spread, doubt)
