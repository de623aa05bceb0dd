"""A coefficient made ready to read: a shared power of ten and sensible digits."""

from itertools import pairwise
from typing import Any

import numpy as np

from mixtures import notation
from mixtures.prediction import answers
from mixtures.prediction.answers import Prediction
from mixtures.prediction.report import Estimate, main_sources
from mixtures.quantities import SHOWN

from .curves import model_label

# By the ratio of the interval's ends.
_TRUST = (
    (1.25, "Good for design"),
    (1.9, "Good for a first sizing"),
    (4, "A rough guide"),
    (np.inf, "An order of magnitude"),
)


def card(estimate: Estimate) -> dict[str, Any]:
    quantity = estimate.quantity
    shown: dict[str, Any] = {
        "quantity": quantity,
        "title": SHOWN[quantity].title,
        "model": model_label(estimate.model),
    }
    if not estimate.answered:
        return shown | {"reason": estimate.reason}
    shown |= {"why": estimate.why, "corrected": estimate.corrected} | answers.evidence(estimate)
    shown["sources"] = main_sources(estimate.data_used)
    return (
        shown
        | {"far": estimate.corrected and estimate.unexplained > 0.8}
        | {"trust": trust(estimate), "no_direction": SHOWN[quantity].directed and _includes_zero(estimate)}
        | figures(quantity, estimate.value, *estimate.interval())
    )


def side_by_side(estimates: list[Estimate]) -> list[dict[str, Any]]:
    """A reason that two neighbours share is given once."""
    found = list(map(card, estimates))
    for before, one in reversed(list(pairwise(found))):
        if "reason" in one and one["reason"] == before.get("reason"):
            one["reason"] = "For the same reason."
    return found


def _includes_zero(estimate: Estimate) -> bool:
    low, high = estimate.interval()
    return bool(low <= 0 <= high)


def trust(estimate: Estimate) -> str:
    """The width of the interval, as what the number is good for."""
    low, high = sorted(abs(end) for end in estimate.interval())
    if _includes_zero(estimate):
        return ""
    words = next(words for ratio, words in _TRUST if high <= ratio * low)
    beyond = any(code.startswith(("extrapolated", "outside")) for code, _ in estimate.warnings)
    return words + ". The model is untested here" * beyond


def figures(quantity: str, value: float, low: float, high: float) -> dict[str, str]:
    size = max(abs(value), (high - low) / 2)
    exponent = notation.exponent_for(quantity, size)
    decimals = notation.decimals_for(size / 10.0**exponent, 4 if quantity == "rho" else 3)
    numbers = {"value": value, "low": low, "high": high}
    texts = {name: notation.fixed(number / 10.0**exponent, decimals) for name, number in numbers.items()}
    unit = notation.scaled_unit(quantity, exponent)
    return texts | {"unit": unit, "times": "×" if unit.startswith("10") else ""}


def leans(value: float, low: float, high: float) -> bool:
    """Whether its sign is worth naming, though its interval may include zero."""
    return bool(abs(value) > (high - low) / 8)


def direction(prediction: Prediction) -> str:
    soret = prediction.estimates["S_T"]
    if not soret.answered:
        return ""
    low, high = soret.interval()
    cold, warm = prediction.mixture.liquids[:: 1 if soret.value > 0 else -1]
    if low <= 0 <= high:
        leaning = f" It is more likely that {cold.name} goes to the cold side." * leans(soret.value, low, high)
        return f"The interval includes zero, so the direction of separation is not known.{leaning}"
    return f"In a temperature gradient, {cold.name} goes to the cold side and {warm.name} to the warm side."
