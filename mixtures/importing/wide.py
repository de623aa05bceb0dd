"""Rewrites a wide table as a long one.

A wide table has a column for each level of the composition, the temperature or the pressure. Those columns go
"across", and its ordinary ones go "down". A long table has a row for each state, as `table.py` reads it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted

from . import headers, layout, levels, units
from .headers import NAMING_ROLES, STATE_UNITS, Column
from .numbers import BLANKS
from .reading import MOST_ROWS, Reading, Unreadable, too_many_rows
from .sheet import (
    ROWS_BESIDES_DATA,
    TEXT_ROWS,
    Rows,
    Sheet,
    filled,
    is_comment,
    is_error,
    is_row_of_units,
    padded,
    with_units,
)
from .titles import Title

# The roles that can go across, each with its word for messages.
_STATE = {"fraction": "composition", "temperature_K": "temperature", "pressure_Pa": "pressure"}
# For the preview, since units are read in lower case.
_AS_WRITTEN = {"k": "K", "c": "°C", "f": "°F", "pa": "Pa", "kpa": "kPa", "mpa": "MPa"}
# A corner cell may head both the rows and the columns: "T (°C) \ wt %".
_CORNER = re.compile(r" ?[\\|↓] ?|(?<=[)\]%]) ?/ ?(?=[a-zA-Z])")
_NUMBER = re.compile(levels.NUMBER)


class _Unclear(Unreadable):
    """A wide table does not say what it holds."""


class _Block(NamedTuple):
    """One wide table of a sheet."""

    title: list[str]
    header_number: int
    header: list[str]
    body: Rows
    # The comments between its rows, and its footer.
    remarks: list[str]


class _Across(NamedTuple):
    """A column of values at one level, such as "viscosity (cP) at 25 °C"."""

    position: int
    # The level's number, and how a column of such numbers would be headed.
    number: str
    level: Column
    # The rest of its header.
    subject: str


class _Columns(NamedTuple):
    down: list[Column]
    across: list[_Across]


def long_sheets(sheets: list[Sheet], snapshot: Snapshot, reading: Reading) -> list[Sheet]:
    """Gives the sheets with a long sheet in place of each wide table. Raises Unreadable.

    Beside an ordinary table, a wide one that cannot be read is likely its summary, and only gets a note.
    """
    rewritten: list[Sheet] = []
    for sheet in sheets:
        try:
            rewritten += _unfolded(sheet, snapshot, reading)
        except _Unclear as error:
            if not any(map(_is_ordinary, sheets)):
                raise
            reading.notes += error.messages
    return rewritten


def _unfolded(sheet: Sheet, snapshot: Snapshot, reading: Reading) -> list[Sheet]:
    """Gives a long sheet for each wide table in this one, or else the sheet as it is."""
    first_rows = range(min(len(sheet.rows), ROWS_BESIDES_DATA))
    starts = (index for index in first_rows if _header_at(sheet.rows, index))
    if _is_ordinary(sheet) or (start := next(starts, None)) is None:
        return [sheet]
    sheets = []
    for block in _blocks(sheet, start, snapshot):
        reading.skipped.update(TEXT_ROWS for _ in block.remarks)
        table = f"The wide table at {sheet.place(block.header_number)}"
        try:
            rows, description = _long_table(block, snapshot)
        except Unreadable:
            raise
        except ValueError as error:
            raise _Unclear(f"{table} cannot be read. {error}") from None
        reading.notes.append(f"{table} is read as {description}")
        # Its texts stand above the new header as one title, to be checked like that of any table.
        title = (block.header_number, ["; ".join(block.title + block.remarks)])
        sheets.append(sheet._replace(rows=[title, *rows]))
    return sheets


def _is_ordinary(sheet: Sheet) -> bool:
    """Says whether a sheet has a header with one column for the temperature, and another for values."""
    index = layout.header_index(sheet)
    if index is None:
        return False
    roles = {column.role for column in _columns(sheet.rows[index][1]).down}
    return "temperature_K" in roles and not roles.isdisjoint(headers.VALUE_ROLES)


def _header_at(rows: Rows, index: int) -> list[str]:
    """Gives the cells of a row if it is a wide header, or none. An empty corner takes the cell above it."""
    _, cells = rows[index]
    above = rows[index - 1][1] if index else []
    if not cells[0] and len(above) > 1 and len(_columns(above).across) < 2:
        cells = [above[0], *cells[1:]]
    if is_comment(cells) or all(map(_NUMBER.fullmatch, cells)):
        return []
    down, across = _columns(cells)
    is_wide = len(across) > 1 and any(column.role in {*_STATE, *NAMING_ROLES} for column in down)
    return cells if is_wide else []


def _columns(header: list[str]) -> _Columns:
    """Gives a header's ordinary columns, and those that each stand for a level."""
    down = []
    across = []
    for index, cell in enumerate(header):
        level = levels.find(headers.words_of(cell))
        if not level:
            down.append(headers.column(index, _CORNER.split(cell)[0]))
            continue
        subject = re.sub(r"\b(?:at|for)\b ?$|[@,;] ?$", "", level.before) + " " + level.after
        subject = re.sub(r"\(\s*\)|[(\[]\s*$", "", subject).strip(" ,;:")
        name = subject.partition(" (")[0]
        # In "20 % ethanol" the rest of the header is a component, not a property.
        if level.column.role == "fraction" and not (headers.role_of(subject) or units.is_unit(name)):
            level.column.rest = level.column.rest or name.removeprefix("of ")
            subject = subject.removeprefix(name).strip()
        across.append(_Across(index, level.number, level.column, subject))
    return _Columns(down, across)


