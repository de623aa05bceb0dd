"""Fits the tracer diffusivity and the three powers of the mixing rules, on all kinds of D at once.

The penalty, and the published correlations that the law leans on, are chosen inside the cross-validation.
"""

from collections import Counter
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mixtures.fitting import intervals
from mixtures.fitting.regression import rounded
from mixtures.physics import darken, mobility
from mixtures.physics.common import Array
from mixtures.prediction.diffusion import maxwell_stefan, published_limits, tracer
from mixtures.prediction.diffusion.published_limits import CORRELATIONS
from mixtures.prediction.parameters import Sections
from mixtures.prediction.properties import AtRest, activity
from mixtures.prediction.pure import chemistry, molecule
from mixtures.prediction.pure.chemistry import Chemistry

from . import ridge
from .diffusion_series import ALKANES, COMPOSITION, MIXED_SOLVENT, UNDER_PRESSURE, Series

_ANY = mobility.Molecule(1.0, 1.0)
TERMS = tuple(mobility.terms(_ANY, _ANY, 1.0, 1.0))
POWERS = ("thickening_power", "repulsion_power", "attraction_power")
# Judgement. A kind with many pairs must not drown the others, so a pair's weight falls with their number. Those
# kinds that test the mixing rules as well as the correlation count less.
_WEIGHT_FALLS_AS, _WEIGHTS = 0.6, {COMPOSITION: 0.7, MIXED_SOLVENT: 0.4, ALKANES: 0.3, UNDER_PRESSURE: 0.5}
_PENALTIES = (2e-6, 1e-4, 1e-3)
_SETS = [keys for count in (2, 3, 4) for keys in combinations(CORRELATIONS, count)]
_CHOSEN_ON = (tracer.IN_WATER, tracer.IN_ORGANICS)
_ROBUST_FROM = 0.05  # past it, a residual in ln counts by its size and not its square
# A row has no say if its solvent is thicker than this [Pa s], or its viscosity is extrapolated by more in ln.
_THICKEST, _MOST_EXTRAPOLATED = 3.0, 0.1


class Rows(NamedTuple):
    """ln D = offset + ln(x2 exp(first · c) + x1 exp(second · c)) + corrections · powers."""

    x: Array
    first: Array
    second: Array
    corrections: Array
    # ln D − offset, as measured.
    target: Array
    # Whether the row has a say in the fit.
    trusted: np.ndarray


def rows_of(series: Series) -> Rows:
    mixture, size = AtRest.of(series.mixture), len(series.value)
    solvents, is_pair = maxwell_stefan.solvents(mixture), not (series.solute or mixture.is_pure)
    thicker = 1.0 if mixture.is_pure else maxwell_stefan.viscosity_ratio(mixture.viscosity.value, solvents)
    floored = np.log(darken.tempered(activity.unifac_factor(mixture) if is_pair else 1.0, 1, activity.FLOOR))
    terms, offset, trusted = np.zeros((2, size, len(TERMS))), np.zeros(size), not series.has_estimated_viscosity
    for one in solvents:
        viscosity, share, solvent = one.viscosity.value, one.share + np.zeros(size), molecule.of(one.liquid)
        for place, mover in enumerate((series.solute,) * 2 if series.solute else mixture.liquids):
            found = mobility.terms(molecule.of(mover), solvent, viscosity, one.density.value)
            terms[place] += share[:, None] * _columns(size, *found.values())
        offset += share * np.log(mobility.in_solvent(solvent, solvent, mixture.temperature, viscosity, 1.0, {}))
        trusted = trusted & (
            (share < 0.01)
            | ((viscosity < _THICKEST) & (one.viscosity.uncertainty.extrapolation < _MOST_EXTRAPOLATED))
        )
    corrections = _columns(size, -np.log(thicker), np.minimum(floored, 0), np.maximum(floored, 0))
    target = np.log(series.value) - offset
    trusted = trusted & np.isfinite(target + corrections.sum(axis=1))
    return Rows(mixture.x * is_pair, terms[0], terms[1], corrections, target, trusted)


def _columns(size: int, *columns: Array | float) -> Array:
    return np.column_stack([np.broadcast_to(one, size) for one in columns])


class Choice(NamedTuple):
    penalty: float  # on the terms of hydrogen bonds and of shape
    correlations: tuple[str, ...]


