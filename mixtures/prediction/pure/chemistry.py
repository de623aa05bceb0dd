"""How far a pair of substances is from the pairs that a correlation was fitted on."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import Array

from ..parameters import Parameters
from . import molecule

SECTION = "fitted chemistry"
FARTHEST = 4.0  # in `molecule.traits`, in which a further CH2 counts 0.2 and a new functional group about 1
# Peroxides, hydrazines, hydroxylamines and disulfides, which none of `molecule.GROUPS` describes.
_UNDESCRIBED = re.compile(r"[NO]\d*\(?[NO]|S\d*\(?S")


class Chemistry(NamedTuple):
    traits: Array  # a row for each substance
    pairs: np.ndarray  # the places of the first and of the second of each pair, as two rows

    @classmethod
    def of(cls, pairs: Iterable[tuple[Liquid, Liquid]]) -> Self:
        known = [pair for pair in dict.fromkeys(pairs) if all(map(is_described, pair))]
        liquids = list(dict.fromkeys(one for pair in known for one in pair))
        places = {one: place for place, one in enumerate(liquids)}
        traits = np.reshape([molecule.traits(one).round(2) for one in liquids], (-1, len(molecule.TRAITS)))
        return cls(traits, np.array([[places[one] for one in pair] for pair in known], int).reshape(-1, 2).T)

    @classmethod
    def from_texts(cls, traits: str, pairs: str) -> Self:
        table = np.array(traits.split(), float).reshape(-1, len(molecule.TRAITS))
        return cls(table, np.array(pairs.split(), int).reshape(2, -1))

    def texts(self) -> list[str]:
        """As a parameter set holds it. As lists of numbers it would take megabytes of memory."""
        return [" ".join(f"{number + 0:g}" for number in one.ravel().tolist()) for one in self]

    def distances(self, first: Liquid, second: Liquid, in_either_order: bool) -> Array:
        """To each of its pairs."""
        if not (is_described(first) and is_described(second)):
            return np.full(self.pairs.shape[1], FARTHEST)
        one, other = (
            ((self.traits - molecule.traits(own).round(2)) ** 2).sum(axis=1) for own in (first, second)
        )
        squares = one[self.pairs[0]] + other[self.pairs[1]]
        return np.sqrt(
            np.minimum(squares, one[self.pairs[1]] + other[self.pairs[0]]) if in_either_order else squares
        )


def is_described(liquid: Liquid) -> bool:
    return molecule.are_known(liquid) and not _UNDESCRIBED.search(liquid.smiles)


def distance(
    name: str, first: Liquid, second: Liquid, parameters: Parameters, in_either_order: bool = False
) -> float:
    """To the nearest pair behind the correlation of this name, up to `FARTHEST`."""
    known = parameters.remember((Chemistry, name), lambda: Chemistry.from_texts(*parameters[SECTION][name]))
    return float(known.distances(first, second, in_either_order).min(initial=FARTHEST))


def growth_name(name: str) -> str:
    return f"growth with distance, {name}"


def widening(name: str, how_far: float, parameters: Parameters) -> float:
    """What the half-width of this name is multiplied by."""
    return grown(how_far, parameters["intervals"][growth_name(name)])


def grown(how_far: float, growth: float) -> float:
    """It levels off, since a mixture can only be so far from ideal."""
    return 1 + growth * how_far / (1 + how_far)
