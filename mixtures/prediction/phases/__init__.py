"""Step 5: whether the mixture is one liquid at that state. This holds for every model alike."""

from copy import copy

from ..properties import AtRest, BlendAtRest
from ..report import Estimate, Report
from . import blend, conditions


def check(mixture: AtRest | BlendAtRest) -> Report:
    return blend.check(mixture) if isinstance(mixture, BlendAtRest) else conditions.check(mixture)


def masked(estimate: Estimate, state: Report) -> Estimate:
    if estimate.model and state.reasons:
        estimate = copy(estimate)
        estimate.reasons = state.reasons | estimate.reasons
        estimate.blank()
    return estimate
