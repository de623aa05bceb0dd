"""What measurements say of a model's error: the posterior of a Gaussian process on their residuals.

`covariance` defines the process, `likelihood` chooses its hyperparameters, and `outliers` finds the slips.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from . import covariance, likelihood, outliers
from .common import Array, Values
from .covariance import Residuals, States
from .lattice import Lattice, Span
from .likelihood import Hyperparameters

__all__ = ["MOST_POINTS", "Residuals", "States", "Trend"]

MOST_POINTS = (
    100  # in the process. Of more, each cell of composition, temperature and pressure sends its median
)
_CELL = np.array([[0.15], [likelihood.USUAL.reach / 2], [covariance.PRESSURE_REACH / 2]])  # its proportions
_VARIANCE_OF_A_MEDIAN = 1.57  # over that of a mean
_MOST_GAIN = 16  # in precision from a median, since it is taken at just one state of its cell
_DEVIATIONS_PER_MEDIAN = 1.48  # the standard deviation of a normal distribution over its median absolute one
_FAR = 8  # standard deviations from the trend, at which a row that was not in the process is an outlier
# Judgement: among so many series, one that is so many standard deviations from the trend is outvoted.
_MANY_SERIES, _OUTVOTED = 5, 3.0
_TWINS = 0.006  # in fraction
_MOST_ROUNDS = 8  # of setting outliers aside
_TABULATED_FROM, _FRACTION_NODES = 15_000, 513  # states; and the tables have a node at each kelvin
_MOST_TABLES = 3  # an answer needs one for its curve, and one for each end
_BLOCK = 2000  # states at a time, so that their covariances stay in the processor's cache


@dataclass(frozen=True)
class Trend:
    """The model's error wherever the measurements reach.

    >>> x, one = np.linspace(0.1, 0.9, 5), np.ones(5)
    >>> states = States(x, 298 * one, 1e5 * one, 0.2 * one, 0 * one)
    >>> measured = np.array([1.3, 1.3, 13.0, 1.3, 1.3])
    >>> trend, kept = Trend.fit(Residuals(states, measured, one, True, 0.02 * one, one, 0 * one))
    >>> print(kept, np.exp(trend(States(0.5, 298.0, 1e5, 0.2, 0.0))[0]).round(1))
    [ True  True False  True  True] 1.3
    """

    known: States
    # The length, the reach and the amplitude of `likelihood.Hyperparameters`.
    length: float
    reach: float
    gain: float
    weights: Array  # of each known state's covariance, in the posterior mean
    root: Array  # of the inverse covariance of the known residuals
    # The standard deviation of a new measurement from a new source, relative to its size.
    scatter: float
    # The latest of `_tabulated`, by their ranges.
    _tables: dict[tuple[Span, Span, float], Lattice] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @classmethod
    def fit(cls, given: Residuals, usual_noise: float = 0.02) -> tuple[Self | None, np.ndarray]:
        """The trend, and a mask of the measurements that are no outliers. There is no trend if all are."""
        trend, kept = cls._of_all_series(given, usual_noise)
        if not trend or len(np.unique(given.series[kept])) < _MANY_SERIES:
            return trend, kept
        if (is_outvoted := _outvoted(given, trend._misses(given), kept, usual_noise)).any():
            rest = np.flatnonzero(kept & ~is_outvoted)
            better, believed = cls._of_all_series(given.at(rest), usual_noise)
            trend, kept = (better, np.isin(np.arange(len(kept)), rest[believed])) if better else (trend, kept)
        usual = _usual_scatter(_by_series(given.series[kept], trend._misses(given)[kept])[1], usual_noise)
        return replace(trend, scatter=min(trend.scatter, usual)), kept

    def _misses(self, given: Residuals) -> Array:
        return abs(given.values() - self(given.states)[0]) / given.size

    @classmethod
    def _of_all_series(cls, given: Residuals, usual_noise: float) -> tuple[Self | None, np.ndarray]:
        everything = np.arange(len(given.measured))
        rows, sample = _representatives(_with_twins_merged(given) if given.is_guess else given)
        kept, found = _screened(sample)
        if found is None:
            return None, np.zeros(len(everything), bool)
        repeatability = min(float(np.median(given.noise)), usual_noise)
        trend = cls._posterior(sample.at(kept), found, repeatability)
        if len(everything) <= MOST_POINTS:
            return trend, np.isin(everything, rows[kept])
        misses = trend._misses(given)
        scatter = max(trend.scatter, _DEVIATIONS_PER_MEDIAN * float(np.median(misses)))
        is_near = misses < _FAR * np.hypot(scatter, given.noise)
        return replace(trend, scatter=scatter), is_near | (given.standing == covariance.VOUCHED)

    @classmethod
    def _posterior(cls, sample: Residuals, found: Hyperparameters, repeatability: float) -> Self:
        of_error = found.amplitude**2 * covariance.of_error(
            sample.states, sample.states, found.length, found.reach
        )
        of_noise = found.noise_factor**2 * covariance.of_noise(sample, found.offset)
        root = np.linalg.inv(np.linalg.cholesky(of_error + of_noise)).T
        weights = found.amplitude**2 * root @ (root.T @ sample.values())
        scatter = float(found.noise_factor * np.hypot(repeatability, found.offset))
        # One isotherm or isobar is kept as one number, which makes every later answer quicker.
        known = States(*(column if np.ptp(column) else column[0] for column in sample.states))
        known = known._replace(scatter=sample.states.scatter)
        return cls(known, found.length, found.reach, found.amplitude, weights, root, scatter)

    def __call__(self, states: States) -> tuple[Values, Values]:
        """The posterior mean of the error, and its variance as a share of the prior's: 1 far from the data."""
        count = np.broadcast(*states).size
        if count >= _TABULATED_FROM and (lattice := self._tabulated(states, count)):
            return self._from_tables(lattice, states)
        if count > _BLOCK:
            whole = States(*np.broadcast_arrays(*states))
            blocks = [self(whole.at(slice(start, start + _BLOCK))) for start in range(0, count, _BLOCK)]
            return tuple(np.hstack(blocks))
        with_known = covariance.of_error(states, self.known, self.length, self.reach)
        whitened = with_known @ self.root
        explained = np.vecdot(whitened, whitened) * self.gain**2 / (states.scatter**2 + states.bias**2)
        return with_known @ self.weights, np.maximum(1 - explained, 0.0)

    def _tabulated(self, states: States, count: int) -> Lattice | None:
        """For very many states at one pressure. They then agree with the exact values to about 1 in 10,000.

        The covariance with the data is linear in a state's two standard deviations. So the mean is too,
        and the explained variance quadratic, with five factors that depend only on fraction and temperature.
        """
        if np.ndim(states.pressure) or not np.isfinite(states.fraction + states.temperature).all():
            return None
        fractions = (0.0, 1.0) if np.ndim(states.fraction) else (float(states.fraction),) * 2
        temperatures = float(np.floor(np.min(states.temperature))), float(np.ceil(np.max(states.temperature)))
        nodes = _FRACTION_NODES if np.ndim(states.fraction) else 1, 1 + round(temperatures[1] - temperatures[0])
        if nodes[0] * nodes[1] > 3 * count:
            return None
        if not (lattice := self._tables.get(key := (fractions, temperatures, states.pressure))):
            down = np.linspace(*fractions, nodes[0])
            columns = [
                self._factors(down, one, states.pressure) for one in np.linspace(*temperatures, nodes[1])
            ]
            if len(self._tables) >= _MOST_TABLES:
                self._tables.clear()
            lattice = self._tables[key] = Lattice(list(np.stack(columns, axis=-1)), fractions, temperatures)
        return lattice

    def _factors(self, fractions: Array, temperature: float, pressure: float) -> Array:
        of_scatter, of_bias = (
            covariance.of_error(
                States(fractions, temperature, pressure, *unit), self.known, self.length, self.reach
            )
            for unit in ((1.0, 0.0), (0.0, 1.0))
        )
        one, other = of_scatter @ self.root, of_bias @ self.root
        products = np.vecdot(one, one), 2 * np.vecdot(one, other), np.vecdot(other, other)
        return np.array([of_scatter @ self.weights, of_bias @ self.weights, *products])

    def _from_tables(self, lattice: Lattice, states: States) -> tuple[Values, Values]:
        a, b, aa, ab, bb = lattice.at_many(states.fraction, np.asarray(states.temperature))
        scatter, bias = states.scatter, states.bias
        explained = (scatter * (aa * scatter + ab * bias) + bb * bias**2) / (scatter**2 + bias**2)
        return a * scatter + b * bias, np.maximum(1 - self.gain**2 * explained, 0.0)

    def remaining(self, unexplained: Values) -> Values:
        """The posterior variance as a share of the model's stated one.

        Near the data it follows the fitted amplitude. Far from them it is 1, since they say nothing there.
        """
        return self.gain**2 * unexplained / (1 + (self.gain**2 - 1) * unexplained)


