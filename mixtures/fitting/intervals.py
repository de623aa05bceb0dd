"""Sets the width of an interval, so that it holds 95 % of a new pair's measurements."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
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
OF_THE_DEFAULT = (*tracer.KINDS[1:], shape.interval_name(maxwell_stefan.KEY))
FOLDS = 10
_WEIGHT_OF_SHIPPED = 10  # judgement: a shipped width counts as this many of the site's own pairs


class Sample(NamedTuple):
    """One paper's values of one pair."""

    pair: Hashable
    laboratory: str
    residuals: Array  # ln(predicted/measured)
    needed: Array  # the least width at which the interval holds each
    distance: float = 0.0  # from the pairs that the prediction was fitted on


# A sample's width, as it is set without these laboratories.
Limit = Callable[[frozenset[str], Sample], float]


def needed_widths(
    name: str, answer: Callable[[Parameters], Estimate], residuals: Values, parameters: Parameters
) -> Array:
    """A half-width is extrapolation + √(a² + width² b²), so the answers at two widths tell all."""
    narrow, wide = (
        answer(parameters.changed({"intervals": {name: width}})).uncertainty for width in (0.0, 1.0)
    )
    return needed(residuals, narrow, np.sqrt(abs(wide.scatter**2 - narrow.scatter**2)))


def needed(residuals: Values, without: Uncertainty, scale: Values) -> Array:
    """The least width that holds each residual, if `scale` times it is added to this scatter in quadrature."""
    beyond = np.maximum(abs(residuals) - without.extrapolation, 0) ** 2 - without.scatter**2
    return np.sqrt(np.maximum(beyond, 0)) / np.maximum(scale, 1e-6)


def shares(pairs: Sequence[Hashable], laboratories: Sequence[str]) -> Array:
    """A weight for each series. Its pair counts once, and a laboratory with n pairs counts as √n of them."""
    series, sizes = Counter(pairs), Counter(one for _, one in set(zip(pairs, laboratories, strict=True)))
    return np.array(
        [1 / series[pair] / sizes[one] ** 0.5 for pair, one in zip(pairs, laboratories, strict=True)]
    )


def weights(samples: Sequence[Sample]) -> Array:
    """The same for each value."""
    counts = np.array([len(one.residuals) for one in samples])
    return np.repeat(
        shares([one.pair for one in samples], [one.laboratory for one in samples]) / counts, counts
    )


def width(samples: Sequence[Sample]) -> float:
    return half_width(np.concatenate([one.needed for one in samples]), weights(samples), allow_for_size=False)


def folds(laboratories: Iterable[str], count: int = FOLDS) -> dict[str, int]:
    """Of each laboratory. The largest are dealt out first, so that the folds are about as large."""
    sizes = Counter(laboratories)
    return {one: place % count for place, one in enumerate(sorted(sizes, key=lambda one: (-sizes[one], one)))}


def summary(
    samples: Sequence[Sample], set_by: Sequence[Sample] = (), limit: Limit | None = None
) -> dict[str, float]:
    """The error, and how often the interval holds a laboratory that had no say in its width.

    The other laboratories of `set_by`, or else of the samples, set that width, unless `limit` gives it.
    """
    fold_of, setting = folds(one.laboratory for one in samples), set_by or samples
    groups = [frozenset(name for name, own in fold_of.items() if own == fold) for fold in range(FOLDS)]
    without = cache(lambda group: width([one for one in setting if one.laboratory not in group] or setting))
    limit = limit or (lambda group, _: without(group))
    inside = np.concatenate([one.needed <= limit(groups[fold_of[one.laboratory]], one) for one in samples])
    return {
        "pairs": len({one.pair for one in samples}),
        "laboratories": len(fold_of),
        "points": len(inside),
        "left_out_aad_percent": aad(samples),
        "left_out_inside_percent": rounded(100 * np.average(inside, weights=weights(samples))),
    }


def aad(samples: Sequence[Sample]) -> float:
    errors = abs(np.expm1(np.concatenate([one.residuals for one in samples])))
    return rounded(100 * np.average(errors, weights=weights(samples)))


def calibrate(pairs: Iterable[Points], parameters: Parameters, snapshot: Snapshot) -> Sections:
    """Moves the default model's widths from the shipped ones towards what these pairs need."""
    parts = defaultdict(list)
    for points in pairs:
        for name, part in _parts(points):
            parts[name].append(part)
    result: Sections = {"intervals": {}, "validation": {}}
    for name in OF_THE_DEFAULT:
        present = parameters.changed({"intervals": result["intervals"]})
        samples = [one for part in parts[name] if len((one := _sample(name, part, present, snapshot)).needed)]
        if samples:
            shipped, found = parameters["intervals"][name], width(samples)
            mean = np.average([shipped, found], weights=[_WEIGHT_OF_SHIPPED, len(samples)])
            result["intervals"][name] = rounded(mean)
            result["validation"][f"interval of {name}"] = summary(samples)
    return result


def _parts(points: Points) -> Iterator[tuple[str, Points]]:
    """The rows at each end and those between them, with the name of the width that they test."""
    first, second = points.x <= DILUTE, points.x >= 1 - DILUTE
    for name, rows in (
        (tracer.kind(points.first, points.second), first),
        (tracer.kind(points.second, points.first), second),
        (OF_THE_DEFAULT[-1], ~first & ~second),
    ):
        if rows.any():
            yield name, points[rows]


def _sample(name: str, points: Points, parameters: Parameters, snapshot: Snapshot) -> Sample:
    def answer(trial: Parameters) -> Estimate:
        return engine.default_estimate("D", points.mixture(trial, snapshot, selection=NOTHING))

    estimate = answer(parameters)
    residuals = np.log(estimate.value / points.value)
    widths = needed_widths(name, answer, residuals, parameters)
    sound = (abs(residuals) < BLUNDER) & np.isfinite(widths) & (estimate.model == maxwell_stefan.KEY)
    return Sample(points.name, points.name, residuals[sound], widths[sound])