class Regression:
    """Each method takes the series that may have a say, as a mask."""

    def __init__(self, series: list[Series]) -> None:
        self.series, parts = series, [rows_of(one) for one in series]
        self._rows = Rows(*map(np.concatenate, zip(*parts, strict=True)))
        self._owners = np.repeat(np.arange(len(series)), [len(one.value) for one in series])
        self._weights, self._start = self._balanced(), np.zeros(len(TERMS + POWERS))
        self._start = self._solve(np.ones(len(series), bool), _PENALTIES[0], steps=20)
        fold_of = intervals.folds(one.laboratory for one in series)
        self.folds = np.array([fold_of[one.laboratory] for one in series])
        self._limits = {
            place: published_limits.logarithms(CORRELATIONS, *one.mixture.liquids, *_state_of_solvent(one))
            for place, one in enumerate(series)
            if one.kind in _CHOSEN_ON and published_limits.cover(*one.mixture.liquids)
        }

    def constants(self, kept: np.ndarray, choice: Choice | None = None) -> Sections:
        choice = choice or self.choice(kept)
        found = list(map(rounded, self._solve(kept, choice.penalty)))
        return {
            "weights": {
                tracer.WEIGHTS: dict(zip(TERMS, found, strict=False)),
                tracer.PUBLISHED: list(choice.correlations),
            },
            "constants": dict(zip(POWERS, found[len(TERMS) :], strict=True)),
            chemistry.SECTION: {tracer.WEIGHTS: self._chemistry(kept).texts()},
        }

    def choice(self, kept: np.ndarray) -> Choice:
        """That which best predicts the dilute limits of each fold of these series from the rest of them."""
        costs: Counter[Choice] = Counter()
        for fold in np.unique(self.folds[kept]):
            rest = kept & (self.folds != fold)
            own, known = (
                [place for place in self._limits if kept[place] and not rest[place]],
                self._chemistry(rest),
            )
            for penalty in _PENALTIES if own else ():
                misses = _residuals(self._rows, self._solve(rest, penalty))[0]
                for place in own:
                    costs.update(self._costs(place, misses, known, penalty))
        return min(costs, key=costs.__getitem__)

    def _costs(self, place: int, misses: Array, known: Chemistry, penalty: float) -> dict[Choice, float]:
        series, rows = self.series[place], self._owners == place
        distance = known.distances(*series.mixture.liquids, False).min(initial=chemistry.FARTHEST)
        share, weights, found = tracer.leaning(*series.mixture.liquids, distance), self._weights[rows], {}
        for keys in _SETS:
            theirs = self._limits[place][[key in keys for key in CORRELATIONS]].mean(axis=0) - np.log(
                series.value
            )
            found[Choice(penalty, keys)] = float(
                weights @ np.nan_to_num(abs((1 - share) * misses[rows] + share * theirs))
            )
        return found

    def _chemistry(self, kept: np.ndarray) -> Chemistry:
        """Of the solutes and solvents whose limit or self-diffusion has a say."""
        has_a_say = np.bincount(self._owners, self._weights) * kept > 0
        limits = (
            one for one, own in zip(self.series, has_a_say, strict=True) if own and one.kind in tracer.KINDS
        )
        return Chemistry.of(one.mixture.liquids for one in limits)

    def _balanced(self) -> Array:
        """A weight for each row."""
        counts, weights = np.bincount(self._owners, self._rows.trusted), np.zeros(len(self.series))
        for kind in {one.kind for one in self.series}:
            places = [place for place, one in enumerate(self.series) if one.kind == kind and counts[place]]
            own = intervals.shares(
                *([getattr(self.series[i], name) for i in places] for name in ("pair", "laboratory"))
            )
            weights[places] = _WEIGHTS.get(kind, 1) * own / own.sum() ** _WEIGHT_FALLS_AS / counts[places]
        return (found := weights[self._owners] * self._rows.trusted) / found.sum()

    def _solve(self, kept: np.ndarray, penalty: float, steps: int = 6) -> Array:
        used = (self._weights > 0) & kept[self._owners]
        model = partial(_residuals, Rows(*(part[used] for part in self._rows)))
        is_specific = np.isin(TERMS + POWERS, TERMS[TERMS.index("flexible solvent") :])
        penalties = np.where(is_specific, penalty, _PENALTIES[0])
        return ridge.solve(model, self._start, self._weights[used], penalties, steps, _ROBUST_FROM)


def _state_of_solvent(series: Series) -> tuple[Array, Array]:
    return series.mixture.temperature, AtRest.of(series.mixture).pure[1].at_state("viscosity").value


def _residuals(rows: Rows, constants: Array) -> tuple[Array, Array]:
    """And their slopes by the constants."""
    weights, powers = constants[: len(TERMS)], constants[len(TERMS) :]
    first, second = (1 - rows.x) * np.exp(rows.first @ weights), rows.x * np.exp(rows.second @ weights)
    share = (first / (first + second))[:, None]
    slopes = np.hstack([share * rows.first + (1 - share) * rows.second, rows.corrections])
    return np.log(first + second) + rows.corrections @ powers - rows.target, slopes
