"""A CSV, TSV or XLSX file, or pasted cells, as rows of text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from .decoding import decode
from .reading import MOST_BYTES, MOST_ROWS, Unreadable, too_many_rows

MOST_COLUMNS = 200
MOST_UNPACKED_BYTES = 100 * 2**20
# Titles, headers and notes do not count against the limit on rows.
ROWS_BESIDES_DATA = 50
_LAST_SHEET_ROW = 2**20
_DELIMITERS = ("\t", ";", ",", "|")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | dict.fromkeys(
    map(ord, "\xa0\u202f\u2009"), " "
)


class Sheet(NamedTuple):
    """`rows` holds the number and the trimmed cells of each row that is not empty."""

    rows: list[tuple[int, list[str]]]
    name: str = ""
    delimiter: str = ""

    def place(self, number: int) -> str:
        return f"{self.name}, row {number}" if self.name else f"row {number}"


def check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise Unreadable(f"The file is larger than {MOST_BYTES // 2**20} MB. Split it.")
    if not content.strip():
        raise Unreadable("The file is empty.")


def sheets_of(content: bytes, encoding: str, notes: list[str]) -> list[Sheet]:
    check_size(content)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, notes)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable("This is an old or password-protected Excel file. Save it as XLSX or CSV.")
    return [_text(decode(content, encoding, notes))]


def _trimmed(rows: Iterable[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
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
    return kept


def _text(text: str) -> Sheet:
    text = text.rstrip("\0\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise Unreadable("This is not a table. Give CSV, TSV, XLSX or ThermoML.")
    if max(text.count("\n"), text.count("\r")) > _LAST_SHEET_ROW + 1:
        raise too_many_rows()
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:100_000])
    if delimiter == " ":
        delimiter, text = "\t", re.sub(r"(?<=\S) {2,}", "\t", text)
    start = 1

    def numbered(reader: Any) -> Iterable[tuple[int, list[str]]]:
        nonlocal start
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1

    try:
        # Spaces after a closing quote are harmless. An unclosed quote would swallow rows: hence strict.
        text = re.sub(f'(?<=[^"{re.escape(delimiter)}\\s])" +(?={re.escape(delimiter)}|\r|\n|\\Z)', '"', text)
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        return Sheet(_trimmed(numbered(reader)), delimiter=delimiter)
    except csv.Error as error:
        raise Unreadable(
            f"Row {start} has a stray or unclosed quotation mark, or a very long cell ({error})."
        ) from None


def _delimiter(sample: str) -> str:
    """The one that gives the most lines the same, large number of cells. A space stands for runs of them."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in sample.splitlines() if line.strip()][:200]

    def evidence(delimiter: str) -> float:
        counts = Counter(line.count(delimiter) for line in lines)
        # Commas also stand in numbers and names, so they must do clearly better to win.
        weight = 0.45 if delimiter == "," else 1
        return weight * max((count * lines for count, lines in counts.items()), default=0)

    best = max(_DELIMITERS, key=evidence)
    return best if evidence(best) else " "


def _workbook(content: bytes, notes: list[str]) -> list[Sheet]:
    import openpyxl

    try:
        _check_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            sheets = []
            for sheet in book.worksheets:
                if sheet.sheet_state != "visible":
                    notes.append(f"The hidden sheet {sheet.title} was not read.")
                    continue
                sheet.reset_dimensions()  # some programs write a wrong size
                rows = enumerate(islice(sheet.iter_rows(), _LAST_SHEET_ROW), 1)
                cells = (
                    (number, [_cell_text(cell) for cell in row[: 2 * MOST_COLUMNS]]) for number, row in rows
                )
                sheets.append(Sheet(_trimmed(cells), sheet.title if len(book.worksheets) > 1 else ""))
            return sheets
    except Unreadable:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise Unreadable(
            f"This is not a sound XLSX file ({type(error).__name__}). Save it again as XLSX or CSV."
        ) from None


def _check_archive(content: bytes) -> None:
    """Refuses what is too large before any of it is parsed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
            raise Unreadable(f"The file unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB. Split it.")
        rows = 0
        for member in members:
            with archive.open(member) as part:
                while block := part.read(2**20):
                    if b"<!ENTITY" in block:
                        raise Unreadable("The file defines XML entities, which no spreadsheet needs.")
                    rows += block.count(b"</row>") if "worksheets/" in member.filename else 0
        if rows > MOST_ROWS + ROWS_BESIDES_DATA:
            raise too_many_rows()


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel keeps 15 digits, and 25 % as 0.25. The exponent keeps 1.234 from reading as a thousand.
        percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        text = f"{value * 100:.15g}%" if percent else f"{value:.15g}"
        return f"{text}e0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return "" if value is None else str(value)
