"""Rewrites a table with a column for each composition or temperature as one with a row for each state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted

from . import headers, layout, levels, titles, units
from .headers import STATE_UNITS, Column
from .numbers import BLANKS
from .reading import MOST_ROWS, Reading, Unreadable, too_many_rows
from .sheet import (
    ROWS_BESIDES_DATA,
    TEXT_ROWS,
    Rows,
    Sheet,
    Spanned,
    is_comment,
    is_error,
    is_row_of_units,
    with_units,
)
from .titles import Title

_NAMING = {"component_1", "mixture", "fluid"}
_STATE = {"fraction": "composition", "temperature_K": "temperature", "pressure_Pa": "pressure"}
# For the preview, since units are read in lower case.
_AS_WRITTEN = {"k": "K", "c": "°C", "f": "°F", "pa": "Pa", "kpa": "kPa", "mpa": "MPa"}
# A corner cell may head both the rows and the columns: "T (°C) \ wt %".
_CORNER = re.compile(r" ?[\\|↓] ?|(?<=[)\]%]) ?/ ?(?=[a-zA-Z])")


class Unclear(Unreadable):
    """A wide table does not say what it holds."""


@dataclass
class _Block:
    """One table of a sheet."""

    title: list[str]
    number: int
    header: list[str]
    body: Rows = field(default_factory=list)
    # The comments between its rows, and its footer.
    remarks: list[str] = field(default_factory=list)


class _Across(NamedTuple):
    """A column of values at one level, such as "viscosity (cP) at 25 °C"."""

    position: int
    number: str
    level: Column
    # The rest of its header.
    subject: str


def unfolded(sheet: Sheet, snapshot: Snapshot, reading: Reading) -> list[Sheet]:
    """A sheet for each wide table in this one, or else the sheet as it is. Raises Unreadable."""
    first_rows = range(0 if is_ordinary(sheet) else min(len(sheet.rows), ROWS_BESIDES_DATA))
    start = next((index for index in first_rows if _header_at(sheet.rows, index)), None)
    if start is None:
        return [sheet]
    sheets = []
    for block in _blocks(sheet, start, snapshot, reading):
        place = sheet.place(block.number)
        try:
            rows, assumed = _unfold(block, snapshot)
        except Unreadable:
            raise
        except ValueError as error:
            raise Unclear(f"The wide table at {place} cannot be read. {error}") from None
        reading.notes.append(f"The wide table at {place} is read as {assumed}")
        # Its texts stand above the new header as one title, to be checked like that of any table.
        title = (block.number, ["; ".join([*block.title, *block.remarks])])
        sheets.append(sheet._replace(rows=[title, *rows]))
    return sheets


def is_ordinary(sheet: Sheet) -> bool:
    """Whether it has a header with one column for the temperature, and another for values."""
    index = layout.header_index(sheet)
    columns = [] if index is None else _split(sheet.rows[index][1])[0]
    return any(c.holds_values for c in columns) and any(c.role == "temperature_K" for c in columns)


def _header_at(rows: Rows, index: int) -> list[str]:
    """The row's cells if it is a wide header, or nothing. An empty corner takes the cell above it."""
    cells, above = rows[index][1], rows[index - 1][1] if index else []
    if not cells[0] and len(above) > 1 and len(_split(above)[1]) < 2:
        cells = [above[0], *cells[1:]]
    if is_comment(cells) or all(re.fullmatch(levels.NUMBER, cell) for cell in cells):
        return []
    down, across = _split(cells)
    return cells if len(across) > 1 and any(column.role in {*_STATE, *_NAMING} for column in down) else []


def _split(header: list[str]) -> tuple[list[Column], list[_Across]]:
    """The ordinary columns, and those that each stand for a level."""
    down, across = [], []
    for index, cell in enumerate(header):
        if level := levels.find(headers.words_of(cell)):
            subject = re.sub(r"\b(?:at|for)\b ?$|[@,;] ?$", "", level.before) + " " + level.after
            subject = re.sub(r"\(\s*\)|[(\[]\s*$", "", subject).strip(" ,;:")
            across.append(_whose_level(_Across(index, level.number, level.column, subject)))
        else:
            down.append(headers.column(index, _CORNER.split(cell)[0]))
    return down, across


def _whose_level(column: _Across) -> _Across:
    """In "20 % ethanol" the rest of the header is a component, not a property."""
    name, bracket, unit = column.subject.partition(" (")
    if column.level.role != "fraction" or headers.column(0, column.subject).role or units.is_unit(name):
        return column
    level = replace(column.level, rest=column.level.rest or name.removeprefix("of "))
    return column._replace(level=level, subject=(bracket + unit).strip())


