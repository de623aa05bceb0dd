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
    def of(
        cls, doi: str, laboratory: str, x: Array, temperature: Array, share: Array, scale: Values, values: Array
    ) -> "Paper":
        basis = np.column_stack(
            [scale * excess.series(share, temperature, unit) for unit in np.eye(COEFFICIENTS).tolist()]
        )
        return cls(doi, laboratory, x, temperature, scale + 0 * x, basis, values)

    def misses(self, coefficients: Sequence[float] | Array) -> Array:
        return self.basis @ coefficients - self.values

    def within(self, fit: PairFit) -> "Paper":
        """Its values in the fit's ranges, or nearly."""
        inside = np.ones(len(self.x), bool)
        for own, (lowest, highest), margin in (
            (self.x, fit.mole_fractions, 0.02),
            (self.temperature, fit.temperatures, 5),
        ):
            inside &= (lowest - margin <= own) & (own <= highest + margin)
        return Paper(self.doi, self.laboratory, *(one[inside] for one in self[2:]))


def fit(papers: Sequence[Paper], prior: Array, freedom: Array, scatter: float) -> PairFit:
    """Held loosely to the prior, so that what the papers leave open stays there.

    `scatter` is that of a good paper in ln, and `freedom` how many times that each coefficient may move.
    """
    basis, misses = (
        np.vstack([one.basis for one in papers]),
        -np.concatenate([one.misses(prior) for one in papers]),
    )
    weights = np.concatenate([np.full(len(one.x), min(_INDEPENDENT_POINTS / len(one.x), 1)) for one in papers])
    found = prior + ridge.linear(basis, misses, weights, freedom**-2.0, 2 * scatter, reweightings=5)
    # By the median paper, so that a few bad ones do not widen it.
    deviations = [np.linalg.norm(one.misses(found)) / np.linalg.norm(one.scale) for one in papers]
    x, temperature = (
        np.concatenate([one.x for one in papers]),
        np.concatenate([one.temperature for one in papers]),
    )
    ranges = (x.min(), x.max()), (temperature.min(), temperature.max())
    return PairFit(
        tuple(found), 2 * float(np.median(deviations)), *ranges, tuple(sorted({one.doi for one in papers}))
    )


def each_left_out(
    papers: Sequence[Paper], prior: Array, freedom: Array, scatter: float
) -> list[tuple[Paper, PairFit]]:
    """Each paper within the ranges of a fit to the other laboratories, with that fit."""
    found = []
    for laboratory in sorted({one.laboratory for one in papers}):
        if others := [one for one in papers if one.laboratory != laboratory]:
            theirs = fit(others, prior, freedom, scatter)
            parts = (one.within(theirs) for one in papers if one.laboratory == laboratory)
            found += [(part, theirs) for part in parts if len(part.x)]
    return found