def _by_series(series: np.ndarray, misses: Array) -> tuple[np.ndarray, Array]:
    """The label of each series, and its median miss."""
    labels, starts = np.unique(series[order := np.argsort(series, kind="stable")], return_index=True)
    return labels, np.array([np.median(one) for one in np.split(misses[order], starts[1:])])


def _usual_scatter(medians: Array, usual_noise: float) -> float:
    """That of the median series, so that a few bad ones have no say. It is never less than is usual."""
    return max(
        _DEVIATIONS_PER_MEDIAN * float(np.median(medians)),
        float(np.hypot(usual_noise, likelihood.USUAL.offset)),
    )


def _outvoted(given: Residuals, misses: Array, kept: np.ndarray, usual_noise: float) -> np.ndarray:
    """A mask of the new series that lie far from the trend, where most of many series lie near it."""
    labels, medians = _by_series(given.series[kept], misses[kept])
    is_far = np.isin(given.series, labels[medians > _OUTVOTED * _usual_scatter(medians, usual_noise)])
    return is_far & kept & (given.standing == covariance.NEW)


def _screened(sample: Residuals) -> tuple[np.ndarray, Hyperparameters | None]:
    """The places of the rows that are no outliers, and the hyperparameters for those."""
    kept = np.arange(len(sample.measured))
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        rest = sample.at(kept)
        grid = likelihood.candidates(rest)
        if not rounds_left or not (wrong := outliers.worst(rest, grid)).any():
            break
        if not len(kept := kept[~wrong]):
            return kept, None
    return kept, likelihood.posterior_mean(grid, rest.values())


