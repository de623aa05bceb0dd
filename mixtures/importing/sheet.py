"""Rows of text, and the rules on them that the importer and the laboratory share."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import units
from .reading import MOST_ROWS, Unreadable, too_many_rows

MOST_COLUMNS = 200
LAST_ROW = 2**20  # of an Excel worksheet
# Titles, headers and notes do not count against the limit on rows.
ROWS_BESIDES_DATA = 50
# How the preview counts such rows among those that were left out.
TEXT_ROWS = "rows of text, such as a comment, a footnote or a total"
# The number and the cells of each row.
Rows = list[tuple[int, list[str]]]

# No-break and thin spaces become plain ones, and the marks without width are removed.
_INVISIBLE = str.maketrans("\xa0\u202f\u2009", "   ", "\ufeff\u200b\u200e\u200f\x1a")
# #DIV/0!, #NAME? and #N/A, in any language, and the #### of a narrow column.
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я0/_]+[!?]|#(?:N/?[ADVB]|Н/Д|#{3,})$")
# "1" and "1e-9" are left out, since a row of units may have them.
_NUMBER = re.compile(r"(?!1$|1e[-+]?\d+$)[-+−]?\d*[.,]?\d+(?:e[-+]?\d+)?", re.IGNORECASE)
_RUN_LABEL = re.compile(r"# ?\d+[a-zA-Z]?")


class Remark(NamedTuple):
    """A text that is no part of a table's values, such as a title."""

    place: str
    text: str


class Sheet(NamedTuple):
    """A worksheet or a text file. `rows` has the rows that are not empty, as `trimmed` gives them."""

    rows: Rows
    name: str = ""
    delimiter: str = ""
    # The worksheet's name. Unlike `name`, it is there even if the workbook has no other.
    tab: str = ""

    def place(self, number: int) -> str:
        """Gives the words by which a message points to a row."""
        return f"{self.name}, row {number}" if self.name else f"row {number}"

    def remarks(self, rows: Rows) -> list[Remark]:
        """Gives the worksheet's name, and these rows as texts. Their commas may have split them into cells."""
        texts = [Remark(self.place(number), ",".join(filled(cells))) for number, cells in rows]
        return [Remark("the worksheet's name", self.tab), *texts]


class Table:
    """A sheet that is cut at its header, which is the row with the index `start`."""

    def __init__(self, sheet: Sheet, start: int) -> None:
        self.sheet = sheet
        self.above = sheet.rows[:start]
        self.header_number, self.header = sheet.rows[start]
        # `titles` is the header with the units of the row below, which is then no part of the body.
        self.titles, self.body = with_units(self.header, sheet.rows[start + 1 :])

    @property
    def keys(self) -> list[str]:
        """Gives the name by which the user points to each column: its header, or else "column 3"."""
        return [
            cell if cell and self.header.count(cell) == 1 else f"column {position}"
            for position, cell in enumerate(self.header, 1)
        ]

    def data(self) -> Iterator[list[str]]:
        """Yields the cells of each row that is neither text nor a repeat of the header."""
        return (cells for _, cells in self.body if not is_text(cells) and cells != self.header)

    def cells(self, index: int) -> Iterator[str]:
        """Yields the cells of a column, in the rows that reach so far."""
        return (cells[index] for _, cells in self.body if index < len(cells))

    def remarks(self, text_rows: Rows, sheets: Iterable[Sheet]) -> list[Remark]:
        """Gives the texts that may speak of the table: its titles, these rows, and the other `sheets`."""
        return self.sheet.remarks(self.above + text_rows) + self.remarks_elsewhere(sheets)

    def remarks_elsewhere(self, sheets: Iterable[Sheet]) -> list[Remark]:
        """Gives the name and the first rows of each sheet but the table's own, as texts."""
        return [
            remark
            for sheet in sheets
            if sheet is not self.sheet
            for remark in sheet.remarks(sheet.rows[:ROWS_BESIDES_DATA])
        ]


class RunLabel(str):
    """A first cell such as "#1", which does not make its row a comment."""


class Spanned(str):
    """The text of a merged cell, in a column other than its first."""


def trimmed(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    """Gives the rows without invisible marks, outer spaces, empty last cells and empty rows.

    Raises Unreadable if there are too many rows or columns.
    """
    filled_rows = []
    for number, cells in rows:
        cells = [
            (cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE))).strip()
            for cell in cells
        ]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise Unreadable(f"Row {number} has more than {MOST_COLUMNS} columns.")
        if cells:
            filled_rows.append((number, cells))
            if len(filled_rows) > MOST_ROWS + ROWS_BESIDES_DATA:
                raise too_many_rows()
    # Among rows that start with 1, 2 and 4, a "#3" has been commented out.
    if not any(cells[0].isdigit() for _, cells in filled_rows):
        for _, cells in filled_rows:
            if _RUN_LABEL.fullmatch(cells[0]) and any(map(is_number, cells[1:])):
                cells[0] = RunLabel(cells[0])
    return filled_rows


def filled(cells: list[str]) -> list[str]:
    """Gives the cells that are not empty, and a merged cell only once."""
    return [cell for cell in cells if cell and not isinstance(cell, Spanned)]


def padded(cells: list[str], width: int) -> list[str]:
    """Gives the cells, followed by as many empty ones as they lack of the width."""
    return cells + [""] * (width - len(cells))


def is_error(cell: str) -> bool:
    """Says whether a cell is a spreadsheet's error, such as #DIV/0!."""
    return bool(_ERROR.match(cell))


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not (is_error(cells[0]) or isinstance(cells[0], RunLabel))


def comments(rows: Rows) -> Rows:
    return [row for row in rows if is_comment(row[1])]


def without_comments(rows: Rows) -> Rows:
    return [row for row in rows if not is_comment(row[1])]


def is_text(cells: list[str]) -> bool:
    """Says whether a row is a comment, a total, or nothing but one text."""
    if is_comment(cells) or cells[0].lower().rstrip(":") in {"total", "sum", "mean", "average"}:
        return True
    *before, last = (cell for cell in cells if not isinstance(cell, Spanned))
    return not (any(before) or is_error(last) or re.search(r"\d[.,]\d.*\d[.,]\d|^[\d.,eE+-]+$", last))


def is_number(cell: str) -> bool:
    return cell == "1" or bool(_NUMBER.fullmatch(cell))


def with_units(header: list[str], body: Rows) -> tuple[list[str], Rows]:
    """Gives the header and the body. If the body starts with a row of units, those move into the header."""
    first_row = next((row for row in body if not is_comment(row[1])), None)
    if not first_row or not is_row_of_units(first_row[1]):
        return header, body
    titles = [
        title
        if not unit.strip("-–[]() ") or unit == title or f"({unit})" in title or f"[{unit}]" in title
        else f"{title} ({unit})"
        for title, unit in zip(header, padded(first_row[1], len(header)), strict=False)
    ]
    return titles, [row for row in body if row is not first_row]


def is_row_of_units(cells: list[str]) -> bool:
    """Says whether a row has no number, and either a unit or nothing but dashes."""
    if any(is_error(cell) or _NUMBER.fullmatch(cell.strip("'\"=")) for cell in cells):
        return False
    return any(map(units.is_unit, cells)) or not "".join(cells).strip("-–[]()")
