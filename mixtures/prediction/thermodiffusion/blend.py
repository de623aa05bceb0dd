"""D'_T of every component, by Larre's rule or Blanco's."""

from dataclasses import dataclass

import numpy as np

from mixtures.physics import mixing, multicomponent
from mixtures.physics.common import Array, Values

from .. import engine
from ..pure import at_1_atm as pure
from ..query.blend import Blend, normalised
from ..report import Estimate, Report, anywhere
from .rules import BLANCO

# A pair that weighs less than this in the sum may be taken at a composition that has a value.
NEGLIGIBLE = 1e-3


@dataclass
class Thermodiffusion:
    value: Array
    margin: Array
    # The sum of the sizes of the terms: the scale on which a value that nearly cancels is uncertain.
    size: Array
    binaries: dict[tuple[int, int], Estimate]
    report: Report


def predict(blend: Blend) -> Thermodiffusion:
    count, report = len(blend.liquids), Report()
    values, errors = np.zeros((2, *blend.w.shape, count))
    binaries = {}
    for i, j in blend.pairs():
        weight = blend.w[..., i] * blend.w[..., j]
        estimate = binaries[i, j] = _binary(blend, i, j, weight, report)
        low, high = estimate.interval()
        values[..., i, j] = np.where(weight > 0, estimate.value, 0)
        errors[..., i, j] = np.where(weight > 0, (high - low) / 2, 0)
    weights = _separation_weights(blend, report) if blend.rule is BLANCO else 1.0
    terms = multicomponent.pair_terms(blend.w, values - values.mT, weights)
    doubts = multicomponent.pair_terms(blend.w, errors + errors.mT, weights)
    value, size = terms.sum(axis=-1), abs(terms).sum(axis=-1)
    # The rule's scatter was measured with its binaries' usual errors in it, so the larger of the two counts.
    margin = np.maximum(blend.parameters["intervals"][blend.rule.key] * size, doubts.sum(axis=-1))
    if count > 3:
        report.warn(
            "outside_model_range", "The rule was tested on three components. More is an untested extension."
        )
        margin = 1.5 * margin
    incomplete = np.isnan(value).any(axis=-1, keepdims=True)
    return Thermodiffusion(np.where(incomplete, np.nan, value), margin, size, binaries, report)


def _binary(blend: Blend, i: int, j: int, weight: Values, report: Report) -> Estimate:
    def at(w: Values) -> Estimate:
        return engine.coefficients(blend.binary(i, j, w)).estimates["D_T"]

    estimate = at(w := blend.ratio(i, j))
    if anywhere(moved := np.isnan(estimate.value) & (weight < NEGLIGIBLE)):
        trials = (at(np.where(moved, trial, w)[()]) for trial in (0.5, 0.25, 0.75))
        if better := next((one for one in trials if anywhere(moved & np.isfinite(one.value))), None):
            message = f"{blend.binary(i, j, w).name} hardly counts here, and is taken at another composition."
            report.warn("outside_model_range", message, moved & (weight > 0))
            estimate = better
    report.bases += estimate.bases
    report.supports += estimate.supports
    for (code, message), where in estimate.warnings.items():
        report.warn(code, message, where & (weight > 0))
    for reason, where in estimate.gaps.items():
        report.withhold(reason, where & (weight > 0) & np.isnan(estimate.value))
    return estimate


def _separation_weights(blend: Blend, report: Report) -> Values:
    """ν/α of each binary over that of the blend, from the pure liquids."""
    names = ("viscosity", "density", "expansivity")
    for i, j in blend.pairs():
        if problem := pure.missing(blend.binary(i, j, 0.5), *names):
            report.withhold(f"{problem} Larre's rule does without it.")
            return np.nan
    pures = [
        np.stack(
            np.broadcast_arrays(*(one.curves[name].function(blend.temperature) for one in blend.liquids)), -1
        )
        for name in names
    ]
    whole = _kinematic_over_expansivity(blend, blend.w, *pures)
    weights = np.zeros((*blend.w.shape, len(blend.liquids)))
    for i, j in blend.pairs():
        w = np.zeros(blend.w.shape)
        w[..., i], w[..., j] = blend.ratio(i, j), blend.ratio(j, i)
        weights[..., i, j] = weights[..., j, i] = _kinematic_over_expansivity(blend, w, *pures) / whole
    return weights


def _kinematic_over_expansivity(
    blend: Blend, w: Array, viscosity: Array, density: Array, expansivity: Array
) -> Values:
    """Volumes add. Viscosities mix in the logarithm, with the excess of each pair of n-alkanes."""
    x, constants = normalised(w / blend.molar_masses), blend.parameters["constants"]
    log_viscosity = (x * np.log(viscosity)).sum(axis=-1)
    for i, j in blend.pairs():
        if blend.liquids[i].is_alkane and blend.liquids[j].is_alkane:
            shares = x[..., i], x[..., j], viscosity[..., i], viscosity[..., j]
            log_viscosity += mixing.excess_log_viscosity(
                *shares, constants["viscosity_excess"], constants["viscosity_skew"]
            )
    volumes = w / density
    return np.exp(log_viscosity) * volumes.sum(axis=-1) ** 2 / (volumes * expansivity).sum(axis=-1)
