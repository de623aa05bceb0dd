"""A user's sheet of states, and the same sheet with the answers beside each row."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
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
from .sheet import RunLabel, Sheet, is_comment, is_number, padded, without_comments

# The columns of the answers. They start with the component that each name was taken for, to show a wrong pick.
_ADDED_HEADERS = [
    f"mixflux_{name}" if name.startswith("component") or name in PAIR.state else name for name in PAIR.columns
] + ["warning_messages"]
_NUMBER_FIELDS = {*STATE_UNITS, *(name for name, field in QUERY_FIELDS.items() if field.kind is Kind.NUMBER)}
_DILUTE = "No column gives the composition, so the solute is taken at infinite dilution."


def answered(
    file: IO[bytes], snapshot: Snapshot, chosen: Choices | None
) -> tuple[list[str], Iterator[list[Any]]]:
    """Gives the header and the rows of the answered sheet. Raises InputError.

    A bad row gets its error, and the others are still answered.
    """
    if uploads.is_large(file):
        raise Unreadable("A sheet of states may have 0.5 MB, or about 10,000 rows. Split it, or use batch/.")
    chosen = chosen or Choices()
    sheets = grid.sheets_of(file.read(), "", [])
    sheets = choices.applied(list(map(_with_run_labels, sheets)), chosen, snapshot, [])
    table = _only_table(sheets, snapshot)
    body = without_comments(table.body)
    # Each of these is by the row's number.
    queries = {}
    errors = {}
    for number, cells in body:
        try:
            queries[number] = _query(cells, table, snapshot)
        except (ValueError, LookupError) as error:
            errors[number] = {"error": {"row": [str(error)]}}
    _check_remarks(table, sheets, queries, chosen, snapshot)
    answers = batch.answer({"states": list(queries.values())}, snapshot)
    width = max([len(table.header), *(len(cells) for _, cells in body)])
    assumptions = [] if _has_composition(table) else [_DILUTE]
    number_indexes = {
        column.index for column in table.columns if column.unit or column in table.fractions.values()
    }

    def answered_rows() -> Iterator[list[Any]]:
        for number, cells in body:
            answer: dict[str, Any] = errors.get(number) or next(answers)
            messages = " ".join(assumptions + [warning["message"] for warning in answer.get("warnings", ())])
            echoed = [_echoed(cell, index in number_indexes) for index, cell in enumerate(cells)]
            yield [*echoed, *[None] * (width - len(cells)), *next(rows.from_answers([answer])), messages]

    return padded(table.titles, width) + _ADDED_HEADERS, answered_rows()


def _with_run_labels(sheet: Sheet) -> Sheet:
    """Gives the sheet with no row of states left as a comment for its #. Nothing is stored, so that is safe."""
    for _, cells in sheet.rows:
        if is_comment(cells) and sum(map(is_number, cells[1:])) > 1:
            cells[0] = RunLabel(cells[0])
    return sheet


def _only_table(sheets: list[Sheet], snapshot: Snapshot) -> Layout:
    """Gives the table of states. Raises InputError unless there is just one, and its header is sound."""
    reading = Reading()
    tables = [
        table for sheet in sheets if (table := layout.find(sheet, snapshot, "", reading, with_values=False))
    ]
    if len(tables) != 1:
        raise Unreadable(
            "Give one sheet, with a header such as: component 1, component 2, mass fraction, T (K)."
        )
    remarks.refuse_if_any(reading.problems)
    return tables[0]


def _has_composition(table: Layout) -> bool:
    return bool(table.fractions or table.by_role.keys() & AMOUNTS)


def _check_remarks(
    table: Layout, sheets: list[Sheet], queries: dict[int, dict[str, Any]], chosen: Choices, snapshot: Snapshot
) -> None:
    """Raises InputError if what is not read may state a condition. `queries` is by the row's number."""
    states = [
        remarks.State(
            query["temperature_K"], query.get("pressure_Pa"), (query["component_1"], query["component_2"])
        )
        for query in queries.values()
    ]
    # A faulty row of states gets its own error. A footer lacks its numbers, and speaks of the other rows.
    width = len(table.header) - len(chosen.constants)
    text_rows = [
        (number, cells)
        for number, cells in table.body
        if is_comment(cells) or (number not in queries and not any(map(is_number, cells[2:width])))
    ]
    unread = remarks.Unread(
        table.remarks(text_rows, sheets),
        {index: header for index, header in table.unread_headers.items() if header not in _ADDED_HEADERS},
        [(table.sheet.place(number), cells) for number, cells in table.body if number in queries],
    )
    remarks.check_size(unread)
    remarks.refuse_if_any(remarks.conflicts(unread, states, snapshot, choices.ADVICE, chosen.settled))


def _query(cells: list[str], table: Layout, snapshot: Snapshot) -> dict[str, Any]:
    """Gives the query that a row asks, in SI units. Raises ValueError or LookupError."""
    cells = padded(cells, len(table.header))
    texts = {role: unescape(cells[column.index]) for role, column in table.by_role.items()}
    if len(cells) > len(table.header) or texts.get("component_3"):
        raise ValueError("The row has more cells than the header, or more than two components.")
    names = [texts.get("component_1", ""), texts.get("component_2", "")]
    if not any(names):
        mixture = texts.get("mixture") or texts.get("fluid", "")
        names = padded(re.split(r"\s*\+\s*", mixture, maxsplit=1), 2)
    query: dict[str, Any] = {"component_1": names[0], "component_2": names[1]}
    for role, text in texts.items():
        if text.lower() in BLANKS and role != "temperature_K":
            continue
        if role in _NUMBER_FIELDS:
            query[role] = table.by_role[role].to_si(table.numbers.read(text))
        elif role in QUERY_FIELDS:
            query[role] = text
    if table.fractions:
        query["basis"] = table.basis or texts["basis"].lower()
        query["fraction_1"] = float(_fraction_1(cells, names, table, snapshot))
    elif not _has_composition(table):
        query |= {"basis": "mole", "fraction_1": 0.0}
    return query


def _fraction_1(cells: list[str], names: list[str], table: Layout, snapshot: Snapshot) -> Decimal:
    """Gives the fraction of component 1, from the first column of fractions that is filled in.

    Raises ValueError if none is, or if one holds a third component.
    """
    fractions = []
    for owner, column in table.fractions.items():
        cell = cells[column.index]
        if len(table.fractions) > 1 and cell.lower() in BLANKS:
            continue
        fraction = column.fraction(table.numbers.read(cell))
        if owner < 0:
            owner = {snapshot.resolve(name).id: place for place, name in enumerate(names, 1)}.get(-owner, 0)
        if owner in {1, 2}:
            fractions.append(fraction if owner == 1 else 1 - fraction)
        elif fraction:
            raise ValueError(f"The column {quoted(column.header)} is for a component that is not in this row.")
    if not fractions:
        raise ValueError("The composition is missing.")
    return fractions[0]


def _echoed(cell: str, is_read: bool) -> object:
    """Gives a cell for the answer. A number stays one, but for a label that would change, such as 1.10."""
    if not re.fullmatch(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[-+]?\d\d?)?", cell):
        return unescape(cell)
    number = int(cell) if cell.removeprefix("-").isdigit() else float(cell)
    return number if is_read or str(number) == cell.removesuffix("e0") else cell
