"""The robust ridge regression of a pair's excess on its two structures.

Its penalty, and how its excess fades away from the fitted pairs, are chosen inside the cross-validation.
"""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from mixtures.fitting import intervals
from mixtures.fitting.regression import rounded
from mixtures.physics.common import Array
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.properties import kinds
from mixtures.prediction.properties.kinds import ALKANES, AQUEOUS, LIQUIDS
from mixtures.prediction.pure import chemistry, molecule
from mixtures.prediction.pure.chemistry import Chemistry

from . import ridge, validation
from .mixture_series import Series

_PENALTIES, _FADINGS = (0.01, 0.03, 0.1, 0.3), (0.5, 1.0, 2.0, 4.0)
_FOLDS = 6


class LeftOut(NamedTuple):
    series: Series
    misses: Array
    distance: float  # from the other pairs of that fit


class Regression:
    def __init__(self, series: list[Series], published: Parameters, robust_from: float) -> None:
        self._series, self._published, self._name = series, published, series[0].name
        equations = [_two_equations(one, published) for one in series]
        self._terms, self._values = map(np.array, zip(*equations, strict=True))
        self._shares = intervals.shares([one.pair for one in series], [one.laboratory for one in series])
        self._weights = self._shares
        for _ in range(3):
            misses = self._terms @ self._fit(self._products(self._shares > 0), 0.1) - self._values
            self._weights = self._shares * ridge.huber_weights(np.linalg.norm(misses, axis=1), robust_from)
        fold_of = intervals.folds((one.laboratory for one in series), _FOLDS)
        self._folds = np.array([fold_of[one.laboratory] for one in series])
        self._of_folds = {fold: self._products(self._folds == fold) for fold in set(fold_of.values())}
        self._distances = _distances(series)

    def constants(self) -> Sections:
        penalty, fading = self._choice(set(self._of_folds))
        weights = self._fit(self._of_all(self._of_folds), penalty)
        return {
            "weights": {f"excess {self._name}": list(map(rounded, weights))},
            "constants": {kinds.fading_name(self._name): fading},
            chemistry.SECTION: {self._name: Chemistry.of(one.pair for one in self._series).texts()},
        }

    def by_laboratory(self) -> list[LeftOut]:
        found = []
        for fold in self._of_folds:
            others = set(self._of_folds) - {fold}
            found += self._tested(self._folds == fold, self._folds != fold, *self._choice(others))
        return found

    def by_family(self) -> list[LeftOut]:
        """Each pair by a fit without any pair of its rarer family. Water is no family to leave out."""
        families = [{validation.family(liquid) for liquid in one.pair} - {"water"} for one in self._series]
        counts, choice = Counter(name for own in families for name in own), self._choice(set(self._of_folds))
        rarer = np.array([min(sorted(own), key=counts.__getitem__, default="") for own in families])
        kept = {name: np.array([name not in own for own in families]) for name in sorted(counts)}
        return [one for name in kept for one in self._tested(rarer == name, kept[name], *choice)]

    def _choice(self, folds: set[int]) -> tuple[float, float]:
        """The penalty and the fading that predict each of these folds best from the rest of them."""
        costs: Counter[tuple[float, float]] = Counter()
        for fold in folds:
            own, rest = self._folds == fold, folds - {fold}
            products, distances = (
                self._of_all(rest),
                self._nearest(own, np.isin(self._folds, [*rest])),
            )
            predicted = {penalty: self._terms[own] @ self._fit(products, penalty) for penalty in _PENALTIES}
            for penalty, fading in product(_PENALTIES, _FADINGS):
                misses = kinds.confidence(distances, fading)[:, None] * predicted[penalty] - self._values[own]
                costs[penalty, fading] += self._shares[own] @ np.linalg.norm(misses, axis=1)
        return min(costs, key=costs.__getitem__)

    def _tested(self, own: np.ndarray, kept: np.ndarray, penalty: float, fading: float) -> list[LeftOut]:
        weights, found = self._fit(self._products(kept), penalty), []
        for place, distance in zip(
            np.flatnonzero(own).tolist(), self._nearest(own, kept).tolist(), strict=True
        ):
            one = self._series[place]
            misses = -one.excess(self._published)
            if one.pair.kind != ALKANES and _has_terms(one):
                misses += (
                    kinds.confidence(distance, fading) * one.basis[:, :2] @ (kinds.terms(one.pair) @ weights)
                )
            found.append(LeftOut(one, misses, distance))
        return found

    def _of_all(self, folds: Iterable[int]) -> Array:
        return reduce(np.add, (self._of_folds[fold] for fold in folds))

    def _nearest(self, own: np.ndarray, kept: np.ndarray) -> Array:
        return self._distances[own][:, kept].min(axis=1, initial=chemistry.FARTHEST).astype(float)

    def _products(self, kept: np.ndarray) -> Array:
        """The normal equations of these series. Their right-hand side is the last column."""
        table = np.concatenate([self._terms[kept], self._values[kept][..., None]], axis=-1)
        table = (table * np.sqrt(self._weights[kept])[:, None, None]).reshape(-1, table.shape[-1])
        return table.T @ table

    @staticmethod
    def _fit(products: Array, penalty: float) -> Array:
        normal = products[:-1, :-1] + penalty * np.eye(len(products) - 1)
        return cho_solve(cho_factor(normal, check_finite=False), products[:-1, -1], check_finite=False)


def _has_terms(series: Series) -> bool:
    return series.pair.kind in {LIQUIDS, AQUEOUS, ALKANES} and molecule.are_known(*series.pair)


def _two_equations(series: Series, published: Parameters) -> tuple[Array, Array]:
    """The structures give only a0 and a1, so two equations hold all that a series says of the weights."""
    if not _has_terms(series):
        return np.zeros((2, kinds.TERMS)), np.zeros(2)
    rotation, triangle = np.linalg.qr(series.basis[:, :2] / len(series) ** 0.5)
    return triangle @ kinds.terms(series.pair), rotation.T @ series.plain_excess(published) / len(series) ** 0.5


def _distances(series: list[Series]) -> np.ndarray:
    """Of each series from each. Its own pair does not count, since a measured pair has a fit of its own."""
    pairs = [
        pair for pair in dict.fromkeys(one.pair for one in series) if all(map(chemistry.is_described, pair))
    ]
    known, places = Chemistry.of(pairs), {pair: place for place, pair in enumerate(pairs)}
    table = np.full((len(pairs) + 1, len(pairs) + 1), np.inf, np.float32)
    table[:-1, :-1] = [known.distances(*pair, in_either_order=True) for pair in pairs]
    np.fill_diagonal(table, np.inf)
    rows = [places.get(one.pair, -1) for one in series]
    return table[np.ix_(rows, rows)]
