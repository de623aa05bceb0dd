"""What the user says of a table's columns. The table is rewritten so, before anything else reads it."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted

from . import headers, layout
from .headers import NAMING_ROLES, Skipped
from .mentions import AMOUNT
from .reading import Unreadable
from .sheet import (
    MOST_COLUMNS,
    ROWS_BESIDES_DATA,
    Sheet,
    Table,
    is_comment,
    is_number,
    is_text,
    padded,
)

SKIP = "skip"
# With this set to `SKIP`, the user says that no title, comment, note or unread column states a condition.
REMARKS = "remarks"
# How the user settles a text that may state a condition.
ADVICE = (
    "If it does, set that value for all rows, or say what the column is. If not, set 'remarks' to 'skip'. "
    "The page has fields for these, the command --column and --set, and the API 'columns' and 'set'."
)
_LONGEST_TEXT = 2000  # characters, as for a source or a note
_EQUALS_OUTSIDE_BRACKETS = re.compile(r"=(?![^(\[]*[)\]])")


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
        """Gives the roles of the conditions that the user has decided, whatever a remark may say of them."""
        if self.skips_remarks:
            return {*headers.STATE_UNITS, AMOUNT}
        return set(map(headers.role_of, self.constants))


def checked(field: str, choices: object) -> dict[str, str]:
    """Gives the choices in the field "columns" or "set" of a request, as texts. Raises InputError."""

    def refusal(message: str) -> InputError:
        return InputError({field: [message]})

    if choices is None:
        return {}
    if not isinstance(choices, dict) or len(choices) > MOST_COLUMNS:
        raise refusal('Give an object, such as {"Visc": "viscosity (mPa s)"}.')
    texts = {}
    for key, value in choices.items():
        if type(value) not in {str, int, float} or not 0 < len(text := str(value).strip()) <= _LONGEST_TEXT:
            raise refusal(f"Give a short text or a number for {quoted(key)}.")
        if re.search("[\0\ud800-\udfff]", key + text):
            raise refusal(f"What is given for {quoted(key)} is not text.")
        header = text if field == "columns" else key
        is_skip = field == "columns" and text.lower() == SKIP
        if not (is_skip or headers.role_of(header) or headers.query_column(0, header)):
            raise refusal(
                f"The header {quoted(header)} is not understood. "
                "Give one like 'component 1', 'T (°C)', 'mass fraction' or 'viscosity (mPa s)'."
            )
        texts[key.strip()] = text
    return texts


def from_request(data: Any) -> Choices:
    """Gives the choices in the body of a request. Raises InputError."""

    def in_field(field: str) -> dict[str, str]:
        choices = data.get(field)
        if isinstance(choices, str):  # a form has the object written as JSON
            with suppress(ValueError, RecursionError):
                choices = json.loads(choices or "{}")
        return checked(field, choices)

    return Choices(in_field("columns"), in_field("set"))


def from_flags(field: str, flags: Iterable[str]) -> dict[str, str]:
    """Gives the choices in a command's flags, such as "Visc=viscosity (mPa s)". Raises InputError."""
    choices = {}
    for flag in flags:
        signs = list(_EQUALS_OUTSIDE_BRACKETS.finditer(flag))
        if not signs:
            raise InputError({field: [f"{quoted(flag)} needs an = between its two parts."]})
        # The side that is the user's own text may hold an = itself.
        sign = signs[-1 if field == "columns" else 0]
        choices[flag[: sign.start()]] = flag[sign.end() :]
    return checked(field, choices)


def table_of(sheet: Sheet, chosen_keys: Iterable[str] = ()) -> Table:
    """Gives a sheet that has rows as a table, whether or not its header is understood.

    The header is the row with one of the `chosen_keys`, or else one that is understood, or else the first full
    row. If that is a row of numbers, the table gets a blank header.
    """
    rows = [cells for _, cells in sheet.rows[:ROWS_BESIDES_DATA]]
    wanted = set(map(str.lower, chosen_keys))
    for index, cells in enumerate(rows):
        if wanted.intersection(map(str.lower, cells)):
            return Table(sheet, index)
    if (start := layout.header_index(sheet)) is not None:
        return Table(sheet, start)
    widths = [0 if is_comment(cells) else sum(map(bool, cells)) for cells in rows]
    start = next((index for index, width in enumerate(widths) if 2 * width > max(widths)), 0)
    table = Table(sheet, start)
    if any(map(is_number, table.header)) and not any(map(headers.role_of, table.header)):
        table.header = table.titles = [""] * max(map(len, rows))
        table.body = sheet.rows[start:]
    return table


