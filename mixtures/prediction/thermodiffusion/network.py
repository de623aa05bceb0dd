"""The thermophobicity of each non-polar liquid, from the pairs that have been measured. Decane's is zero."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from django.db.models import Q

from mixtures.catalogue.liquid import NON_POLAR, Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.components import Family
from mixtures.physics import activity, thermophobicity
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.physics.thermophobicity import Network

from .. import stored
from ..correction import evidence
from ..diffusion import pair as diffusion
from ..measurements import Points
from ..mixture import Mixture
from ..parameters import Parameters
from ..properties.activity import for_unifac
from ..pure import liquid_range, molecule
from . import similarity

_LARGE = 5e-3  # 1/K. Judgement: errors grow with S_T past this size
_LEAST_DISSIMILARITY = (
    0.25  # judgement: the share of the usual errors that is left for two molecules that are alike
)
_MOST_SURPRISE = 2.0  # half-widths
_HIGHEST_PRESSURE = 5e6


@dataclass(frozen=True, eq=False)
class Link:
    """A measured pair, with its values as S_T at 298.15 K."""

    points: Points
    values: Array
    non_ideality: float

    @property
    def liquids(self) -> tuple[Liquid, Liquid]:
        return self.points.first, self.points.second

    def difference(self, parameters: Parameters) -> float:
        """The median, which a slipped decimal point does not move."""
        slope = parameters["constants"]["soret_slope"] * self.non_ideality
        return float(np.median(self.values - slope * (self.points.x - 0.5)))

    def width(self, parameters: Parameters) -> float:
        widths, points = parameters["intervals"], self.points
        stated = np.nan_to_num(points.uncertainty / np.maximum(abs(points.value), 1e-30) * self.values)
        parts = (
            additivity_width(self.difference(parameters), parameters),
            widths["thermophobicity, slope"] * abs(np.median(points.x) - 0.5),
            2 * np.median(abs(stated)) / len(points) ** 0.5,
        )
        return float(np.linalg.norm(parts))


def additivity_width(difference: float, parameters: Parameters) -> float:
    """How far a pair may lie from the difference of its liquids' numbers."""
    return parameters["intervals"]["thermophobicity, pair"] * float(np.hypot(1, difference / _LARGE))


def dissimilarity(first: Liquid, second: Liquid) -> float:
    """What the errors of additivity and of the slope are multiplied by. It is 1 for all the measured pairs."""
    return min(_LEAST_DISSIMILARITY + molecule.dissimilarity(first, second), 1.0)


def refusal(liquid: Liquid) -> str:
    if liquid.is_solute or not liquid.is_nonpolar:
        state = liquid_range.state_of(liquid) if liquid.is_solute else "not one"
        return f"Thermodiffusion is predicted only for non-polar liquids, and {liquid.name} is {state}."
    if "density" not in liquid.curves:
        return f"The database has no density for {liquid.name}."
    return ""


@np.errstate(all="ignore")
def unscreened_links(parameters: Parameters, snapshot: Snapshot) -> list[Link]:
    """With outliers, which `thermophobicity.links` takes out. Two n-alkanes have their own correlation."""

    def gather() -> list[Link]:
        having = Q(component_1__family__in=NON_POLAR, component_2__family__in=NON_POLAR)
        having &= ~Q(component_1__family=Family.N_ALKANE, component_2__family=Family.N_ALKANE)
        found = (
            _link(Mixture(*pair, 0.5, 0.5, ROOM_TEMPERATURE, 1e5, parameters, snapshot))
            for pair in stored.each_pair(snapshot, ("D_T", "S_T"), having)
        )
        return [link for link in found if link]

    return parameters.remember("unscreened links", gather)


def _link(mixture: Mixture) -> Link | None:
    if refusal(mixture.first) or refusal(mixture.second):
        return None
    points = evidence.thermal("S_T", mixture, diffusion.predict)
    points = points[points.pressure < _HIGHEST_PRESSURE]
    values = points.value / thermophobicity.soret(1.0, 0.0, 0.5, points.temperature)
    return Link(points, values, non_ideality(mixture)) if len(points) else None


def non_ideality(mixture: Mixture) -> float:
    """1 − Γ of the equimolar mixture by UNIFAC, within the range in which it was seen to set the slope."""
    pair = for_unifac(mixture).pair
    return float(np.clip(1 - activity.unifac_factor(0.5, ROOM_TEMPERATURE, pair), 0, 0.3)) if pair else 0.0


class Solved(NamedTuple):
    network: Network  # its first places are those of the liquids that were asked for
    links: list[Link]  # those that it rests on
    surprising: list[Link]  # of them, the new ones that lie outside what all the others expect


def solve(
    liquids: Sequence[Liquid], known: Sequence[Link], parameters: Parameters, snapshot: Snapshot
) -> Solved:
    """A new pair that is too far from what the others expect stays out, the worst first."""
    order = list(dict.fromkeys([*liquids, *(liquid for link in known for liquid in link.liquids)]))
    prior = np.array([similarity.mean(one, parameters, snapshot) for one in order])
    covariance = similarity.covariance(order, parameters, snapshot)
    signs = np.zeros((len(known), len(order)))
    for row, link in zip(signs, known, strict=True):
        row[[order.index(one) for one in link.liquids]] = 1, -1
    differences = np.array([link.difference(parameters) for link in known])
    widths = np.array([link.width(parameters) for link in known])
    is_new, kept = np.array([link.points.is_new.all() for link in known], bool), np.arange(len(known))
    while True:
        measured = signs[kept], differences[kept], widths[kept]
        surprises = thermophobicity.surprises(prior, covariance, *measured) * is_new[kept]
        if surprises.max(initial=0) < _MOST_SURPRISE:
            break
        kept = np.delete(kept, surprises.argmax())
    found = thermophobicity.infer(prior, covariance, *measured)
    return Solved(found, [known[i] for i in kept.tolist()], [known[i] for i in kept[surprises > 1].tolist()])


def tied_to(liquid: Liquid, links: Sequence[Link]) -> set[Liquid]:
    """Itself, and all that a chain of measured pairs leads to."""
    found = {liquid}
    while further := {one for link in links if found & {*link.liquids} for one in link.liquids} - found:
        found |= further
    return found


def is_anchored(liquid: Liquid, links: Sequence[Link]) -> bool:
    """Whether it is an n-alkane or tied to one, so that its number is more than an estimate."""
    return any(one.is_alkane for one in tied_to(liquid, links))
