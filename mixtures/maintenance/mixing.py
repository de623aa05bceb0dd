"""The excess viscosity and density: weights for any two structures, and coefficients for each measured pair.

Errors are those of the mixing rule, given the pure liquids' values. They are averaged by pair.
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting.regression import half_width, rounded
from mixtures.models.parameters import PUBLISHED
from mixtures.physics.common import Array
from mixtures.prediction import parameters
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.properties import kinds, pair_fits
from mixtures.prediction.properties.kinds import ALKANES, AQUEOUS, FITTED, GAS, LIQUIDS, SOLID, Pair
from mixtures.prediction.properties.pair_fits import PairFit
from mixtures.prediction.pure import chains

from . import Fitted, mixture_series, ridge
from .mixture_series import Series

_FOLDS, _RIDGE = 10, 0.1
# In the logarithm: the scatter of a good paper. Residuals of twice that count as in an absolute deviation.
_SCATTER = {"viscosity": 0.015, "density": 0.0005}
# How far a pair's coefficients may be from those of its structures, in units of that scatter.
_FREEDOM = np.array([20.0, 15.0, 12.0, 10.0, 25.0])
_INDEPENDENT_POINTS = 12  # the most that one paper counts for, since its points share their error


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    measured = {name: mixture_series.read(name, folder, snapshot) for name in kinds.POWERS}
    published = parameters.named(snapshot, PUBLISHED)
    result: Sections = {"constants": _solution_constants(measured, published)}
    published, lines = published.changed(result), [pair_fits.HEADER]
    for name, everything in measured.items():
        series = [one for one in everything if not one.is_blunder(published)]
        weights, left_out = _structure_weights(series, published)
        result = merged(result, {"weights": {f"excess {name}": weights}})
        fits, in_sample, by_other_papers = _pair_fits(series, published.changed(result))
        lines += [fit.line(name, *pair) for pair, fit in fits.items() if not chains.are_live(pair)]
        result = merged(result, _scores(name, left_out, in_sample, by_other_papers, published))
        result["blunders"] = result.get("blunders", {}) | {
            name: [len(everything) - len(series), len(everything)]
        }
    return Fitted(result, {pair_fits.FILE: "\n".join(lines) + "\n"})


def _solution_constants(measured: dict[str, list[Series]], published: Parameters) -> dict[str, float]:
    """Three for solids and three for permanent gases. Each series counts once."""
    found: dict[str, float] = {}

    def best(name: str, kind: str, guesses: dict[str, float]) -> dict[str, float]:
        def residuals(values: Array) -> Array:
            trial = published.changed({"constants": found | dict(zip(guesses, values, strict=True))})
            own = (one.excess(trial) for one in measured[name] if one.pair.kind == kind)
            return np.concatenate([one / len(one) ** 0.5 for one in own])

        values = least_squares(residuals, list(guesses.values()), loss="soft_l1", f_scale=_SCATTER[name] / 2).x
        return dict(zip(guesses, map(rounded, values), strict=True))

    for kind, intrinsic in ((SOLID, 3.0), (GAS, -3.0)):
        found |= best("density", kind, {f"volume of {kind}": 1.0})
        found |= best(
            "viscosity", kind, {f"intrinsic viscosity of {kind}": intrinsic, f"crowding of {kind}": 0.5}
        )
    return found


def _structure_weights(series: list[Series], published: Parameters) -> tuple[list[float], dict[Series, Array]]:
    """A robust ridge regression, and each series' residuals with a tenth of the papers left out in turn."""
    residuals = {one: -one.excess(published) for one in series}
    fitted = [one for one in series if one.pair.kind in {LIQUIDS, AQUEOUS, ALKANES}]
    terms, values = map(np.array, zip(*(_two_equations(one, published) for one in fitted), strict=True))
    weights = shares = _shares(fitted)
    for _ in range(3):
        misses = np.linalg.norm(terms @ _fit_equations(terms, values, weights) - values, axis=1)
        weights = shares * ridge.huber_weights(misses, 2 * _SCATTER[series[0].name])
    papers = sorted({one.doi for one in fitted})
    fold_of = dict(zip(papers, np.random.default_rng(0).permutation(len(papers)) % _FOLDS, strict=True))
    folds = np.array([fold_of[one.doi] for one in fitted])
    for fold in range(_FOLDS):
        without = _fit_equations(terms, values, weights * (folds != fold))
        for one in (fitted[i] for i in np.flatnonzero(folds == fold) if fitted[i].pair.kind != ALKANES):
            residuals[one] = residuals[one] + one.basis[:, :2] @ (kinds.terms(one.pair) @ without)
    return list(map(rounded, _fit_equations(terms, values, weights))), residuals


def _two_equations(series: Series, published: Parameters) -> tuple[Array, Array]:
    """The structures give only a0 and a1, so two equations hold all that a series says of the weights."""
    rotation, triangle = np.linalg.qr(series.basis[:, :2] / len(series) ** 0.5)
    return triangle @ kinds.terms(series.pair), rotation.T @ series.plain_excess(published) / len(series) ** 0.5


