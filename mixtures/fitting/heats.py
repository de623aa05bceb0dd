"""Fits the two constants of the heats of transport, and tests their form on pairs that had no say in it."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from mixtures.physics import heats
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.prediction.measurements import Points
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.properties.dense_fluid import HEAT_CONSTANTS
from mixtures.prediction.pure import chains
from mixtures.prediction.pure.compression import AMBIENT
from mixtures.prediction.thermodiffusion.network import OF_A_HEAT, within_reach

from .regression import half_width, rounded

# A form names the size in the term of energy, and then one or two sizes that each have a term of their own.
Form = tuple[str, ...]
_SIZES = ("segments", "partial volume", "hard volume", "McGowan's volume")
FORMS: list[Form] = [
    (first, *rest) for first, count in product(_SIZES, (1, 2)) for rest in combinations(_SIZES, count)
]
IN_USE: Form = ("segments", "partial volume")
# Judgement: the standard deviations of T S_T, as a share and as it stands, of two n-alkanes and of other pairs.
_OF_ALKANES, _OF_OTHERS = (0.045, 0.005), (0.1, 0.08)


class Series(NamedTuple):
    """One pair's values of T S_T, and what each size and the enthalpy would add to them for a constant of 1."""

    values: Array
    terms: dict[str, Array]
    are_alkanes: bool
    name: str

    def design(self, form: Form) -> Array:
        return np.column_stack([self.terms[form[0]] - self.terms["enthalpy"], *map(self.terms.get, form[1:])])  # type: ignore[list-item]

    def target(self) -> Array:
        return self.values + heats.PER_MASS * self.terms["mass"]

    def weights(self) -> Array:
        """Each pair counts once."""
        share, least = _OF_ALKANES if self.are_alkanes else _OF_OTHERS
        return 1 / np.hypot(share * self.values, least) / len(self.values) ** 0.5

    def misses(self, form: Form, constants: Array) -> Array:
        return self.design(form) @ constants - self.target()


def series_of(pairs: Iterable[Points], parameters: Parameters) -> list[Series]:
    """The pairs have S_T. Bundled rows away from 298 K and 1 atm stay out, and so test the result."""
    chosen = (within_reach(one[~one.bundled | _is_ambient(one)]) for one in pairs)
    return [_series(points, parameters) for points in chosen if len(points)]


def constants(series: list[Series]) -> dict[str, float]:
    return dict(zip(HEAT_CONSTANTS, map(rounded, _Fit(series, IN_USE).constants()), strict=True))


def calibrate(series: list[Series]) -> Sections:
    fits = {form: _Fit(series, form) for form in FORMS}
    everything = np.ones(len(series), bool)
    left_out = fits[IN_USE].each_left_out(everything)
    of_form_in_use = [one.misses(IN_USE, own) for one, own in zip(series, left_out, strict=True)]
    picked = [_best_form(fits, np.arange(len(series)) != place) for place in range(len(series))]
    of_picked = [
        one.misses(form, fits[form].each_left_out(everything)[place])
        for place, (one, form) in enumerate(zip(series, picked, strict=True))
    ]
    shares = [miss / one.values for one, miss in zip(series, of_form_in_use, strict=True) if one.are_alkanes]
    return {
        "constants": constants(series),
        "intervals": {OF_A_HEAT: rounded(half_width(np.concatenate(shares)))},
        "validation": {
            **_scores("heats of transport", series, of_form_in_use),
            **_scores("heats of transport, form chosen without the pair", series, of_picked),
            "forms of the heats, times chosen": {"; ".join(one): n for one, n in Counter(picked).most_common()},
        },
    }


class _Fit:
    """The normal equations of each pair for one form, so that any pairs can be left out at once."""

    def __init__(self, series: list[Series], form: Form) -> None:
        tables = [np.column_stack([one.design(form), one.target()]) * one.weights()[:, None] for one in series]
        self._products = np.array([one.T @ one for one in tables])

    def constants(self) -> Array:
        return _solved(self._products.sum(axis=0))

    def each_left_out(self, kept: np.ndarray) -> Array:
        """The constants without each of the kept pairs in turn."""
        return _solved(self._products[kept].sum(axis=0) - self._products[kept])

    def left_out_cost(self, kept: np.ndarray) -> float:
        vectors = np.column_stack([self.each_left_out(kept), -np.ones(kept.sum())])
        return float(np.einsum("pi,pij,pj", vectors, self._products[kept], vectors))


def _solved(products: Array) -> Array:
    return np.asarray(np.linalg.solve(products[..., :-1, :-1], products[..., :-1, -1:])[..., 0], float)


def _best_form(fits: dict[Form, _Fit], kept: np.ndarray) -> Form:
    return min(fits, key=lambda form: fits[form].left_out_cost(kept))


def _is_ambient(points: Points) -> np.ndarray:
    return (abs(points.temperature - ROOM_TEMPERATURE) < 0.5) & (points.pressure <= AMBIENT) & ~points.disputed


def _series(points: Points, parameters: Parameters) -> Series:
    liquids = points.first, points.second
    equation, rows = chains.fluid(liquids, parameters), []
    for x1, temperature, pressure in zip(points.x, points.temperature, points.pressure, strict=True):
        x = np.array([x1, 1 - x1])
        phase = equation.phase(temperature, pressure, x, with_partials=True)
        sizes = {
            "segments": equation.segments,
            "partial volume": phase.volumes,
            "hard volume": [one.hard_volume(temperature) for one in equation.chains],
            "McGowan's volume": list(map(chains.volume, liquids)),
            "mass": equation.molar_masses,
            "enthalpy": phase.enthalpies,
        }
        excesses = {name: heats.excess_over_mean(x, np.array(one)) for name, one in sizes.items()}
        scale = x @ phase.enthalpies / phase.factors[0, 0]
        rows.append({name: scale * (first - second) for name, (first, second) in excesses.items()})
    terms = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Series(points.value * points.temperature, terms, all(one.is_alkane for one in liquids), points.name)


def _scores(title: str, series: list[Series], misses: list[Array]) -> dict[str, Any]:
    found = {}
    for label, wanted in (("n-alkanes", True), ("other pairs", False)):
        errors = [
            abs(miss / one.values)
            for one, miss in zip(series, misses, strict=True)
            if one.are_alkanes == wanted
        ]
        if errors:
            aad = rounded(100 * np.concatenate(errors).mean())
            found[f"{title}, {label}"] = {
                "pairs": len(errors),
                "points": sum(map(len, errors)),
                "left_out_aad_percent": aad,
            }
    return found
