"""The coefficients and properties behind a plan: the caller's, or else predicted."""

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics.common import NORMAL_95, Values
from mixtures.prediction import pure
from mixtures.prediction.properties import AtRest, at_1_atm
from mixtures.prediction.pure.compression import AMBIENT
from mixtures.prediction.report import Estimate

from .. import sample
from ..result import Result, Term, Value
from ..tool import Inputs, Number

_CURVES = {"viscosity": "viscosity", "density": "density", "alpha": "expansivity"}


def gather(numbers: tuple[Number, ...], inputs: Inputs, snapshot: Snapshot, result: Result) -> dict[str, Value]:
    """What is neither given nor predictable is left out. The result lists each one with its origin."""
    predicted, found, listed = sample.prediction(inputs, snapshot), {}, []
    for number in numbers:
        name, value, terms = number.name, inputs[number.name], list[Term]()
        origin, source = "supplied", ""
        if value is None and name in predicted:
            value, origin, source = predicted[name]["value"], "predicted", predicted[name]["model"]
            if value is not None:
                terms.append(Term(f"predicted {name}", np.ptp(predicted[name]["interval_95"]) / 2 / NORMAL_95))
            for warning in predicted["warnings"]:
                result.warn(warning["code"], warning["message"])
        elif value is None and predicted:
            value, origin, source = (
                _mixed(name, inputs, snapshot, result),
                "estimated",
                "mixing rule on the pure liquids",
            )
        if value is not None:
            found[name] = Value(number.label, float(value), number.unit, tuple(terms))
            listed.append(
                {"name": name, "value": float(value), "unit": number.unit, "origin": origin, "source": source}
            )
    if "D" not in found:
        raise InputError(
            D=predicted["D"]["reason"] if predicted else "Give D, or name the components to have it predicted."
        )
    if "D_T" not in found:
        reason = predicted["D_T"]["reason"] if predicted else "It was not given."
        result.warn("missing_input", f"There is no D_T, and so no separation. {reason}")
    result.more["inputs"] = listed
    return found


def _mixed(name: str, inputs: Inputs, snapshot: Snapshot, result: Result) -> Values:
    mixture, estimate = sample.mixture(inputs, snapshot), Estimate()
    if pure.missing(mixture, "viscosity", "density", "expansivity"):
        return None
    if not all(liquid.is_alkane for liquid in mixture.liquids) or mixture.pressure > AMBIENT:
        message = (
            "The mixture's properties come from rules for n-alkanes at 1 atm. "
            "With water they can be wrong threefold: give your own."
        )
        result.warn("estimated_input", message)
    value = at_1_atm.mixed(_CURVES[name], name, mixture.x, AtRest.of(mixture), estimate)
    return value if 0 < value < np.inf else None