def _blocks(sheet: Sheet, start: int, snapshot: Snapshot, reading: Reading) -> Iterator[_Block]:
    """A new header, or a new title between the rows, starts another table."""
    header = _header_at(sheet.rows, start)
    above = [_text(cells, header, sheet) for _, cells in sheet.rows[:start]]
    block, texts = _Block(above, sheet.rows[start][0], header), list[str]()
    down = _split(header)[0]
    for index, (number, cells) in enumerate(sheet.rows[start + 1 :], start + 1):
        new_header = [] if _is_state(cells, down) else _header_at(sheet.rows, index)
        gives_units = not block.body and is_row_of_units(cells)
        if _is_text(cells) and not (new_header or gives_units):
            texts.append(_text(cells, header, sheet))
            continue
        is_retitled = bool(texts) and _is_title("; ".join(texts), snapshot)
        if new_header or is_retitled:
            yield block
            header = new_header or header
            block = _Block(texts if is_retitled else block.title, number, header)
        _pass_over([] if is_retitled else texts, block, reading)
        texts = []
        block.body += [] if new_header else [(number, cells)]
    _pass_over(texts, block, reading)
    yield block


def _is_state(cells: list[str], down: list[Column]) -> bool:
    """Whether a number stands in a column of the state. Then a cell such as "liquid" heads nothing."""
    stated = [cells[c.index] for c in down if c.role in _STATE and c.index < len(cells)]
    return any(re.fullmatch(levels.NUMBER, cell) for cell in stated)


def _is_text(cells: list[str]) -> bool:
    """Whether no cell is a number, or stands in for one."""
    return is_comment(cells) or not any(
        re.fullmatch(r"[-+−.,]*\d[-+−\d.,eE ±%×x^]*", cell) or cell.lower() in BLANKS or is_error(cell)
        for cell in cells
        if cell
    )


def _text(cells: list[str], header: list[str], sheet: Sheet) -> str:
    """A title's commas may have split it into cells."""
    own = [cell for cell in cells if cell and not isinstance(cell, Spanned) and cell != header[0]]
    return ("," if sheet.delimiter == "," else "; ").join(own).lstrip("# ")


def _is_title(text: str, snapshot: Snapshot) -> bool:
    title = titles.read(text, snapshot)
    return bool(title.names or title.properties or title.levels or title.compositions)


def _pass_over(texts: list[str], block: _Block, reading: Reading) -> None:
    block.remarks += texts
    reading.skipped.update([TEXT_ROWS] * len(texts))


def _unfold(block: _Block, snapshot: Snapshot) -> tuple[Rows, str]:
    """The header and rows of the long table, and in words what was taken from where. Raises ValueError."""
    header, body = with_units(block.header, block.body)
    down, across = _split(header)
    corners = [part for column in down for part in _CORNER.split(header[column.index])[1:]]
    title = titles.read("; ".join([*block.title, *corners]), snapshot)
    role = _role_across(down, across, title)
    down, across = _with_uncertainties(down, across)
    if stray := next((column for column in down if column.holds_values), None):
        raise ValueError(f"Column {quoted(stray.header)} does not say at which {_STATE[role]} its values are.")
    fixed = _from_title(title, {role, *(column.role for column in down)}, snapshot)
    subjects = {one.subject: _value_header(one.subject, down, title) for one in across}
    level_header = _level_header(role, [one.level for one in across], title, snapshot)
    # The values stand just before the uncertainties that hold for a whole row.
    last = [column for column in down if column.role == "uncertainty"]
    first = [column for column in down if column not in last]
    long_header = [*fixed, *(_header_down(column, title, snapshot) for column in first), level_header]
    long_header += [*subjects.values(), *(column.header for column in last)]
    rows = [(block.number, long_header)]
    positions = _positions(across, list(subjects))
    if len(body) * len(positions) > MOST_ROWS:
        raise too_many_rows()
    for number, cells in body:
        # Cells beyond the header are kept, so that the row is refused as any other that is too long.
        cells, surplus = cells + [""] * (len(header) - len(cells)), cells[len(header) :]
        for level, places in positions.items():
            values = ["" if place is None else cells[place] for place in places]
            state = [*fixed.values(), *(cells[column.index] for column in first), level]
            rows.append((number, [*state, *values, *(cells[column.index] for column in last), *surplus]))
    return rows, _in_words(list(subjects.values()), level_header, fixed, title)


def _in_words(value_headers: list[str], level_header: str, fixed: dict[str, str], title: Title) -> str:
    stated = "".join(f"; {name}: {cell}" for name, cell in fixed.items())
    unread = f" Not read in its title: {', '.join(map(quoted, title.unread))}." if title.unread else ""
    return f"{', '.join(value_headers)}, with a column for each {level_header}{stated}.{unread}"


def _role_across(down: list[Column], across: list[_Across], title: Title) -> str:
    """What differs from column to column. Bare numbers are whichever of the two is given nowhere else."""
    given = {column.role for column in down}
    roles = {one.level.role for one in across} - {""}
    if not roles:
        has_temperature = "temperature_K" in given or (
            "fraction" not in given and any(level.column.role == "temperature_K" for level in title.levels)
        )
        roles = {"fraction" if has_temperature else "temperature_K"}
    if len(roles) > 1 or not roles <= _STATE.keys() - given:
        raise ValueError(
            "Its columns must differ in one thing that the rows do not give, such as the temperature."
        )
    return roles.pop()


