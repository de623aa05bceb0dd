"""Excel 97 to 2003, by xlrd."""

import io
from collections.abc import Iterator
from typing import Any

from ..sheet import trimmed
from .page import Page, text_of


def pages(content: bytes) -> Iterator[Page]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return text_of(value, style.format_str if style else "")

    for sheet in book.sheets():
        yield Page(
            sheet.name,
            hidden=bool(sheet.visibility),
            rows=trimmed(enumerate(([text(cell) for cell in row] for row in sheet.get_rows()), 1)),
            merged=[(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells],
            hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={index + 1 for index, column in sheet.colinfo_map.items() if column.hidden},
        )
