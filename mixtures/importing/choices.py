"""What the user says of a table's columns. The table is rewritten so, before anything else reads it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted

from . import headers, layout
from .headers import Skipped
from .mentions import AMOUNT
from .reading import Unreadable
from .sheet import MOST_COLUMNS, ROWS_BESIDES_DATA, Rows, Sheet, is_comment, is_number, is_remark, with_units

SKIP = "skip"
# With this set to `SKIP`, the user says that no title, comment, note or unread column states a condition.
REMARKS = "remarks"
ADVICE = (
    "If it does, set that value for all rows, or say what the column is. If not, set 'remarks' to 'skip'. "
    "The page has fields for these, the command --column and --set, and the API 'columns' and 'set'."
)
_LONGEST = 2000
_NAMING = {"component_1", "component_2", "mixture", "fluid"}
_EQUALS = re.compile(r"=(?![^(\[]*[)\]])")  # outside brackets


class Choices(NamedTuple):
    # For a header, one that is understood, or `SKIP`. A column without one of its own goes by "column 3".
    columns: Mapping[str, str] = {}
    # For a header that is understood, what every row has under it.
    constants: Mapping[str, str] = {}

    @property
    def skips_remarks(self) -> bool:
        return self.constants.get(REMARKS, "").lower() == SKIP

    @property
    def settled(self) -> set[str]:
        """The roles of the conditions that the user has decided, whatever a remark may say of them."""
        if self.skips_remarks:
            return {*headers.STATE_UNITS, AMOUNT}
        return {headers.column(0, header).role for header in self.constants}


class Table(NamedTuple):
    """A sheet that is cut at the row which is likely its header."""

    above: Rows
    number: int
    header: list[str]
    # With the units of the row below.
    titles: list[str]
    body: Rows

    @property
    def keys(self) -> list[str]:
        """What each column goes by in a choice."""
        return [
            cell if cell and self.header.count(cell) == 1 else f"column {place}"
            for place, cell in enumerate(self.header, 1)
        ]

    def data(self) -> Iterator[list[str]]:
        return (cells for _, cells in self.body if self.is_data(cells))

    def is_data(self, cells: list[str]) -> bool:
        return not (is_comment(cells) or is_remark(cells) or cells == self.header)


def checked(field: str, given: Any) -> dict[str, str]:
    """The `columns` or the `set` of a request, as texts. Raises InputError."""
    given = {} if given is None else given
    if not isinstance(given, dict) or len(given) > MOST_COLUMNS:
        raise InputError({field: ['Give an object, such as {"Visc": "viscosity (mPa s)"}.']})
    found = {}
    for key, value in given.items():
        if type(value) not in {str, int, float} or not 0 < len(text := str(value).strip()) <= _LONGEST:
            raise InputError({field: [f"Give a short text or a number for {quoted(key)}."]})
        if re.search("[\0\ud800-\udfff]", key + text):
            raise InputError({field: [f"What is given for {quoted(key)} is not text."]})
        header = text if field == "columns" else key
        is_understood = headers.column(0, header).role or headers.query_column(0, header)
        if not is_understood and not (field == "columns" and text.lower() == SKIP):
            advice = "Give one like 'component 1', 'T (°C)', 'mass fraction' or 'viscosity (mPa s)'."
            raise InputError({field: [f"The header {quoted(header)} is not understood. {advice}"]})
        found[key.strip()] = text
    return found


def of_request(data: Any) -> Choices:
    """In a form, each of the two objects is written as JSON."""
    found = []
    for field in ("columns", "set"):
        try:
            given = json.loads(text or "{}") if isinstance(text := data.get(field), str) else text
        except (ValueError, RecursionError):
            given = text
        found.append(checked(field, given))
    return Choices(*found)


def of_flags(field: str, flags: Iterable[str]) -> dict[str, str]:
    """From texts such as "Visc=viscosity (mPa s)". The side that is the user's own may hold an = itself."""
    found = {}
    for flag in flags:
        if not (signs := list(_EQUALS.finditer(flag))):
            raise InputError({field: [f"{quoted(flag)} needs an = between its two parts."]})
        sign = signs[-1 if field == "columns" else 0]
        found[flag[: sign.start()]] = flag[sign.end() :]
    return checked(field, found)


