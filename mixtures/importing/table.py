"""Reads measurements from the rows of a table."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from mixtures.catalogue import export
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.models.measurements import Kind, measurement_problems
from mixtures.physics.common import ATMOSPHERE
from mixtures.quantities import QUANTITIES
from mixtures.spreadsheet import unescape

from . import (
    choices,
    composition,
    conditions,
    grid,
    headers,
    kinematic,
    layout,
    remarks,
    uncertainties,
    units,
    wide,
)
from .conditions import Line
from .headers import PROPERTIES, Column
from .layout import Layout
from .numbers import BLANKS, NOT_STATED, Number, check_calculated
from .reading import MOST_ROWS, NO_SOURCE, Options, Problem, Reading, Row, Unreadable, too_many_rows
from .sheet import ROWS_BESIDES_DATA, TEXT_ROWS, Remark, Sheet, is_comment, is_remark
from .units import Unit

_BASES = {
    "mass": "mass",
    "weight": "mass",
    "wt": "mass",
    "mole": "mole",
    "mol": "mole",
    "molar": "mole",
    "volume": "volume",
}
_LONGEST = {"technique": 200, "table": 40, "note": 2000, "source": 2000}
_INFINITE_DILUTION = (0.0, None, "mole")
_KINDS = frozenset(Kind.values)
# Each new unknown name costs a search for its nearest matches.
_MOST_UNKNOWN_NAMES = 200
_NO_HEADER = (
    "No header row was found. One row must name the columns, such as: "
    "component 1, component 2, T (K), mass fraction, D (m2/s). "
    "A table with a column for each composition or temperature needs a first column headed like T (K) or wt %."
    f" {conditions.ADVICE}"
)


def read(content: bytes, options: Options, snapshot: Snapshot) -> Reading:
    reading = Reading()
    tables = []
    other_sheets: list[Remark] = []
    sheets = grid.sheets_of(content, options.encoding, reading.notes)
    reading.headers = next((choices.table_of(sheet).header for sheet in sheets if sheet.rows), [])
    sheets = choices.applied(sheets, choices.Choices(options.columns, options.set), snapshot, reading.notes)
    for sheet in _long_sheets(sheets, snapshot, reading):
        if found := layout.find(sheet, snapshot, options.decimal, reading):
            tables.append(found)
        elif sheet.name and sheet.rows:
            other_sheets += sheet.remarks(sheet.rows[:ROWS_BESIDES_DATA])
            reading.notes.append(f"The sheet {sheet.name} has no header row, and was not read.")
    if not tables:
        raise Unreadable(_NO_HEADER)
    if sum(len(table.body) for table in tables) > MOST_ROWS:
        raise too_many_rows()
    for table in tables if not reading.problems else ():
        _Rows(table, options, snapshot, reading).read(other_sheets)
    if any("pressure_Pa" not in table.by_role for table in tables):
        reading.notes.append("No column gives the pressure, so it is taken as 101325 Pa.")
    reading.notes += uncertainties.impossible(reading.rows)
    # A row of a wide table is read once for each column, and would repeat its faults.
    reading.problems = list(dict.fromkeys(reading.problems))
    return reading


def _long_sheets(sheets: list[Sheet], snapshot: Snapshot, reading: Reading) -> list[Sheet]:
    """Beside an ordinary table, a wide one that cannot be read is likely its summary, and only gets a note."""
    found = []
    for sheet in sheets:
        try:
            found += wide.unfolded(sheet, snapshot, reading)
        except wide.Unclear as error:
            if not any(wide.is_ordinary(other) for other in sheets):
                raise
            reading.notes += error.messages
    return found


class _Rows:
    def __init__(self, table: Layout, options: Options, snapshot: Snapshot, reading: Reading) -> None:
        self.table, self.options, self.snapshot, self.reading = table, options, snapshot, reading
        self.cells: list[str] = []
        self.faults: list[str] = []
        self.unknown: set[str] = set()
        self.lines: list[Line] = []

    def read(self, other_sheets: list[Remark]) -> None:
        self._read_lines()
        self.reading.problems += conditions.overlooked(self.lines, self.table) or self._doubts(other_sheets)
        kinematic.convert(self.lines, self.reading)

    def _doubts(self, other_sheets: list[Remark]) -> list[Problem]:
        """Gives what may state another condition than the rows have."""
        table = self.table
        lines = [line for line in self.lines if line.rows]
        texts = [(number, cells) for number, cells in table.body if is_comment(cells) or is_remark(cells)]
        unread = remarks.Unread(
            remarks=[*table.sheet.remarks([*table.above, *texts]), *other_sheets],
            # The notes of an export were settled when its rows were first stored.
            headers={} if table.header == list(export.COLUMNS) else table.unread_headers,
            rows=[(line.rows[0].place, line.cells) for line in lines],
        )
        states = [self._state_of(line.rows[0]) for line in lines]
        settled = choices.Choices(constants=self.options.set).settled
        return remarks.doubts(unread, states, self.snapshot, choices.ADVICE, settled)

    def _state_of(self, row: Row) -> remarks.State:
        pressure = row.pressure_Pa if "pressure_Pa" in self.table.by_role else None
        names = [self.snapshot.names.names.get(pk, "") for pk in row.component_ids()]
        return remarks.State(row.temperature_K, pressure, names)

    def _read_lines(self) -> None:
        header = self.table.header
        for number, cells in self.table.body:
            place = self.table.sheet.place(number)
            if cells == header:
                continue
            if is_comment(cells) or is_remark(cells):
                self.reading.skipped[TEXT_ROWS] += 1
                continue
            self.cells, self.faults = cells + [""] * (len(header) - len(cells)), []
            if len(cells) > len(header):
                self.faults.append(
                    f"It has {len(cells)} cells, but the header {len(header)}. "
                    "Is there an unquoted comma in a number or a name?"
                )
            else:
                self._read_row(place)
            self.reading.problems += [Problem(place, fault) for fault in dict.fromkeys(self.faults)]

    def _read_row(self, place: str) -> None:
        ids = self._components()
        temperature = self._attempt(self.table.by_role["temperature_K"], self._state)
        pressure_column = self.table.by_role.get("pressure_Pa")
        pressure = ATMOSPHERE if not pressure_column else None
        if pressure_column and not self._blank(pressure_column):
            pressure = self._attempt(pressure_column, self._state)
        filled = [column for column in self.table.values if not self._blank(column)]
        only_limits = all(column.dilute for column in filled or self.table.values)
        shares = _INFINITE_DILUTION if only_limits else ids and self._composition(ids)
        texts = self._texts()
        values = [self._attempt(column, self._value) for column in filled]
        if not values and not self.faults:
            self.reading.skipped["rows without a value"] += 1
        if self.faults or not ids or not shares:
            return
        self.lines.append(line := Line(self.cells, []))
        for column, (key, value, uncertainty) in zip(filled, values, strict=True):
            fractions = _INFINITE_DILUTION if column.dilute else shares
            row = Row(
                place,
                ids[0],
                ids[1],
                ids[2],
                temperature,
                pressure,
                *fractions,
                key,
                value,
                uncertainty,
                **texts,
            )
            if key == "nu":  # checked once it is converted
                line.rows.append(row)
            elif problems := measurement_problems(row):
                self.faults += [
                    f"{key if name == 'value' else name}: {problem}" for name, problem in problems.items()
                ]
            else:
                line.rows.append(row)
                self.reading.add(row)

    def _attempt(self, column: Column, read: Callable[[Column], Any]) -> Any:
        try:
            return read(column)
        except ValueError as error:
            self.faults.append(f"Column {quoted(column.header)}: {error}")
            return None

    def _text(self, role: str) -> str:
        column = self.table.by_role.get(role)
        return unescape(
            (column and self._attempt(column, lambda c: check_calculated(self.cells[c.index]))) or ""
        )

    def _blank(self, column: Column) -> bool:
        return self.cells[column.index].lower() in BLANKS

    def _number(self, column: Column, percent: bool = False) -> Number:
        if not (cell := self.cells[column.index]):
            raise ValueError("The cell is empty.")
        number = self.table.numbers.read(cell)
        if number.percent and not percent:
            raise ValueError(f"{quoted(cell)} cannot be in per cent.")
        return number

    def _state(self, column: Column) -> float:
        return self.table.units[column.index].to_si(self._number(column).value)

    def _components(self) -> list[Any] | None:
        names = [self._text(f"component_{i}") for i in (1, 2, 3)]
        if not any(names):
            mixture = self._text("mixture") or self._text("fluid")
            names = [*re.split(r"\s*[+/]\s*", mixture, maxsplit=2), "", ""][:3]
        if not names[0]:
            self.faults.append("Component 1 is not named.")
        ids = [self._id(name) if name else None for name in names]
        return None if self.faults else ids

    def _id(self, name: str) -> int | None:
        try:
            return self.snapshot.find(name).id
        except UnknownName as error:
            self.unknown.add(name)
            if len(self.unknown) > _MOST_UNKNOWN_NAMES:
                raise Unreadable(
                    f"More than {_MOST_UNKNOWN_NAMES} names are unknown. Is that column the right one? {error}"
                ) from None
            self.faults.append(str(error))
            return None

    def _composition(self, ids: list[Any]) -> tuple[float, float | None, str] | None:
        count = sum(pk is not None for pk in ids)
        shares: dict[int, Decimal] = {}
        for column, owner in self.table.fractions:
            if not self._blank(column) and (number := self._attempt(column, lambda c: self._number(c, True))):
                if owner < 0 and -owner not in ids:
                    self.faults.append(
                        f"Column {quoted(column.header)} is for a component that is not in this row."
                    )
                    return None
                position = owner if owner > 0 else ids.index(-owner) + 1
                shares[position] = number.value.scaleb(column.power.exponent) / (
                    100 if number.percent or column.percent else 1
                )
        if self.table.fractions and self.table.fractions[0][0].basis == "molality":
            return self._from_molalities(shares, ids[:count])
        lacking = [position for position in range(1, count + 1) if position not in shares]
        if len(lacking) == 1:
            shares[lacking[0]] = 1 - sum(shares.values(), Decimal(0))
        elif lacking or abs(sum(shares.values(), Decimal(-1))) > Decimal("0.005"):
            if not self.faults:
                self.faults.append(
                    "The composition is missing." if lacking else "The fractions do not add up to 1."
                )
            return None
        stated = self._text("basis")
        headed = self.table.fractions[0][0].basis if self.table.fractions else ""
        basis = (
            _BASES.get(stated.lower().removesuffix("fraction").strip())
            if stated
            else headed or ("mass" * (count == 1))
        )
        if not basis or (headed and basis != headed):
            self.faults.append(f"The basis must be {headed or 'mass or mole'}, not {quoted(stated)}.")
            return None
        return float(shares[1]), float(shares[2]) if count == 3 else None, basis

    def _from_molalities(
        self, shares: dict[int, Decimal], ids: list[int]
    ) -> tuple[float, float | None, str] | None:
        amounts = {pk: float(shares[position]) for position, pk in enumerate(ids, 1) if position in shares}
        try:
            fractions = composition.mass_fractions(
                "molality", amounts, list(self.snapshot.liquids(ids).values()), 0
            )
        except ValueError as error:
            self.faults += [] if self.faults else [f"{str(error).capitalize()}."]
            return None
        return fractions[0], fractions[1] if len(ids) == 3 else None, "mass"

    def _texts(self) -> dict[str, Any]:
        texts = {name: self._text(name) for name in _LONGEST}
        for name, text in texts.items():
            if len(text) > (longest := _LONGEST[name]):
                self.faults.append(f"The {name} is longer than {longest} characters.")
        texts["source"] = " ".join(texts["source"].split()) or self.options.source or NO_SOURCE
        texts["kind"] = self._text("kind").lower() or Kind.MEASURED.value
        if texts["kind"] not in _KINDS:
            self.faults.append(f"The kind {quoted(texts['kind'])} is not one of: {', '.join(Kind.values)}.")
        return texts

    def _value(self, column: Column) -> tuple[str, float, float | None]:
        if column.role == "value":
            key, unit = _property_and_unit(
                self._text("property"), self._text("unit") if "unit" in self.table.by_role else None
            )
        else:
            key, unit = column.role, self.table.units[column.index]
        number = self._number(column)
        uncertainty = None if number.uncertainty is None else unit.to_si(number.uncertainty)
        beside = self.table.uncertainties.get(column.index)
        stated = beside and self.cells[beside.index].lower() not in NOT_STATED
        if beside and stated and (given := self._attempt(beside, lambda c: self._number(c, percent=True))):
            uncertainty = self._uncertainty(beside, given, key, unit, number.value)
        return key, unit.to_si(number.value), uncertainty

    def _uncertainty(self, column: Column, given: Number, key: str, unit: Unit, value: Decimal) -> float:
        """The standard uncertainty in SI units. `unit` is that of the value."""
        if form := self._text("uncertainty_unit"):
            column = uncertainties.described(column, form)
        standard = given.value / column.coverage
        if share := Decimal("0.01") if given.percent else column.share:
            return unit.to_si(abs(value) * standard * share)
        if column.index in self.table.units:
            unit = self.table.units[column.index]
        elif uncertainties.unit_in(column):
            unit = units.unit_of(column.rest, PROPERTIES[key].unit).times_ten(column.power.exponent)
        return unit.to_si(standard)


@lru_cache(256)
def _property_and_unit(name: str, unit: str | None) -> tuple[str, Unit]:
    key = headers.column(0, name).role
    if key not in PROPERTIES:
        raise ValueError(f"The property {quoted(name)} is not one of: {', '.join(QUANTITIES)}.")
    if unit is None:
        return key, Unit()
    power, rest = units.split_power("(" + units.normalised(unit).lstrip("x×* "))
    if key == "mu" and units.is_unit_of(rest, "m2/s"):
        key = "nu"
    return key, units.unit_of(rest, PROPERTIES[key].unit).times_ten(power.exponent)
