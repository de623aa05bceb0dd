"""XLSX, XLS and ODS files. Each format's library is imported when it is first needed."""

import io
import zipfile
from collections.abc import Iterator

from ..reading import MOST_ROWS, Unreadable, too_many_rows
from ..sheet import ROWS_BESIDES_DATA, Sheet
from . import ods, xls, xlsx
from .page import Page

ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS files are zip files
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
MOST_UNPACKED_BYTES = 100 * 2**20


def read(content: bytes, notes: list[str]) -> list[Sheet]:
    try:
        pages = list(_pages(content))
        notes += [note for page in pages for note in page.notes()]
        return [page.sheet(named=len(pages) > 1) for page in pages if not page.hidden]
    except Unreadable:
        raise
    except Exception as error:  # zipfile, the XML parsers and the libraries each have errors of their own
        raise Unreadable(
            f"This is not a sound XLSX, XLS or ODS file ({type(error).__name__}), or it has a password. "
            "Save it again as XLSX or CSV."
        ) from None


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def _pages(content: bytes) -> Iterator[Page]:
    if content.startswith(XLS_SIGNATURE):
        return xls.pages(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(archive)
        return (ods if "content.xml" in archive.namelist() else xlsx).pages(content)


def _check_size(archive: zipfile.ZipFile) -> None:
    """Refuses what is too large before any of it is parsed."""
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise Unreadable(f"The file unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB. Split it.")
    rows = 0
    for member in archive.infolist():
        with archive.open(member) as part:
            while block := part.read(2**20):
                if b"<!ENTITY" in block:
                    raise Unreadable("The file defines XML entities, which no spreadsheet needs.")
                rows += sum(b"</v>" in row or b"</is>" in row for row in block.split(b"</row>")[:-1])
    if rows > MOST_ROWS + ROWS_BESIDES_DATA:
        raise too_many_rows()
