"""Tests a correlation on laboratories and on chemical families that had no say in it, and sets its interval.

Each class of mixture has a width, and a growth of that with the distance from the fitted pairs.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import rounded
from mixtures.prediction.pure import molecule
from mixtures.prediction.pure.chemistry import grown, growth_name

_GROWTHS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
# Judgement, in ln of the likelihood. A steep growth narrows the near intervals, so it needs evidence.
_EVIDENCE = 2.0
# A family is named by the first of these groups that its molecules have.
_FAMILIES = ("water", "acid", "amide", "amine NH", "tertiary N", *molecule.GROUPS[1:-3], "ring carbon")


class Tests(NamedTuple):
    """Of one class. `needed` does not yet allow for the distance."""

    laboratories: list[Sample]
    # Empty where the class has just one family.
    families: Sequence[Sample] = ()

    def without(self, names: frozenset[str]) -> list[Sample]:
        everything = [*self.laboratories, *self.families]
        return [one for one in everything if one.laboratory not in names] or everything


class Interval(NamedTuple):
    growth: float
    width: float


def family(liquid: Liquid) -> str:
    return next((name for name in _FAMILIES if name in liquid.descriptors), "alkane")


def interval(tests: Tests, without: frozenset[str] = frozenset()) -> Interval:
    """From both kinds of test of all but these laboratories."""
    samples = tests.without(without)
    costs = {growth: _cost(samples, growth) for growth in _GROWTHS}
    growth = min(one for one, cost in costs.items() if cost < min(costs.values()) + _EVIDENCE)
    return Interval(growth, rounded(intervals.width(_scaled(samples, growth))))


def constants(tests: dict[str, Tests]) -> dict[str, float]:
    """Each class's width and growth, by their names among the intervals."""
    found = {}
    for name, own in tests.items():
        found[growth_name(name)], found[name] = interval(own)
    return found


def scores(tests: dict[str, Tests], more: dict[str, tuple[str, list[Sample]]] | None = None) -> dict[str, Any]:
    """Each laboratory is held against an interval that the others set. `more` tests one on other samples."""
    set_without = cache(lambda name, laboratories: interval(tests[name], laboratories))

    def summary(name: str, samples: Sequence[Sample]) -> dict[str, float]:
        def limit(laboratories: frozenset[str], one: Sample) -> float:
            found = set_without(name, laboratories)
            return found.width * grown(one.distance, found.growth)

        return intervals.summary(samples, limit=limit)

    found = {name: summary(name, own.laboratories) for name, own in tests.items()}
    found |= {
        f"{name}, family left out": summary(name, own.families) for name, own in tests.items() if own.families
    }
    return found | {title: summary(name, own) for title, (name, own) in (more or {}).items() if own}


def _scaled(samples: list[Sample], growth: float) -> list[Sample]:
    return [one._replace(needed=one.needed / grown(one.distance, growth)) for one in samples]


def _cost(samples: list[Sample], growth: float) -> float:
    """Minus the logarithm of the likelihood, for errors with exponential tails."""
    weights = intervals.weights(samples)
    factors = np.concatenate([np.full(len(one.needed), grown(one.distance, growth)) for one in samples])
    needed = np.concatenate([one.needed for one in samples]) / factors
    mean = np.average(np.minimum(needed, np.quantile(needed, 0.99)), weights=weights)  # no blunder decides it
    return float(weights @ np.log(factors * (mean + 1e-12)))
