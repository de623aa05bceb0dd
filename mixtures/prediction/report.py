"""A model's answer, with everything that went into it and all that casts doubt on it."""

from collections.abc import Callable
from dataclasses import InitVar, dataclass, field
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from mixtures.physics.common import Values

from .uncertainty import NONE, UNKNOWN, Uncertainty

WARNING_CODES = (
    "extrapolated_temperature",
    "extrapolated_pressure",
    "outside_model_range",
    "may_solidify",
    "may_boil",
    "two_liquid_phases",
    "estimated_input",
    "missing_group_parameters",
    "unused_input",
    "measurement_set_aside",
    "rough_estimate",
    "isomer_assumed",
    "surprising_measurements",
)


class Input(NamedTuple):
    value: Values
    unit: str
    origin: str
    source: str


@dataclass(frozen=True, eq=False)
class Basis:
    """Some measurements that went into an answer, and those beside them that were set aside."""

    rows: np.ndarray
    set_aside: np.ndarray
    sources: tuple[str, ...]


class Support(NamedTuple):
    """Another pair's measurements that a model rests on. The weight is 1 if the answer follows them fully."""

    components: tuple[str, str]
    weight: float
    measurements: int
    sources: tuple[str, ...]


@lru_cache(256)
def tally(bases: tuple[Basis, ...]) -> tuple[int, list[str]]:
    """How many different measurements, and the keys of their sources."""
    rows = np.unique(np.concatenate([[], *(basis.rows for basis in bases)]))
    return len(rows), sorted({source for basis in bases for source in basis.sources})


def anywhere(where: Values) -> bool:
    return bool(where.any() if type(where) is np.ndarray else where)


@dataclass(slots=True)
class Report:
    """The notes on an answer.

    `warnings` maps a code and a message to the states at which they hold. `gaps` does the same for each reason
    why there is no value. `bases` has the measurements behind the answer, and `supports` those of other pairs.
    """

    inputs: dict[str, Input] = field(default_factory=dict)
    warnings: dict[tuple[str, str], Values] = field(default_factory=dict)
    gaps: dict[str, Values] = field(default_factory=dict)
    bases: tuple[Basis, ...] = field(default=(), kw_only=True)
    supports: tuple[Support, ...] = field(default=(), kw_only=True)

    def use(self, name: str, value: Values, unit: str, origin: str, source: str) -> Values:
        self.inputs[name] = Input(value, unit, origin, source)
        return value

    def warn(self, code: str, message: str, where: Values = True) -> None:
        if anywhere(where):
            self.warnings[code, message] = where | self.warnings.get((code, message), False)

    def withhold(self, reason: str, where: Values = True) -> None:
        """Gives no value at these states."""
        if anywhere(where):
            self.gaps[reason] = where | self.gaps.get(reason, False)

    def only_where(self, where: Values) -> "Report":
        """For a part of an answer that counts only at these states."""
        part = Report(self.inputs, bases=self.bases, supports=self.supports)
        for (code, message), holds in self.warnings.items():
            part.warn(code, message, holds & where)
        for reason, holds in self.gaps.items():
            part.withhold(reason, holds & where)
        return part

    def absorb(self, other: "Report") -> None:
        self.inputs |= other.inputs
        self.bases += other.bases
        self.supports += other.supports
        if not (other.warnings or other.gaps):
            return
        for (code, message), where in other.warnings.items():
            self.warn(code, message, where)
        for reason, where in other.gaps.items():
            self.withhold(reason, where)


@dataclass(slots=True)
class Estimate(Report):
    """One coefficient or property, at one state or at many."""

    quantity: str = ""
    model: str | None = None
    why: str = ""
    value: Values = np.nan
    # Only for programs that were written against earlier releases: see the end of this file.
    spread: InitVar[Values] = None
    margin: InitVar[Values] = None
    patch: InitVar[None] = None
    bias: InitVar[Values] = None
    # Whether measurements have moved it.
    corrected: bool = False
    # The posterior variance as a share of the prior's: near 0 at the measurements, and 1 far from them.
    unexplained: Values = 1.0
    # How far D_T or S_T was learnt from the other one, and so carries the uncertainty of D.
    via_diffusion: Values = 0.0
    default_diffusion: InitVar[object] = None  # of earlier releases too
    uncertainty: Uncertainty = NONE
    # The dilute limits 1 and 2 among the inputs, where a correction of the answer must move them too.
    limits: dict[int, "Estimate"] = field(default_factory=dict)

    def __post_init__(
        self, spread: Values, margin: Values, patch: None, bias: Values, default_diffusion: object
    ) -> None:
        if spread is not None or margin is not None or bias is not None:
            spread, margin, bias = (0.0 if one is None else one for one in (spread, margin, bias))
            self.uncertainty = Uncertainty(spread - bias, bias, margin)

    def add_scatter(self, half_width: Values) -> None:
        scatter, extrapolation, absolute = self.uncertainty
        self.uncertainty = Uncertainty(scatter + half_width, extrapolation, absolute)

    def widen(self, spread: Values) -> None:
        """Adds this half-width in ln for an extrapolation."""
        scatter, extrapolation, absolute = self.uncertainty
        self.uncertainty = Uncertainty(scatter, extrapolation + spread, absolute)

    def interval(self) -> tuple[Values, Values]:
        return self.uncertainty.interval(self.value)

    def settle(self) -> None:
        """Blanks the value and its uncertainty wherever a reason to withhold it holds."""
        for where in self.gaps.values():
            self.value = np.where(where, np.nan, self.value)[()]
            self.uncertainty = UNKNOWN.where(where, self.uncertainty)

    @property
    def rows_seen(self) -> np.ndarray:
        return np.concatenate([[], *(np.r_[basis.rows, basis.set_aside] for basis in self.bases)])

    @property
    def answered(self) -> bool:
        return anywhere(self.value == self.value)


def _earlier_name(part: str, changed: Callable[[Uncertainty, Values], Uncertainty]) -> property:
    def write(estimate: Estimate, value: Values) -> None:
        estimate.uncertainty = changed(estimate.uncertainty, value)

    return property(attrgetter(f"uncertainty.{part}"), write)


# Releases 0.1 and 0.2 kept the uncertainty as three fields, which programs may still read and set.
for _name, _property in {
    "spread": _earlier_name("relative", lambda old, new: old._replace(scatter=new - old.extrapolation)),
    "bias": _earlier_name("extrapolation", lambda old, new: Uncertainty(old.relative - new, new, old.absolute)),
    "margin": _earlier_name("absolute", lambda old, new: old._replace(absolute=new)),
}.items():
    setattr(Estimate, _name, _property)
