"""A text file, a workbook or pasted cells, as sheets."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from . import workbooks
from .decoding import decode
from .reading import MOST_BYTES, Unreadable, too_many_rows
from .sheet import LAST_ROW, Sheet, trimmed

_DELIMITERS = ("\t", ";", ",", "|")


def check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise Unreadable(f"The file is larger than {MOST_BYTES // 2**20} MB. Split it.")
    if not content.strip():
        raise Unreadable("The file is empty.")


def sheets_of(content: bytes, encoding: str, notes: list[str]) -> list[Sheet]:
    check_size(content)
    if content.startswith((workbooks.ZIP, workbooks.OLE)):
        return workbooks.read(content, notes)
    return [_text(decode(content, encoding, notes))]


def _text(text: str) -> Sheet:
    text = text.rstrip("\0\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise Unreadable("This is not a table. Give CSV, TSV, XLSX, XLS, ODS or ThermoML.")
    if max(text.count("\n"), text.count("\r")) > LAST_ROW + 1:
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
        return Sheet(trimmed(numbered(reader)), delimiter=delimiter)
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
