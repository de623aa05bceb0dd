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

_GROWTHS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)  # the candidates
# Judgement, in ln of the likelihood. A steep growth narrows the near intervals, so it needs evidence.
_EVIDENCE = 2.0
# A family is named by the first of these groups that its molecules have.
_FAMILIES = ("water", "acid", "amide", "amine NH", "tertiary N", *molecule.GROUPS[1:-3], "ring carbon")


class Tests(NamedTuple):
    """The left-out residuals of one class. Their `needed` does not yet allow for the distance."""

    laboratories: list[Sample]
    # Empty where the class has just one family.
    families: Sequence[Sample] = ()

    def without(self, names: frozenset[str]) -> list[Sample]:
        """Returns the samples of all but these laboratories, or all samples if that leaves none."""
        samples = [*self.laboratories, *self.families]
        return [sample for sample in samples if sample.laboratory not in names] or samples


class Interval(NamedTuple):
    growth: float
    width: float


def family(liquid: Liquid) -> str:
    """Returns the name of a liquid's chemical family."""
    return next((name for name in _FAMILIES if name in liquid.descriptors), "alkane")


def interval(tests: Tests, without: frozenset[str] = frozenset()) -> Interval:
    """Returns the growth and the width that both kinds of test call for, without these laboratories."""
    samples = tests.without(without)
    costs = {growth: _cost(samples, growth) for growth in _GROWTHS}
    growth = min(candidate for candidate, cost in costs.items() if cost < min(costs.values()) + _EVIDENCE)
    return Interval(growth, rounded(intervals.width(_scaled(samples, growth))))


def constants(tests: dict[str, Tests]) -> dict[str, float]:
    """Returns each class's width and growth, by their names among the intervals."""
    by_name = {}
    for name, class_tests in tests.items():
        fitted = interval(class_tests)
        by_name[growth_name(name)] = fitted.growth
        by_name[name] = fitted.width
    return by_name


def scores(tests: dict[str, Tests], more: dict[str, tuple[str, list[Sample]]] | None = None) -> dict[str, Any]:
    """Returns each class's errors, and how often the interval that other laboratories set holds a value.

    `more` maps further titles to the name of a class and other samples to test its interval on.
    """
    set_without = cache(lambda name, laboratories: interval(tests[name], laboratories))

    def summary(name: str, samples: Sequence[Sample]) -> dict[str, float]:
        def limit(laboratories: frozenset[str], sample: Sample) -> float:
            by_others = set_without(name, laboratories)
            return by_others.width * grown(sample.distance, by_others.growth)

        return intervals.summary(samples, limit=limit)

    by_title = {name: summary(name, class_tests.laboratories) for name, class_tests in tests.items()}
    by_title |= {
        f"{name}, family left out": summary(name, class_tests.families)
        for name, class_tests in tests.items()
        if class_tests.families
    }
    return by_title | {
        title: summary(name, samples) for title, (name, samples) in (more or {}).items() if samples
    }


def _scaled(samples: list[Sample], growth: float) -> list[Sample]:
    """Returns the samples with the width that each needs at zero distance, given this growth."""
    return [sample._replace(needed=sample.needed / grown(sample.distance, growth)) for sample in samples]


def _cost(samples: list[Sample], growth: float) -> float:
    """Returns minus the logarithm of this growth's likelihood, for errors with exponential tails."""
    weights = intervals.weights(samples)
    factors = np.concatenate(
        [np.full(len(sample.needed), grown(sample.distance, growth)) for sample in samples]
    )
    needed = np.concatenate([sample.needed for sample in samples]) / factors
    mean = np.average(np.minimum(needed, np.quantile(needed, 0.99)), weights=weights)  # no blunder decides it
    return float(weights @ np.log(factors * (mean + 1e-12)))
