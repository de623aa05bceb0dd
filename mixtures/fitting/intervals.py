"""Sets the width of an interval, so that it holds 95 % of a new pair's measurements."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Array, Values
from mixtures.prediction import engine
from mixtures.prediction.diffusion import maxwell_stefan, shape, tracer
from mixtures.prediction.measurements import Points
from mixtures.prediction.mixture import DILUTE, NOTHING
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.report import Estimate
from mixtures.prediction.uncertainty import Uncertainty

from .regression import BLUNDER, half_width, rounded

# The widths that `calibrate` may change, in the order in which they build on each other.
DEFAULT_MODEL_WIDTHS = (*tracer.KINDS[1:], shape.interval_name(maxwell_stefan.KEY))
FOLDS = 10
_WEIGHT_OF_SHIPPED = 10  # judgement: a shipped width counts as this many of the site's own pairs


class Sample(NamedTuple):
    """One paper's values of one pair."""

    pair: Hashable
    laboratory: str
    residuals: Array  # ln(predicted/measured)
    needed: Array  # the least width at which the interval holds each
    distance: float = 0.0  # from the pairs that the prediction was fitted on


# Gives a sample's width, as it is set without these laboratories.
Limit = Callable[[frozenset[str], Sample], float]


def needed(residuals: Values, without: Uncertainty, scale: Values) -> Array:
    """Returns the least width at which the interval holds each residual.

    The half-width is the extrapolation of `without`, plus its scatter and `scale` times the width in
    quadrature.
    """
    beyond = np.maximum(abs(residuals) - without.extrapolation, 0) ** 2 - without.scatter**2
    return np.sqrt(np.maximum(beyond, 0)) / np.maximum(scale, 1e-6)


def shares(pairs: Sequence[Hashable], laboratories: Sequence[str]) -> Array:
    """Returns a weight for each series. Its pair counts once, and a laboratory with n pairs counts as √n."""
    all_series = list(zip(pairs, laboratories, strict=True))
    series_counts = Counter(pairs)
    pair_counts = Counter(laboratory for _, laboratory in set(all_series))
    return np.array(
        [1 / series_counts[pair] / pair_counts[laboratory] ** 0.5 for pair, laboratory in all_series]
    )


def weights(samples: Sequence[Sample]) -> Array:
    """Returns a weight for each value, which is an equal part of its sample's share."""
    counts = np.array([len(sample.residuals) for sample in samples])
    return np.repeat(
        shares([sample.pair for sample in samples], [sample.laboratory for sample in samples]) / counts, counts
    )


def width(samples: Sequence[Sample]) -> float:
    """Returns the width at which the interval holds 95 % of these samples' values, by weight."""
    return half_width(
        np.concatenate([sample.needed for sample in samples]), weights(samples), allow_for_size=False
    )


def folds(laboratories: Iterable[str], count: int = FOLDS) -> dict[str, int]:
    """Returns each laboratory's fold. The largest are dealt out first, so that the folds are about equal."""
    sizes = Counter(laboratories)
    largest_first = sorted(sizes, key=lambda name: (-sizes[name], name))
    return {name: place % count for place, name in enumerate(largest_first)}


def summary(
    samples: Sequence[Sample], set_by: Sequence[Sample] = (), limit: Limit | None = None
) -> dict[str, float]:
    """Returns the error, and how often the interval holds a laboratory that had no say in its width.

    The other laboratories of `set_by`, or else of the samples, set that width, unless `limit` gives it.
    """
    fold_of = folds(sample.laboratory for sample in samples)
    setting = set_by or samples
    groups = [
        frozenset(name for name, its_fold in fold_of.items() if its_fold == fold) for fold in range(FOLDS)
    ]
    width_without = cache(
        lambda group: width([sample for sample in setting if sample.laboratory not in group] or setting)
    )
    limit = limit or (lambda group, _: width_without(group))
    is_inside = np.concatenate(
        [sample.needed <= limit(groups[fold_of[sample.laboratory]], sample) for sample in samples]
    )
    return {
        "pairs": len({sample.pair for sample in samples}),
        "laboratories": len(fold_of),
        "points": len(is_inside),
        "left_out_aad_percent": aad(samples),
        "left_out_inside_percent": rounded(100 * np.average(is_inside, weights=weights(samples))),
    }


def aad(samples: Sequence[Sample]) -> float:
    """Returns the weighted average absolute deviation [%] of these samples."""
    errors = abs(np.expm1(np.concatenate([sample.residuals for sample in samples])))
    return rounded(100 * np.average(errors, weights=weights(samples)))


def calibrate(pairs: Iterable[Points], parameters: Parameters, snapshot: Snapshot) -> Sections:
    """Returns the default model's widths, moved from the shipped ones towards what these pairs need."""
    parts = defaultdict(list)
    for points in pairs:
        # The rows at each end test the width of that dilute limit, and the others that of the curve between.
        first_is_dilute = points.x <= DILUTE
        second_is_dilute = points.x >= 1 - DILUTE
        parts[tracer.kind(points.first, points.second)].append(points[first_is_dilute])
        parts[tracer.kind(points.second, points.first)].append(points[second_is_dilute])
        parts[DEFAULT_MODEL_WIDTHS[-1]].append(points[~first_is_dilute & ~second_is_dilute])
    widths: dict[str, float] = {}
    scores = {}
    for name in DEFAULT_MODEL_WIDTHS:
        so_far = parameters.changed({"intervals": widths})
        samples = [_sample(name, points, so_far, snapshot) for points in parts[name] if len(points)]
        samples = [sample for sample in samples if len(sample.needed)]
        if samples:
            shipped = parameters["intervals"][name]
            mean = np.average([shipped, width(samples)], weights=[_WEIGHT_OF_SHIPPED, len(samples)])
            widths[name] = rounded(mean)
            scores[f"interval of {name}"] = summary(samples)
    return {"intervals": widths, "validation": scores}


def _sample(name: str, points: Points, parameters: Parameters, snapshot: Snapshot) -> Sample:
    """Returns the default model's residuals at these points, and the width called `name` that each needs."""

    def estimate_with(widths: dict[str, float]) -> Estimate:
        trial = parameters.changed({"intervals": widths})
        return engine.default_estimate("D", points.mixture(trial, snapshot, selection=NOTHING))

    estimate = estimate_with({})
    residuals = np.log(estimate.value / points.value)
    # A half-width is extrapolation + √(a² + width² b²), so the answers at two widths give a and b.
    narrow = estimate_with({name: 0.0}).uncertainty
    wide = estimate_with({name: 1.0}).uncertainty
    widths = needed(residuals, narrow, np.sqrt(abs(wide.scatter**2 - narrow.scatter**2)))
    is_usable = (abs(residuals) < BLUNDER) & np.isfinite(widths) & (estimate.model == maxwell_stefan.KEY)
    return Sample(points.name, points.name, residuals[is_usable], widths[is_usable])
