"""What the models that bridge two dilute limits have in common."""

import numpy as np

from mixtures.physics.common import Values

from ..estimate import Estimate
from ..inputs import classes, pair_constants
from ..mixture import Mixture


def assess(mixture: Mixture, estimate: Estimate, doubt: Values, by_class: bool = True) -> None:
    """Adds the doubt about the curve's shape to that about its ends, unless a fit has measured both."""
    if fit := pair_constants.record(estimate.model or "", mixture):
        pair_constants.assess(fit, mixture, estimate)
        return
    name = classes.of_shape(*mixture.liquids)
    usual = np.hypot(estimate.spread - estimate.bias, doubt * (classes.SHAPE_DOUBT[name] if by_class else 1.0))
    # The class's factor holds in full at the middle, and leaves the ends to the limits.
    scale = 1 + (classes.width(name, mixture) - 1) * 4 * mixture.x * (1 - mixture.x)
    estimate.spread = usual * scale + estimate.bias
