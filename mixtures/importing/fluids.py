"""The composition of a fluid as a laboratory reports it: a column of names, and one of amounts."""

import re
from decimal import Decimal
from typing import NamedTuple

from mixtures.errors import InputError, quoted

from .grid import sheets_of
from .numbers import NumberReader
from .reading import Unreadable
from .sheet import Sheet

FIELD = "composition"
_NEARLY = Decimal("0.02")  # judgement: the share of the total that rounding and lost traces explain
_MOST_PROBLEMS = 10
_AMOUNT = re.compile(r"[-+<]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)? ?%?")
_LAST_WORD = re.compile(rf"(.*[^\s,])\s+({_AMOUNT.pattern})")
_TOTAL = re.compile(r"(?:total|sum)s?\b", re.IGNORECASE)
_BASES = {
    "mole": re.compile(r"(?<![a-z])mol(?!ar mass|ecular|\.? ?(?:wt|weight|mass))|^x$", re.IGNORECASE),
    "mass": re.compile(r"(?<![a-z])(?:mass|weight|wt|w/w|m/m)|^w$", re.IGNORECASE),
    "volume": re.compile(r"(?<![a-z])(?:vol|lv|v/v)", re.IGNORECASE),
}


class Composition(NamedTuple):
    names: list[str]
    # As they were given, in per cent or as fractions.
    amounts: list[float]
    # Empty unless the header names one.
    basis: str
    notes: list[str]

    @property
    def fractions(self) -> list[float]:
        total = sum(self.amounts)
        return [amount / total for amount in self.amounts]

    def text(self) -> str:
        """Which reads as the same composition."""
        rows = [("component", self.basis)] * bool(self.basis)
        rows += [(name, f"{amount:.10g}") for name, amount in zip(self.names, self.amounts, strict=True)]
        return "\n".join(f"{name}\t{amount}" for name, amount in rows)


def read(content: bytes, most: int) -> Composition:
    """Of pasted text, a text file or a workbook, with at most so many components. Raises InputError."""
    notes: list[str] = []
    try:
        return _composition(_only_sheet(sheets_of(content, "", notes)), most, notes)
    except InputError as error:
        raise InputError({FIELD: error.messages[:_MOST_PROBLEMS]}) from None


def _only_sheet(sheets: list[Sheet]) -> Sheet:
    if len(filled := [sheet for sheet in sheets if sheet.rows]) != 1:
        raise Unreadable(f"The file has {len(filled)} sheets with cells. Paste the two columns that you mean.")
    return filled[0]


def _composition(sheet: Sheet, most: int, notes: list[str]) -> Composition:
    has_columns = 2 * sum(len(cells) > 1 for _, cells in sheet.rows) > len(sheet.rows)
    is_loose = sheet.delimiter == "," or not has_columns
    rows = [(sheet.place(number), *_name_and_amount(cells, is_loose)) for number, cells in sheet.rows]
    start = next((place for place, (_, _, amount) in enumerate(rows) if _AMOUNT.fullmatch(amount)), len(rows))
    header, rows = rows[:start], [row for row in rows[start:] if not _TOTAL.match(row[1])]
    if not rows:
        raise Unreadable("No row has a name and then an amount.")
    if len(rows) > most:
        raise Unreadable(f"There are {len(rows)} components, and at most {most} can be treated.")
    basis = _basis([cells for _, *cells in header], notes)
    amounts = _amounts(rows, sheet.delimiter)
    _check_total(sum(amounts, Decimal()), notes)
    return Composition([" ".join(name.split()) for _, name, _ in rows], list(map(float, amounts)), basis, notes)


def _name_and_amount(cells: list[str], is_loose: bool) -> tuple[str, str]:
    """Names hold commas and spaces, so a text that only those divide is cut at the last of them."""
    filled = [cell for cell in cells if cell]
    if is_loose:
        if words := _LAST_WORD.fullmatch(",".join(filled)):
            return words[1], words[2]
        filled = [",".join(cells[:-1]), cells[-1]] if len(filled) > 2 else filled
    if len(filled) > 2:
        raise Unreadable(
            f"The row {quoted(' | '.join(filled))} has {len(filled)} columns. Give just names and amounts."
        )
    first, second = [*filled, "", ""][:2]
    return (second, first) if _AMOUNT.fullmatch(first) and second else (first, second)


def _basis(header: list[list[str]], notes: list[str]) -> str:
    """The last line of the header may say it, or the line above if that is no mere title."""
    cells = [cell for line in header[-2:] if all(line) or line is header[-1] for cell in line if cell]
    found = [basis for basis, pattern in _BASES.items() if any(map(pattern.search, cells))]
    shown = quoted(", ".join(cells))
    if len(found) > 1:
        raise Unreadable(f"The header {shown} may mean {' or '.join(found)}. Keep one of them.")
    if header:
        meaning = f", so the amounts are by {found[0]}" if found else ""
        notes.append(f"The rows down to {shown} are taken as the header{meaning}.")
    return "".join(found)


def _amounts(rows: list[tuple[str, str, str]], delimiter: str) -> list[Decimal]:
    """No amount is as large as 1000, so a comma in one is a decimal mark."""
    reader, found, problems = NumberReader((), delimiter, decimal="."), [], []
    for place, name, amount in rows:
        try:
            if not (name and amount):
                raise ValueError(f"{quoted(name or amount)} needs both a name and an amount.")
            found.append(reader.read(amount.replace(",", ".")).value)
            if found[-1] < 0:
                raise ValueError(f"The amount of {quoted(name)} is negative.")
        except ValueError as error:
            problems.append(f"{place.capitalize()}: {error}")
    if problems:
        raise InputError({FIELD: problems})
    return found


def _check_total(total: Decimal, notes: list[str]) -> None:
    whole = 100 if total > 10 else 1
    if abs(total / whole - 1) > _NEARLY:
        raise Unreadable(
            f"The amounts add up to {float(total):.6g}, which is neither 100 nor 1. Is a row missing?"
        )
    if abs(total / whole - 1) > Decimal("1e-6"):
        notes.append(f"The amounts add up to {float(total):.6g}, and are scaled to {whole}.")
