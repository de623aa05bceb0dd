"""XLSX, by openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import fromstring, iterparse

from ..numbers import raised
from ..sheet import LAST_ROW, MOST_COLUMNS, trimmed
from .page import Page, text_of, without_result

Cell = tuple[int, int]  # row and column
_TRUE = {"1", "true"}


def pages(content: bytes) -> Iterator[Page]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False, rich_text=True
        )
        awaits_calculation = _awaits_calculation(content)
        for sheet in book.worksheets:
            page = Page(sheet.title, hidden=sheet.sheet_state != "visible")
            if not page.hidden:
                texts: dict[Cell, str] = {}
                uncalculated = _uncalculated(_read_structure(sheet, page, texts), awaits_calculation)
                texts |= {cell: without_result(*cell) for cell in uncalculated}
                page.rows = trimmed(_rows(sheet, texts))
            yield page


def _awaits_calculation(content: bytes) -> bool:
    """Whether the writer left the formulas to the next program. openpyxl says so of every workbook."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [fromstring(archive.read(name)) for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(
        settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcOnSave", "1") not in _TRUE
        for part in parts
        for settings in part.iterfind("{*}calcPr")
    )


def _uncalculated(results: dict[Cell, str | None], awaits_calculation: bool) -> set[Cell]:
    """A writer that cannot calculate stores no result, or else 0 for every formula of a column."""
    zeros = {cell for cell, result in results.items() if awaits_calculation and result in {"0", "0.0"}}
    missing = {cell for cell, result in results.items() if result is None}
    calculated_columns = {column for _, column in results.keys() - zeros - missing}
    return missing | {(row, column) for row, column in zeros if column not in calculated_columns}


def _rows(sheet: Any, texts: dict[Cell, str]) -> Iterator[tuple[int, list[str]]]:
    """Yields the numbered rows. `texts` stand in for what openpyxl reads in those cells."""
    sheet.reset_dimensions()  # some programs write a wrong size
    for number, row in enumerate(islice(sheet.iter_rows(), LAST_ROW), 1):
        yield (
            number,
            [
                texts.get((number, column))
                or (
                    _rich_text(cell.value)
                    if isinstance(cell.value, list)
                    else text_of(cell.value, cell.number_format or "")
                )
                for column, cell in enumerate(row[: 2 * MOST_COLUMNS], 1)
            ],
        )


def _rich_text(runs: list[Any]) -> str:
    """Gives the text of a cell whose parts have fonts of their own."""
    return "".join(
        raised(run.text) if not isinstance(run, str) and run.font.vertAlign == "superscript" else str(run)
        for run in runs
    )


def _read_structure(sheet: Any, page: Page, texts: dict[Cell, str]) -> dict[Cell, str | None]:
    """Notes what openpyxl's streaming mode drops, and gives each formula's stored result, if it has one.

    That mode drops the fonts of a text that is stored in its cell, so such texts are put into `texts`.
    """
    from openpyxl.cell.rich_text import CellRichText
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    results: dict[Cell, str | None] = {}
    number = 0
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            namespace, _, tag = element.tag.rpartition("}")
            hidden = element.get("hidden") in _TRUE
            if tag == "row":
                number = int(element.get("r", number + 1))
                page.hidden_rows.update([number] * hidden)
                for column, cell in enumerate(element, 1):
                    has_formula = cell.find(namespace + "}f") is not None
                    has_fonts = cell.get("t") == "inlineStr" and cell.find("{*}is/{*}r") is not None
                    if not (has_formula or has_fonts):
                        continue
                    place = coordinate_to_tuple(cell.get("r")) if cell.get("r") else (number, column)
                    if has_fonts:
                        texts[place] = _rich_text(CellRichText.from_tree(cell.find(namespace + "}is")))
                    else:
                        result = cell.findtext(namespace + "}v")
                        results[place] = result if result or cell.get("t") == "str" else None
                element.clear()
            elif tag == "col" and hidden:
                page.hidden_columns.update(
                    range(int(element.attrib["min"]), min(int(element.attrib["max"]), MOST_COLUMNS) + 1)
                )
            elif tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref"))
                page.merged.append((top or 1, left or 1, bottom or LAST_ROW, right or MOST_COLUMNS))
    return results
