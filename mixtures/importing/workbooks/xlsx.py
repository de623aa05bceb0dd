"""Reads XLSX files with openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple
from xml.etree.ElementTree import fromstring, iterparse

from ..numbers import raised
from ..sheet import LAST_ROW, MOST_COLUMNS, trimmed
from .worksheet import MergedRange, Worksheet, text_of, without_result

Cell = tuple[int, int]  # row and column
_TRUE = {"1", "true"}  # as XML spells it


def worksheets(content: bytes) -> Iterator[Worksheet]:
    """Yields each sheet of an XLSX file. A hidden one has no rows."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False, rich_text=True
        )
        awaits_calculation = _awaits_calculation(content)
        for sheet in book.worksheets:
            worksheet = Worksheet(sheet.title, hidden=sheet.sheet_state != "visible")
            if not worksheet.hidden:
                texts, formula_results = _scan_xml(sheet, worksheet)
                for cell in _uncalculated(formula_results, awaits_calculation):
                    texts[cell] = without_result(*cell)
                worksheet.rows = trimmed(_rows(sheet, texts))
            yield worksheet


def _awaits_calculation(content: bytes) -> bool:
    """Returns whether the writer left the formulas to the next program. openpyxl would always say so."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [fromstring(archive.read(name)) for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(
        settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcOnSave", "1") not in _TRUE
        for part in parts
        for settings in part.iterfind("{*}calcPr")
    )


def _uncalculated(results: dict[Cell, str | None], awaits_calculation: bool) -> set[Cell]:
    """Returns the formulas that were never calculated: those with no result, or with 0 all down a column."""
    zeros = {cell for cell, result in results.items() if awaits_calculation and result in {"0", "0.0"}}
    missing = {cell for cell, result in results.items() if result is None}
    calculated_columns = {column for _, column in results.keys() - zeros - missing}
    return missing | {(row, column) for row, column in zeros if column not in calculated_columns}


def _rows(sheet: Any, texts: dict[Cell, str]) -> Iterator[tuple[int, list[str]]]:
    """Yields the numbered rows. `texts` stand in for what openpyxl reads in those cells."""
    sheet.reset_dimensions()  # some programs write a wrong size
    for number, row in enumerate(islice(sheet.iter_rows(), LAST_ROW), 1):
        cells = enumerate(row[: 2 * MOST_COLUMNS], 1)  # enough to notice a row that is too wide
        yield number, [texts.get((number, column)) or _text(cell) for column, cell in cells]


def _text(cell: Any) -> str:
    if isinstance(cell.value, list):
        return _rich_text(cell.value)
    return text_of(cell.value, cell.number_format or "")


def _rich_text(runs: list[Any]) -> str:
    """Returns the text of a cell whose parts have fonts of their own."""
    return "".join(
        raised(run.text) if not isinstance(run, str) and run.font.vertAlign == "superscript" else str(run)
        for run in runs
    )


class _SpecialCells(NamedTuple):
    # The texts that are stored in their cells with fonts of their own, superscripts included.
    rich_texts: dict[Cell, str]
    # The stored result of each formula, or None if it has none.
    formula_results: dict[Cell, str | None]


def _scan_xml(sheet: Any, worksheet: Worksheet) -> _SpecialCells:
    """Reads what openpyxl's streaming mode drops. Merged and hidden cells are recorded in `worksheet`."""
    from openpyxl.cell.rich_text import CellRichText
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    texts: dict[Cell, str] = {}
    results: dict[Cell, str | None] = {}
    number = 0
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            namespace, _, tag = element.tag.rpartition("}")
            is_hidden = element.get("hidden") in _TRUE
            if tag == "row":
                number = int(element.get("r", number + 1))
                if is_hidden:
                    worksheet.hidden_rows.add(number)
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
            elif tag == "col" and is_hidden:
                worksheet.hidden_columns.update(
                    range(int(element.attrib["min"]), min(int(element.attrib["max"]), MOST_COLUMNS) + 1)
                )
            elif tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref"))
                worksheet.merged.append(
                    MergedRange(top or 1, left or 1, bottom or LAST_ROW, right or MOST_COLUMNS)
                )
    return _SpecialCells(rich_texts=texts, formula_results=results)