def _blocks(sheet: Sheet, start: int, snapshot: Snapshot) -> Iterator[_Block]:
    """Yields the tables from the header at `start` on. A new header or a new title starts another."""
    header = _header_at(sheet.rows, start)
    title = [_text(cells, header, sheet) for _, cells in sheet.rows[:start]]
    block = _Block(title, sheet.rows[start][0], header, [], [])
    state_indexes = [column.index for column in _columns(header).down if column.role in _STATE]
    texts = []  # since the last row of numbers
    for index, (number, cells) in enumerate(sheet.rows[start + 1 :], start + 1):
        # A row with a number for its state is no header, whatever its other cells say.
        has_state = any(_NUMBER.fullmatch(cells[place]) for place in state_indexes if place < len(cells))
        new_header = [] if has_state else _header_at(sheet.rows, index)
        gives_units = not block.body and is_row_of_units(cells)
        if _has_no_number(cells) and not (new_header or gives_units):
            texts.append(_text(cells, block.header, sheet))
            continue
        if texts and _is_title(texts, snapshot):
            yield block
            block = _Block(texts, number, new_header or block.header, [], [])
        elif new_header:
            yield block
            block = _Block(block.title, number, new_header, [], texts)
        else:
            block.remarks.extend(texts)
        texts = []
        if not new_header:
            block.body.append((number, cells))
    block.remarks.extend(texts)
    yield block


def _has_no_number(cells: list[str]) -> bool:
    """Says whether a row is a comment, or has no cell that is a number or stands in for one."""
    return is_comment(cells) or not any(
        re.fullmatch(r"[-+−.,]*\d[-+−\d.,eE ±%×x^]*", cell) or cell.lower() in BLANKS or is_error(cell)
        for cell in cells
        if cell
    )


def _text(cells: list[str], header: list[str], sheet: Sheet) -> str:
    """Gives a row as one text, without the header's corner. Its commas may have split it into cells."""
    separator = "," if sheet.delimiter == "," else "; "
    return separator.join(cell for cell in filled(cells) if cell != header[0]).lstrip("# ")


