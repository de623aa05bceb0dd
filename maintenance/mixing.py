"""The excess viscosity and density: weights for any two structures, and coefficients for each measured pair.

Errors are those of the mixing rule, given the pure liquids' values.
"""

from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import rounded
from mixtures.models.parameters import PUBLISHED
from mixtures.physics import excess
from mixtures.physics.common import Array
from mixtures.prediction import parameters
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.phases.dissolved import MOST_OF_A_SOLID
from mixtures.prediction.properties import kinds, pair_fits
from mixtures.prediction.properties.kinds import GAS, SOLID, Pair
from mixtures.prediction.properties.pair_fits import PairFit
from mixtures.prediction.pure import chains
from mixtures.prediction.uncertainty import Uncertainty

from . import Fitted, mixture_series, pair_fitting, validation
from .mixture_series import Series
from .pair_fitting import Paper
from .structures import LeftOut, Regression
from .validation import Tests

# In the logarithm: the scatter of a good paper. Residuals of twice that count as in an absolute deviation.
_SCATTER = {"viscosity": 0.015, "density": 0.0005}
# How far a pair's coefficients may be from those of its structures, in units of that scatter.
_FREEDOM = np.array([20.0, 15.0, 12.0, 10.0, 25.0, 25.0, 40.0])
_OF_A_SOLID = np.array([5, 5, 5, 5, 1, 1, 1])  # its data lie near one end, and no structure guides its excess
_OUTVOTED = 2.0  # judgement: half-widths of a well-known pure liquid


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    measured = {name: mixture_series.read(name, folder, snapshot) for name in kinds.POWERS}
    published = parameters.named(snapshot, PUBLISHED)
    result: Sections = {"constants": _solution_constants(measured, published)}
    published, lines = published.changed(result), [pair_fits.HEADER]
    for name, everything in measured.items():
        series = [one for one in everything if not one.is_blunder(published)]
        regression = Regression(series, published, 2 * _SCATTER[name])
        result = merged(result, regression.constants())
        fits, by_other_laboratories = _pair_fits(series, published.changed(result))
        lines += fits
        result = merged(result, _scores(name, regression, by_other_laboratories, published))
        result = merged(
            result,
            {"blunders": {name: [len(everything) - len(series), len(everything)]}},
        )
    return Fitted(result, {pair_fits.FILES["viscosity"]: "\n".join(lines) + "\n"})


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


def _pair_fits(series: list[Series], published: Parameters) -> tuple[list[str], dict[str, list[Sample]]]:
    """The lines of the file, and each paper against a fit to the pair's other laboratories."""
    by_pair, name, lines, samples = defaultdict(list), series[0].name, [], defaultdict(list)
    for one in series:
        by_pair[one.pair].append(one.paper(published))
    for pair, papers in by_pair.items():
        freedom = _FREEDOM * (_OF_A_SOLID if pair.kind == SOLID else 1)
        settings = np.array(kinds.from_structures(name, pair, 0.0, published)), freedom, _SCATTER[name]
        if not chains.are_live(pair):  # the equation of state answers for those
            lines.append(_where_papers_agree(pair_fitting.fit(papers, *settings), papers).line(name, *pair))
        for part, fit in pair_fitting.each_left_out(papers, *settings):
            doubt, misses = _doubt(name, pair, part.x, part.temperature), part.misses(fit.coefficients)
            floor = Uncertainty(np.hypot(published["intervals"][f"confirmed {name}"], fit.half_width * doubt))
            samples[kinds.interval_name(name, fit.kind)].append(
                Sample(pair, part.laboratory, misses, intervals.needed(misses, floor, doubt))
            )
    return lines, samples


def _where_papers_agree(fit: PairFit, papers: list[Paper]) -> PairFit:
    """The narrow interval of a well-measured pair must not reach temperatures that only one paper has."""
    if fit.kind != pair_fits.WELL_MEASURED:
        return fit
    coldest, hottest = np.sort([(one.temperature.min(), one.temperature.max()) for one in papers], axis=0).T
    return fit._replace(temperatures=(coldest[1], hottest[-2]))


def _doubt(name: str, pair: Pair, x: Array, temperature: Array) -> Array:
    return kinds.doubt(excess.share(x, *pair.volumes), temperature, kinds.POWERS[name])


def _by_interval(left_out: list[LeftOut], floor: float) -> defaultdict[str, list[Sample]]:
    """An interval includes that of the pure liquids, which is the floor. Only what gets an answer is scored."""
    found = defaultdict(list)
    for one, misses, distance in left_out:
        scale = kinds.dissimilarity(one.pair) * _doubt(one.name, one.pair, one.x, one.temperature)
        needed, kept = (
            intervals.needed(misses, Uncertainty(floor), scale),
            one.mass_of_solids() <= MOST_OF_A_SOLID,
        )
        if kept.any():
            sample = Sample(one.pair, one.laboratory, misses[kept], needed[kept], distance)
            found[kinds.interval_name(one.name, one.pair.class_of_interval)].append(sample)
    return found


def _scores(
    name: str, regression: Regression, of_fits: dict[str, list[Sample]], published: Parameters
) -> Sections:
    floor = published["intervals"][f"confirmed {name}"]
    laboratories, families = (
        _by_interval(one, floor) for one in (regression.by_laboratory(), regression.by_family())
    )
    tests = {title: Tests(samples, families[title]) for title, samples in laboratories.items()}
    widths, scores = validation.constants(tests), validation.scores(tests)
    for title, samples in of_fits.items():
        # Where several papers agree, one that is far from them is wrong. It is scored, but widens nothing.
        most = _OUTVOTED * floor if title.endswith(pair_fits.WELL_MEASURED) else np.inf
        setting = [one for one in samples if np.median(abs(one.residuals)) < most]
        widths[title], scores[title] = (
            rounded(intervals.width(setting)),
            intervals.summary(samples, set_by=setting),
        )
    widths = {title: max(width, rounded(floor / 4)) for title, width in widths.items()}
    return {"intervals": widths, "validation": scores}
