"""Finds the measurements that must be wrong.

Each possible mistake is a hypothesis. Its cost is that of the residuals once the mistake is mended, plus a
penalty, since mistakes are rare. The rows of the cheapest hypothesis are outliers, if that is cheaper than no
mistake at all.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import likelihood
from .common import Array
from .covariance import NEW, VOUCHED, Residuals
from .likelihood import Candidate

# Judgement: the penalties, in ln of the odds against each kind of mistake.
_TYPO_PENALTY = 6.0  # a wrong decimal point or sign in one value
_SERIES_TYPO_PENALTY = 9.0  # a wrong decimal point in several values of a series
_BLUNDER_PENALTY = 11.0  # any other mistake
_SUSPICIOUS = 3.5  # a row is tested only if it is so many standard deviations from what the others expect
_STRAINED = 2.0  # a fit is strained if it needs so many times the usual noise or the model's usual error
MOST_SERIES = 6  # no more series than this are tested as a whole


class Hypothesis(NamedTuple):
    cost: float
    rows: np.ndarray  # a mask of those that would be wrong


def worst(sample: Residuals, grid: list[Candidate]) -> np.ndarray:
    """Returns a mask of the row or series that is most surely wrong, if any. Ask again to find the next."""
    no_mistake = Hypothesis(likelihood.least_cost(grid, sample.values()), np.zeros(len(sample.measured), bool))
    hypotheses = (
        no_mistake,
        _wrong_row(sample, grid),
        *_wrong_decimal_points(sample, grid),
        *_unrelated_series(sample, grid),
    )
    return min(hypotheses, key=lambda hypothesis: hypothesis.cost).rows


def _wrong_row(sample: Residuals, grid: list[Candidate]) -> Hypothesis:
    """Returns the cheapest hypothesis that a single row is wrong.

    Only that row's term of the cost changes, so the left-out residuals give the new cost without a new fit.
    """
    residuals = sample.values()
    costs = np.full(len(sample.measured), np.inf)
    # What would mend a wrong decimal point, or the sign of a property that has one.
    factors = (10.0, 0.1) if sample.logarithmic else (10.0, 0.1, -1.0)
    typos = [
        (
            sample.for_measurements(factor * sample.measured) - residuals,
            _TYPO_PENALTY - _log_jacobian(sample, factor),
        )
        for factor in factors
    ]
    for candidate in grid:
        misses, variances = candidate.left_out(residuals)
        if not (is_suspicious := misses**2 >= _SUSPICIOUS**2 * variances).any():
            continue
        mended = [0.5 * (misses + shift[:, None]) ** 2 / variances + penalty for shift, penalty in typos]
        change = np.minimum(np.min(mended, axis=0), _BLUNDER_PENALTY) - 0.5 * misses**2 / variances
        costs = np.minimum(
            costs, np.where(is_suspicious, candidate.cost(residuals) + change, np.inf).min(axis=1)
        )
    costs = np.where(sample.standing == VOUCHED, np.inf, costs)
    return Hypothesis(costs.min(), np.arange(len(costs)) == costs.argmin())


def _wrong_decimal_points(sample: Residuals, grid: list[Candidate]) -> Iterator[Hypothesis]:
    """Yields for each series the hypothesis that values powers of ten from the model are off by those."""
    with np.errstate(all="ignore"):
        decades = np.nan_to_num(np.log10(sample.model / sample.measured), posinf=0, neginf=0).round()
    decades = np.where(sample.standing == VOUCHED, 0, decades)
    for series in np.unique(sample.series[decades != 0])[:MOST_SERIES]:
        factors = np.where(sample.series == series, 10.0**decades, 1.0)
        cost = likelihood.least_cost(grid, sample.for_measurements(factors * sample.measured))
        yield Hypothesis(cost + _SERIES_TYPO_PENALTY - np.sum(_log_jacobian(sample, factors)), factors != 1)


def _unrelated_series(sample: Residuals, grid: list[Candidate]) -> Iterator[Hypothesis]:
    """Yields for each new series the hypothesis that it has nothing to do with the others.

    A wrong unit, sign or order of components gives a series its own trend. Testing that takes two more fits, so
    it is tried only if the joint fit is strained.
    """
    joint = likelihood.posterior_mean(grid, sample.values())
    if max(joint.noise_factor * joint.offset / likelihood.USUAL.offset, joint.amplitude) < _STRAINED:
        return
    is_new = np.broadcast_to(sample.standing == NEW, len(sample.series))
    for series in np.unique(sample.series[is_new])[-MOST_SERIES:]:
        if not (rows := (sample.series == series) & is_new).all():
            parts = sample.at(rows), sample.at(~rows)
            cost = sum(likelihood.least_cost(likelihood.candidates(part), part.values()) for part in parts)
            yield Hypothesis(cost + _BLUNDER_PENALTY + _tie_break(parts[0]), rows)


def _tie_break(series: Residuals) -> float:
    """Returns a small cost by which, of just two series, the shorter or the one further off is blamed."""
    distance = np.median(abs(series.values()) / np.hypot(series.states.scatter, series.states.bias))
    return 0.1 * float(np.log(len(series.measured)) - 2 * np.log(1 + distance))


def _log_jacobian(sample: Residuals, factor: Array | float) -> Array | float:
    """Returns ln of how much a factor on a value stretches its probability density: 0 on a log scale."""
    return 0.0 if sample.logarithmic else np.log(np.abs(factor))