def applied(sheets: list[Sheet], chosen: Choices, snapshot: Snapshot, notes: list[str]) -> list[Sheet]:
    """Gives the sheets that have rows, rewritten by the choices. Raises InputError if one fits no column."""
    tables = [table_of(sheet, chosen.columns) for sheet in sheets if sheet.rows]
    keys = [key for table in tables for key in table.keys]
    by_lower_case = {key.lower(): key for key in keys}
    new_headers = {}
    for key, header in chosen.columns.items():
        if key.lower() not in by_lower_case:
            raise InputError(columns=f"No column is headed {quoted(key)}. They are: {', '.join(keys[:30])}.")
        new_headers[key if key in keys else by_lower_case[key.lower()]] = header
    constants = dict(chosen.constants)
    if chosen.skips_remarks:
        del constants[REMARKS]
    return [_rewritten(table, new_headers, constants, snapshot, notes) for table in tables]


def _rewritten(
    table: Table, new_headers: dict[str, str], constants: dict[str, str], snapshot: Snapshot, notes: list[str]
) -> Sheet:
    """Gives the table's sheet with the new headers, and with a further column for each constant."""
    titles = list(map(_new_title, table.keys, table.header, table.titles, map(new_headers.get, table.keys)))
    _check_constants_are_new(constants, titles)
    if indexes := columns_of_liquids([*titles, *constants], table, snapshot):
        constants = constants | _head_as_fractions(indexes, titles, table, notes)
    if not (constants or new_headers.keys() & table.keys):
        return table.sheet
    body = [
        (number, cells if is_text(cells) else [*padded(cells, len(titles)), *constants.values()])
        for number, cells in table.body
        if cells != table.header
    ]
    return table.sheet._replace(rows=[*table.above, (table.header_number, [*titles, *constants]), *body])


def _new_title(key: str, cell: str, title: str, new_header: str | None) -> str:
    """Gives a column's title after the user's choice. A new header without a unit keeps the row of units."""
    if not new_header:
        return title
    if new_header.lower() == SKIP:
        return Skipped(title or key)
    return new_header if headers.column(0, new_header).has_unit else new_header + title.removeprefix(cell)


def _check_constants_are_new(constants: Iterable[str], titles: list[str]) -> None:
    """Raises InputError if the user has set what a column gives already."""
    title_by_role = {headers.role_of(title): title for title in titles}
    for header in constants:
        role = headers.role_of(header)
        if role in title_by_role and role not in {"", "fraction"}:
            raise InputError(
                set=f"{quoted(header)} is set, but the column {quoted(title_by_role[role])} gives it too. "
                "Skip one."
            )


def columns_of_liquids(titles: list[str], table: Table, snapshot: Snapshot) -> list[int]:
    """Gives the indexes of the columns of numbers that liquids' names head, if no other names the mixture."""
    columns = headers.columns(titles)
    roles = {column.role for column in columns}
    if roles & {"component_2", *NAMING_ROLES} or roles.isdisjoint(headers.VALUE_ROLES):
        return []
    first_row = next(table.data(), [])[: len(table.titles)]
    indexes = [
        column.index
        for column, cell in zip(columns, first_row, strict=False)
        if not (column.role or column.is_skipped) and is_number(cell) and _is_substance(column.header, snapshot)
    ]
    return indexes if len(indexes) > 1 else []


def _head_as_fractions(indexes: list[int], titles: list[str], table: Table, notes: list[str]) -> dict[str, str]:
    """Changes the `titles` that are liquids' names to "fraction 1" and so on, and gives those as constants."""
    if len(indexes) > 3:
        raise Unreadable(layout.TOO_MANY_COMPONENTS)
    first_row = next(table.data())
    total = sum(float(first_row[index].replace(",", ".").replace("−", "-")) for index in indexes)
    names = {}
    for position, index in enumerate(indexes, 1):
        names[f"component {position}"] = titles[index]
        titles[index] = f"{'per cent' if total > 50 else 'fraction'} {position}"
    notes.append(f"The columns of {', '.join(names.values())} are read as the amounts of these components.")
    return names


def _is_substance(text: str, snapshot: Snapshot) -> bool:
    with suppress(UnknownName):
        return bool(text and snapshot.resolve(text))
    return False
