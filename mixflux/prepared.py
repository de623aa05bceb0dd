"""A pair's properties as tables, for a solver that asks very often. Nothing here needs the database."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mixtures.errors import InputError
from mixtures.physics.lattice import Lattice, Span

from . import _numbers
from ._labels import check_aligned, record_as_dict
from .results import Coefficient, Notice, PairResult, range_text, with_warnings

NAMES = ("D", "D_T", "S_T", "viscosity", "density")
_UNITS = {"fraction_1": "", "temperature_K": "K"}
_SIGNED = ("D_T", "S_T")
# A table is refined until half of its nodes would give the others this closely. With all it is closer still.
_TOLERANCE = 0.003
_NEAR_ZERO = 0.01  # of a signed coefficient's largest size; below that, its error is taken relative to this
_FIRST_NODES = (257, 9)  # of the fraction and of the temperature
_MOST_STATES = 600_000
_BLOCK = 8192  # states at a time, so that the work stays in the processor's cache
Predict = Callable[[np.ndarray, np.ndarray], PairResult]


class Table:
    """One property over fraction and temperature."""

    def __init__(self, values: np.ndarray, reason: str, fractions: Span, temperatures: Span) -> None:
        self._reason = reason
        self._fractions = fractions
        self._temperatures = temperatures
        self._lattice = Lattice([values], fractions, temperatures)

    def __call__(self, fraction_1: Any, temperature_K: Any = None) -> Any:
        """Returns the SI value: a float for two floats, or an array. A lone temperature may be left out."""
        least, most = self._fractions
        coldest, hottest = self._temperatures
        if temperature_K is None and coldest == hottest:
            temperature_K = coldest
        are_floats = isinstance(fraction_1, float) and isinstance(temperature_K, float)
        if not (are_floats and least <= fraction_1 <= most and coldest <= temperature_K <= hottest):
            return self._at_any(fraction_1, temperature_K)
        value = self._lattice.at_one(float(fraction_1), float(temperature_K))
        return value if value == value else self._at_any(fraction_1, temperature_K)

    def _at_any(self, fraction_1: Any, temperature_K: Any) -> Any:
        """Takes the slower way, which reads arrays and units, and says why a state has no value."""
        if temperature_K is None:
            raise InputError(temperature_K="This is required, since a range of temperatures was prepared.")
        check_aligned({"fraction_1": fraction_1, "temperature_K": temperature_K})
        fractions = _within("fraction_1", fraction_1, self._fractions)
        temperatures = _within("temperature_K", temperature_K, self._temperatures)
        try:
            fractions, temperatures = np.broadcast_arrays(fractions, temperatures)
        except ValueError:
            raise InputError(fraction_1="Its shape and that of the temperature do not broadcast.") from None
        shape = fractions.shape
        fractions = fractions.ravel()
        temperatures = temperatures.ravel()
        values = np.empty(len(fractions))
        for start in range(0, len(values), _BLOCK):
            rows = slice(start, start + _BLOCK)
            values[rows] = self._lattice.at_many(fractions[rows], temperatures[rows])[0]
        missing = np.isnan(values)
        if missing.any():
            missing &= ~np.isnan(fractions + temperatures)  # NaN in is NaN out
        if missing.any():
            state = f"{fractions[missing][0]:.4g} and {temperatures[missing][0]:.5g} K"
            raise InputError(fraction_1=f"There is no value at or next to {state}. {self._reason}")
        return values.reshape(shape) if shape else values.item()


class Prepared:
    """`D`, `D_T`, `S_T`, `viscosity` and `density` each take `fraction_1` and `temperature_K`.

    They give SI values within 0.5 % of `mixflux.predict`. Outside the prepared ranges, or where there is no
    value, they raise `InputError`.
    """

    D: Table
    D_T: Table
    S_T: Table
    viscosity: Table
    density: Table

    def __init__(self, predict: Predict, fractions: Span, temperatures: Span) -> None:
        result = _refined(predict, fractions, temperatures)
        self.components = result.components
        self.citation = result.citation
        self.bibtex = result.bibtex
        self.fraction_1 = fractions
        self.temperature_K = temperatures
        # Each holds somewhere in the ranges.
        self.warnings = [Notice(warning.code, warning.message) for warning in result.warnings]
        self._intervals: dict[str, list[Table]] = {}
        for name in NAMES:
            coefficient: Coefficient = getattr(result, name)
            table, *self._intervals[name] = (
                Table(values, coefficient.reason, fractions, temperatures)
                for values in (coefficient.value, *coefficient.interval_95)
            )
            setattr(self, name, table)

    def interval_95(self, name: str, fraction_1: Any, temperature_K: Any = None) -> tuple[Any, Any]:
        """Returns the low end and the high end of the 95 % interval of the coefficient of this name."""
        if name not in self._intervals:
            raise InputError(name=f"Give one of: {', '.join(NAMES)}.")
        low, high = self._intervals[name]
        return low(fraction_1, temperature_K), high(fraction_1, temperature_K)

    def __repr__(self) -> str:
        ranges = f"fraction_1 {range_text(self.fraction_1)} and temperature_K {range_text(self.temperature_K)}"
        return with_warnings([f"{' + '.join(self.components)}, prepared for {ranges}"], self.warnings)


def span(name: str, given: Any) -> Span:
    """Returns the lowest and the highest SI value of a range that is given as one number or two."""
    ends = _numbers.array(name, _numbers.without_unit(name, given, _UNITS[name]))
    if ends.shape not in {(), (2,)} or not np.isfinite(ends).all() or ends.flat[0] > ends.flat[-1]:
        raise InputError({name: ["Give the lowest and the highest value, as in (280, 340)."]})
    return float(ends.flat[0]), float(ends.flat[-1])


def _within(name: str, given: Any, ends: Span) -> np.ndarray:
    """Returns the SI values, which must lie in the prepared range. Round-off just outside it is clipped."""
    values = _numbers.array(name, _numbers.without_unit(name, record_as_dict(given), _UNITS[name]))
    least = np.fmin.reduce(values, axis=None, initial=ends[0])
    most = np.fmax.reduce(values, axis=None, initial=ends[1])
    if (least, most) == ends:
        return values
    if max(ends[0] - least, most - ends[1]) > _numbers.ROUND_OFF:
        outside = least if ends[0] - least > most - ends[1] else most
        raise InputError(
            {name: [f"{outside:g} is outside the range that was prepared, {ends[0]:g} to {ends[1]:g}."]}
        )
    return np.clip(values, *ends)


def _refined(predict: Predict, fractions: Span, temperatures: Span) -> PairResult:
    """Returns the prediction on the first grid that is fine enough along both axes."""
    if fractions[0] == fractions[1]:
        raise InputError(fraction_1="Give two different ends.")
    nodes = [_FIRST_NODES[0], _FIRST_NODES[1] if temperatures[1] > temperatures[0] else 1]
    while nodes[0] * nodes[1] <= _MOST_STATES:
        result = predict(np.linspace(*fractions, nodes[0])[:, None], np.linspace(*temperatures, nodes[1]))
        is_coarse = [
            any(_interpolation_error(getattr(result, name), axis) > _TOLERANCE for name in NAMES)
            for axis in (0, 1)
        ]
        if not any(is_coarse):
            if np.isnan(result.D.value).all():
                raise InputError(components=result.D.reason)
            return result
        nodes = [2 * count - 1 if coarse else count for count, coarse in zip(nodes, is_coarse, strict=True)]
    raise InputError(temperature_K="The values change too steeply for one table. Prepare narrower ranges.")


def _interpolation_error(coefficient: Coefficient, axis: int) -> float:
    """Returns the largest relative error that leaving out every other node along this axis would make."""
    values = np.moveaxis(coefficient.value, axis, 0)
    between = (values[:-2:2] + values[2::2]) / 2
    size = abs(values[1::2])
    if coefficient.name in _SIGNED:
        size = np.maximum(size, _NEAR_ZERO * np.fmax.reduce(size, axis=None, initial=1e-30))
    return float(np.fmax.reduce(abs(between - values[1::2]) / size, axis=None, initial=0.0))
