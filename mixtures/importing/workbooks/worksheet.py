"""One sheet of a workbook, whatever its format."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from ..numbers import NO_RESULT, NamedCell
from ..sheet import MOST_COLUMNS, Rows, Sheet, Spanned

_MOST_LISTED = 20  # hidden rows or columns, in a note


class MergedRange(NamedTuple):
    """The first and last rows and columns of a merged cell."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Worksheet:
    """A sheet's cells as text, with what is merged and hidden. Rows and columns count from 1."""

    name: str
    hidden: bool = False
    rows: Rows = field(default_factory=list)
    merged: list[MergedRange] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def as_sheet(self, is_one_of_several: bool) -> Sheet:
        """Returns the rows as the table readers take them. A merged cell's text fills all that it spans."""
        # A cell with a superscript carries its address, for the message that refuses it as a number.
        for number, cells in self.rows:
            for index, cell in enumerate(cells):
                if not cell.isascii() and re.search("[⁰¹²³⁴-⁹]", cell):
                    named_cell = NamedCell(cell)
                    named_cell.name = f"{column_letters(index + 1)}{number}"
                    cells[index] = named_cell
        row_numbers = [number for number, _ in self.rows]
        for top, left, bottom, right in self.merged:
            spanned_rows = dict(self.rows[bisect_left(row_numbers, top) : bisect_right(row_numbers, bottom)])
            # The text is that of the top left cell, which an empty or short row lacks.
            if any(spanned_rows.get(top, [])[left - 1 : left]):
                text = spanned_rows[top][left - 1]
                right = min(right, MOST_COLUMNS)
                for cells in spanned_rows.values():
                    cells += [""] * (right - len(cells))
                    cells[left - 1 : right] = [text, *[Spanned(text)] * (right - left)]
        return Sheet(self.rows, self.name if is_one_of_several else "", tab=self.name)

    def notes(self) -> list[str]:
        """Returns sentences for the user on what is hidden: the whole sheet, or rows and columns of it."""
        if self.hidden:
            return [f"The hidden sheet {self.name} was not read."]
        width = max((len(cells) for _, cells in self.rows), default=0)
        hidden = {
            "rows": [str(number) for number, _ in self.rows if number in self.hidden_rows],
            "columns": [column_letters(column) for column in sorted(self.hidden_columns) if column <= width],
        }
        return [
            f"The sheet {self.name} has hidden {kind}, which are read like the others: {_listed(names)}."
            for kind, names in hidden.items()
            if names
        ]


def column_letters(column: int) -> str:
    """Returns a spreadsheet's name for a column.

    >>> column_letters(28)
    'AB'
    """
    return column_letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def text_of(value: object, number_format: str = "") -> str:
    """Returns a cell's value as text that the readers of numbers cannot mistake."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel keeps 15 digits, and 25 % as 0.25. The exponent keeps 1.234 from reading as a thousand.
        is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        text = f"{value * 100:.15g}%" if is_percent else f"{value:.15g}"
        return f"{text}e0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return "" if value is None else str(value)


def without_result(row: int, column: int) -> str:
    """Returns the text for an uncalculated formula, which is an error only in a column that is read."""
    return f"{NO_RESULT}{column_letters(column)}{row}"


def _listed(names: list[str]) -> str:
    listed = ", ".join(names[:_MOST_LISTED])
    return f"{listed} and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else listed
