"""The composition of a fluid as a laboratory reports it: a column of names, and one of amounts."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.prediction.query.reader import as_number

from . import levels, mentions, remarks
from .grid import sheets_of
from .numbers import NumberReader
from .reading import Unreadable
from .sheet import Remark, Rows, Sheet, comments, filled, padded, without_comments

# The form's box for a pasted composition.
FIELD = "composition"
_NEARLY = Decimal("0.02")  # judgement: the share of the total that rounding and lost traces explain
_MOST_LISTED = 10  # problems, or substances that were not detected
_ADVICE = "If so, give it in the form or as a row. If not, delete that line from the box."
_AMOUNT = re.compile(r"[-+<]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?[⁰¹²³⁴-⁹]* ?%?")
_NAME_AND_AMOUNT = re.compile(rf"(.*[^\s,])\s+({_AMOUNT.pattern}|[-–—]|n\.?d\.?)")
_TOTAL = re.compile(r"(?:grand )?(?:total|sum)s?\b", re.IGNORECASE)
_UNDETECTED = re.compile(r"--?|[–—]|n\.d\.?|nd|none", re.IGNORECASE)
# How a heading names each basis, in lower case.
_BASES = {
    "mole": r"(?<![a-z])mol(?!ar mass|ecul|\.? ?(?:wt|weight|mass))|^x$",
    "mass": r"(?<![a-z])(?:mass|weight|wt|w/w|m/m)|^w$",
    "volume": r"(?<![a-z])(?:vol(?!at)|lv|v/v)",
}
# The unit of the amounts, but not that of a number in a title.
_UNIT = re.compile(rf"^\D*(?:{levels.COMPOSITION}|\bby (?:mass|weight|mole|volume))", re.IGNORECASE)
_NUMBERS = NumberReader((), decimal=".")


class Composition(NamedTuple):
    names: list[str]
    # As they were given, in per cent or as fractions.
    amounts: list[float]
    # Empty unless the header names one.
    basis: str
    notes: list[str]
    # The titles, the header and the comments, for `check_remarks`.
    remarks: Sequence[Remark] = ()

    @property
    def fractions(self) -> list[float]:
        total = sum(self.amounts)
        return [amount / total for amount in self.amounts]

    def text(self) -> str:
        """Gives a text for the form's box, which `read` takes for the same composition."""
        lines = [f"component\t{self.basis}"] if self.basis else []
        lines += [f"{name}\t{amount:.10g}" for name, amount in zip(self.names, self.amounts, strict=True)]
        lines += [f"# {' '.join(remark.text.lstrip('#').split())}" for remark in self.remarks]
        return "\n".join(lines)


class _Row(NamedTuple):
    """A row's two cells. Until the order of the columns is known, `name` is just the first of them."""

    place: str
    name: str
    amount: str


def read(content: bytes, most: int) -> Composition:
    """Gives the composition in pasted text, a text file or a workbook, which may have `most` components.

    Raises InputError.
    """
    try:
        return _composition(content, most)
    except InputError as error:
        raise InputError({FIELD: error.messages[:_MOST_LISTED]}) from None


def check_remarks(composition: Composition, form: Mapping[str, str], snapshot: Snapshot) -> None:
    """Raises InputError if an unread line is a substance's, or may state another condition than the form."""
    for place, text in composition.remarks:
        with suppress(UnknownName):
            line = text.lstrip("# ")
            if snapshot.names.exact(line.rpartition(",")[0]) or snapshot.names.exact(line):
                raise InputError({FIELD: [f"{place}: {quoted(text)} needs a number as its amount."]})
    try:
        pressure = as_number(form["pressure_Pa"]) if "pressure_Pa" in form else None
    except ValueError:
        return  # the query refuses it, in its own words
    state = remarks.State(float(form["temperature_K"]), pressure, composition.names)
    problems = remarks.conflicts(remarks.Unread(composition.remarks), [state], snapshot, _ADVICE)
    remarks.refuse_if_any(problems, FIELD)


def _composition(content: bytes, most: int) -> Composition:
    """Does the work of `read`, whose errors are still under the field "file"."""
    notes: list[str] = []
    sheets = [sheet for sheet in sheets_of(content, "", notes) if sheet.rows]
    if len(sheets) != 1:
        raise Unreadable(f"The file has {len(sheets)} sheets with cells. Paste the two columns that you mean.")
    (sheet,) = sheets
    lines = without_comments(sheet.rows)
    has_columns = 2 * sum(len(cells) > 1 for _, cells in lines) > len(lines)
    is_free_text = sheet.delimiter == "," or not has_columns
    rows = [_row(sheet.place(number), cells, is_free_text) for number, cells in lines]
    start = next((index for index, row in enumerate(rows) if _is_component(row.name, row.amount)), None)
    if start is None:
        raise Unreadable("No row has a name and then an amount.")
    first_cell = rows[start].name
    if _AMOUNT.fullmatch(first_cell) or _UNDETECTED.fullmatch(first_cell):  # the amounts come first
        rows = [_Row(row.place, row.amount, row.name) if row.amount else row for row in rows]
    basis = _basis(rows[:start], notes) if start else ""
    components = _detected(rows[start:], notes)
    amounts = _amounts(components)
    _remove_total(components, amounts)
    if len(components) > most:
        raise Unreadable(f"There are {len(components)} components, and at most {most} can be treated.")
    _check_total(sum(amounts, Decimal()), notes)
    names = [" ".join(row.name.split()) for row in components]
    return Composition(names, list(map(float, amounts)), basis, notes, _remarks(sheet, lines[:start]))


