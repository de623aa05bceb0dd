"""Splits a text file, a workbook or pasted cells into sheets of rows and cells."""

import csv
import io
import re
from collections.abc import Iterator

from . import workbooks
from .decoding import decode
from .reading import MOST_BYTES, Unreadable, too_many_rows
from .sheet import LAST_ROW, Sheet, trimmed

# Each delimiter, with the weight of its score. Commas also stand in numbers and names, so they must do clearly
# better to win. The empty one stands for a text with none of the others, and wins a tie.
_DELIMITERS = {"": 1.0, "\t": 1.0, ";": 1.0, ",": 0.4, "|": 1.0}
# The delimiter is detected from the start of the text, so that a large file takes no longer.
_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 200


def check_size(content: bytes) -> None:
    """Raises Unreadable if the file is too large or empty."""
    if len(content) > MOST_BYTES:
        raise Unreadable(f"The file is larger than {MOST_BYTES // 2**20} MB. Split it.")
    if not content.strip():
        raise Unreadable("The file is empty.")


def sheets_of(content: bytes, encoding: str, notes: list[str]) -> list[Sheet]:
    """Returns a workbook's visible sheets, or a text file as one sheet. Adds to `notes` for the user."""
    check_size(content)
    if content.startswith((workbooks.ZIP_SIGNATURE, workbooks.XLS_SIGNATURE)):
        return workbooks.read(content, notes)
    return [_sheet_from_text(decode(content, encoding, notes))]


def _sheet_from_text(text: str) -> Sheet:
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text or text.startswith("%PDF"):
        raise Unreadable("This is not a table. Give CSV, TSV, XLSX, XLS, ODS or ThermoML.")
    if max(text.count("\n"), text.count("\r")) > LAST_ROW + 1:
        raise too_many_rows()
    # Excel lets a first line such as "sep=;" declare the delimiter.
    if declaration := re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter = declaration[1]
        text = text[declaration.end() :]
    else:
        delimiter = _detect_delimiter(text)
    if delimiter in {"", " "}:  # the columns, if there are several, are aligned with spaces
        delimiter = "\t"
        text = re.sub(r"(?<=\S) {2,}", "\t", text)
    return Sheet(trimmed(_numbered_rows(text, delimiter)), delimiter=delimiter)


def _detect_delimiter(text: str) -> str:
    """Returns the delimiter that CleverCSV scores highest for regular rows and well-formed cells."""
    # Imported here, since it is slow to load and most web processes never read a table.
    from clevercsv.consistency import ConsistencyDetector
    from clevercsv.dialect import SimpleDialect

    sample = "\n".join(text[:_SAMPLE_CHARACTERS].splitlines()[:_SAMPLE_LINES])
    # Left to itself, CleverCSV would also try every quotation mark and escape character in the sample.
    dialects = {delimiter: SimpleDialect(delimiter, '"', "") for delimiter in _DELIMITERS}
    scores = ConsistencyDetector(skip=False).compute_consistency_scores(sample, list(dialects.values()))
    return max(dialects, key=lambda delimiter: _DELIMITERS[delimiter] * (scores[dialects[delimiter]].Q or 0))


def _numbered_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the number of the line on which each row starts, and the row's cells."""
    # The reader is strict, or an unclosed quote would swallow rows. Spaces after a closing quote are harmless.
    escaped = re.escape(delimiter)
    text = re.sub(f'(?<=[^"{escaped}\\s])" +(?={escaped}|\r|\n|\\Z)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    line_number = 1
    try:
        for cells in reader:
            yield line_number, cells
            line_number = reader.line_num + 1
    except csv.Error as error:
        raise Unreadable(
            f"Row {line_number} has a stray or unclosed quotation mark, or a very long cell ({error})."
        ) from None
