"""A table of readings from pasted cells or a file, by way of the importer's readers."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.importing import grid, remarks, units
from mixtures.importing.numbers import BLANKS, NumberReader
from mixtures.importing.reading import Unreadable
from mixtures.importing.sheet import ROWS_BESIDES_DATA, Remark, Sheet, is_comment, with_units
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.prediction.query.reader import REQUIRED

from .tool import MOST_READINGS, Series, Table

_ADVICE = "If so, give it in the form. If not, tick 'Titles, notes and other columns state no condition'."
_MOST_TITLE_ROWS = 30
_FRACTION_WORDS = re.compile(r"\b(mass|weight|wt|fraction|w)\b|[%()\[\]/.,-]")


class Readings(NamedTuple):
    columns: dict[str, list[float | None]]
    notes: list[str]
    unread: remarks.Unread
    # The whole sheet, as cells that can be pasted.
    text: str


class _Column(NamedTuple):
    series: Series
    place: int
    header: str
    rest: str


def read(content: bytes, table: Table, decimal: str = "") -> Readings:
    """In SI units. Raises Unreadable with the row and the cause."""
    notes: list[str] = []
    sheets = [sheet for sheet in grid.sheets_of(content, "", notes) if sheet.rows]
    found = [(sheet, start) for sheet in sheets if (start := _header_row(sheet, table)) is not None]
    if not found:
        headers = ", ".join(quoted(series.header) for series in table.series)
        raise Unreadable(f"There is no header row with the columns {headers}.")
    if len(found) > 1:
        raise Unreadable("Several sheets hold such readings. Paste the one that you mean.")
    sheet, start = found[0]
    header, rows = with_units(
        sheet.rows[start][1], [row for row in sheet.rows[start + 1 :] if not is_comment(row[1])]
    )
    if not 0 < len(rows) <= MOST_READINGS:
        raise Unreadable(f"Give 1 to {MOST_READINGS:,} rows of readings under the header.")
    columns = _columns(header, table)
    names = [column.series.number.name for column in columns]
    if twice := [column.header for column, name in zip(columns, names, strict=True) if names.count(name) > 1]:
        raise Unreadable(f"The columns {' and '.join(map(quoted, twice))} name the same thing. Keep one.")
    used = {column.place for column in columns}
    notes += [
        f"The column {quoted(name)} was not read." for i, name in enumerate(header) if name and i not in used
    ]
    if long := next((number for number, cells in rows if len(cells) > len(header)), 0):
        raise Unreadable(f"{sheet.place(long).capitalize()} has more cells than the header.")
    reader = NumberReader((cell for _, cells in rows for cell in cells), sheet.delimiter, decimal)
    body = sheet._replace(rows=rows)
    texts = [*sheet.rows[:start], *(row for row in sheet.rows[start + 1 :] if is_comment(row[1]))]
    elsewhere = [
        remark
        for other in sheets
        if other is not sheet
        for remark in other.remarks(other.rows[:ROWS_BESIDES_DATA])
    ]
    unread = remarks.Unread(
        remarks=[
            *sheet.remarks(texts),
            *elsewhere,
            *(Remark("the header", column.header) for column in columns),
        ],
        headers={index: name for index, name in enumerate(header) if index not in used},
        rows=[(sheet.place(number), cells) for number, cells in rows],
    )
    remarks.check_size(unread)
    comments = [f"# {text}" for text in [sheet.tab, *(remark.text for remark in elsewhere)] if text]
    return Readings(
        columns={name: _values(column, body, reader) for name, column in zip(names, columns, strict=True)},
        notes=notes,
        unread=unread,
        text="\n".join([*("\t".join(cells) for _, cells in sheet.rows), *comments]),
    )


def check_remarks(readings: Readings, body: Mapping[str, Any], snapshot: Snapshot) -> None:
    """Raises InputError if something that was not read may state another condition than the tool's inputs."""
    names = [name for key, name in body.items() if key.startswith("component_")]
    temperatures: Any = readings.columns.get("temperatures_K")
    temperatures = temperatures or [body.get("temperature_K", ROOM_TEMPERATURE)] * len(readings.unread.rows)
    states = [remarks.State(temperature, body.get("pressure_Pa"), names) for temperature in temperatures]
    if problems := remarks.doubts(readings.unread, states, snapshot, _ADVICE):
        raise InputError({"file": list(map(str, problems))})


def as_text(columns: dict[str, list[float | None]], table: Table) -> str:
    """Cells that `read` gives back as these columns."""
    present = [series for series in table.series if columns.get(series.number.name)]
    cells = [["" if v is None else f"{float(v):.12g}" for v in columns[one.number.name]] for one in present]
    return "\n".join("\t".join(row) for row in [[one.header for one in present], *zip(*cells, strict=True)])


def _header_row(sheet: Sheet, table: Table) -> int | None:
    required = {series for series in table.series if series.number.default is REQUIRED}
    for place, (_, cells) in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
        present = {column.series for column in _columns(cells, table)}
        if len(present) > 1 and required <= present:
            return place
    return None


def _columns(header: list[str], table: Table) -> list[_Column]:
    found = []
    for index, cell in enumerate(header):
        text = units.normalised(cell[:200]).strip("*#: ")
        for series in table.series:
            if match := re.match(rf"(?:{series.names})(?![a-z])", text):
                found.append(_Column(series, index, cell, text[match.end() :]))
                break
    return found


def _unit(column: _Column) -> units.Unit:
    si_unit = column.series.number.unit
    if not si_unit:
        return units.Unit()
    power, rest = units.split_power(column.rest)
    if not power.certain:
        raise ValueError("It is unclear which way the power of ten applies. Put it in brackets with the unit.")
    if si_unit == "1":
        if re.search("mol|vol", rest):
            raise ValueError("Give mass fractions.")
        return units.unit_of(_FRACTION_WORDS.sub("", rest), "1").times_ten(power.exponent - 2 * ("%" in rest))
    return units.unit_of(rest, si_unit).times_ten(power.exponent)


def _values(column: _Column, sheet: Sheet, reader: NumberReader) -> list[float | None]:
    place, values = "the header", list[float | None]()
    try:
        unit = _unit(column)
        for number, cells in sheet.rows:
            place = sheet.place(number)
            cell = cells[column.place] if column.place < len(cells) else ""
            if cell.lower() not in BLANKS:
                found = reader.read(cell)
                percent = found.percent and "%" not in column.rest
                values.append(unit.times_ten(-2 * percent).to_si(found.value))
            elif column.series.gaps:
                values.append(None)
            else:
                raise ValueError("The reading is missing.")
    except ValueError as error:
        raise Unreadable(f"{quoted(column.header)}, {place}: {error}") from None
    return values
