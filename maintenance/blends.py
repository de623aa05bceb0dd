"""What a blend's interval needs beyond those of its binaries, from NIST's ternaries.

A binary's fit that rests on the ternary's own paper alone is left out, since a new paper would not have it.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import rounded
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import parameters, phases
from mixtures.prediction.answers.prediction import masked
from mixtures.prediction.mixture import NOTHING, Blend, normalised
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.properties import BlendAtRest, blend, pair_fits
from mixtures.prediction.pure.compression import HIGHEST_PRESSURE
from mixtures.prediction.pure.reference_fluids import is_water
from mixtures.quantities import AT_REST

from . import Fitted, nist

_MOST_POINTS, _LEAST_FRACTION = 12, 1e-3
# In ln: a series whose median miss is larger has its components or its unit wrong.
_BLUNDER = {"mu": 1.5, "rho": 0.07}


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    published, samples = parameters.named(snapshot, PUBLISHED), defaultdict(list)
    names = [blend.interval_name(quantity, has_water) for quantity in AT_REST for has_water in (True, False)]
    result: Sections = {"intervals": {}, "validation": {}, "blunders": {}}
    for quantity in AT_REST:
        for doi, rows in nist.values(quantity, folder, snapshot, (3,)).groupby("doi"):
            without = published.changed(
                {pair_fits.LEFT_OUT: {"paper": doi}, "intervals": dict.fromkeys(names, 0.0)}
            )
            for name, sample in _samples(quantity, rows, without, snapshot):
                samples[name, float(np.median(abs(sample.residuals))) > _BLUNDER[quantity]].append(sample)
    for name in names:
        result["intervals"][name] = rounded(intervals.width(samples[name, False]))
        result["validation"][name] = intervals.summary(samples[name, False])
        result["blunders"][name] = [len(samples[name, True]), len(samples[name, True] + samples[name, False])]
    return Fitted(result)


@np.errstate(all="ignore")
def _samples(
    quantity: str, paper: pd.DataFrame, values: Parameters, snapshot: Snapshot
) -> Iterator[tuple[str, Sample]]:
    """Each with the name of its interval. What the check of phases refuses is not scored."""
    for (*structures, laboratory), rows in paper.groupby(["smiles_1", "smiles_2", "smiles_3", "laboratory"]):
        liquids = list(dict.fromkeys(map(nist.liquids(structures, snapshot).get, structures)))
        rows = rows[(nist.mole_fractions(rows).min(axis=1) > _LEAST_FRACTION) & (rows.p_Pa <= HIGHEST_PRESSURE)]
        if len(known := [one for one in liquids if one and not one.is_gas]) < 3 or rows.empty:
            continue
        rows = nist.thinned(rows, _MOST_POINTS)
        w = normalised(nist.mole_fractions(rows) * [one.molar_mass for one in known])
        state = Blend(known, w, rows.T_K.to_numpy(), rows.p_Pa.to_numpy(), values, snapshot, selection=NOTHING)
        at_rest = BlendAtRest.of(state)
        found = masked(at_rest.viscosity if quantity == "mu" else at_rest.density, phases.check(at_rest))
        misses = np.log(found.value / rows.value.to_numpy())
        needed = intervals.needed(
            misses, found.uncertainty, blend.unlikeness(at_rest) * found.uncertainty.scatter
        )
        if (sound := np.isfinite(needed)).any():
            sample = Sample(frozenset(known), laboratory, misses[sound], needed[sound])
            yield blend.interval_name(quantity, any(map(is_water, known))), sample