def _is_title(texts: list[str], snapshot: Snapshot) -> bool:
    title = Title("; ".join(texts), snapshot)
    return bool(title.names or title.properties or title.levels or title.compositions)


def _long_table(block: _Block, snapshot: Snapshot) -> tuple[Rows, str]:
    """Gives the long table's rows, the header first, and in words what was taken from where.

    Raises ValueError if the block does not say what it holds.
    """
    header, body = with_units(block.header, block.body)
    down, across = _columns(header)
    corners = [part for column in down for part in _CORNER.split(header[column.index])[1:]]
    title = Title("; ".join(block.title + corners), snapshot)
    roles_down = {column.role for column in down}
    role = _role_across(roles_down, across, title)
    down, across = _with_uncertainties_across(down, across)
    for column in down:
        if column.holds_values:
            raise ValueError(
                f"Column {quoted(column.header)} does not say at which {_STATE[role]} its values are."
            )
    constants = _constants(title, {role, *roles_down})
    value_headers = {column.subject: _value_header(column.subject, roles_down, title) for column in across}
    level_header = _level_header(role, [column.level for column in across], title)
    # The values stand just before the uncertainties that hold for a whole row.
    last = [column for column in down if column.role == "uncertainty"]
    first = [column for column in down if column not in last]
    long_header = [
        *constants,
        *(_header_down(column, title) for column in first),
        level_header,
        *value_headers.values(),
        *(column.header for column in last),
    ]
    positions = _positions(across)
    if len(body) * len(positions) > MOST_ROWS:
        raise too_many_rows()
    rows = [(block.header_number, long_header)]
    for number, cells in body:
        cells = padded(cells, len(header))
        before = [*constants.values(), *(cells[column.index] for column in first)]
        # Cells beyond the header are kept, so that the row is refused as any other that is too long.
        after = [cells[column.index] for column in last] + cells[len(header) :]
        for level, by_subject in positions.items():
            values = [cells[by_subject[subject]] if subject in by_subject else "" for subject in value_headers]
            rows.append((number, [*before, level, *values, *after]))
    stated = "".join(f"; {name}: {cell}" for name, cell in constants.items())
    description = f"{', '.join(value_headers.values())}, with a column for each {level_header}{stated}."
    if title.unread:
        description += f" Not read in its title: {', '.join(map(quoted, title.unread))}."
    return rows, description


def _role_across(roles_down: set[str], across: list[_Across], title: Title) -> str:
    """Gives the role of what differs from column to column. Raises ValueError."""
    roles = {column.level.role for column in across} - {""}
    if not roles:
        # Bare numbers are compositions or temperatures, whichever is given nowhere else.
        has_temperature = "temperature_K" in roles_down or (
            "fraction" not in roles_down and any(level.column.role == "temperature_K" for level in title.levels)
        )
        roles = {"fraction" if has_temperature else "temperature_K"}
    if len(roles) > 1 or not roles <= _STATE.keys() - roles_down:
        raise ValueError(
            "Its columns must differ in one thing that the rows do not give, such as the temperature."
        )
    return roles.pop()


def _with_uncertainties_across(down: list[Column], across: list[_Across]) -> _Columns:
    """Gives the columns with each uncertainty that stands just right of a level moved to that level."""
    by_position = {column.position: column for column in across}
    beside = [column for column in down if column.role == "uncertainty" and column.index - 1 in by_position]
    # If only the last level has one, it holds for the whole row.
    if [column.index for column in beside] == [across[-1].position + 1]:
        return _Columns(down, across)
    moved = [
        by_position[column.index - 1]._replace(position=column.index, subject=column.header)
        for column in beside
    ]
    return _Columns([column for column in down if column not in beside], sorted(across + moved))


