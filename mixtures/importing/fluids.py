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
from .sheet import Remark, Rows, Sheet, Spanned, is_comment

FIELD = "composition"
_NEARLY = Decimal("0.02")  # judgement: the share of the total that rounding and lost traces explain
_MOST_PROBLEMS = 10
_ADVICE = "If so, give it in the form or as a row. If not, delete that line from the box."
_AMOUNT = re.compile(r"[-+<]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?[⁰¹²³⁴-⁹]* ?%?")
_LAST_WORD = re.compile(rf"(.*[^\s,])\s+({_AMOUNT.pattern}|[-–—]|n\.?d\.?)")
_TOTAL = re.compile(r"(?:grand )?(?:total|sum)s?\b", re.IGNORECASE)
_UNDETECTED = {"-", "--", "–", "—", "n.d.", "n.d", "nd", "none"}
_BASES = {
    "mole": re.compile(r"(?<![a-z])mol(?!ar mass|ecul|\.? ?(?:wt|weight|mass))|^x$", re.IGNORECASE),
    "mass": re.compile(r"(?<![a-z])(?:mass|weight|wt|w/w|m/m)|^w$", re.IGNORECASE),
    "volume": re.compile(r"(?<![a-z])(?:vol(?!at)|lv|v/v)", re.IGNORECASE),
}
# The unit of the amounts, but not that of a number in a title.
_UNIT = re.compile(rf"^\D*(?:{levels.COMPOSITION}|\bby (?:mass|weight|mole|volume))", re.IGNORECASE)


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
        """Which reads as the same composition."""
        rows = [("component", self.basis)] * bool(self.basis)
        rows += [(name, f"{amount:.10g}") for name, amount in zip(self.names, self.amounts, strict=True)]
        comments = [f"# {' '.join(remark.text.lstrip('#').split())}" for remark in self.remarks]
        return "\n".join([*(f"{name}\t{amount}" for name, amount in rows), *comments])


class _Row(NamedTuple):
    place: str
    name: str
    amount: str


def read(content: bytes, most: int) -> Composition:
    """Of pasted text, a text file or a workbook, with at most so many components. Raises InputError."""
    notes: list[str] = []
    try:
        return _composition(_only_sheet(sheets_of(content, "", notes)), most, notes)
    except InputError as error:
        raise InputError({FIELD: error.messages[:_MOST_PROBLEMS]}) from None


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
    if problems := remarks.doubts(remarks.Unread(composition.remarks), [state], snapshot, _ADVICE):
        raise InputError({FIELD: list(map(str, problems))})


def _only_sheet(sheets: list[Sheet]) -> Sheet:
    if len(filled := [sheet for sheet in sheets if sheet.rows]) != 1:
        raise Unreadable(f"The file has {len(filled)} sheets with cells. Paste the two columns that you mean.")
    return filled[0]


def _composition(sheet: Sheet, most: int, notes: list[str]) -> Composition:
    lines = [(number, cells) for number, cells in sheet.rows if not is_comment(cells)]
    has_columns = 2 * sum(len(cells) > 1 for _, cells in lines) > len(lines)
    is_loose = sheet.delimiter == "," or not has_columns
    pairs = [(sheet.place(number), *_two_cells(cells, is_loose)) for number, cells in lines]
    start = next((index for index, pair in enumerate(pairs) if _is_component(*pair[1:])), None)
    if start is None:
        raise Unreadable("No row has a name and then an amount.")
    amounts_first = _AMOUNT.fullmatch(pairs[start][1]) or pairs[start][1].lower() in _UNDETECTED
    rows = [
        _Row(place, second, first) if amounts_first and second else _Row(place, first, second)
        for place, first, second in pairs
    ]
    basis = _basis(rows[:start], notes)
    components = _detected(rows[start:], notes)
    amounts = _amounts(components, sheet.delimiter)
    if (total := _total_row(components, amounts)) is not None:
        del components[total], amounts[total]
    if len(components) > most:
        raise Unreadable(f"There are {len(components)} components, and at most {most} can be treated.")
    _check_total(sum(amounts, Decimal()), notes)
    return Composition(
        names=[" ".join(row.name.split()) for row in components],
        amounts=list(map(float, amounts)),
        basis=basis,
        notes=notes,
        remarks=_remarks(sheet, lines[:start]),
    )


def _remarks(sheet: Sheet, header: Rows) -> list[Remark]:
    """Gives what `check_remarks` must see. A plain heading or worksheet's name would only clutter the box."""
    tab, *texts = sheet.remarks([*header, *(row for row in sheet.rows if is_comment(row[1]))])
    remarks.check_size(remarks.Unread(texts))
    return [
        remark
        for remark in [tab, *texts]
        if mentions.in_text(remark.text) or not (remark is tab or _UNIT.search(remark.text))
    ]


