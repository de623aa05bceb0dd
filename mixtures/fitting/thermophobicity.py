"""The constants and intervals of the thermophobicity model, with each measured pair or liquid left out."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.thermodiffusion import network, similarity, thermophobicity
from mixtures.prediction.thermodiffusion.network import Link
from mixtures.prediction.thermodiffusion.similarity import PER_RING, RING_WIDTH

from .regression import half_width, rounded

_PAIR, _SLOPE = "thermophobicity, pair", "thermophobicity, slope"
_LEAST_RING_WIDTH = 2e-3  # 1/K. Judgement: the form was chosen on three liquids, which cannot vouch for less
_LEAST_SPAN = 0.15  # in mole fraction, for a pair to have a slope


def calibrate(parameters: Parameters, snapshot: Snapshot) -> Sections:
    known = thermophobicity.links(parameters, snapshot)
    bundled = [link for link in known if link.points.bundled.any()]
    slope, slope_misses = _slope(bundled)
    # With a prior this vague, the measured pairs alone set the numbers.
    constants = {"soret_slope": slope, PER_RING: 0.0}
    widths = {_SLOPE: half_width(slope_misses, assume_normal=True), _PAIR: 1e-3, RING_WIDTH: 0.1}
    vague = parameters.changed({"constants": constants, "intervals": widths})
    constants[PER_RING], ring_misses = _per_ring(bundled, known, vague, snapshot)
    widths[RING_WIDTH] = max(half_width(ring_misses, assume_normal=True), _LEAST_RING_WIDTH)
    for _ in range(4):  # the width also weighs the pairs against the backbone, so it settles in a few rounds
        misses, scaled = _pairs(
            known, parameters.changed({"constants": constants, "intervals": widths}), snapshot
        )
        widths[_PAIR] *= half_width(scaled, assume_normal=True)
    return {
        "constants": {name: rounded(value) for name, value in constants.items()},
        "intervals": {name: rounded(value) for name, value in widths.items()},
        "validation": {
            f"{title}, in 1e-3/K": {
                "pairs": len(found),
                "points": len(found),
                "left_out_rms": rounded(1e3 * _rms(found)),
            }
            for title, found in ((_SLOPE, slope_misses), (RING_WIDTH, ring_misses), (_PAIR, misses))
        },
    }


def _rms(misses: Array) -> float:
    return float(np.sqrt(np.mean(misses**2)))


def _slope(known: list[Link]) -> tuple[float, Array]:
    wide = [link for link in known if np.ptp(link.points.x) > _LEAST_SPAN]
    x, y = np.array([(link.non_ideality, np.polyfit(link.points.x, link.values, 1)[0]) for link in wide]).T
    return float(x @ y / (x @ x)), x * (x @ y - x * y) / (x @ x - x * x) - y


def _per_ring(
    bundled: list[Link], known: list[Link], vague: Parameters, snapshot: Snapshot
) -> tuple[float, Array]:
    """Fitted on the bundled aromatics. Every measured aromatic hydrocarbon tests it, left out of that fit."""

    def gains(links: list[Link]) -> dict[Liquid, float]:
        """What each has over its start, for each ring."""
        liquids = [
            one for one in dict.fromkeys(one for link in links for one in link.liquids) if _is_arene(one)
        ]
        found, used, _ = network.solve(liquids, links, vague, snapshot)
        return {
            one: (value - similarity.mean(one, vague, snapshot)) / one.descriptors["ring"]
            for one, value in zip(liquids, found.values, strict=False)
            if network.is_anchored(one, used)
        }

    def mean(without: Liquid | None = None) -> float:
        return float(np.mean([gain for one, gain in fitted.items() if one is not without]))

    fitted = gains(bundled)
    return mean(), np.array(
        [(mean(one) - gain) * one.descriptors["ring"] ** 0.5 for one, gain in gains(known).items()]
    )


def _is_arene(liquid: Liquid) -> bool:
    shares = similarity.makeup(liquid)
    return shares.aromatic > 0 and not shares.other


def _pairs(known: list[Link], parameters: Parameters, snapshot: Snapshot) -> tuple[Array, Array]:
    """Each miss of a pair that other pairs can predict, and that miss over the half-width expected for it."""
    found = []
    known = network.solve([], known, parameters, snapshot).links
    for link in known:
        others = [other for other in known if other is not link]
        solved = network.solve(link.liquids, others, parameters, snapshot).network
        variance = solved.covariance[0, 0] + solved.covariance[1, 1] - 2 * solved.covariance[0, 1]
        miss = solved.values[0] - solved.values[1] - link.difference(parameters)
        if all(network.is_anchored(one, others) for one in link.liquids):
            found.append((miss, miss / np.hypot(variance**0.5, link.width(parameters))))
    misses, scaled = np.array(found).T
    return misses, scaled
