"""S_T of two non-polar liquids, from what other pairs say of each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import thermophobicity
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from .. import measurements
from ..correction.posterior import Posterior
from ..measurements import Points
from ..mixture import Mixture
from ..model import Model
from ..parameters import Parameters
from ..report import Estimate, Support
from ..uncertainty import Uncertainty
from . import network
from .network import Link

_LEAST_WEIGHT = 0.03  # a pair that moves the answer by less than this share of its own value is not named
# Judgement: the doubt for each unit of ln T beyond the measured pairs, as a share and in 1/K.
_DRIFT, _DRIFT_MARGIN = 1.5, 4e-3


class Inferred(NamedTuple):
    values: tuple[float, float]
    width: float
    rough: tuple[str, ...]  # the liquids that no chain of measured pairs ties to the other one
    supports: tuple[Support, ...]
    surprising: tuple[str, ...]  # those of the supporting pairs that lie outside what the others expect
    temperatures: tuple[float, float]
    via_diffusion: float
    non_ideality: float


def links(parameters: Parameters, snapshot: Snapshot) -> list[Link]:
    """The measured pairs, each without the rows that its own answer would set aside."""
    unscreened = network.unscreened_links(parameters, snapshot)

    def screened(link: Link) -> Link:
        if not link.points.is_new.any():
            return link
        inferred = infer(link.points.mixture(parameters, snapshot), unscreened)

        def model(points: Points) -> Estimate:
            estimate = Estimate()
            estimate.value = _soret(inferred, points.mixture(parameters, snapshot), estimate)
            return estimate

        posterior = Posterior.learn(link.points, model, snapshot)
        kept = ~np.isin(link.points.id, posterior.basis.set_aside if posterior else ())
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
    of_additivity = network.additivity_width(first - second, parameters) * network.unlikeness(one, other)
    are_tied = other in network.tied_to(one, used)
    return Inferred(
        (first, second),
        float(np.sqrt(max(variance, 0) + of_additivity**2)),
        tuple(liquid.name for liquid in (one, other) if not (are_tied or network.is_anchored(liquid, used))),
        tuple(_support(link, weight, snapshot) for weight, link in named),
        tuple(link.points.name for _, link in named if link in surprising),
        (float(temperatures.min()), float(temperatures.max())),
        float(sum(weight * link.points.converted.mean() for weight, link in named) / max(weights.sum(), 1)),
        network.non_ideality(mixture),
    )


def _support(link: Link, weight: float, snapshot: Snapshot) -> Support:
    names = link.liquids[0].name, link.liquids[1].name
    return Support(names, round(weight, 2), len(link.points), measurements.sources_of(link.points, snapshot))


def _refusal(mixture: Mixture) -> str:
    if mixture.first.is_alkane and mixture.second.is_alkane:
        return "Two n-alkanes have a better correlation of their own."
    return network.refusal(mixture.first) or network.refusal(mixture.second)


def _evaluate(mixture: Mixture, estimate: Estimate) -> Values:
    parameters = mixture.parameters
    key = "inferred", *mixture.liquids
    return _soret(
        parameters.remember(key, lambda: infer(mixture, links(parameters, mixture.snapshot))), mixture, estimate
    )


def _soret(found: Inferred, mixture: Mixture, estimate: Estimate) -> Values:
    parameters = mixture.parameters
    for index, (liquid, value) in enumerate(zip(mixture.liquids, found.values, strict=True), 1):
        origin, source = "fitted", "mezquia2014" if liquid.is_alkane else "measured pairs"
        if liquid.name in found.rough:
            origin, source = "estimated", "its molar mass, its structure and the liquids that are like it"
        estimate.use(f"thermophobicity_{index}", value, "1/K", origin, f"against decane, from {source}")
    if found.rough:
        names = " or ".join(found.rough)
        estimate.warn(
            "rough_estimate",
            f"No measured pair ties {names} to the other liquid, so S_T and D_T are rough estimates.",
        )
    for pair in found.surprising:
        message = f"S_T and D_T rest on measurements of {pair} that the other pairs would not have expected."
        estimate.warn("surprising_measurements", message)
    slope = parameters["constants"]["soret_slope"] * found.non_ideality
    estimate.use(
        "soret_slope", slope, "1/K", "estimated", "change with mole fraction, from UNIFAC's non-ideality"
    )
    estimate.supports, estimate.via_diffusion = found.supports, found.via_diffusion

    lowest, highest = found.temperatures
    beyond = abs(np.log(mixture.temperature / np.clip(mixture.temperature, lowest, highest)))
    span = " to ".join(dict.fromkeys(f"{end:.0f}" for end in found.temperatures))
    message = f"The model of D_T and S_T rests on data at {span} K. Their intervals are widened."
    estimate.warn("extrapolated_temperature", message, beyond > 0.017)
    off_centre = parameters["intervals"]["thermophobicity, slope"] * (mixture.x - 0.5)
    off_centre = off_centre * network.unlikeness(*mixture.liquids)
    absolute = (found.width**2 + off_centre**2 + (_DRIFT_MARGIN * beyond) ** 2) ** 0.5
    estimate.uncertainty = Uncertainty(extrapolation=_DRIFT * beyond, absolute=absolute)
    return thermophobicity.soret(found.values[0] - found.values[1], slope, mixture.x, mixture.temperature)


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
