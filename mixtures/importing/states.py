"""A user's sheet of states, and the same sheet with the answers beside each row."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.prediction.answers import rows
from mixtures.prediction.answers.results import PAIR
from mixtures.prediction.batches import batch
from mixtures.prediction.query.fields import AMOUNTS, Kind
from mixtures.spreadsheet import unescape

from . import choices, grid, layout, remarks, uploads
from .choices import Choices
from .headers import QUERY_FIELDS, STATE_UNITS
from .layout import Layout
from .numbers import BLANKS
from .reading import Reading, Unreadable
from .sheet import ROWS_BESIDES_DATA, Remark, RunLabel, Sheet, is_comment, is_number
from .units import Unit

# The component that each name was taken for comes first, so that a wrong pick is seen.
_ADDED = [
    f"mixflux_{name}" if name.startswith("component") or name in PAIR.state else name for name in PAIR.columns
] + ["warning_messages"]
_FIELDS = {*STATE_UNITS, *QUERY_FIELDS}
_DILUTE = "No column gives the composition, so the solute is taken at infinite dilution."


def answered(
    file: IO[bytes], snapshot: Snapshot, chosen: Choices | None = None
) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows. A bad row gets its error, and the others are still answered."""
    chosen = chosen or Choices()
    table, other_sheets = _table(file, snapshot, chosen)
    body = [(number, cells) for number, cells in table.body if not is_comment(cells)]
    width = max([len(table.header), *(len(cells) for _, cells in body)])
    states = {number: _state(cells + [""] * width, len(cells), table, snapshot) for number, cells in body}
    _check_remarks(table, other_sheets, states, chosen, snapshot)
    results = batch.answer({"states": [state for state in states.values() if "error" not in state]}, snapshot)
    assumed = [] if table.fractions or table.by_role.keys() & AMOUNTS.keys() else [_DILUTE]
    numeric = {*table.units, *(column.index for column, _ in table.fractions)}

    def lines() -> Iterator[list[Any]]:
        for (_, cells), state in zip(body, states.values(), strict=True):
            answer = state if "error" in state else next(results)
            messages = " ".join([*assumed, *(warning["message"] for warning in answer.get("warnings", ()))])
            given = [_kept(cell, index in numeric) for index, cell in enumerate(cells)]
            yield [*given, *[None] * (width - len(cells)), *next(rows.from_answers([answer])), messages]

    return [*table.titles, *[""] * (width - len(table.titles)), *_ADDED], lines()


def _table(file: IO[bytes], snapshot: Snapshot, chosen: Choices) -> tuple[Layout, list[Remark]]:
    """Gives the one table of the file, and the texts of its other worksheets."""
    if uploads.is_large(file):
        raise Unreadable("A sheet of states may have 0.5 MB, or about 10,000 rows. Split it, or use batch/.")
    reading = Reading()
    sheets = grid.sheets_of(file.read(), "", reading.notes)
    sheets = choices.applied(list(map(_with_run_labels, sheets)), chosen, snapshot, reading.notes)
    tables = [
        found for sheet in sheets if (found := layout.find(sheet, snapshot, "", reading, with_values=False))
    ]
    if len(tables) != 1:
        raise Unreadable(
            "Give one sheet, with a header such as: component 1, component 2, mass fraction, T (K)."
        )
    if reading.problems:
        raise InputError({"file": list(map(str, reading.problems))})
    others = [sheet for sheet in sheets if sheet is not tables[0].sheet]
    return tables[0], [remark for sheet in others for remark in sheet.remarks(sheet.rows[:ROWS_BESIDES_DATA])]


def _with_run_labels(sheet: Sheet) -> Sheet:
    """Nothing is stored from a sheet, so a row of states is answered even if its label starts with #."""
    for _, cells in sheet.rows:
        if is_comment(cells) and sum(map(is_number, cells[1:])) > 1:
            cells[0] = RunLabel(cells[0])
    return sheet


