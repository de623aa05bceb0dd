"""What a parameter set holds for one mixture and one model."""

from typing import Any

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from .. import measurements
from ..mixture import Mixture
from ..parameters import pair_key
from ..pure import at_1_atm as pure
from ..report import Estimate
from ..uncertainty import Uncertainty
from . import limits

INTERACTIONS = ("a12", "a21")
_OPPOSITES = {"a12": "a21", "limit_1": "limit_2", "slope_1": "slope_2", "prefactor_1": "prefactor_2"}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


def turned(values: dict[str, Any], first: Liquid, second: Liquid) -> dict[str, Any]:
    """Goes from the stored order of the liquids to this one, or back."""
    if first.key < second.key:
        return values
    result = {_OPPOSITES.get(name, name): value for name, value in values.items()}
    if "lowest_x" in values:
        result |= {"lowest_x": 1 - values["highest_x"], "highest_x": 1 - values["lowest_x"]}
    return result


def entry(section: str, mixture: Mixture) -> dict[str, Any] | None:
    values = mixture.parameters[section].get(pair_key(*mixture.liquids))
    return values and turned(values, *mixture.liquids)


def record(model: str, mixture: Mixture) -> dict[str, Any] | None:
    """How well the model was fitted to this mixture, and over what range, if it was."""
    return entry(f"{model} fits", mixture)


def assess(fit: dict[str, Any], mixture: Mixture, estimate: Estimate) -> None:
    """Sets the interval from a fit's left-out residuals, wider outside what was fitted."""
    estimate.uncertainty = Uncertainty(fit["spread"])
    # The fit has learnt from these rows, so only later ones may correct it.
    last = fit.get("last_row", 0)
    estimate.bases += (measurements.basis(mixture, last, lambda points: points.id <= last),)
    check_temperature(fit, mixture, estimate)
    beyond = abs(mixture.x - np.clip(mixture.x, fit["lowest_x"], fit["highest_x"]))
    estimate.warn("outside_model_range", "The composition is outside those that were fitted.", beyond > 0.1)
    estimate.widen(beyond)


def check_temperature(span: dict[str, Any], mixture: Mixture, estimate: Estimate) -> None:
    nearest = np.clip(mixture.temperature, span["lowest_K"], span["highest_K"])
    message = f"The parameters of this mixture come from {span['lowest_K']:.0f} to {span['highest_K']:.0f} K."
    estimate.warn("extrapolated_temperature", message, abs(mixture.temperature - nearest) > 5)
    estimate.widen(2 * abs(np.log(mixture.temperature / nearest)))


def refusal(model: str, mixture: Mixture) -> str:
    """For the models that need two interaction energies of their own for each mixture."""
    if entry(model, mixture):
        return ""
    if mixture.supplied.keys() >= set(INTERACTIONS):
        return limits.refusal(mixture)
    return f"{model} has no parameters for {mixture.name}. Fit them, or give a12 and a21."


def inputs(mixture: Mixture, estimate: Estimate) -> tuple[Values, Values, Values, Values]:
    """D1°, D2°, a12 and a21: the caller's, or else those fitted together for this mixture."""
    stored = entry(estimate.model or "", mixture)

    def take(name: str, unit: str, value: Values) -> Values:
        if name in mixture.supplied:
            return pure.supplied(name, unit, mixture, estimate)
        return estimate.use(name, value, unit, "fitted", f"parameter set {mixture.parameters.name}")

    if stored:
        reduced = ROOM_TEMPERATURE / mixture.temperature - 1
        first, second = (
            take(name, "m2/s", stored[f"limit_{i}"] * np.exp(stored[f"slope_{i}"] * reduced))
            for i, name in enumerate(limits.NAMES, 1)
        )
    else:
        first, second = limits.both(mixture, estimate)
    a12, a21 = (take(name, "K", stored and stored[name]) for name in INTERACTIONS)
    return first, second, a12, a21
