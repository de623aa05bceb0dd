"""Numbers as people type them. Decimal arithmetic keeps 2.46e-5 cm²/s exactly equal to 2.46e-9 m²/s."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from mixtures.errors import quoted

# Cells that hold no value, in lower case.
BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "n.d.", "nd", "#n/a", "nan", "null", "none"}
# Cells that give no uncertainty, in lower case.
NOT_STATED = BLANKS | {"ng", "n.g.", "not given", "n.s.", "not stated", "nr", "n.r.", "unknown", "?"}
# A workbook's reader gives this, and then the cell's name, for a formula that was never calculated.
NO_RESULT = "#FORMULA! "
_FROM_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_TO_SUPERSCRIPTS = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,3})?")
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10\s*(?:\^|\*\*|(?=[+-]))\s*\(?([+-]?\d+)\)?$")
# Digits in groups of three, as in "1,234,567" and "1.234,5".
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*"
    r"(?:(?!(?P=mark))[.,][^.,]*)?"
)
# The mark in "101,325" may be a decimal mark or a thousands separator.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# A number that shows its decimal mark: "2,46", "1 013.25" or "1.013,25e2".
_WITH_DECIMAL_MARK = re.compile(
    r"[+-]?(?:\d*|[\d ']+|\d+(?:,\d{3})+(?=\.)|\d+(?:\.\d{3})+(?=,))(?P<mark>[.,])\d+(?:\s*[eEx×%].*)?"
)


def plain(text: str) -> str:
    """Gives the text with its superscripts written as ^n, and the ASCII minus for every other kind."""
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_FROM_SUPERSCRIPTS), text)
    return re.sub("[−–‐‑⁻¯]", "-", text)


def check_calculated(cell: str) -> str:
    """Gives the cell as it is. Raises ValueError if it is a formula that was never calculated."""
    if cell.startswith(NO_RESULT):
        raise ValueError(
            f"Cell {cell.removeprefix(NO_RESULT)} is a formula without a stored result. "
            "Open the file in a spreadsheet program and save it again, or type the value."
        )
    return cell


def raised(text: str) -> str:
    """Gives a workbook's superscript in Unicode, so that 2.1 with the footnote 3 is not read as 2.13."""
    return text.translate(_TO_SUPERSCRIPTS)


class NamedCell(str):
    """The text of a workbook's cell that has a superscript, with the cell's name for a message."""

    name: str


class Number(NamedTuple):
    """What a cell such as "2.5", "25 %" or "2.5 ± 0.1" holds."""

    value: Decimal
    percent: bool = False
    uncertainty: Decimal | None = None


class NumberReader:
    """Reads numbers with the decimal mark that the user names, or else that the file's cells show."""

    def __init__(self, cells: Iterable[str], delimiter: str = "", decimal: str = "") -> None:
        matches = (_WITH_DECIMAL_MARK.fullmatch(cell) for cell in cells if not _AMBIGUOUS.fullmatch(cell))
        self._decimal_marks = set(decimal) or {match["mark"] for match in matches if match}
        self._delimiter = delimiter

    def read(self, cell: str) -> Number:
        """Gives the number in a cell. Raises ValueError with a message for the user."""
        if _PLAIN.fullmatch(cell) and "," not in self._decimal_marks:
            return Number(Decimal(cell))
        text = unicodedata.normalize("NFKC", plain(check_calculated(cell))).strip("'\"= ")
        percent = text.endswith("%")
        value, *uncertainty = re.split(r"±|\+/?-", text.removesuffix("%"), maxsplit=1)
        if uncertainty and (percent or re.search("[eEx×]", text)):
            raise ValueError(
                f"In {quoted(cell)} it is unclear what the factor applies to. "
                "Give the uncertainty its own column."
            )
        return Number(
            self._decimal(value, cell), percent, self._decimal(uncertainty[0], cell) if uncertainty else None
        )

    def _decimal(self, text: str, cell: str) -> Decimal:
        """Gives the number that `text`, a part of the cell, stands for."""
        text = _TIMES_TEN.sub(r"e\1", text.strip())
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
        grouped = _GROUPED.fullmatch(text)
        if grouped and (not _AMBIGUOUS.fullmatch(text) or self._separates_thousands(grouped["mark"], cell)):
            text = text.replace(grouped["mark"], "")
        text = text.replace(",", ".")
        if _PLAIN.fullmatch(text):
            return Decimal(text)
        message = f"{quoted(cell)} is not a number."
        if isinstance(cell, NamedCell):
            message += f" Cell {cell.name} has a superscript: remove it, or write a power like 1e7."
        raise ValueError(message)

    def _separates_thousands(self, mark: str, cell: str) -> bool:
        """Says whether the mark in a cell like "101,325" does so. Raises ValueError if nothing shows it."""
        if len(self._decimal_marks) == 1:
            return mark not in self._decimal_marks
        # Semicolons divide the cells where the comma is the decimal mark.
        if self._decimal_marks or (mark == "," and self._delimiter != ";"):
            raise ValueError(
                f"In {quoted(cell)} the '{mark}' may be a decimal mark or a "
                "thousands separator. Say which mark the file uses."
            )
        return False