def _check_remarks(
    table: Layout,
    other_sheets: list[Remark],
    states: dict[int, dict[str, Any]],
    chosen: Choices,
    snapshot: Snapshot,
) -> None:
    """Raises InputError if what is not read may state a condition. `states` is by the row's number."""
    sound = {
        number: remarks.State(
            state["temperature_K"], state.get("pressure_Pa"), (state["component_1"], state["component_2"])
        )
        for number, state in states.items()
        if "error" not in state
    }
    # A faulty row of states gets its own error. A footer lacks its numbers, and speaks of the other rows.
    width = len(table.header) - len(chosen.constants)
    texts = [
        (number, cells)
        for number, cells in table.body
        if is_comment(cells) or (number not in sound and not any(map(is_number, cells[2:width])))
    ]
    unread = remarks.Unread(
        remarks=[*table.sheet.remarks([*table.above, *texts]), *other_sheets],
        headers={index: header for index, header in table.unread_headers.items() if header not in _ADDED},
        rows=[(table.sheet.place(number), cells) for number, cells in table.body if number in sound],
    )
    remarks.check_size(unread)
    if problems := remarks.doubts(unread, list(sound.values()), snapshot, choices.ADVICE, chosen.settled):
        raise InputError({"file": list(map(str, problems))})


def _state(cells: list[str], length: int, table: Layout, snapshot: Snapshot) -> dict[str, Any]:
    texts = {role: unescape(cells[column.index]) for role, column in table.by_role.items()}
    names = [texts.get(f"component_{i}", "") for i in (1, 2)]
    mixture = texts.get("mixture") or texts.get("fluid", "")
    names = names if any(names) else [*re.split(r"\s*\+\s*", mixture, maxsplit=1), ""][:2]
    state: dict[str, Any] = {"component_1": names[0], "component_2": names[1]}
    try:
        if length > len(table.header) or texts.get("component_3"):
            raise ValueError("The row has more cells than the header, or more than two components.")
        for role, text in texts.items():
            if role in _FIELDS and (role == "temperature_K" or text.lower() not in BLANKS):
                state[role] = _field(role, text, table)
        if table.fractions:
            state["basis"] = table.fractions[0][0].basis or texts["basis"].lower()
            state["fraction_1"] = float(_fraction_1(cells, names, table, snapshot))
        elif not table.by_role.keys() & AMOUNTS.keys():
            state |= {"basis": "mole", "fraction_1": 0.0}
    except (ValueError, LookupError) as error:
        return {"error": {"row": [str(error)]}}
    return state


def _field(name: str, cell: str, table: Layout) -> float | str:
    """Gives a cell as the query takes it. A number is in SI units unless its header has a unit."""
    if name in QUERY_FIELDS and QUERY_FIELDS[name].kind is not Kind.NUMBER:
        return cell
    return table.units.get(table.by_role[name].index, Unit()).to_si(table.numbers.read(cell).value)


def _fraction_1(cells: list[str], names: list[str], table: Layout, snapshot: Snapshot) -> Decimal:
    """Gives it from the first column of fractions that is filled in. No other may hold a third component."""
    fractions = []
    for column, owner in table.fractions:
        if len(table.fractions) > 1 and cells[column.index].lower() in BLANKS:
            continue
        number = table.numbers.read(cells[column.index])
        share = number.value.scaleb(column.power.exponent) / (100 if number.percent or column.percent else 1)
        if owner < 0:
            owner = {snapshot.resolve(name).id: place for place, name in enumerate(names, 1)}.get(-owner, 0)
        if owner in {1, 2}:
            fractions.append(share if owner == 1 else 1 - share)
        elif share:
            raise ValueError(f"The column {quoted(column.header)} is for a component that is not in this row.")
    if not fractions:
        raise ValueError("The composition is missing.")
    return fractions[0]


def _kept(cell: str, is_read: bool) -> object:
    """Gives a cell for the answer. A number stays one, but for a label that would change, such as 1.10."""
    if not re.fullmatch(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[-+]?\d\d?)?", cell):
        return unescape(cell)
    number = int(cell) if cell.removeprefix("-").isdigit() else float(cell)
    return number if is_read or str(number) == cell.removesuffix("e0") else cell
