"""A table of readings from pasted cells or a file, by way of the importer's readers."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.importing import grid, remarks, units
from mixtures.importing.numbers import BLANKS, NumberReader
from mixtures.importing.reading import Unreadable
from mixtures.importing.sheet import Remark, Sheet, comments, padded, without_comments
from mixtures.importing.sheet import Table as CutSheet
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.prediction.query.reader import REQUIRED

from .tool import MOST_READINGS, Series, Table

_ADVICE = "If so, give it in the form. If not, tick 'Titles, notes and other columns state no condition'."
_MOST_TITLE_ROWS = 30
_FRACTION_WORDS = re.compile(r"\b(mass|weight|wt|fraction|w)\b|[%()\[\]/.,-]")


class Readings(NamedTuple):
    # In SI units, by the name of each series. None is a gap.
    columns: dict[str, list[float | None]]
    notes: list[str]
    unread: remarks.Unread
    # The whole sheet, as cells that can be pasted.
    text: str


class _Column(NamedTuple):
    series: Series
    position: int
    header: str
    # What follows the name in the header: its unit.
    rest: str


def read(content: bytes, table: Table, decimal: str = "") -> Readings:
    """Gives the readings for a tool's table. Raises Unreadable with the row and the cause."""
    notes: list[str] = []
    sheets = [sheet for sheet in grid.sheets_of(content, "", notes) if sheet.rows]
    cut = _sheet_of_readings(sheets, table)
    sheet = cut.sheet
    header = cut.titles
    body = without_comments(cut.body)
    if not 0 < len(body) <= MOST_READINGS:
        raise Unreadable(f"Give 1 to {MOST_READINGS:,} rows of readings under the header.")
    columns = _columns(header, table)
    names = [column.series.number.name for column in columns]
    if twice := [column.header for column in columns if names.count(column.series.number.name) > 1]:
        raise Unreadable(f"The columns {' and '.join(map(quoted, twice))} name the same thing. Keep one.")
    unread_headers = dict(enumerate(header))
    for column in columns:
        del unread_headers[column.position]
    notes += [f"The column {quoted(name)} was not read." for name in unread_headers.values() if name]
    rows = [(sheet.place(number), padded(cells, len(header))) for number, cells in body]
    for place, cells in rows:
        if len(cells) > len(header):
            raise Unreadable(f"{place.capitalize()} has more cells than the header.")
    in_headers = [Remark("the header", column.header) for column in columns]
    unread = remarks.Unread(cut.remarks(comments(cut.body), sheets) + in_headers, unread_headers, rows)
    remarks.check_size(unread)
    numbers = NumberReader((cell for _, cells in body for cell in cells), sheet.delimiter, decimal)
    values = {column.series.number.name: _values(column, rows, numbers) for column in columns}
    # What a box of cells cannot hold follows them as comments.
    elsewhere = [sheet.tab, *(remark.text for remark in cut.remarks_elsewhere(sheets))]
    lines = ["\t".join(cells) for _, cells in sheet.rows] + [f"# {text}" for text in elsewhere if text]
    return Readings(values, notes, unread, "\n".join(lines))


def check_remarks(readings: Readings, body: Mapping[str, Any], snapshot: Snapshot) -> None:
    """Raises InputError if something that was not read may state another condition than the tool's inputs."""
    names = [name for key, name in body.items() if key.startswith("component_")]
    temperatures: Any = readings.columns.get("temperatures_K")
    temperatures = temperatures or [body.get("temperature_K", ROOM_TEMPERATURE)] * len(readings.unread.rows)
    states = [remarks.State(temperature, body.get("pressure_Pa"), names) for temperature in temperatures]
    remarks.refuse_if_any(remarks.conflicts(readings.unread, states, snapshot, _ADVICE))


def as_text(columns: dict[str, list[float | None]], table: Table) -> str:
    """Gives a text of cells that `read` takes for these columns."""
    cells_by_column = [
        [series.header, *("" if value is None else f"{float(value):.12g}" for value in values)]
        for series in table.series
        if (values := columns.get(series.number.name))
    ]
    return "\n".join(map("\t".join, zip(*cells_by_column, strict=True)))


def _sheet_of_readings(sheets: list[Sheet], table: Table) -> CutSheet:
    """Gives the one sheet that has a header with the required series. Raises Unreadable."""
    required = {series for series in table.series if series.number.default is REQUIRED}
    candidates = []
    for sheet in sheets:
        for index, (_, cells) in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
            present = {column.series for column in _columns(cells, table)}
            if len(present) > 1 and required <= present:
                candidates.append(CutSheet(sheet, index))
                break
    if not candidates:
        headers = ", ".join(quoted(series.header) for series in table.series)
        raise Unreadable(f"There is no header row with the columns {headers}.")
    if len(candidates) > 1:
        raise Unreadable("Several sheets hold such readings. Paste the one that you mean.")
    return candidates[0]


def _columns(header: list[str], table: Table) -> list[_Column]:
    """Gives the columns whose header starts with the name of one of the table's series."""
    columns = []
    for position, cell in enumerate(header):
        text = units.normalised(cell[:200]).strip("*#: ")
        for series in table.series:
            if match := re.match(rf"(?:{series.names})(?![a-z])", text):
                columns.append(_Column(series, position, cell, text[match.end() :]))
                break
    return columns


def _unit(column: _Column) -> units.Unit:
    """Gives the conversion of a column's cells to SI units. Raises ValueError."""
    si_unit = column.series.number.unit
    if not si_unit:  # any unit will do
        return units.Unit()
    power, rest = units.split_power(column.rest)
    if not power.certain:
        raise ValueError("It is unclear which way the power of ten applies. Put it in brackets with the unit.")
    exponent = power.exponent
    if si_unit == "1":
        if re.search("mol|vol", rest):
            raise ValueError("Give mass fractions.")
        if "%" in rest:
            exponent -= 2
        rest = _FRACTION_WORDS.sub("", rest)
    return units.unit_of(rest, si_unit).times_ten(exponent)


def _values(column: _Column, rows: list[tuple[str, list[str]]], numbers: NumberReader) -> list[float | None]:
    """Gives a column's readings in SI units, from the place and the cells of each row. Raises Unreadable."""
    place = "the header"
    values: list[float | None] = []
    try:
        unit = _unit(column)
        for place, cells in rows:  # noqa: B007, since the message names the place
            cell = cells[column.position]
            if cell.lower() not in BLANKS:
                number = numbers.read(cell)
                exponent = -2 if number.percent and "%" not in column.rest else 0
                values.append(unit.times_ten(exponent).to_si(number.value))
            elif column.series.gaps:
                values.append(None)
            else:
                raise ValueError("The reading is missing.")
    except ValueError as error:
        raise Unreadable(f"{quoted(column.header)}, {place}: {error}") from None
    return values
