"""Reads the XLS files of Excel 97 to 2003 with xlrd."""

import io
from collections.abc import Iterator
from typing import Any

from ..numbers import raised
from ..sheet import trimmed
from .worksheet import MergedRange, Worksheet, text_of

_SUPERSCRIPT = 1  # a font's escapement


def worksheets(content: bytes) -> Iterator[Worksheet]:
    """Yields each sheet of an XLS file."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def cell_text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return text_of(value, style.format_str if style else "")

    for sheet in book.sheets():
        rows = [[cell_text(cell) for cell in row] for row in sheet.get_rows()]
        for (row, column), runs in sheet.rich_text_runlist_map.items():
            # A font holds from its start to the next one's. Raising keeps a text's length.
            plain = rows[row][column]
            for start, font in runs:
                rest = plain[start:]
                if book.font_list[font].escapement == _SUPERSCRIPT:
                    rest = raised(rest)
                rows[row][column] = rows[row][column][:start] + rest
        yield Worksheet(
            sheet.name,
            hidden=bool(sheet.visibility),
            rows=trimmed(enumerate(rows, 1)),
            # xlrd counts from 0, and its ranges stop before their ends.
            merged=[
                MergedRange(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
            ],
            hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={index + 1 for index, column in sheet.colinfo_map.items() if column.hidden},
        )
