"""The miscibility gap of a pair at one temperature: predicted, unless measurements show that there is none."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mixtures.physics import activity, phases
from mixtures.physics.common import Array
from mixtures.quantities import AT_REST

from .. import measurements
from ..diffusion import pair as diffusion_of_pair
from ..mixture import EVERYTHING, Mixture, built_once
from ..properties import pair as at_rest
from ..properties.activity import for_dortmund, for_unifac
from . import splitting

_COMPOSITIONS = np.linspace(0.01, 0.99, 50)
# Judgement, for a gap that UNIFAC does not see: the bounds of the mutual solubility, and that of a gas.
_LEAST_SOLUBLE, _MOST_SOLUBLE, _GAS_SOLUBILITY = 1e-4, 0.1, 0.03
_NEAR = 15.0  # K
_WIDEST_UNMEASURED = 0.35  # in mole or in mass fraction


class Gap(NamedTuple):
    """The mole fractions of the first component between which the pair splits, or may split."""

    low: float
    high: float
    verdict: int


@built_once
def of(mixture: Mixture, temperature: float) -> Gap | None:
    """Of the mixture's pair, whatever its states."""
    if splitting.always_mix(*mixture.liquids):
        return None
    gap = _predicted(mixture, temperature)
    return None if gap and _measured_across(gap, mixture, temperature) else gap


def least_factors(mixture: Mixture, temperature: float) -> list[float]:
    """The least thermodynamic factor by original and by modified UNIFAC, as far as they cover the pair."""
    return mixture.snapshot.remember(
        ("least factors", *mixture.liquids, temperature),
        lambda: [float(one.min()) for one in _factors(mixture, temperature)],
    )


def _factors(mixture: Mixture, temperature: float) -> list[Array]:
    methods = (
        (activity.unifac_factor, for_unifac(mixture).pair),
        (activity.dortmund_factor, for_dortmund(mixture, temperature)),
    )
    return [np.asarray(factor(_COMPOSITIONS, temperature, pair)) for factor, pair in methods if pair]


def _predicted(mixture: Mixture, temperature: float) -> Gap | None:
    least, weights = least_factors(mixture, temperature), mixture.parameters[splitting.SECTION]
    verdict, log_odds = splitting.judge(*mixture.liquids, temperature, least, weights)
    if verdict == splitting.MIXES:
        return None
    if min(least, default=0) < 0:
        key = ("gap", *mixture.liquids, temperature)
        return Gap(*mixture.snapshot.remember(key, lambda: _ends_by_unifac(mixture, temperature)), verdict)
    # The surer the split, the less of each liquid dissolves in the other.
    solubility = max(_MOST_SOLUBLE * math.exp(-max(log_odds, 0)), _LEAST_SOLUBLE)
    first, second = (max(solubility, _GAS_SOLUBILITY * one.is_gas) for one in mixture.liquids)
    return Gap(first, 1 - second, verdict)


def _ends_by_unifac(mixture: Mixture, temperature: float) -> tuple[float, float]:
    factors, original = _factors(mixture, temperature), for_unifac(mixture).pair
    unstable = _COMPOSITIONS[np.min(factors, axis=0) < 0]
    ends = original and phases.miscibility_gap(temperature, original)
    if ends and ends[0] < unstable.mean() < ends[1]:
        return ends
    # The liquids that coexist lie well outside the compositions at which Γ is negative.
    return float(unstable[0] / 3), float(1 - (1 - unstable[-1]) / 3)


def _measured_across(gap: Gap, mixture: Mixture, temperature: float) -> bool:
    """One D in the middle of the gap proves that the liquids mix.

    Viscosities and densities must also span it, since they are often measured up to a gap's true ends.
    """

    def near(points: measurements.Points) -> measurements.Points:
        return points[abs(points.temperature - temperature) <= _NEAR]

    def in_the_middle(points: measurements.Points) -> bool:
        return bool((abs(points.x - (gap.low + gap.high) / 2) < (gap.high - gap.low) / 4).any())

    diffusion = near(diffusion_of_pair.accepted(measurements.usable(mixture, "D"), mixture))
    if in_the_middle(diffusion):
        return True
    points = diffusion
    for quantity in AT_REST:
        rows = near(measurements.of_pair(mixture.snapshot, *mixture.liquids, quantity))
        points = points.joined(at_rest.accepted(rows, replace(mixture, selection=EVERYTHING)))
    return in_the_middle(points) and any(
        np.diff(np.sort(np.r_[0, fractions, 1])).max() <= _WIDEST_UNMEASURED
        for fractions in (points.x, points.w)
    )
