"""Step 3: the dilute limits, and then D or the Fick matrix."""

from typing import Any

from ..properties import AtRest, BlendAtRest
from ..report import Estimate
from . import blend, pair


def predict(mixture: AtRest | BlendAtRest, model: Any = None) -> dict[str, Estimate]:
    """By the names that an answer gives them. A named model gives D if it can."""
    if isinstance(mixture, BlendAtRest):
        return blend.predict(mixture)
    found = pair.predict(mixture, model)
    return {found.quantity: found}
