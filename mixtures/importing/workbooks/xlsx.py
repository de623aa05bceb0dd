"""XLSX, by openpyxl."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse

from ..sheet import LAST_ROW, MOST_COLUMNS, trimmed
from .page import Page, text_of, without_result


def pages(content: bytes) -> Iterator[Page]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            page = Page(sheet.title, hidden=sheet.sheet_state != "visible")
            if not page.hidden:
                page.rows = trimmed(_rows(sheet, _read_structure(sheet, page)))
            yield page


def _rows(sheet: Any, uncalculated: set[tuple[int, int]]) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs write a wrong size
    for number, row in enumerate(islice(sheet.iter_rows(), LAST_ROW), 1):
        yield (
            number,
            [
                without_result(number, column)
                if (number, column) in uncalculated
                else text_of(cell.value, cell.number_format or "")
                for column, cell in enumerate(row[: 2 * MOST_COLUMNS], 1)
            ],
        )


def _read_structure(sheet: Any, page: Page) -> set[tuple[int, int]]:
    """Notes what openpyxl's streaming mode drops, and gives the formulas that have no stored result."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    uncalculated, number = set(), 0
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            namespace, _, tag = element.tag.rpartition("}")
            hidden = element.get("hidden") in {"1", "true"}
            if tag == "row":
                number = int(element.get("r", number + 1))
                page.hidden_rows.update([number] * hidden)
                for column, cell in enumerate(element, 1):
                    result = cell.findtext(namespace + "}v")
                    has_result = result or (result is not None and cell.get("t") == "str")
                    if not has_result and cell.find(namespace + "}f") is not None:
                        uncalculated.add(
                            coordinate_to_tuple(cell.get("r")) if cell.get("r") else (number, column)
                        )
                element.clear()
            elif tag == "col" and hidden:
                page.hidden_columns.update(
                    range(int(element.attrib["min"]), min(int(element.attrib["max"]), MOST_COLUMNS) + 1)
                )
            elif tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref"))
                page.merged.append((top or 1, left or 1, bottom or LAST_ROW, right or MOST_COLUMNS))
    return uncalculated
