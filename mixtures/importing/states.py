"""A user's sheet of states, and the same sheet with the answers beside each row."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.prediction.answers import rows
from mixtures.prediction.answers.results import PAIR
from mixtures.prediction.batches import batch
from mixtures.spreadsheet import unescape

from . import choices, grid, layout, uploads
from .choices import Choices
from .layout import Layout
from .numbers import BLANKS
from .reading import Reading, Unreadable
from .sheet import is_comment

# The component that each name was taken for comes first, so that a wrong pick is seen.
_ADDED = [
    f"mixflux_{name}" if name.startswith("component") or name in PAIR.state else name for name in PAIR.columns
]
_DILUTE = "No column gives the composition, so the solute is taken at infinite dilution."


def answered(
    file: IO[bytes], snapshot: Snapshot, chosen: Choices | None = None
) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows. A bad row gets its error, and the others are still answered."""
    table = _table(file, snapshot, chosen or Choices())
    body = [cells for _, cells in table.body if not is_comment(cells)]
    width = max(map(len, [table.header, *body]))
    states = [_state(cells + [""] * width, len(cells), table, snapshot) for cells in body]
    results = batch.answer({"states": [state for state in states if "error" not in state]}, snapshot)
    assumed = [] if table.fractions else [_DILUTE]

    def lines() -> Iterator[list[Any]]:
        for cells, state in zip(body, states, strict=True):
            answer = state if "error" in state else next(results)
            messages = " ".join([*assumed, *(warning["message"] for warning in answer.get("warnings", ()))])
            yield [*map(_kept, cells), *[None] * (width - len(cells)), *next(rows.of([answer])), messages]

    return [*table.titles, *[""] * (width - len(table.titles)), *_ADDED, "warning_messages"], lines()


def _table(file: IO[bytes], snapshot: Snapshot, chosen: Choices) -> Layout:
    if uploads.is_large(file):
        raise Unreadable("A sheet of states may have 0.5 MB, or about 10,000 rows. Split it, or use batch/.")
    reading = Reading()
    sheets = choices.applied(grid.sheets_of(file.read(), "", reading.notes), chosen, snapshot, reading.notes)
    tables = [
        found for sheet in sheets if (found := layout.find(sheet, snapshot, "", reading, with_values=False))
    ]
    if len(tables) != 1:
        raise Unreadable(
            "Give one sheet, with a header such as: component 1, component 2, mass fraction, T (K)."
        )
    if reading.problems:
        raise InputError({"file": list(map(str, reading.problems))})
    return tables[0]


def _state(cells: list[str], length: int, table: Layout, snapshot: Snapshot) -> dict[str, Any]:
    texts = {role: unescape(cells[column.index]) for role, column in table.by_role.items()}
    names = [texts.get(f"component_{i}", "") for i in (1, 2)]
    mixture = texts.get("mixture") or texts.get("fluid", "")
    names = names if any(names) else [*re.split(r"\s*\+\s*", mixture, maxsplit=1), ""][:2]
    basis = (table.fractions[0][0].basis or texts["basis"].lower()) if table.fractions else "mole"
    state: dict[str, Any] = {"component_1": names[0], "component_2": names[1], "basis": basis}
    try:
        if length > len(table.header) or texts.get("component_3"):
            raise ValueError("The row has more cells than the header, or more than two components.")
        for role in ("temperature_K", "pressure_Pa"):
            if role in texts and (role == "temperature_K" or texts[role].lower() not in BLANKS):
                state[role] = table.units[table.by_role[role].index].to_si(
                    table.numbers.read(texts[role]).value
                )
        state["fraction_1"] = float(_fraction_1(cells, names, table, snapshot)) if table.fractions else 0.0
    except (ValueError, LookupError) as error:
        return {"error": {"row": [str(error)]}}
    return state


def _fraction_1(cells: list[str], names: list[str], table: Layout, snapshot: Snapshot) -> Decimal:
    column, owner = table.fractions[0]
    number = table.numbers.read(cells[column.index])
    share = number.value / (100 if number.percent or column.percent else 1)
    if owner < 0:
        owner = {snapshot.resolve(name).id: place for place, name in enumerate(names, 1)}.get(-owner, 0)
    if owner not in {1, 2}:
        raise ValueError("The fraction is of a component that is not in this row.")
    return share if owner == 1 else 1 - share


def _kept(cell: str) -> object:
    """A number stays one."""
    return (
        float(cell)
        if re.fullmatch(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[-+]?\d\d?)?", cell)
        else unescape(cell)
    )
