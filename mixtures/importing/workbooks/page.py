"""One sheet of a workbook, whatever its format."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..numbers import NO_RESULT, NamedCell
from ..sheet import MOST_COLUMNS, Rows, Sheet, Spanned

_MOST_NAMED = 20


@dataclass
class Page:
    """Rows and columns count from 1."""

    name: str
    hidden: bool = False
    rows: Rows = field(default_factory=list)
    # First row, first column, last row, last column.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def sheet(self, named: bool) -> Sheet:
        for number, cells in self.rows:
            for index, cell in enumerate(cells):
                if not cell.isascii() and re.search("[⁰¹²³⁴-⁹]", cell):
                    cells[index] = named_cell = NamedCell(cell)
                    named_cell.name = f"{letters(index + 1)}{number}"
        numbers = [number for number, _ in self.rows]
        for top, left, bottom, right in self.merged:
            spanned = self.rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
            if not spanned or spanned[0][0] != top or not any(spanned[0][1][left - 1 : left]):
                continue
            text, right = spanned[0][1][left - 1], min(right, MOST_COLUMNS)
            for _, cells in spanned:
                cells += [""] * (right - len(cells))
                cells[left - 1 : right] = [text, *[Spanned(text)] * (right - left)]
        return Sheet(self.rows, self.name if named else "", tab=self.name)

    def notes(self) -> list[str]:
        if self.hidden:
            return [f"The hidden sheet {self.name} was not read."]
        widest = max((len(cells) for _, cells in self.rows), default=0)
        hidden = {
            "rows": [str(number) for number, _ in self.rows if number in self.hidden_rows],
            "columns": [letters(column) for column in sorted(self.hidden_columns) if column <= widest],
        }
        return [
            f"The sheet {self.name} has hidden {kind}, which are read like the others: {_listed(found)}."
            for kind, found in hidden.items()
            if found
        ]


def letters(column: int) -> str:
    return letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def text_of(value: Any, number_format: str = "") -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel keeps 15 digits, and 25 % as 0.25. The exponent keeps 1.234 from reading as a thousand.
        percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        text = f"{value * 100:.15g}%" if percent else f"{value:.15g}"
        return f"{text}e0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return "" if value is None else str(value)


def without_result(row: int, column: int) -> str:
    """Stands for a formula that was never calculated. It is an error only in a column that is read."""
    return f"{NO_RESULT}{letters(column)}{row}"


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