def _with_uncertainties(down: list[Column], across: list[_Across]) -> tuple[list[Column], list[_Across]]:
    """Where each level has a column of uncertainties on its right, those are at that level too."""
    by_position = {one.position: one for one in across}
    beside = [column for column in down if column.role == "uncertainty" and column.index - 1 in by_position]
    if [column.index for column in beside] == [across[-1].position + 1]:
        return down, across
    added = [by_position[c.index - 1]._replace(position=c.index, subject=c.header) for c in beside]
    return [column for column in down if column not in beside], sorted(across + added, key=lambda c: c.position)


def _positions(across: list[_Across], subjects: list[str]) -> dict[str, list[int | None]]:
    """For each level, where each subject's column is."""
    found: dict[str, list[int | None]] = {}
    for one in across:
        places = found.setdefault(one.number, [None] * len(subjects))
        if places[subjects.index(one.subject)] is not None:
            raise ValueError(f"Two columns are headed {one.number}. Say in each header what it holds.")
        places[subjects.index(one.subject)] = one.position
    return found


def _from_title(title: Title, roles: set[str], snapshot: Snapshot) -> dict[str, str]:
    """The header and the cell for what no column gives, and holds for the whole table."""
    fixed = {}
    if not roles & _NAMING:
        if not title.names:
            raise ValueError("Name one mixture in a title above it, as in 'ethanol + water', or in a column.")
        fixed = {f"component {position}": name for position, name in enumerate(title.names, 1)}
    for role in _STATE.keys() - roles:
        stated = [level for level in title.levels if level.column.role == role]
        if len({level.number for level in stated}) > 1:
            raise ValueError(f"The title gives more than one {_STATE[role]}.")
        if stated:
            fixed[_level_header(role, [stated[0].column], title, snapshot)] = stated[0].number
    return dict(sorted(fixed.items()))


def _value_header(subject: str, down: list[Column], title: Title) -> str:
    column, roles = headers.column(0, subject), {column.role for column in down}
    if column.role == "uncertainty" or (column.holds_values and column.has_unit):
        return subject
    if subject and not column.holds_values and (column.role == "fraction" or not units.is_unit(subject)):
        raise ValueError(f"In a column's header, {quoted(subject)} is neither a property nor its unit.")
    if column.role == "value" or (not subject and "property" in roles):
        return "value"
    if column.holds_values:
        return titles.value_header(title, key=column.role)
    return titles.value_header(title, unit=subject)


def _header_down(column: Column, title: Title, snapshot: Snapshot) -> str:
    """The title may give what the header of the rows leaves out."""
    if column.role == "temperature_K" and not column.has_unit and title.temperature_unit:
        return f"T ({title.temperature_unit})"
    is_own_share = column.rest in layout.POSITIONS or _position(column.rest, title.names, snapshot)
    if column.role == "fraction" and column.basis != "molality" and title.names and is_own_share:
        return _level_header("fraction", [column], title, snapshot)
    return column.header


def _level_header(role: str, columns: list[Column], title: Title, snapshot: Snapshot) -> str:
    if role == "fraction":
        return _composition_header([*columns, *title.compositions], title.names, snapshot)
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


def _composition_header(descriptions: list[Column], names: list[str], snapshot: Snapshot) -> str:
    """One header from all that the columns and the title say of the composition, which must agree."""
    bases = {column.basis for column in descriptions} - {""}
    if len(bases) != 1:
        raise ValueError(
            "Its compositions need one basis. Say 'wt %', 'mol %', 'mass fraction' or 'mole fraction'."
        )
    owners = set()
    for name in {column.rest for column in descriptions} - {""}:
        position = layout.POSITIONS.get(name) or _position(name, names, snapshot)
        if names and not position:
            raise ValueError(
                f"It is unclear which component of {' + '.join(names)} is meant by {quoted(name)}."
            )
        owners.add(f"component {position}" if position else name)
    if len(owners) > 1:
        raise ValueError(f"Its compositions are said to be of both {' and '.join(sorted(owners))}.")
    percent = next(column.percent for column in descriptions if column.percent or column.basis)
    return f"{bases.pop()} {'%' if percent else 'fraction'} of {owners.pop() if owners else 'component 1'}"


def _position(name: str, names: list[str], snapshot: Snapshot) -> int | None:
    """Which of the title's components is meant: by any of its names, or by a word of it, such as "glycol"."""
    meant = titles.identity(name, snapshot)
    by_word = [i for i, other in enumerate(names, 1) if f" {name} " in f" {other} "]
    by_identity = [i for i, other in enumerate(names, 1) if meant and titles.identity(other, snapshot) == meant]
    if name in names:
        return names.index(name) + 1
    found = by_word or by_identity
    return found[0] if len(found) == 1 else None