def _with_twins_merged(given: Residuals) -> Residuals:
    """Rows at nearly one composition are put at their mean, so that their scatter is not taken for a slope.

    A model's own curve holds such a slope in check, but a guess has none.
    """
    order = np.argsort(given.states.fraction)
    fractions = given.states.fraction[order]
    groups = np.r_[0, np.cumsum(np.diff(fractions) > _TWINS)]
    means = (np.bincount(groups, fractions) / np.bincount(groups))[groups]
    merged = np.where(abs(means - fractions) < _TWINS, means, fractions)[np.argsort(order)]
    return given._replace(states=given.states._replace(fraction=merged))


def _representatives(given: Residuals) -> tuple[np.ndarray, Residuals]:
    """The places of at most MOST_POINTS rows, and those rows with the noise that they have as medians."""
    if len(given.measured) <= MOST_POINTS:
        return np.arange(len(given.measured)), given
    cells, precisions = _cells(given), given.noise**-2
    order, totals = np.lexsort((given.values(), cells)), np.bincount(cells, precisions)
    medians = order[np.searchsorted(np.cumsum(precisions[order]), np.cumsum(totals) - totals / 2)]
    gain = np.clip(totals / precisions[medians] / _VARIANCE_OF_A_MEDIAN, 1, _MOST_GAIN)
    return medians, given.at(medians)._replace(noise=given.noise[medians] / np.sqrt(gain))


def _cells(given: Residuals) -> np.ndarray:
    """Each row's cell, on the finest grid that has few enough. The largest series keep cells of their own."""
    _, series, sizes = np.unique(given.series, return_inverse=True, return_counts=True)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    groups = np.minimum(ranks, outliers.MOST_SERIES)[series]
    scaled = np.array(given.states[:3]) / _CELL
    scaled -= scaled.min(axis=1, keepdims=True)
    for fineness in np.geomspace(8, 0.01, 30):
        places = np.vstack([groups, (scaled * fineness).astype(int)])
        labels, cells = np.unique(np.ravel_multi_index(places, places.max(axis=1) + 1), return_inverse=True)
        if len(labels) <= MOST_POINTS:
            break
    return cells