def _shares(series: list[Series]) -> Array:
    """So that each pair counts once."""
    papers = {pair: len(own) for pair, own in _by_pair(series).items()}
    return np.array([1 / papers[one.pair] for one in series])


def _fit_equations(terms: Array, values: Array, weights: Array) -> Array:
    """Both equations of a series have its weight."""
    return ridge.linear(terms.reshape(values.size, -1), values.ravel(), weights.repeat(2), _RIDGE)


def _pair_fits(
    series: list[Series], published: Parameters
) -> tuple[dict[Pair, PairFit], dict[Series, Array], dict[Series, Array]]:
    """The fits, their residuals, and those of each paper by a fit to the pair's other papers."""
    fits, in_sample, left_out = {}, {}, {}
    for pair, own in _by_pair(series).items():
        coefficients = _coefficients(own, published)
        x, temperature = (np.concatenate([getattr(one, name) for one in own]) for name in ("x", "temperature"))
        ranges = (x.min(), x.max()), (temperature.min(), temperature.max())
        fits[pair] = PairFit(tuple(coefficients), *ranges, tuple(sorted(one.doi for one in own)))
        for one in own:
            in_sample[one] = one.basis @ coefficients - one.excess(published)
            if others := [other for other in own if other is not one]:
                part = one[one.within_range_of(others)]
                left_out[part] = part.basis @ _coefficients(others, published) - part.excess(published)
    return fits, in_sample, {one: residuals for one, residuals in left_out.items() if len(residuals)}


def _coefficients(own: list[Series], published: Parameters) -> Array:
    """Held loosely to those of the structures, so that what the papers leave open stays there."""
    name, pair = own[0].name, own[0].pair
    prior = np.array(kinds.from_structures(name, pair, published))
    basis = np.vstack([one.basis for one in own])
    misses = np.concatenate([one.excess(published) for one in own]) - basis @ prior
    weights = np.concatenate([np.full(len(one), min(_INDEPENDENT_POINTS / len(one), 1)) for one in own])
    return prior + ridge.linear(basis, misses, weights, _FREEDOM**-2, 2 * _SCATTER[name], reweightings=5)


def _scores(
    name: str,
    left_out: dict[Series, Array],
    in_sample: dict[Series, Array],
    by_other_papers: dict[Series, Array],
    published: Parameters,
) -> Sections:
    """An interval includes that of a tabulated pure value, as every answer's does."""
    floor = published["intervals"][f"tabulated {name}"]
    tests = {
        kind: {one: residuals for one, residuals in left_out.items() if one.pair.kind == kind}
        for kind in (LIQUIDS, AQUEOUS, ALKANES, SOLID, GAS)
    }
    result: Sections = {"intervals": {}, "validation": {}}
    for kind, residuals in (tests | {FITTED: by_other_papers}).items():
        result["intervals"][f"excess {name}, {kind}"] = rounded(_width(residuals, floor))
        result["validation"][f"excess {name}, {kind}"] = _summary(residuals) | {
            "left_out_inside_percent": rounded(100 * _inside_left_out(residuals, floor))
        }
    result["in sample"] = {f"excess {name}, {FITTED}": _summary(in_sample)["left_out_aad_percent"]}
    return result


def _width(residuals: dict[Series, Array], floor: float) -> float:
    """The factor on each pair's dissimilarity at which the interval holds 95 %."""
    needed, weights = _needed_widths(residuals, floor)
    return max(half_width(needed, weights, allow_for_size=False), floor / 4)


def _needed_widths(residuals: dict[Series, Array], floor: float) -> tuple[Array, Array]:
    """The least factor at which the interval holds each value, and weights by which each pair counts once."""
    misses = np.concatenate(list(residuals.values()))
    scales = np.concatenate([one.half_width_scale for one in residuals])
    counts = np.array([len(one) for one in residuals])
    needed = np.sqrt(np.maximum(misses**2 - floor**2, 0)) / np.maximum(scales, 1e-12)
    return needed, np.repeat(_shares(list(residuals)) / counts, counts)


def _inside_left_out(residuals: dict[Series, Array], floor: float) -> float:
    """With the interval of each half of the papers set on the other half."""
    first = set(sorted({one.doi for one in residuals})[::2])
    halves = [
        {one: misses for one, misses in residuals.items() if (one.doi in first) == side}
        for side in (True, False)
    ]
    inside = [_inside(own, _width(other, floor), floor) for own, other in (halves, halves[::-1])]
    return float(np.average(inside, weights=list(map(len, halves))))


def _inside(residuals: dict[Series, Array], width: float, floor: float) -> float:
    needed, weights = _needed_widths(residuals, floor)
    return float(np.average(needed <= width, weights=weights))


def _summary(residuals: dict[Series, Array]) -> dict[str, Any]:
    deviations = [abs(np.expm1(misses)).mean() for misses in residuals.values()]
    return {
        "pairs": len(_by_pair(list(residuals))),
        "points": sum(map(len, residuals.values())),
        "left_out_aad_percent": rounded(100 * np.average(deviations, weights=_shares(list(residuals)))),
    }


def _by_pair(series: list[Series]) -> dict[Pair, list[Series]]:
    found = defaultdict(list)
    for one in series:
        found[one.pair].append(one)
    return found
