"""Fits the constants that are Mixflux's own, on the bundled measurements alone.

`manage.py calibrate` writes the result to mixtures/data/calibration.json.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array, Values
from mixtures.prediction import accuracy, blend, measured
from mixtures.prediction.estimate import Estimate
from mixtures.prediction.measured import Points
from mixtures.prediction.mixture import Mixture
from mixtures.prediction.parameters import Parameters, Sections, merged

Rule = Callable[[str, Values, Mixture, Estimate], Values]
_MIXING_RULES: dict[str, tuple[Rule, tuple[str, ...]]] = {
    "mu": (blend.viscosity, ("viscosity_excess", "viscosity_skew")),
    "rho": (blend.density, ("density_excess",)),
    "alpha": (blend.expansivity, ("expansivity_excess",)),
}


def calibrate(snapshot: Snapshot, base: Parameters) -> Sections:
    result: Sections = {}
    for quantity in _MIXING_RULES:
        result = merged(result, _mixing_rule(quantity, snapshot, base))
    return merged(result, _alkane_intervals(snapshot, base.changed(result)))


def covering(residuals: Array) -> float:
    """The half-width that a new residual stays within 95 times in 100, allowing for the sample's size."""
    ordered = np.sort(abs(residuals))
    return float(ordered[min(math.ceil(0.95 * (len(ordered) + 1)), len(ordered)) - 1])


def rounded(value: Any) -> float:
    return float(f"{value:.4g}")


def _mixing_rule(quantity: str, snapshot: Snapshot, base: Parameters) -> Sections:
    rule, names = _MIXING_RULES[quantity]
    pairs = [
        part
        for points in measured.of_all_pairs(snapshot, (quantity,), bundled=True)
        for label, part in accuracy.sets_of(points)
        if label == accuracy.ALKANES_AT_298
    ]

    def residuals(values: Array, chosen: list[Points]) -> Array:
        trial = base.changed({"constants": dict(zip(names, values, strict=True))})
        return np.concatenate(
            [np.log(rule("", p.x, p.mixture(trial, snapshot), Estimate()) / p.value) for p in chosen]
        )

    def fit(chosen: list[Points]) -> Array:
        return least_squares(residuals, np.zeros(len(names)), args=(chosen,)).x

    left_out = np.concatenate([residuals(fit([p for p in pairs if p is not out]), [out]) for out in pairs])
    return {
        "constants": dict(zip(names, map(rounded, fit(pairs)), strict=True)),
        "validation": {
            f"mixing rule for {quantity}": {
                "pairs": len(pairs),
                "points": len(left_out),
                "left_out_aad_percent": rounded(100 * abs(np.expm1(left_out)).mean()),
            }
        },
    }


def _alkane_intervals(snapshot: Snapshot, parameters: Parameters) -> Sections:
    """Half-widths in ln, and how often each holds a pair that was left out when it was set."""
    result: Sections = {"intervals": {}, "validation": {}}
    unset = Parameters(parameters.name, parameters.sections | {"intervals": defaultdict(float)})
    for score in accuracy.score(snapshot, unset, bundled=True):
        if score.mixtures != accuracy.ALKANES_AT_298 or not score.in_sample:
            continue
        pairs = [np.log(predicted[0] / points.value) for points, predicted in score.parts]
        inside = np.concatenate(
            [abs(out) <= covering(np.concatenate([p for p in pairs if p is not out])) for out in pairs]
        )
        result["intervals"][score.model] = rounded(covering(np.concatenate(pairs)))
        result["validation"][f"interval of {score.model}"] = {
            "pairs": len(pairs),
            "points": len(inside),
            "left_out_inside_percent": rounded(100 * inside.mean()),
        }
    return result