def _positions(across: list[_Across]) -> dict[str, dict[str, int]]:
    """Gives the position of each column, by its level's number and then by its subject. Raises ValueError."""
    positions: dict[str, dict[str, int]] = defaultdict(dict)
    for column in across:
        by_subject = positions[column.number]
        if column.subject in by_subject:
            raise ValueError(f"Two columns are headed {column.number}. Say in each header what it holds.")
        by_subject[column.subject] = column.position
    return positions


def _constants(title: Title, roles_of_columns: set[str]) -> dict[str, str]:
    """Gives the header and the cell for what only the title says, and holds in every row. Raises ValueError."""
    constants = {}
    if not roles_of_columns & NAMING_ROLES:
        if not title.names:
            raise ValueError("Name one mixture in a title above it, as in 'ethanol + water', or in a column.")
        constants = {f"component {position}": name for position, name in enumerate(title.names, 1)}
    for role in _STATE.keys() - roles_of_columns:
        stated = [level for level in title.levels if level.column.role == role]
        if len({level.number for level in stated}) > 1:
            raise ValueError(f"The title gives more than one {_STATE[role]}.")
        if stated:
            constants[_level_header(role, [stated[0].column], title)] = stated[0].number
    return dict(sorted(constants.items()))


def _value_header(subject: str, roles_down: set[str], title: Title) -> str:
    """Gives the long table's header for the columns with this subject. Raises ValueError."""
    column = headers.column(0, subject)
    if column.role == "uncertainty" or (column.holds_values and column.has_unit):
        return subject
    if column.role == "value" or (not subject and "property" in roles_down):
        return "value"
    if column.holds_values:
        return title.value_header(key=column.role)
    if subject and (column.role == "fraction" or not units.is_unit(subject)):
        raise ValueError(f"In a column's header, {quoted(subject)} is neither a property nor its unit.")
    return title.value_header(unit=subject)


def _header_down(column: Column, title: Title) -> str:
    """Gives the header of an ordinary column, with the unit or the basis that only the title gives."""
    if column.role == "temperature_K" and not column.has_unit and title.temperature_unit:
        return f"T ({title.temperature_unit})"
    if column.role == "fraction" and column.basis != "molality" and title.names and title.position(column.rest):
        return _composition_header([column], title)
    return column.header


def _level_header(role: str, columns: list[Column], title: Title) -> str:
    """Gives the header for the numbers of these levels, which must be in one unit. Raises ValueError."""
    if role == "fraction":
        return _composition_header(columns, title)
    stated = {
        units.signature(column.rest): column.rest.strip(" /()[]") for column in columns if column.has_unit
    }
    if len(stated) > 1:
        raise ValueError(f"Its columns give the {_STATE[role]} in several units. Use one.")
    unit = next(iter(stated.values()), title.temperature_unit if role == "temperature_K" else "")
    if not unit:
        raise ValueError(
            f"The columns' numbers have no unit. Head each like '300 {STATE_UNITS[role]}' or '20 wt %'."
        )
    return f"{_STATE[role]} ({_AS_WRITTEN.get(units.signature(unit), unit)})"


def _composition_header(columns: list[Column], title: Title) -> str:
    """Gives one header for all that the columns and the title say of the composition. Raises ValueError."""
    columns = columns + title.compositions
    bases = {column.basis for column in columns} - {""}
    if len(bases) != 1:
        raise ValueError(
            "Its compositions need one basis. Say 'wt %', 'mol %', 'mass fraction' or 'mole fraction'."
        )
    owners = set()
    for name in {column.rest for column in columns} - {""}:
        position = title.position(name)
        if title.names and not position:
            raise ValueError(
                f"It is unclear which component of {' + '.join(title.names)} is meant by {quoted(name)}."
            )
        owners.add(f"component {position}" if position else name)
    if len(owners) > 1:
        raise ValueError(f"Its compositions are said to be of both {' and '.join(sorted(owners))}.")
    percent = next(column.percent for column in columns if column.percent or column.basis)
    return f"{bases.pop()} {'%' if percent else 'fraction'} of {owners.pop() if owners else 'component 1'}"
