"""What a registry entry says about a model, and the choice of one for a pair."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mixtures.physics.common import Values

from .mixture import Mixture
from .report import Estimate


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """What the forms, the API and the citations say about a model."""

    key: str
    title: str
    properties: tuple[str, ...]
    domain: str
    inputs: tuple[str, ...]
    citation: str
    equations: tuple[str, ...]  # LaTeX


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(Entry):
    """An entry that gives a coefficient or a property of two liquids."""

    # Why the model cannot treat a pair of liquids; empty if it can.
    refusal: Callable[[Mixture], str]
    # Is handed the mixture as `properties.AtRest`, with the results of the earlier steps. Returns the value at
    # 1 atm, and notes inputs, warnings and the uncertainty on the estimate.
    evaluate: Callable[[Any, Estimate], Values]
    # Why it is chosen for a pair when the caller names none. Empty where it is only an alternative.
    why_default: Callable[[Mixture], str] = lambda mixture: ""
    # The group parameters whose lack stops it or, if it was not named, led to it.
    lacking: Callable[[Mixture, bool], tuple[str, ...]] = lambda mixture, named: ()
    # Nothing comes after it, so its refusal is the reason why a pair gets no value.
    last_resort: bool = False
    # False for a mere guess, which has a value only where measurements correct it, even when it is named.
    predicts: bool = True
    # Whether a pair's bundled measurements went into the model's constants.
    in_sample: Callable[[Mixture], bool] = lambda mixture: False
    # Whether `evaluate` gives the value at the mixture's pressure. The others are carried there from 1 atm.
    knows_pressure: bool = False
    # For a model that can miss the sign, an interval is a margin, not a factor.
    absolute_interval: bool = False

    def errors(self, predicted: Values, measured: Values) -> Values:
        """Returns the errors on the scale of the model's interval: as differences, or as ln of the ratios."""
        return (
            predicted - measured if self.absolute_interval else np.log(np.maximum(predicted / measured, 0.05))
        )


class Choice(NamedTuple):
    """The model that answers for one quantity, and the reason for it."""

    quantity: str
    model: Model | None
    why: str  # without a model: why there is none
    named: bool = False
    # The group parameters whose lack stops the model, or led to a lesser one.
    missing: tuple[str, ...] = ()
