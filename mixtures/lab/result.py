"""What a tool finds: values with uncertainty budgets, the curves behind them, and warnings."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from mixtures.physics.common import Values


class Term(NamedTuple):
    """One source's share of a standard uncertainty, in the unit of the value."""

    source: str
    size: float
    freedom: float = math.inf
    assumed: bool = False


class Value(NamedTuple):
    label: str
    value: float
    unit: str
    terms: tuple[Term, ...] = ()
    main: bool = True

    @property
    def uncertainty(self) -> float:
        return math.hypot(*(term.size for term in self.terms))

    @property
    def half_width(self) -> float:
        """Student's t, with Welch and Satterthwaite's degrees of freedom."""
        if not self.uncertainty:
            return 0.0
        inverse = sum((term.size / self.uncertainty) ** 4 / term.freedom for term in self.terms)
        return float(stdtrit(1 / max(inverse, 1e-9), 0.975)) * self.uncertainty

    def scaled_terms(self, factor: float, prefix: str = "") -> tuple[Term, ...]:
        return tuple(
            term._replace(source=prefix + term.source, size=abs(factor * term.size)) for term in self.terms
        )

    def answer(self) -> dict[str, Any]:
        value, total = float(self.value), self.uncertainty
        answer = {"label": self.label, "value": value, "unit": self.unit, "main": self.main}
        if not self.terms:
            return answer | {"interval_95": None}
        budget = [
            {
                "source": term.source,
                "standard_uncertainty": abs(float(term.size)),
                "percent_of_variance": 100 * float(term.size / total) ** 2 if total else 0.0,
                "assumed": term.assumed,
            }
            for term in self.terms
        ]
        interval = [value - self.half_width, value + self.half_width]
        return answer | {"standard_uncertainty": total, "interval_95": interval, "budget": budget}


@dataclass
class Result:
    values: dict[str, Value] = field(default_factory=dict)
    charts: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[dict[str, str]] = field(default_factory=list)
    more: dict[str, Any] = field(default_factory=dict)

    def warn(self, code: str, message: str) -> None:
        if (warning := {"code": code, "message": message}) not in self.warnings:
            self.warnings.append(warning)

    def chart(self, x_label: str, y_label: str, *curves: dict[str, Any]) -> None:
        self.charts.append({"x_label": x_label, "y_label": y_label, "curves": list(curves)})

    def answer(self) -> dict[str, Any]:
        values = {key: value.answer() for key, value in self.values.items()}
        return values | self.more | {"values": list(values), "charts": self.charts, "warnings": self.warnings}


def curve(name: str, x: Values, y: Values) -> dict[str, Any]:
    return {"name": name, "line": {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist()}}


def fitted(name: str, x: Values, y: Values, residuals: Values, line: tuple[Values, Values]) -> dict[str, Any]:
    """Readings, with the fit through them. A residual is the reading minus the fit."""
    return curve(name, *line) | {"x": x.tolist(), "y": y.tolist(), "residuals": residuals.tolist()}
