"""Writes CSV that a spreadsheet opens without running any of it."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

# The apostrophe is here too, so that `unescape` can tell ours from one that the text began with.
_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "\0", "'")


def escape(cell: object) -> object:
    """Text that could start a formula gets an apostrophe; numbers, negative ones too, stay numbers."""
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_RISKY_STARTS):
        return "'" + cell
    return None if cell != cell else cell  # NaN becomes an empty cell


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].lstrip(" ").startswith(_RISKY_STARTS) else text


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    lines = chain([header], rows)
    while block := list(islice(lines, 2000)):
        buffer = io.StringIO()
        csv.writer(buffer).writerows([escape(cell) for cell in row] for row in block)
        yield buffer.getvalue()
