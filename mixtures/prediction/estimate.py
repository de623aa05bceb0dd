"""A model's answer, with everything that went into it and all that casts doubt on it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mixtures.physics.common import Values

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
)


class Input(NamedTuple):
    value: Values
    unit: str
    origin: str
    source: str


class Patch(NamedTuple):
    """The states at which another model stands in, with its key and why."""

    where: Values
    model: str | None
    why: str


def anywhere(where: Values) -> bool:
    return bool(where.any() if isinstance(where, np.ndarray) else where)


@dataclass(slots=True)
class Report:
    """`warnings` maps (code, message), and `gaps` a reason, to the states at which they hold."""

    inputs: dict[str, Input] = field(default_factory=dict)
    warnings: dict[tuple[str, str], Values] = field(default_factory=dict)
    gaps: dict[str, Values] = field(default_factory=dict)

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

    def absorb(self, other: "Report") -> None:
        self.inputs |= other.inputs
        for (code, message), where in other.warnings.items():
            self.warn(code, message, where)
        for reason, where in other.gaps.items():
            self.withhold(reason, where)


@dataclass(slots=True)
class Estimate(Report):
    """The 95 % interval is value × exp(± spread), with ± margin added in quadrature."""

    quantity: str = ""
    model: str | None = None
    why: str = ""
    value: Values = np.nan
    spread: Values = 0.0
    margin: Values = 0.0
    patch: Patch | None = None

    def widen(self, spread: Values) -> None:
        """Adds a possible bias, which does not average out against the scatter."""
        self.spread = self.spread + spread

    def interval(self) -> tuple[Values, Values]:
        middle = self.value * np.cosh(self.spread)
        half = np.hypot(self.value * np.sinh(self.spread), self.margin)
        return middle - half, middle + half

    def patched(self, other: "Estimate", where: Values) -> "Estimate":
        """This estimate, but the other one at some states."""
        result = Estimate(
            quantity=self.quantity, model=self.model, why=self.why, patch=Patch(where, other.model, other.why)
        )
        result.value, result.spread = (
            np.where(where, other.value, self.value),
            np.where(where, other.spread, self.spread),
        )
        for part, mask in ((self, ~where), (other, where)):
            result.inputs |= {
                name: item._replace(value=np.where(mask, item.value, np.nan))
                for name, item in part.inputs.items()
            }
            for (code, message), holds in part.warnings.items():
                result.warn(code, message, holds & mask)
            for reason, holds in part.gaps.items():
                result.withhold(reason, holds & mask)
        return result

    def settle(self) -> None:
        """Blanks the value wherever a reason to withhold it holds."""
        for where in self.gaps.values():
            self.value = np.where(where, np.nan, self.value)[()]

    @property
    def answered(self) -> bool:
        return anywhere(self.value == self.value)
