"""Reads OpenDocument spreadsheets with odfdo. The format stores equal neighbours once, with a count."""

import io
import re
from collections.abc import Iterator
from typing import Any

from ..numbers import raised
from ..sheet import MOST_COLUMNS, trimmed
from .worksheet import MergedRange, Worksheet, text_of, without_result


def worksheets(content: bytes) -> Iterator[Worksheet]:
    """Yields each sheet of an ODS file. A hidden one has no rows."""
    import odfdo

    document: Any = odfdo.Document(io.BytesIO(content))
    _raise_superscripts(document)
    for table in document.body.tables:
        style = table.style and document.get_style("table", table.style)
        worksheet = Worksheet(table.name, hidden=bool(style) and _property(style, "table:display") == "false")
        column = 1
        for element in table.get_elements("descendant::table:table-column"):
            next_column = min(column + _count(element, "columns-repeated"), MOST_COLUMNS)
            if _is_hidden(element):
                worksheet.hidden_columns.update(range(column, next_column))
            column = next_column
        if not worksheet.hidden:
            worksheet.rows = trimmed(_rows(table, worksheet))
        yield worksheet


def _raise_superscripts(document: Any) -> None:
    """Rewrites raised text in Unicode's superscripts. A style raises by "super" or a positive percentage."""
    raising_styles = {
        style.name
        for style in document.get_styles("text")
        if re.match("super|[1-9]", _property(style, "style:text-position"))
    }
    for span in document.body.get_elements("descendant::text:span"):
        if span.style in raising_styles:
            span.text = raised(span.text)


def _rows(table: Any, worksheet: Worksheet) -> Iterator[tuple[int, list[str]]]:
    """Yields the number and the cells of each filled row, and records what is merged or hidden."""
    number = 1
    for row in table.get_elements("descendant::table:table-row"):
        cells: list[str] = []
        for cell in row.children:
            column = len(cells) + 1
            height = _count(cell, "rows-spanned")
            width = _count(cell, "columns-spanned")
            # A row ends with thousands of empty cells. Enough are kept to notice one that is too wide.
            repeats = min(_count(cell, "columns-repeated"), 2 * MOST_COLUMNS - len(cells))
            if height * width > 1:
                worksheet.merged += [
                    MergedRange(number, left, number + height - 1, left + width - 1)
                    for left in range(column, column + repeats)
                ]
            cells += [_text(cell, number, column)] * repeats
        next_number = number + _count(row, "rows-repeated")
        if any(cells):
            for repeated_number in range(number, next_number):
                if _is_hidden(row):
                    worksheet.hidden_rows.add(repeated_number)
                yield repeated_number, cells
        number = next_number


def _text(cell: Any, row: int, column: int) -> str:
    """Returns a cell's text. For a number that is the stored value, not the rounded one that is shown."""
    kind = cell.get_attribute_string("office:value-type")
    value = cell.get_attribute_string("office:value")
    lines = [paragraph.inner_text for paragraph in cell.get_elements("text:p")]
    if kind in {"float", "percentage", "currency"} and value and not "".join(lines).startswith(("#", "Err:")):
        return text_of(float(value), "%" if kind == "percentage" else "")
    if not (kind or lines) and cell.get_attribute_string("table:formula"):
        return without_result(row, column)
    return "\n".join(lines) or cell.get_attribute_string("office:string-value") or ""


def _property(style: Any, name: str) -> str:
    return (style.get_properties() or {}).get(name, "")


def _count(element: Any, name: str) -> int:
    """Returns how many rows or columns an element spans, or is repeated over."""
    return int(element.get_attribute_string(f"table:number-{name}") or 1)


def _is_hidden(element: Any) -> bool:
    return element.get_attribute_string("table:visibility") in {"collapse", "filter"}
