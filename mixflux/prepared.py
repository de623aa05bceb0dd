"""A pair's properties as tables, for a solver that asks very often. Nothing here needs the database."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mixtures.errors import InputError
from mixtures.physics.lattice import Lattice, Span

from . import _numbers
from ._labels import check_aligned, record_as_dict
from .results import Coefficient, Notice, PairResult

NAMES = ("D", "D_T", "S_T", "viscosity", "density")
_UNITS = {"fraction_1": "", "temperature_K": "K"}
_SIGNED = ("D_T", "S_T")
# A table is refined until half of its nodes would give the others this closely. With all it is closer still.
_TOLERANCE = 0.003
_NEAR_ZERO = 0.01  # of a signed coefficient's largest size; below that, its error is taken relative to this
_FIRST_NODES, _MOST_STATES = (257, 9), 600_000
_BLOCK = 8192  # states at a time, so that the work stays in the processor's cache
Predict = Callable[[np.ndarray, np.ndarray], PairResult]


class Table:
    """One property over fraction and temperature."""

    def __init__(self, values: np.ndarray, reason: str, fractions: Span, temperatures: Span) -> None:
        self._reason, self._fractions, self._temperatures = reason, fractions, temperatures
        self._lattice = Lattice([values], fractions, temperatures)

    def __call__(self, fraction_1: Any, temperature_K: Any = None) -> Any:
        """A float for two floats, and otherwise an array. A lone prepared temperature is the default."""
        (least, most), (coldest, hottest) = self._fractions, self._temperatures
        if temperature_K is None and coldest == hottest:
            temperature_K = coldest
        are_floats = isinstance(fraction_1, float) and isinstance(temperature_K, float)
        if not (are_floats and least <= fraction_1 <= most and coldest <= temperature_K <= hottest):
            return self._at_any(fraction_1, temperature_K)
        value = self._lattice.at_one(float(fraction_1), float(temperature_K))
        return value if value == value else self._at_any(fraction_1, temperature_K)

    def _at_any(self, fraction_1: Any, temperature_K: Any) -> Any:
        if temperature_K is None:
            raise InputError(temperature_K="This is required, since a range of temperatures was prepared.")
        check_aligned({"fraction_1": fraction_1, "temperature_K": temperature_K})
        fractions = _within("fraction_1", fraction_1, self._fractions)
        temperatures = _within("temperature_K", temperature_K, self._temperatures)
        try:
            shape = np.broadcast_shapes(fractions.shape, temperatures.shape)
        except ValueError:
            raise InputError(fraction_1="Its shape and that of the temperature do not broadcast.") from None
        fractions, temperatures = (np.broadcast_to(one, shape).ravel() for one in (fractions, temperatures))
        found = np.empty(len(fractions))
        for start in range(0, len(found), _BLOCK):
            rows = slice(start, start + _BLOCK)
            found[rows] = self._lattice.at_many(fractions[rows], temperatures[rows])[0]
        if (missing := np.isnan(found)).any() and (
            missing := missing & ~np.isnan(fractions + temperatures)
        ).any():
            state = f"{fractions[missing][0]:.4g} and {temperatures[missing][0]:.5g} K"
            raise InputError(fraction_1=f"There is no value at or next to {state}. {self._reason}")
        return found.reshape(shape) if shape else found.item()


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
        self.components, self.citation, self.bibtex = result.components, result.citation, result.bibtex
        self.fraction_1, self.temperature_K = fractions, temperatures
        # Each holds somewhere in the ranges.
        self.warnings = [Notice(one.code, one.message) for one in result.warnings]
        self._intervals: dict[str, list[Table]] = {}
        for name in NAMES:
            one: Coefficient = getattr(result, name)
            tables = (
                Table(values, one.reason, fractions, temperatures) for values in (one.value, *one.interval_95)
            )
            setattr(self, name, next(tables))
            self._intervals[name] = list(tables)

    def interval_95(self, name: str, fraction_1: Any, temperature_K: Any = None) -> tuple[Any, Any]:
        """The low end and the high end, for the coefficient of this name."""
        if name not in self._intervals:
            raise InputError(name=f"Give one of: {', '.join(NAMES)}.")
        low, high = (table(fraction_1, temperature_K) for table in self._intervals[name])
        return low, high

    def __repr__(self) -> str:
        spans = (
            " to ".join(dict.fromkeys(f"{end:g}" for end in one))
            for one in (self.fraction_1, self.temperature_K)
        )
        head = "{}, prepared for fraction_1 {} and temperature_K {}".format(" + ".join(self.components), *spans)
        return "\n".join([head, *(f"Warning: {one.message}" for one in self.warnings)])


def span(name: str, given: Any) -> Span:
    """From one number or two."""
    ends = _numbers.array(name, _numbers.without_unit(name, given, _UNITS[name]))
    if ends.shape not in {(), (2,)} or not np.isfinite(ends).all() or ends.flat[0] > ends.flat[-1]:
        raise InputError({name: ["Give the lowest and the highest value, as in (280, 340)."]})
    return float(ends.flat[0]), float(ends.flat[-1])


def _within(name: str, given: Any, ends: Span) -> np.ndarray:
    """Round-off just outside the range is clipped."""
    values = _numbers.array(name, _numbers.without_unit(name, record_as_dict(given), _UNITS[name]))
    least, most = (
        end.reduce(values, axis=None, initial=start)
        for end, start in zip((np.fmin, np.fmax), ends, strict=True)
    )
    if (least, most) == ends:
        return values
    if max(ends[0] - least, most - ends[1]) > _numbers.ROUND_OFF:
        outside = least if ends[0] - least > most - ends[1] else most
        raise InputError(
            {name: [f"{outside:g} is outside the range that was prepared, {ends[0]:g} to {ends[1]:g}."]}
        )
    return np.clip(values, *ends)


def _refined(predict: Predict, fractions: Span, temperatures: Span) -> PairResult:
    """On the first grid that is fine enough along both axes."""
    if fractions[0] == fractions[1]:
        raise InputError(fraction_1="Give two different ends.")
    nodes = [_FIRST_NODES[0], _FIRST_NODES[1] if temperatures[1] > temperatures[0] else 1]
    while nodes[0] * nodes[1] <= _MOST_STATES:
        result = predict(np.linspace(*fractions, nodes[0])[:, None], np.linspace(*temperatures, nodes[1]))
        is_coarse = [any(_error(getattr(result, name), axis) > _TOLERANCE for name in NAMES) for axis in (0, 1)]
        if not any(is_coarse):
            if np.isnan(result.D.value).all():
                raise InputError(components=result.D.reason)
            return result
        nodes = [2 * count - 1 if coarse else count for count, coarse in zip(nodes, is_coarse, strict=True)]
    raise InputError(temperature_K="The values change too steeply for one table. Prepare narrower ranges.")


def _error(coefficient: Coefficient, axis: int) -> float:
    """The largest, if every other node along this axis were left out."""
    values = np.moveaxis(coefficient.value, axis, 0)
    between, size = (values[:-2:2] + values[2::2]) / 2, abs(values[1::2])
    if coefficient.name in _SIGNED:
        size = np.maximum(size, _NEAR_ZERO * np.fmax.reduce(size, axis=None, initial=1e-30))
    return float(np.fmax.reduce(abs(between - values[1::2]) / size, axis=None, initial=0.0))
