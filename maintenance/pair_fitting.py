"""A few coefficients for each measured pair, for viscosity, density and D alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixtures.physics import excess
from mixtures.physics.common import Array, Values
from mixtures.prediction.properties.kinds import COEFFICIENTS
from mixtures.prediction.properties.pair_fits import PairFit

from . import ridge

_INDEPENDENT_POINTS = 12  # the most that one paper counts for, since its points share their error


class Prior(NamedTuple):
    """What a pair's coefficients are taken to be where its papers leave them open."""

    coefficients: Array
    freedom: Array  # how far each may move, in units of the scatter
    scatter: float  # of a good paper, in ln


class Paper(NamedTuple):
    """One paper's values of one pair, as what `scale` × `excess.series` has to give."""

    doi: str
    laboratory: str
    x: Array
    temperature: Array
    scale: Array
    basis: Array  # a column for each coefficient
    values: Array

    @classmethod
    def from_values(
        cls, doi: str, laboratory: str, x: Array, temperature: Array, share: Array, scale: Values, values: Array
    ) -> "Paper":
        """Returns a paper from its values in ln. `share` is `excess.share` at each mole fraction x."""
        basis = np.column_stack(
            [scale * excess.series(share, temperature, unit) for unit in np.eye(COEFFICIENTS).tolist()]
        )
        return cls(doi, laboratory, x, temperature, scale + 0 * x, basis, values)

    def misses(self, coefficients: Sequence[float] | Array) -> Array:
        """Returns the fitted less the measured value at each point, in ln."""
        return self.basis @ coefficients - self.values

    def within(self, fit: PairFit) -> "Paper":
        """Returns the part of the paper that lies in a fit's ranges of x and T, or nearly."""
        inside = np.ones(len(self.x), bool)
        for values, (lowest, highest), margin in (
            (self.x, fit.mole_fractions, 0.02),
            (self.temperature, fit.temperatures, 5),
        ):
            inside &= (lowest - margin <= values) & (values <= highest + margin)
        return Paper(self.doi, self.laboratory, *(column[inside] for column in self[2:]))


def fit(papers: Sequence[Paper], prior: Prior) -> PairFit:
    """Returns a pair's coefficients by a robust fit to its papers, with their half-width and ranges."""
    basis = np.vstack([paper.basis for paper in papers])
    misses = -np.concatenate([paper.misses(prior.coefficients) for paper in papers])
    weights = np.concatenate(
        [np.full(len(paper.x), min(_INDEPENDENT_POINTS / len(paper.x), 1)) for paper in papers]
    )
    change = ridge.linear(basis, misses, weights, prior.freedom**-2.0, 2 * prior.scatter, reweightings=5)
    coefficients = prior.coefficients + change
    deviations = [np.linalg.norm(paper.misses(coefficients)) / np.linalg.norm(paper.scale) for paper in papers]
    x = np.concatenate([paper.x for paper in papers])
    temperature = np.concatenate([paper.temperature for paper in papers])
    return PairFit(
        coefficients=tuple(coefficients),
        half_width=2 * float(np.median(deviations)),  # by the median paper, so that a few bad ones do not count
        mole_fractions=(x.min(), x.max()),
        temperatures=(temperature.min(), temperature.max()),
        dois=tuple(sorted({paper.doi for paper in papers})),
    )


def each_left_out(papers: Sequence[Paper], prior: Prior) -> list[tuple[Paper, PairFit]]:
    """Returns each paper with the fit to the other laboratories, cut to the ranges of that fit."""
    left_out = []
    for laboratory in sorted({paper.laboratory for paper in papers}):
        if others := [paper for paper in papers if paper.laboratory != laboratory]:
            by_others = fit(others, prior)
            parts = (paper.within(by_others) for paper in papers if paper.laboratory == laboratory)
            left_out += [(part, by_others) for part in parts if len(part.x)]
    return left_out