def _row(place: str, cells: list[str], is_free_text: bool) -> _Row:
    """Gives a row's two cells. Names hold commas and spaces, so free text is cut at the last of those."""
    parts = filled(cells)
    if is_free_text:
        if match := _NAME_AND_AMOUNT.fullmatch(",".join(parts)):
            return _Row(place, *match.groups())
        if len(parts) > 2:
            return _Row(place, ",".join(cells[:-1]), cells[-1])
    if len(parts) > 2:
        raise Unreadable(
            f"The row {quoted(' | '.join(parts))} has {len(parts)} columns. Give just names and amounts."
        )
    return _Row(place, *padded(parts, 2))


def _is_component(first: str, second: str) -> bool:
    """Says whether two cells hold an amount, or a name and the mark of a substance that was not detected."""
    if _AMOUNT.fullmatch(second) or (_AMOUNT.fullmatch(first) and second):
        return True
    name = second if _UNDETECTED.fullmatch(first) else first if _UNDETECTED.fullmatch(second) else ""
    return bool(re.search("[a-zA-Z]", name)) and not _bases_in([name])


def _bases_in(cells: list[str]) -> list[str]:
    """Gives the bases that any of these cells names."""
    return [basis for basis, words in _BASES.items() if any(re.search(words, cell.lower()) for cell in cells)]


def _basis(header: list[_Row], notes: list[str]) -> str:
    """Gives the basis that the heading of the amounts names, or "". A row of units may be under it."""
    last = header[-1]
    cells = [row.amount or row.name for row in header[-2:] if row.amount or row is last]
    # Without a unit, a heading has at most two words, or one if it is a line by itself. More are a title.
    most_words = 2 if last.amount else 1
    cells = [
        cell
        for cell in cells
        if _UNIT.search(cell)
        or len(re.sub(r"(?i)^(?:component|compound|name) | (?:or|of|in)\b", "", cell).split()) <= most_words
    ]
    bases = _bases_in(cells)
    basis = " or ".join(bases)
    if len(bases) > 1:
        raise Unreadable(f"The header {quoted(', '.join(cells))} may mean {basis}. Keep one of them.")
    meaning = f", so the amounts are by {basis}" if basis else ""
    notes.append(f"The rows down to {last.place} are taken as the header{meaning}.")
    return basis


def _detected(rows: list[_Row], notes: list[str]) -> list[_Row]:
    """Gives the rows but for those whose amount is a dash or "n.d.", which a note names."""
    if names := [quoted(row.name) for row in rows if _UNDETECTED.fullmatch(row.amount)]:
        notes.append(f"These were not detected, and are left out: {', '.join(names[:_MOST_LISTED])}.")
    return [row for row in rows if not _UNDETECTED.fullmatch(row.amount)]


def _amounts(rows: list[_Row]) -> list[Decimal]:
    """Gives the amount of each row. Raises InputError with the problems of all rows."""
    amounts = []
    problems = []
    for place, name, cell in rows:
        try:
            if not (name and cell):
                raise ValueError(f"{quoted(name or cell)} needs both a name and an amount.")
            # No amount is as large as 1000, so a comma is a decimal mark. `replace` would lose a cell's name.
            amount = _NUMBERS.read(cell.replace(",", ".") if "," in cell else cell).value
            if amount < 0:
                raise ValueError(f"The amount of {quoted(name)} is negative.")
            amounts.append(amount)
        except ValueError as error:
            problems.append(f"{place.capitalize()}: {error}")
    remarks.refuse_if_any(problems)
    return amounts


def _remove_total(rows: list[_Row], amounts: list[Decimal]) -> None:
    """Removes from both lists the row that is called a total and equals the sum of the others, if any.

    Raises Unreadable if a row that is called nothing but a total differs from that sum.
    """
    everything = sum(amounts)
    for index, amount in enumerate(amounts):
        name = rows[index].name
        others = everything - amount
        if _TOTAL.match(name) and abs(others - amount) <= _NEARLY * amount and _gap_to_whole(amount) <= _NEARLY:
            del rows[index], amounts[index]
            return
        if _TOTAL.fullmatch(name.rstrip(":")):
            raise Unreadable(f"The amounts add up to {float(others):.6g}, not to {amount}. Is a row missing?")


def _gap_to_whole(total: Decimal) -> Decimal:
    """Gives the relative difference of a total from 100 or from 1, whichever is nearer."""
    return min(abs(total - 1), abs(total / 100 - 1))


def _check_total(total: Decimal, notes: list[str]) -> None:
    """Raises Unreadable if the amounts' total is far from 100 and from 1, and adds a note if it is near."""
    gap = _gap_to_whole(total)
    statement = f"The amounts add up to {float(total):.6g}"
    if gap > _NEARLY:
        raise Unreadable(f"{statement}, which is neither 100 nor 1. Is a row missing?")
    if gap > Decimal("1e-6"):
        notes.append(f"{statement}, and are scaled to {100 if total > 10 else 1}.")


def _remarks(sheet: Sheet, header: Rows) -> list[Remark]:
    """Gives what `check_remarks` must see. A plain heading or worksheet's name would only clutter the box."""
    tab, *texts = sheet.remarks(header + comments(sheet.rows))
    remarks.check_size(remarks.Unread(texts))
    return [
        remark
        for remark in [tab, *texts]
        if mentions.in_text(remark.text) or not (remark is tab or _UNIT.search(remark.text))
    ]