def _is_component(first: str, second: str) -> bool:
    """Whether a row has an amount, or a name beside the mark of a substance that was not detected."""
    name = second if first.lower() in _UNDETECTED else first if second.lower() in _UNDETECTED else ""
    is_undetected = re.search("[a-zA-Z]", name) and not any(basis.search(name) for basis in _BASES.values())
    return bool(_AMOUNT.fullmatch(second) or (_AMOUNT.fullmatch(first) and second) or is_undetected)


def _detected(rows: list[_Row], notes: list[str]) -> list[_Row]:
    """Gives the rows but for those whose amount is a dash or "n.d.", which a note names."""
    if names := [quoted(row.name) for row in rows if row.amount.lower() in _UNDETECTED]:
        notes.append(f"These were not detected, and are left out: {', '.join(names[:_MOST_PROBLEMS])}.")
    return [row for row in rows if row.amount.lower() not in _UNDETECTED]


def _total_row(rows: list[_Row], amounts: list[Decimal]) -> int | None:
    """Gives the index of the row that is called a total and equals the sum of the others, if there is one."""
    everything = sum(amounts)
    for index, (row, amount) in enumerate(zip(rows, amounts, strict=True)):
        others = everything - amount
        if _TOTAL.match(row.name) and abs(others - amount) <= _NEARLY * amount and _is_whole(amount):
            return index
        if _TOTAL.fullmatch(row.name.rstrip(":")):
            raise Unreadable(f"The amounts add up to {float(others):.6g}, not to {amount}. Is a row missing?")
    return None


def _two_cells(cells: list[str], is_loose: bool) -> tuple[str, str]:
    """Names hold commas and spaces, so a text that only those divide is cut at the last of them."""
    filled = [cell for cell in cells if cell and not isinstance(cell, Spanned)]
    if is_loose:
        if words := _LAST_WORD.fullmatch(",".join(filled)):
            return words[1], words[2]
        filled = [",".join(cells[:-1]), cells[-1]] if len(filled) > 2 else filled
    if len(filled) > 2:
        raise Unreadable(
            f"The row {quoted(' | '.join(filled))} has {len(filled)} columns. Give just names and amounts."
        )
    first, second = [*filled, "", ""][:2]
    return first, second


def _basis(header: list[_Row], notes: list[str]) -> str:
    """Gives the basis that the heading of the amounts names. A row of units may be under that heading."""
    cells = [row.amount or row.name for row in header[-2:] if row.amount or row is header[-1]]
    cells = [cell for cell in cells if _UNIT.search(cell) or _is_short_heading(cell, header[-1])]
    found = [basis for basis, pattern in _BASES.items() if any(map(pattern.search, cells))]
    shown = quoted(", ".join(cells))
    if len(found) > 1:
        raise Unreadable(f"The header {shown} may mean {' or '.join(found)}. Keep one of them.")
    if header:
        meaning = f", so the amounts are by {found[0]}" if found else ""
        notes.append(f"The rows down to {header[-1].place} are taken as the header{meaning}.")
    return "".join(found)


def _is_short_heading(cell: str, last: _Row) -> bool:
    """Whether a cell is short enough for a heading: two words, or one if it is a line by itself."""
    words = re.sub(r"^(?:component|compound|name) | (?:or|of|in)\b", "", cell, flags=re.IGNORECASE).split()
    return len(words) <= (2 if last.amount else 1)


def _amounts(rows: list[_Row], delimiter: str) -> list[Decimal]:
    """No amount is as large as 1000, so a comma in one is a decimal mark."""
    reader, found, problems = NumberReader((), delimiter, decimal="."), [], []
    for place, name, amount in rows:
        try:
            if not (name and amount):
                raise ValueError(f"{quoted(name or amount)} needs both a name and an amount.")
            found.append(reader.read(amount.replace(",", ".") if "," in amount else amount).value)
            if found[-1] < 0:
                raise ValueError(f"The amount of {quoted(name)} is negative.")
        except ValueError as error:
            problems.append(f"{place.capitalize()}: {error}")
    if problems:
        raise InputError({FIELD: problems})
    return found


def _is_whole(total: Decimal) -> bool:
    return any(abs(total / whole - 1) <= _NEARLY for whole in (1, 100))


def _check_total(total: Decimal, notes: list[str]) -> None:
    whole = 100 if total > 10 else 1
    if not _is_whole(total):
        raise Unreadable(
            f"The amounts add up to {float(total):.6g}, which is neither 100 nor 1. Is a row missing?"
        )
    if abs(total / whole - 1) > Decimal("1e-6"):
        notes.append(f"The amounts add up to {float(total):.6g}, and are scaled to {whole}.")
