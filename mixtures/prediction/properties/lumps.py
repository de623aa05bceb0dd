"""The few key components of a blend that has too many for each of its binaries to be worked out.

Every component has its own viscosity, density, mobility and heat of transport. How far it is from mixing
ideally with another is taken from their two keys.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import Array

from ..mixture import DILUTE, MOST_UNLUMPED, Blend
from ..pure import molecule

_FEWEST_KEYS, _USUAL_KEYS = 3, 5
_ANOTHER_KIND = 10.0  # as a distance between molecules: further than any two of one kind


class Lumps(NamedTuple):
    keys: list[int]  # their places in the blend
    # For each component, the place of its key among the keys.
    of: np.ndarray
    # Whether any lump has two components that are present, and how far the blend is from its keys on average.
    merges: bool = False
    coarseness: float = 0.0

    def spread(self, table: Array) -> Array:
        """From a table with a row and a column for each key, to one of all the components."""
        return table[np.ix_(self.of, self.of)]

    def summed(self, fractions: Array) -> Array:
        """Over each lump. The components run along the last axis."""
        return fractions @ np.eye(len(self.keys))[self.of]


def of(blend: Blend) -> Lumps:
    if (count := len(blend.liquids)) <= MOST_UNLUMPED:
        return Lumps(list(range(count)), np.arange(count))
    amounts = (blend.x + blend.w).reshape(-1, count).mean(axis=0) / 2
    apart, trace = _distances_by_kind(blend.liquids), asked_trace(blend)
    merges = np.count_nonzero(amounts) + blend.has_solute > MOST_UNLUMPED
    keys = _chosen(amounts, apart, trace) if merges else _present(amounts, trace)
    if trace is not None:  # its answer is wanted, so it stands for nothing else
        apart[:, trace] = np.inf
    nearest = apart[:, keys].argmin(axis=1)
    nearest[keys] = range(len(keys))
    distances = np.minimum(apart[range(count), np.take(keys, nearest)], molecule.MOST_DISSIMILAR)
    distances[keys] = 0
    return Lumps(keys, nearest, bool(merges), float(amounts @ distances))


def asked_trace(blend: Blend) -> int | None:
    """The place of the solute, or else of the one dilute component, if there is just one."""
    if blend.has_solute:
        return 0
    return (
        int(dilute[0]) if blend.x.ndim == 1 and len(dilute := np.flatnonzero(blend.x <= DILUTE)) == 1 else None
    )


def distances(liquids: Sequence[Liquid]) -> Array:
    """Between their molecules."""
    return np.minimum(molecule.dissimilarities(liquids), molecule.MOST_DISSIMILAR) * (1 - np.eye(len(liquids)))


def _distances_by_kind(liquids: Sequence[Liquid]) -> Array:
    kinds = np.array([[one.suits_pc_saft, one.is_solute, one.is_gas, one.is_light_water] for one in liquids])
    return distances(liquids) + _ANOTHER_KIND * (kinds[:, None] != kinds).any(axis=-1)


def _present(amounts: Array, trace: int | None) -> list[int]:
    most = np.argsort(-amounts, kind="stable")[: max(np.count_nonzero(amounts), _FEWEST_KEYS)].tolist()
    return sorted({*most, trace} - {None})


def _chosen(amounts: Array, apart: Array, trace: int | None) -> list[int]:
    """Each further key is the one that brings the blend nearest to its keys. Every kind gets one."""
    left, keys, weights = np.full(len(amounts), 2 * _ANOTHER_KIND), list[int](), amounts.copy()
    if trace is not None:
        weights[trace] = 0
    while (lacking := (left >= _ANOTHER_KIND) & (weights > 0)).any() or len(keys) < _USUAL_KEYS:
        candidates = lacking if lacking.any() else (weights > 0) & ~np.isin(range(len(left)), keys)
        costs = weights @ np.minimum(apart, left[:, None]) ** 2
        keys.append(int(np.where(candidates, costs, np.inf).argmin()))
        left = np.minimum(left, apart[keys[-1]])
    return sorted(keys if trace is None else [*keys, trace])
