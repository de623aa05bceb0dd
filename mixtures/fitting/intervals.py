"""Sets the width of an interval of D, so that it holds 95 % of a new pair's measurements."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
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

from .regression import BLUNDER, half_width, rounded

# The widths that `calibrate` may change, in the order in which they build on each other.
OF_THE_DEFAULT = (*tracer.KINDS[1:], shape.interval_name(maxwell_stefan.KEY))
_WEIGHT_OF_SHIPPED = 10  # judgement: a shipped width counts as this many of the site's own pairs


class Sample(NamedTuple):
    """One paper's values of one pair."""

    pair: str
    paper: str
    residuals: Array  # ln(predicted/measured)
    needed: Array  # the least width at which the interval holds each


def needed_widths(
    name: str, answer: Callable[[Parameters], Estimate], residuals: Values, parameters: Parameters
) -> Array:
    """A half-width is extrapolation + √(a² + width² b²), so the answers at two widths tell all."""
    narrow, wide = (
        answer(parameters.changed({"intervals": {name: width}})).uncertainty for width in (0.0, 1.0)
    )
    a, with_b = narrow.scatter, wide.scatter
    beyond = np.maximum(abs(residuals) - narrow.extrapolation, 0) ** 2 - a**2
    return np.sqrt(np.maximum(beyond, 0) / np.maximum(with_b**2 - a**2, 1e-12))


def by_pair(samples: list[Sample]) -> Array:
    """A weight for each value, such that every pair counts once."""
    counts: Counter[str] = Counter()
    for one in samples:
        counts[one.pair] += len(one.residuals)
    return np.concatenate([np.full(len(one.residuals), 1 / counts[one.pair]) for one in samples])


def width(samples: list[Sample]) -> float:
    return half_width(np.concatenate([one.needed for one in samples]), by_pair(samples), allow_for_size=False)


def summary(samples: list[Sample], set_by: list[Sample] | None = None) -> dict[str, float]:
    """The error, and how often the interval holds a paper that had no say in its width. Both by pair."""
    widths = {}
    for paper in {one.paper for one in samples}:
        others = [one for one in set_by or samples if one.paper != paper]
        widths[paper] = width(others or samples)
    inside = np.concatenate([one.needed <= widths[one.paper] for one in samples])
    return {
        "pairs": len({one.pair for one in samples}),
        "points": len(inside),
        "left_out_aad_percent": aad(samples),
        "left_out_inside_percent": rounded(100 * np.average(inside, weights=by_pair(samples))),
    }


def aad(samples: list[Sample]) -> float:
    errors = abs(np.expm1(np.concatenate([one.residuals for one in samples])))
    return rounded(100 * np.average(errors, weights=by_pair(samples)))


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
        return engine.one("D", points.mixture(trial, snapshot, selection=NOTHING))

    estimate = answer(parameters)
    residuals = np.log(estimate.value / points.value)
    needed = needed_widths(name, answer, residuals, parameters)
    sound = (abs(residuals) < BLUNDER) & np.isfinite(needed) & (estimate.model == maxwell_stefan.KEY)
    return Sample(points.name, points.name, residuals[sound], needed[sound])
