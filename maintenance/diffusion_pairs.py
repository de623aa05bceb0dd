"""For each pair that NIST has, a few coefficients of the factor between its D and the default model's."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import BLUNDER, rounded
from mixtures.physics import excess
from mixtures.physics.common import Array
from mixtures.prediction.diffusion import maxwell_stefan, pair, pair_fit
from mixtures.prediction.parameters import Sections
from mixtures.prediction.properties.kinds import COEFFICIENTS, Pair
from mixtures.prediction.uncertainty import Uncertainty

from . import pair_fitting
from .diffusion_series import Series
from .pair_fitting import Paper, Prior

_SCATTER = 0.02  # judgement: that of a good paper, in ln
_FREEDOM = np.array([15.0, 10.0, 15.0, 10.0, 30.0, 15.0, 15.0])  # each coefficient's prior width, in scatters
_LEAST_HALF_WIDTH = 0.05  # what measurements repeat to


def fit(all_series: list[Series], predicted: Callable[[Series], Array]) -> tuple[list[str], Sections]:
    """Returns the lines of the file of fits, and the interval that holds another laboratory's values."""
    prior = Prior(np.zeros(COEFFICIENTS), _FREEDOM, _SCATTER)
    lines = []
    samples = []
    for liquids, papers in _by_pair(all_series, predicted).items():
        lines.append(pair_fitting.fit(papers, prior).line("D", *liquids))
        for paper, by_others in pair_fitting.each_left_out(papers, prior):
            misses = paper.misses(by_others.coefficients)
            needed = intervals.needed(misses, Uncertainty(by_others.half_width), 1.0)
            samples.append(Sample(liquids, paper.laboratory, misses, needed))
    if not samples:
        return lines, {}
    return lines, {
        "intervals": {pair_fit.INTERVAL: max(rounded(intervals.width(samples)), _LEAST_HALF_WIDTH)},
        "validation": {pair_fit.INTERVAL: intervals.summary(samples)},
    }


def _by_pair(all_series: list[Series], predicted: Callable[[Series], Array]) -> dict[Pair, list[Paper]]:
    """Returns each pair's papers as ln(measured/predicted), with the liquids in order of InChIKey.

    A pair whose default is another model is left out.
    """
    papers = defaultdict(list)
    for series in all_series:
        mixture = series.mixture
        if series.solute or mixture.is_pure or not series.paper.startswith("10."):
            continue
        log_factors = np.log(series.value / predicted(series))
        if (
            pair.choose(mixture).model is maxwell_stefan.MODEL
            and (is_usable := abs(log_factors) < BLUNDER).any()
        ):
            liquids = Pair(*sorted(mixture.liquids, key=lambda liquid: liquid.inchikey))
            x = (mixture.x if liquids[0] is mixture.first else 1 - mixture.x)[is_usable]
            share = excess.share(x, *liquids.volumes)
            paper = Paper.from_values(
                series.paper,
                series.laboratory,
                x,
                mixture.temperature[is_usable],
                share,
                1.0,
                log_factors[is_usable],
            )
            papers[liquids].append(paper)
    return papers
