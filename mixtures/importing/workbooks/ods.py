"""OpenDocument spreadsheets, by odfdo. Equal neighbours are stored once, with a count."""

import io
import re
from collections.abc import Iterator
from typing import Any

from ..numbers import raised
from ..sheet import MOST_COLUMNS, trimmed
from .page import Page, text_of, without_result


def pages(content: bytes) -> Iterator[Page]:
    import odfdo

    document: Any = odfdo.Document(io.BytesIO(content))
    _raise_superscripts(document)
    for table in document.body.tables:
        style = table.style and document.get_style("table", table.style)
        page = Page(
            table.name, hidden=bool(style) and (style.get_properties() or {}).get("table:display") == "false"
        )
        column = 1
        for element in table.get_elements("descendant::table:table-column"):
            first, column = column, min(column + _count(element, "columns-repeated"), MOST_COLUMNS)
            page.hidden_columns.update(range(first, column) if _is_hidden(element) else ())
        page.rows = trimmed(() if page.hidden else _rows(table, page))
        yield page


def _raise_superscripts(document: Any) -> None:
    """A style raises its text by the word "super", or by a positive percentage."""
    names = {
        style.name
        for style in document.get_styles("text")
        if re.match("super|[1-9]", (style.get_properties() or {}).get("style:text-position", ""))
    }
    for span in document.body.get_elements("descendant::text:span") if names else ():
        if span.style in names:
            span.text = raised(span.text)


def _rows(table: Any, page: Page) -> Iterator[tuple[int, list[str]]]:
    number = 1
    for row in table.get_elements("descendant::table:table-row"):
        cells: list[str] = []
        for cell in row.children:
            column, height, width = (
                len(cells) + 1,
                _count(cell, "rows-spanned"),
                _count(cell, "columns-spanned"),
            )
            repeats = min(_count(cell, "columns-repeated"), 2 * MOST_COLUMNS - len(cells))
            if height * width > 1:
                page.merged += [
                    (number, column + i, number + height - 1, column + i + width - 1) for i in range(repeats)
                ]
            cells += [_text(cell, number, column)] * repeats
        first, number = number, number + _count(row, "rows-repeated")
        for each in range(first, number) if any(cells) else ():
            page.hidden_rows.update([each] * _is_hidden(row))
            yield each, cells


def _text(cell: Any, row: int, column: int) -> str:
    kind, value = (cell.get_attribute_string(f"office:{name}") for name in ("value-type", "value"))
    lines = [paragraph.inner_text for paragraph in cell.get_elements("text:p")]
    if kind in {"float", "percentage", "currency"} and value and not "".join(lines).startswith(("#", "Err:")):
        return text_of(float(value), "%" * (kind == "percentage"))
    if not (kind or lines) and cell.get_attribute_string("table:formula"):
        return without_result(row, column)
    return "\n".join(lines) or cell.get_attribute_string("office:string-value") or ""


def _count(element: Any, name: str) -> int:
    return int(element.get_attribute_string(f"table:number-{name}") or 1)


def _is_hidden(element: Any) -> bool:
    return element.get_attribute_string("table:visibility") in {"collapse", "filter"}
