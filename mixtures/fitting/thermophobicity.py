"""The constants and intervals of the heats of transport, with each measured pair or liquid left out."""

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array
from mixtures.prediction.measurements import Points
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.properties import AtRest
from mixtures.prediction.report import Estimate
from mixtures.prediction.thermodiffusion import inference, network, thermophobicity
from mixtures.prediction.thermodiffusion.network import OF_A_LIQUID, OF_A_PAIR, Link

from . import heats
from .regression import half_width, rounded

# Three aromatics cannot vouch for less. The equation misses the direction of benzene in long n-alkanes by this.
_LEAST_OF_A_LIQUID = 0.6
_MOST_FOLDS = 12


def calibrate(alkanes: list[Points], parameters: Parameters, snapshot: Snapshot) -> Sections:
    """`alkanes` are the values of S_T of two n-alkanes."""
    series = heats.series_of([*alkanes, *(link.points for link in _links(parameters, snapshot))], parameters)
    fitted = parameters.changed(result := heats.calibrate(series))
    if not (known := _links(fitted, snapshot)):
        return result
    widths = _widths(known, fitted, snapshot)
    scores = {"heats of transport, shifted": _scores(known, series, fitted.changed(widths), snapshot)}
    return merged(result, widths | {"validation": scores})


def _links(parameters: Parameters, snapshot: Snapshot) -> list[Link]:
    return network.solve([], thermophobicity.links(parameters, snapshot), parameters).links


def _widths(known: list[Link], parameters: Parameters, snapshot: Snapshot) -> Sections:
    of_a_liquid = half_width(_shifts_of_liquids(known, parameters), assume_normal=True)
    widths = {OF_A_LIQUID: rounded(max(of_a_liquid, _LEAST_OF_A_LIQUID)), OF_A_PAIR: 0.2}
    for _ in range(5):  # the width also weighs the pairs against each other, so it settles in a few rounds
        trial = parameters.changed({"intervals": widths})
        _, scaled = np.hstack([_from_the_others(link, known, trial, snapshot) for link in known])
        widths[OF_A_PAIR] = rounded(widths[OF_A_PAIR] * half_width(scaled))
    return {"intervals": widths}


def _scores(
    known: list[Link], series: list[heats.Series], parameters: Parameters, snapshot: Snapshot
) -> dict[str, float]:
    """Of the default answer, with the pair left out of the two constants and of the shifts."""
    found = []
    for fold in (known[start::_MOST_FOLDS] for start in range(min(len(known), _MOST_FOLDS))):
        names = {link.points.name for link in fold}
        trial = parameters.changed(
            {"constants": heats.constants([one for one in series if one.name not in names])}
        )
        found += [_from_the_others(link, _links(trial, snapshot), trial, snapshot) for link in fold]
    errors, scaled = abs(np.hstack(found))
    return {
        "pairs": len(known),
        "points": len(errors),
        "left_out_aad_percent": rounded(100 * errors.mean()),
        "left_out_inside_percent": rounded(100 * (scaled <= 1).mean()),
    }


def _shifts_of_liquids(known: list[Link], parameters: Parameters) -> Array:
    """Those that the measured pairs alone give, under a prior too vague to have a say."""
    liquids = list(dict.fromkeys(one for link in known for one in link.liquids if not one.is_alkane))
    vague = parameters.changed({"intervals": {OF_A_LIQUID: 10.0}})
    return network.solve(liquids, known, vague).network.values[: len(liquids)]


def _from_the_others(link: Link, known: list[Link], parameters: Parameters, snapshot: Snapshot) -> Array:
    """Two rows: the pair's relative errors, and its misses over the half-widths that are given for them."""
    mixture, estimate = AtRest.of(link.points.mixture(parameters, snapshot)), Estimate()
    estimate.value = thermophobicity.soret(inference.infer(mixture, known).of_pair(), mixture, estimate)
    (low, high), measured = estimate.interval(), link.points.value
    return np.array([estimate.value / measured - 1, (low + high - 2 * measured) / (high - low)])
