"""Fits the tracer diffusivity and the three powers of the mixing rules, on all kinds of D at once."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from mixtures.fitting.regression import rounded
from mixtures.physics import darken, mobility
from mixtures.physics.common import Array
from mixtures.prediction.diffusion import maxwell_stefan, tracer
from mixtures.prediction.parameters import Sections
from mixtures.prediction.properties import AtRest, activity
from mixtures.prediction.pure import molecule

from . import ridge
from .diffusion_series import ALKANES, COMPOSITION, MIXED_SOLVENT, Series

_ANY = mobility.Molecule(1.0, 1.0)
TERMS = tuple(mobility.terms(_ANY, _ANY, 1.0, 1.0))
POWERS = ("thickening_power", "repulsion_power", "attraction_power")
# Judgement. A kind with many pairs must not drown the others, so a pair's weight falls with their number. Those
# kinds that test the mixing rules as well as the correlation count less.
_WEIGHT_FALLS_AS, _WEIGHTS = 0.6, {COMPOSITION: 0.7, MIXED_SOLVENT: 0.4, ALKANES: 0.3}
_ROBUST_FROM, _RIDGE = 0.05, 2e-6  # past the first, a residual in ln counts by its size and not its square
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


class Regression:
    def __init__(self, series: list[Series]) -> None:
        self._series, parts = series, [rows_of(one) for one in series]
        self.trusted = [part.trusted for part in parts]
        self._rows = Rows(*map(np.concatenate, zip(*parts, strict=True)))
        self._weights = self._by_pair()
        self._papers = np.concatenate([[one.paper] * len(one.value) for one in series])

    def constants(self) -> Sections:
        found = list(map(rounded, self._solve(self._weights, self._all())))
        return {
            "weights": {tracer.WEIGHTS: dict(zip(TERMS, found, strict=False))},
            "constants": dict(zip(POWERS, found[len(TERMS) :], strict=True)),
        }

    def left_out(self, without: tuple[str, ...] = ()) -> list[Array]:
        """ln(predicted/measured) of each series, by the fit on the other papers, `without` some constants."""
        free, residuals = self._all(without), np.empty(len(self._papers))
        start = self._solve(self._weights, free)
        for paper in np.unique(self._papers):
            own = self._papers == paper
            found = self._solve(self._weights * ~own, free, start)
            residuals[own] = _residuals(Rows(*(part[own] for part in self._rows)), found)[0]
        return np.split(residuals, np.cumsum([len(one.value) for one in self._series])[:-1])

    def _all(self, without: tuple[str, ...] = ()) -> np.ndarray:
        return np.array([name not in without for name in TERMS + POWERS])

    def _by_pair(self) -> Array:
        points: Counter[tuple[str, str]] = Counter()
        for one, trusted in zip(self._series, self.trusted, strict=True):
            points[one.kind, one.pair] += trusted.sum()
        pairs = Counter(kind for (kind, _), count in points.items() if count)
        weights = np.concatenate(
            [
                trusted
                * _WEIGHTS.get(one.kind, 1)
                / max(points[one.kind, one.pair], 1)
                / pairs[one.kind] ** _WEIGHT_FALLS_AS
                for one, trusted in zip(self._series, self.trusted, strict=True)
            ]
        )
        return weights / weights.sum()

    def _solve(self, weights: Array, free: np.ndarray, start: Array | None = None) -> Array:
        """A constant that is not free has no slope, so the ridge holds it at zero."""
        rows = Rows(*(part[weights > 0] for part in self._rows))

        def model(constants: Array) -> tuple[Array, Array]:
            residuals, slopes = _residuals(rows, constants)
            return residuals, slopes * free

        start, steps = (np.zeros(len(free)), 20) if start is None else (start, 6)
        return ridge.solve(model, start, weights[weights > 0], _RIDGE, steps, _ROBUST_FROM)


def _residuals(rows: Rows, constants: Array) -> tuple[Array, Array]:
    """And their slopes by the constants."""
    weights, powers = constants[: len(TERMS)], constants[len(TERMS) :]
    first, second = (1 - rows.x) * np.exp(rows.first @ weights), rows.x * np.exp(rows.second @ weights)
    share = (first / (first + second))[:, None]
    slopes = np.hstack([share * rows.first + (1 - share) * rows.second, rows.corrections])
    return np.log(first + second) + rows.corrections @ powers - rows.target, slopes
