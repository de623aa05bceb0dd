"""Reads XLSX, XLS and ODS files. Each format's library is imported when it is first needed."""

import io
import zipfile
from collections.abc import Iterator

from ..reading import MOST_ROWS, Unreadable, too_many_rows
from ..sheet import ROWS_BESIDES_DATA, Sheet
from . import ods, xls, xlsx
from .worksheet import Worksheet

ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS files are zip files
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
MOST_UNPACKED_BYTES = 100 * 2**20


def read(content: bytes, notes: list[str]) -> list[Sheet]:
    """Returns a workbook's visible sheets, and adds to `notes` what is hidden. Raises Unreadable."""
    try:
        worksheets = list(_worksheets(content))
        notes += [note for worksheet in worksheets for note in worksheet.notes()]
        return [
            worksheet.as_sheet(is_one_of_several=len(worksheets) > 1)
            for worksheet in worksheets
            if not worksheet.hidden
        ]
    except Unreadable:
        raise
    except Exception as error:  # zipfile, the XML parsers and the libraries each have errors of their own
        raise Unreadable(
            f"This is not a sound XLSX, XLS or ODS file ({type(error).__name__}), or it has a password. "
            "Save it again as XLSX or CSV."
        ) from None


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Returns whether a zip file is an XLSX or ODS file, rather than an archive of files."""
    return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def _worksheets(content: bytes) -> Iterator[Worksheet]:
    if content.startswith(XLS_SIGNATURE):
        return xls.worksheets(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(archive)
        return (ods if "content.xml" in archive.namelist() else xlsx).worksheets(content)


def _check_size(archive: zipfile.ZipFile) -> None:
    """Refuses what is too large before any of it is parsed."""
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise Unreadable(f"The file unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB. Split it.")
    filled_rows = 0
    for member in archive.infolist():
        with archive.open(member) as part:
            while block := part.read(2**20):
                if b"<!ENTITY" in block:
                    raise Unreadable("The file defines XML entities, which no spreadsheet needs.")
                # In XLSX, a cell with a value ends in one of these two tags.
                filled_rows += sum(b"</v>" in row or b"</is>" in row for row in block.split(b"</row>")[:-1])
    if filled_rows > MOST_ROWS + ROWS_BESIDES_DATA:
        raise too_many_rows()
