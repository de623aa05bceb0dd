"""Numbers as people type them. Decimal arithmetic keeps 2.46e-5 cm²/s exactly equal to 2.46e-9 m²/s."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from mixtures.errors import quoted

BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "n.d.", "nd", "#n/a", "nan", "null", "none"}
NOT_STATED = BLANKS | {"ng", "n.g.", "not given", "n.s.", "not stated", "nr", "n.r.", "unknown", "?"}
NO_RESULT = "#FORMULA! "
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RAISED = {digit: superscript for superscript, digit in _SUPERSCRIPTS.items()}
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,3})?")
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10\s*(?:\^|\*\*|(?=[+-]))\s*\(?([+-]?\d+)\)?$")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(
    r"[+-]?(?:\d*|[\d ']+|\d+(?:,\d{3})+(?=\.)|\d+(?:\.\d{3})+(?=,))([.,])\d+(?:\s*[eEx×%].*)?"
)


def plain(text: str) -> str:
    """Superscripts become ^n, and every kind of minus the ASCII one."""
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    return re.sub("[−–‐‑⁻¯]", "-", text)


def check_calculated(cell: str) -> str:
    if cell.startswith(NO_RESULT):
        raise ValueError(
            f"Cell {cell.removeprefix(NO_RESULT)} is a formula without a stored result. "
            "Open the file in a spreadsheet program and save it again, or type the value."
        )
    return cell


def raised(text: str) -> str:
    """Gives a workbook's superscript in Unicode, so that 2.1 with the footnote 3 is not read as 2.13."""
    return text.replace("−", "-").replace("–", "-").translate(_RAISED)


class NamedCell(str):
    """The text of a workbook's cell that has a superscript, with the cell's name for a message."""

    name: str


class Number(NamedTuple):
    value: Decimal
    percent: bool = False
    uncertainty: Decimal | None = None


class NumberReader:
    """Reads numbers with the decimal mark that the file as a whole shows, or that the user names."""

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str = "") -> None:
        matches = (_DECIMAL.fullmatch(cell) for cell in cells if not _EITHER.fullmatch(cell))
        self.marks = {decimal} if decimal else {match[1] for match in matches if match}
        self._unproven = not self.marks
        self._semicolons = delimiter == ";"

    def read(self, cell: str) -> Number:
        """Raises ValueError with a message for the user."""
        if _PLAIN.fullmatch(cell) and "," not in self.marks:
            return Number(Decimal(cell))
        text = unicodedata.normalize("NFKC", plain(check_calculated(cell))).strip("'\"= ")
        percent = text.endswith("%")
        first, *rest = re.split(r"±|\+/?-", text.removesuffix("%"), maxsplit=1)
        if rest and (percent or re.search("[eEx×]", text)):
            raise ValueError(
                f"In {quoted(cell)} it is unclear what the factor applies to. "
                "Give the uncertainty its own column."
            )
        return Number(self._decimal(first, cell), percent, self._decimal(rest[0], cell) if rest else None)

    def _decimal(self, text: str, cell: str) -> Decimal:
        text = _TIMES_TEN.sub(r"e\1", text.strip())
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
        if _EITHER.fullmatch(text):
            mark = text[-4]
            if len(self.marks) > 1 or (self._unproven and mark == "," and not self._semicolons):
                raise ValueError(
                    f"In {quoted(cell)} the '{mark}' may be a decimal mark or a "
                    "thousands separator. Say which mark the file uses."
                )
            if self.marks and mark not in self.marks:
                text = text.replace(mark, "")
        else:
            for mark, other in (".,", ",."):
                whole, point, part = text.partition(other)
                if _GROUPED[mark].fullmatch(whole):
                    text = whole.replace(mark, "") + point + part
                    break
        if not _PLAIN.fullmatch(text := text.replace(",", ".")):
            advice = (
                f" Cell {cell.name} has a superscript: remove it, or write a power like 1e7."
                if isinstance(cell, NamedCell)
                else ""
            )
            raise ValueError(f"{quoted(cell)} is not a number.{advice}")
        return Decimal(text)
