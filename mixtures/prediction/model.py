"""What a registry entry says about a model."""

from collections.abc import Callable
from dataclasses import dataclass

from mixtures.physics.common import Values

from .estimate import Estimate
from .mixture import Mixture


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    key: str
    title: str
    properties: tuple[str, ...]
    domain: str
    inputs: tuple[str, ...]
    citation: str
    equations: tuple[str, ...]  # LaTeX
    # Why the model cannot treat a pair of liquids; empty if it can.
    refusal: Callable[[Mixture], str]
    # Returns the value, and notes inputs, warnings and the spread on the estimate.
    evaluate: Callable[[Mixture, Estimate], Values]
    # Why it is chosen for a pair when the caller names none. Empty where it is only an alternative.
    why_default: Callable[[Mixture], str] = lambda mixture: ""
    # Whether a pair's measurements went into the model's constants.
    in_sample: Callable[[Mixture], bool] = lambda mixture: False
