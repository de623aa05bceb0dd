"""What a tool asks for. Its form, its validation and its OpenAPI schema all come from this."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mixtures import quantities
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.prediction.query.reader import REQUIRED, Fields, as_number

from .result import Result

MOST_READINGS = 10_000
# By name: floats, arrays, liquids, or None for what was left out.
Inputs = dict[str, Any]


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    unit: str  # SI, or "" for any unit that is the same throughout
    lowest: float
    highest: float
    default: Any = REQUIRED
    # The unit that the page asks for, and its size in SI.
    shown: tuple[str, float] | None = None
    # Behind a fold on the page.
    minor: bool = False

    def problem(self, value: float) -> str:
        if self.lowest <= value <= self.highest:
            return ""
        if self.name == "temperature_K":
            return quantities.temperature_problem(value)
        unit = f" {self.unit}" if self.unit not in {"", "1"} else ""
        return f"{value:g}{unit} is outside {self.lowest:g} to {self.highest:g}{unit}. Check the unit."

    def optional(self, default: float | None = None) -> "Number":
        return replace(self, default=default)


class Series(NamedTuple):
    number: Number
    header: str  # as an example of one
    names: str  # a pattern for the start of a header
    gaps: bool = False  # whether a reading may be missing


class Table(NamedTuple):
    key: str
    label: str
    series: tuple[Series, ...]


@dataclass(frozen=True, kw_only=True)
class Tool:
    key: str
    title: str
    lead: str
    numbers: tuple[Number, ...]
    tables: tuple[Table, ...] = ()
    components: int = 2
    reduce: Callable[[Inputs, Snapshot], Result]
    example: Callable[[], dict[str, Any]]
    example_note: str = "Synthetic readings, made from the equation with added noise."
    equations: tuple[str, ...]
    method: str

    @property
    def component_names(self) -> list[str]:
        return [f"component_{place}" for place in range(1, self.components + 1)]

    @property
    def series(self) -> list[Series]:
        return [series for table in self.tables for series in table.series]

    def read(self, data: object, snapshot: Snapshot) -> Inputs:
        numbers = [*self.numbers, *(series.number for series in self.series)]
        fields = Fields(data, {*self.component_names, *(number.name for number in numbers)})
        inputs = {
            number.name: fields.number(number.name, number.problem, number.default) for number in self.numbers
        }
        for table in self.tables:
            inputs |= _columns(fields, table)
        named = any(fields.raw(name, False) is not None for name in self.component_names)
        inputs["liquids"] = [fields.liquid(name, snapshot) for name in self.component_names] if named else []
        fields.finish()
        if len(set(inputs["liquids"])) < len(inputs["liquids"]):
            raise InputError(component_2="The same component is named twice.")
        if named and inputs["mass_fraction"] is None:
            raise InputError(mass_fraction="Give the mixture's composition too, or leave the components out.")
        return inputs


def _columns(fields: Fields, table: Table) -> Inputs:
    columns = {series.number.name: _column(fields, series) for series in table.series}
    lengths = {name: len(column) for name, column in columns.items() if column is not None}
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        fields.refuse(next(iter(lengths)), f"The lists differ in length: {counts}.")
    return columns


def _column(fields: Fields, series: Series) -> np.ndarray | None:
    number = series.number
    given = fields.raw(number.name, number.default is REQUIRED)
    if given is None:
        return None
    if not isinstance(given, list) or not 0 < len(given) <= MOST_READINGS:
        fields.refuse(number.name, f"Give a list of 1 to {MOST_READINGS:,} numbers.")
        return None
    values = np.full(len(given), np.nan)
    for place, item in enumerate(given):
        try:
            if item is not None or not series.gaps:
                values[place] = as_number(item)
                if problem := number.problem(values[place]):
                    raise ValueError(problem)
        except ValueError as error:
            fields.refuse(number.name, f"Reading {place + 1}: {error}")
            return None
    return values
