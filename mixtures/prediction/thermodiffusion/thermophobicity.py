"""S_T of two non-polar liquids, from what other pairs say of each."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import thermophobicity
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from .. import measurements
from ..correction import posterior
from ..elementwise import clip, log
from ..mixture import Mixture, built_once
from ..model import Model
from ..parameters import Parameters
from ..report import Estimate, Report, Support
from ..uncertainty import Uncertainty
from . import network
from .network import Link

_LEAST_WEIGHT = 0.03  # a pair that moves the answer by less than this share of its own value is not named
# Judgement: the half-width for each unit of ln T beyond the measured pairs, as a share and in 1/K.
_DRIFT, _DRIFT_MARGIN = 1.5, 4e-3


class Inferred(NamedTuple):
    """All that the other pairs say of this one. None of it depends on the state."""

    difference: float
    slope: float  # of S_T with the mole fraction
    # Of the difference, and of the slope.
    half_widths: tuple[float, float]
    temperatures: tuple[float, float]  # the range of the measurements that it rests on
    via_diffusion: float
    notes: Report


def links(parameters: Parameters, snapshot: Snapshot) -> list[Link]:
    """The measured pairs, each without the rows that its own answer would set aside."""
    unscreened = network.unscreened_links(parameters, snapshot)

    def screened(link: Link) -> Link:
        if not link.points.is_new.any():
            return link
        inferred = infer(mixture := link.points.mixture(parameters, snapshot), unscreened)

        def model(states: Mixture) -> Estimate:
            estimate = Estimate()
            estimate.value = _soret(inferred, states, estimate)
            return estimate

        accepted = posterior.without_outliers(link.points, posterior.learn(link.points, model, mixture))
        kept = np.isin(link.points.id, accepted.id)
        return replace(link, points=link.points[kept], values=link.values[kept])

    return parameters.remember("links", lambda: [one for one in map(screened, unscreened) if len(one.points)])


def infer(mixture: Mixture, known: list[Link]) -> Inferred:
    """Without the pair's own rows, which come in as its correction."""
    parameters, snapshot, (one, other) = mixture.parameters, mixture.snapshot, mixture.liquids
    others = [link for link in known if {*link.liquids} != {one, other}]
    found, used, surprising = network.solve(mixture.liquids, others, parameters, snapshot)
    variance = found.covariance[0, 0] + found.covariance[1, 1] - 2 * found.covariance[0, 1]
    first, second = found.values[:2].tolist()
    weights = abs(found.gains[0] - found.gains[1])
    named = [
        (weight, link) for weight, link in zip(weights.tolist(), used, strict=True) if weight > _LEAST_WEIGHT
    ]
    named.sort(key=lambda pair: -pair[0])
    temperatures = np.concatenate(
        [[ROOM_TEMPERATURE], *(link.points.temperature for weight, link in named if weight > 0.2)]
    )
    dissimilarity = network.dissimilarity(one, other)
    of_additivity = network.additivity_width(first - second, parameters) * dissimilarity
    of_slope = parameters["intervals"]["thermophobicity, slope"] * dissimilarity
    slope = parameters["constants"]["soret_slope"] * network.non_ideality(mixture)
    notes = _notes_on_liquids(mixture, (first, second), used)
    notes.use("soret_slope", slope, "1/K", "estimated", "change with mole fraction, from UNIFAC's non-ideality")
    notes.supports = tuple(_support(link, weight, snapshot) for weight, link in named)
    for name in (link.points.name for _, link in named if link in surprising):
        message = f"S_T and D_T rest on measurements of {name} that the other pairs would not have expected."
        notes.warn("surprising_measurements", message)
    return Inferred(
        first - second,
        slope,
        (float(np.sqrt(max(variance, 0) + of_additivity**2)), of_slope),
        (float(temperatures.min()), float(temperatures.max())),
        float(sum(weight * link.points.converted.mean() for weight, link in named) / max(weights.sum(), 1)),
        notes,
    )


def _notes_on_liquids(mixture: Mixture, values: tuple[float, float], used: list[Link]) -> Report:
    """Each one's thermophobicity. It is rough if no chain of measured pairs ties it to the other one's."""
    are_tied, notes = mixture.second in network.tied_to(mixture.first, used), Report()
    rough = [one for one in mixture.liquids if not (are_tied or network.is_anchored(one, used))]
    for number, (liquid, value) in enumerate(zip(mixture.liquids, values, strict=True), 1):
        origin, source = "fitted", "mezquia2014" if liquid.is_alkane else "measured pairs"
        if liquid in rough:
            origin, source = "estimated", "its molar mass, its structure and the liquids that are like it"
        notes.use(f"thermophobicity_{number}", value, "1/K", origin, f"against decane, from {source}")
    if names := " or ".join(one.name for one in rough):
        message = f"No measured pair ties {names} to the other liquid, so S_T and D_T are rough estimates."
        notes.warn("rough_estimate", message)
    return notes


def _support(link: Link, weight: float, snapshot: Snapshot) -> Support:
    names = link.liquids[0].name, link.liquids[1].name
    return Support(names, round(weight, 2), len(link.points), measurements.sources_of(link.points, snapshot))


def _refusal(mixture: Mixture) -> str:
    if mixture.first.is_alkane and mixture.second.is_alkane:
        return "Two n-alkanes have a better correlation of their own."
    return network.refusal(mixture.first) or network.refusal(mixture.second)


def _evaluate(mixture: Mixture, estimate: Estimate) -> Values:
    return _soret(_inferred(mixture), mixture, estimate)


@built_once
def _inferred(mixture: Mixture) -> Inferred:
    """It is the same whichever of the pair's own rows are used, so all selections share it."""
    parameters = mixture.parameters
    key = "inferred", *mixture.liquids
    return parameters.remember(key, lambda: infer(mixture, links(parameters, mixture.snapshot)))


def _soret(found: Inferred, mixture: Mixture, estimate: Estimate) -> Values:
    estimate.absorb(found.notes)
    estimate.via_diffusion = found.via_diffusion
    beyond = abs(log(mixture.temperature / clip(mixture.temperature, *found.temperatures)))
    estimate.warn("extrapolated_temperature", _on_temperatures(*found.temperatures), beyond > 0.017)
    of_difference, of_slope = found.half_widths
    absolute = (of_difference**2 + (of_slope * (mixture.x - 0.5)) ** 2 + (_DRIFT_MARGIN * beyond) ** 2) ** 0.5
    estimate.uncertainty = Uncertainty(0.0, _DRIFT * beyond, absolute)
    return thermophobicity.soret(found.difference, found.slope, mixture.x, mixture.temperature)


@lru_cache(64)
def _on_temperatures(*ends: float) -> str:
    span = " to ".join(dict.fromkeys(f"{end:.0f}" for end in ends))
    return f"The model of D_T and S_T rests on data at {span} K. Their intervals are widened."


MODEL = Model(
    key="thermophobicity",
    title="Difference of thermophobicities",
    properties=("S_T",),
    domain="Two non-polar liquids, not both n-alkanes. An unmeasured liquid is estimated from those like it",
    inputs=(),
    citation="After Hartmann et al., J. Chem. Phys. 141, 134503 (2014). The numbers are inferred by Mixflux",
    equations=(r"S_T = \left[q_1 - q_2 + s \, (x_1 - 0.5)\right] \left(\frac{298.15}{T}\right)^2",),
    refusal=_refusal,
    evaluate=_evaluate,
    why_default=lambda mixture: (
        "Both liquids are non-polar, so the Soret coefficient is near the difference of one number for each."
    ),
    last_resort=True,
    absolute_interval=True,
)
