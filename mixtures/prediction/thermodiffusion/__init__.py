"""Step 4: S_T and D_T."""

from typing import Any

from ..properties import AtRest, BlendAtRest
from ..report import Estimate
from . import blend, pair


def predict(
    mixture: AtRest | BlendAtRest, diffusion: dict[str, Estimate], model: Any = None
) -> dict[str, Estimate]:
    """By the names that an answer gives them. Neither one liquid nor a mere trace has any."""
    if isinstance(mixture, BlendAtRest):
        return {} if mixture.has_solute else blend.predict(mixture, diffusion["D_matrix"], model)
    return {} if mixture.is_pure else pair.predict(mixture, diffusion["D"], model)