def table_of(sheet: Sheet, wanted: Iterable[str] = ()) -> Table:
    """The header is the row with a `wanted` cell, or else one that is understood, or the first full one."""
    rows, wanted = sheet.rows[:ROWS_BESIDES_DATA], set(map(str.lower, wanted))
    start = next((i for i, (_, cells) in enumerate(rows) if wanted.intersection(map(str.lower, cells))), None)
    if (start := layout.header_index(sheet) if start is None else start) is None:
        widths = [0 if is_comment(cells) else sum(map(bool, cells)) for _, cells in rows]
        start = next(i for i, width in enumerate(widths) if 2 * width > max(widths) or not any(widths))
        if any(map(is_number, rows[start][1])) and not any(
            headers.column(0, one).role for one in rows[start][1]
        ):
            blank = [""] * max(len(cells) for _, cells in rows)
            return Table(rows[:start], rows[start][0], blank, blank, sheet.rows[start:])
    number, header = rows[start]
    return Table(rows[:start], number, header, *with_units(header, sheet.rows[start + 1 :]))


def applied(sheets: list[Sheet], chosen: Choices, snapshot: Snapshot, notes: list[str]) -> list[Sheet]:
    """Raises InputError for a choice that fits no column."""
    tables = [(sheet, table_of(sheet, chosen.columns)) for sheet in sheets if sheet.rows]
    keys = [key for _, table in tables for key in table.keys]
    spelt = {key.lower(): key for key in keys}
    chosen = chosen._replace(
        columns={
            key if key in keys else spelt.get(key.lower(), key): new for key, new in chosen.columns.items()
        }
    )
    if unknown := [key for key in chosen.columns if key not in keys]:
        raise InputError(columns=f"No column is headed {quoted(unknown[0])}. They are: {', '.join(keys[:30])}.")
    return [_rewritten(sheet, table, chosen, snapshot, notes) for sheet, table in tables]


def _rewritten(sheet: Sheet, table: Table, chosen: Choices, snapshot: Snapshot, notes: list[str]) -> Sheet:
    titles = [_title(*own, chosen.columns) for own in zip(table.keys, table.header, table.titles, strict=True)]
    constants = dict(chosen.constants)
    if chosen.skips_remarks:
        del constants[REMARKS]
    _check_are_new(constants, titles)
    constants |= _liquids_as_headers(titles, list(constants), table, snapshot, notes)
    if not (constants or chosen.columns.keys() & set(table.keys)):
        return sheet
    body = [
        (
            number,
            [*cells, *[""] * (len(titles) - len(cells)), *constants.values()]
            if table.is_data(cells)
            else cells,
        )
        for number, cells in table.body
        if cells != table.header
    ]
    return sheet._replace(rows=[*table.above, (table.number, [*titles, *constants]), *body])


def _title(key: str, cell: str, title: str, columns: Mapping[str, str]) -> str:
    """A new header without a unit keeps that of the row of units."""
    if not (new := columns.get(key)):
        return title
    if new.lower() == SKIP:
        return Skipped(title or key)
    return new if headers.column(0, new).has_unit else new + title.removeprefix(cell)


def _check_are_new(constants: Iterable[str], titles: list[str]) -> None:
    own = {column.role: column.header for column in map(headers.column, range(len(titles)), titles)}
    for header in constants:
        if (role := headers.column(0, header).role) in own and role not in {"", "fraction"}:
            problem = f"{quoted(header)} is set, but the column {quoted(own[role])} gives it too. Skip one."
            raise InputError(set=problem)


def columns_of_liquids(titles: list[str], table: Table, snapshot: Snapshot) -> list[int]:
    """The places of those that a liquid's name heads, if nothing else names the components."""
    columns = [headers.column(place, one) for place, one in enumerate(titles)]
    if any(one.role in _NAMING for one in columns) or not any(one.holds_values for one in columns):
        return []
    places = [
        one.index
        for one, cell in zip(columns, next(table.data(), [])[: len(table.titles)], strict=False)
        if not (one.role or one.is_skipped) and is_number(cell) and _is_substance(one.header, snapshot)
    ]
    return places if len(places) > 1 else []


def _liquids_as_headers(
    titles: list[str], others: list[str], table: Table, snapshot: Snapshot, notes: list[str]
) -> dict[str, str]:
    """Such columns hold the liquids' fractions. Changes `titles`, and gives the liquids."""
    if not (places := columns_of_liquids([*titles, *others], table, snapshot)):
        return {}
    if len(places) > 3:
        raise Unreadable(layout.TOO_MANY_COMPONENTS)
    names, first = [titles[place] for place in places], next(table.data())
    total = sum(float(first[place].replace(",", ".").replace("−", "-")) for place in places)
    for number, place in enumerate(places, 1):
        titles[place] = f"{'per cent' if total > 50 else 'fraction'} {number}"
    notes.append(f"The columns of {', '.join(names)} are read as the amounts of these components.")
    return {f"component {number}": name for number, name in enumerate(names, 1)}


def _is_substance(text: str, snapshot: Snapshot) -> bool:
    with suppress(UnknownName):
        return bool(text and snapshot.resolve(text))
    return False
