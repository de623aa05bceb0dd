"""Rows of text, and the rules on them that the importer and the laboratory share."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from . import units
from .reading import MOST_ROWS, Unreadable, too_many_rows

MOST_COLUMNS = 200
LAST_ROW = 2**20
# Titles, headers and notes do not count against the limit on rows.
ROWS_BESIDES_DATA = 50
TEXT_ROWS = "rows of text, such as a comment, a footnote or a total"
Rows = list[tuple[int, list[str]]]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | dict.fromkeys(
    map(ord, "\xa0\u202f\u2009"), " "
)
# #DIV/0!, #NAME? and #N/A, in any language, and the #### of a narrow column.
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я0/_]+[!?]|#(?:N/?[ADVB]|Н/Д|#{3,})$")
_NUMBER = re.compile(r"(?!1$|1e[-+]?\d+$)[-+−]?\d*[.,]?\d+(?:e[-+]?\d+)?", re.IGNORECASE)
_RUN_LABEL = re.compile(r"# ?\d+[a-zA-Z]?")


class Remark(NamedTuple):
    """A text that is no part of a table's values, such as a title."""

    place: str
    text: str


class Sheet(NamedTuple):
    """`rows` holds the number and the trimmed cells of each row that is not empty."""

    rows: Rows
    name: str = ""
    delimiter: str = ""
    # The worksheet's name. Unlike `name`, it is there even if the workbook has no other.
    tab: str = ""

    def place(self, number: int) -> str:
        return f"{self.name}, row {number}" if self.name else f"row {number}"

    def remarks(self, rows: Rows) -> list[Remark]:
        """Gives the worksheet's name, and these rows as texts. Their commas may have split them into cells."""
        texts = [
            Remark(
                self.place(number), ",".join(cell for cell in cells if cell and not isinstance(cell, Spanned))
            )
            for number, cells in rows
        ]
        return [Remark("the worksheet's name", self.tab), *texts]


class RunLabel(str):
    """A first cell such as "#1", which does not make its row a comment."""


class Spanned(str):
    """The text of a merged cell, in a column other than its first."""


def trimmed(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    kept = []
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
            kept.append((number, cells))
            if len(kept) > MOST_ROWS + ROWS_BESIDES_DATA:
                raise too_many_rows()
    # Among rows that start with 1, 2 and 4, a "#3" has been commented out.
    if not any(cells[0].isdigit() for _, cells in kept):
        for _, cells in kept:
            if _RUN_LABEL.fullmatch(cells[0]) and any(map(is_number, cells[1:])):
                cells[0] = RunLabel(cells[0])
    return kept


def is_error(cell: str) -> bool:
    return bool(_ERROR.match(cell))


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not (is_error(cells[0]) or isinstance(cells[0], RunLabel))


def is_remark(cells: list[str]) -> bool:
    """A total, or a row with nothing but one text."""
    if cells[0].lower().rstrip(":") in {"total", "sum", "mean", "average"}:
        return True
    cells = [cell for cell in cells if not isinstance(cell, Spanned)]
    return (
        not any(cells[:-1])
        and not is_error(cells[-1])
        and not re.search(r"\d[.,]\d.*\d[.,]\d|^[\d.,eE+-]+$", cells[-1])
    )


def is_number(cell: str) -> bool:
    return cell == "1" or bool(_NUMBER.fullmatch(cell))


def with_units(header: list[str], body: Rows) -> tuple[list[str], Rows]:
    """If a row of units is under the header, the header with those units and the body without that row."""
    place = next((i for i, (_, cells) in enumerate(body) if not is_comment(cells)), None)
    if place is None or not is_row_of_units(below := body[place][1]):
        return header, body
    titles = [
        title
        if not unit.strip("-–[]() ") or unit == title or f"({unit})" in title or f"[{unit}]" in title
        else f"{title} ({unit})"
        for title, unit in zip(header, below + [""] * len(header), strict=False)
    ]
    return titles, body[:place] + body[place + 1 :]


def is_row_of_units(cells: list[str]) -> bool:
    if any(is_error(cell) or _NUMBER.fullmatch(cell.strip("'\"=")) for cell in cells):
        return False
    return any(map(units.is_unit, cells)) or not "".join(cells).strip("-–[]()")
