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
from .pair_fitting import Paper

# Judgement: the scatter of a good paper in ln, and how many times that each coefficient may be.
_SCATTER, _FREEDOM = 0.02, np.array([15.0, 10.0, 15.0, 10.0, 30.0, 15.0, 15.0])
_LEAST_HALF_WIDTH = 0.05  # what measurements repeat to


def fit(series: list[Series], predicted: Callable[[Series], Array]) -> tuple[list[str], Sections]:
    """The lines of the file, and the interval that holds another laboratory's values."""
    settings, lines, samples = (np.zeros(COEFFICIENTS), _FREEDOM, _SCATTER), [], []
    for liquids, papers in _by_pair(series, predicted).items():
        lines.append(pair_fitting.fit(papers, *settings).line("D", *liquids))
        for part, found in pair_fitting.each_left_out(papers, *settings):
            misses = part.misses(found.coefficients)
            samples.append(
                Sample(
                    liquids,
                    part.laboratory,
                    misses,
                    intervals.needed(misses, Uncertainty(found.half_width), 1.0),
                )
            )
    if not samples:
        return lines, {}
    return lines, {
        "intervals": {pair_fit.INTERVAL: max(rounded(intervals.width(samples)), _LEAST_HALF_WIDTH)},
        "validation": {pair_fit.INTERVAL: intervals.summary(samples)},
    }


def _by_pair(series: list[Series], predicted: Callable[[Series], Array]) -> dict[Pair, list[Paper]]:
    """With the liquids in the order of their InChIKeys. A pair whose default is another model gets no fit."""
    found = defaultdict(list)
    for one in series:
        mixture = one.mixture
        if one.solute or mixture.is_pure or not one.paper.startswith("10."):
            continue
        values = np.log(one.value / predicted(one))
        if pair.choose(mixture).model is maxwell_stefan.MODEL and (sound := abs(values) < BLUNDER).any():
            liquids = Pair(*sorted(mixture.liquids, key=lambda liquid: liquid.inchikey))
            x = (mixture.x if liquids[0] is mixture.first else 1 - mixture.x)[sound]
            state = x, mixture.temperature[sound], excess.share(x, *liquids.volumes)
            found[liquids].append(Paper.of(one.paper, one.laboratory, *state, 1.0, values[sound]))
    return found
