"""The files of a folder or an archive, one at a time and in memory. Their names are only ever shown."""

import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from . import workbooks
from .reading import MOST_BYTES, Unreadable

MOST_PACKED_BYTES = 500 * 2**20
MOST_UNPACKED_BYTES = 20 * 2**30
MOST_FILES = 100_000
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    RuntimeError,
    ValueError,
)

Archive = Path | IO[bytes]


class Member(NamedTuple):
    name: str
    size: int
    # How far into the archive it is, from 0 to 1.
    progress: float
    # None for a link, a device, or what is hidden.
    opener: Callable[[], Any] | None

    def read(self) -> bytes:
        assert self.opener
        try:
            with self.opener() as file:
                return file.read(MOST_BYTES + 1)
        except _DAMAGE as error:
            raise Unreadable(f"The file cannot be unpacked: {error}.") from None


def is_archive(file: IO[bytes]) -> bool:
    head = _head(file)
    if not head.startswith(workbooks.ZIP):
        return head.startswith((_GZIP, _XZ)) or head[257:262] == b"ustar"
    try:
        with zipfile.ZipFile(file) as archive:
            return not workbooks.is_workbook(archive)
    except _DAMAGE:
        return False
    finally:
        file.seek(0)


def unpack(archive: Archive) -> Iterator[Member]:
    """Raises Unreadable if the archive as a whole is damaged or too large."""
    if isinstance(archive, Path):
        members = _folder(archive)
    else:
        members = _zip(archive) if _head(archive).startswith(workbooks.ZIP) else _tar(archive)
    unpacked = 0
    try:
        for count, member in enumerate(members, 1):
            unpacked += member.size
            if count > MOST_FILES or unpacked > MOST_UNPACKED_BYTES:
                raise Unreadable(
                    f"The archive has more than {MOST_FILES:,} files or {MOST_UNPACKED_BYTES // 2**30} "
                    "GB. Split it."
                )
            yield member._replace(opener=None) if _is_hidden(member.name) else member
    except Unreadable:
        raise
    except _DAMAGE as error:
        raise Unreadable(f"The archive is damaged or cut short ({error}). Download or pack it again.") from None


def _is_hidden(name: str) -> bool:
    """Editors and macOS keep stale copies and their own records in such folders and files."""
    parts = set(re.split(r"[/\\]", name)) - {".", ".."}
    return any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(512)
    file.seek(0)
    return head


def _folder(folder: Path) -> Iterator[Member]:
    paths = sorted(path for path in folder.rglob("*") if not path.is_dir())
    for number, path in enumerate(paths):
        opener = partial(path.open, "rb") if path.is_file() and not path.is_symlink() else None
        yield Member(str(path.relative_to(folder)), path.lstat().st_size, number / len(paths), opener)


def _zip(file: IO[bytes]) -> Iterator[Member]:
    with zipfile.ZipFile(file) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        for number, entry in enumerate(entries):
            yield Member(entry.filename, entry.file_size, number / len(entries), partial(archive.open, entry))


def _tar(file: IO[bytes]) -> Iterator[Member]:
    size = file.seek(0, io.SEEK_END)
    # Not tarfile's own unpacking, which takes some cut files for whole ones.
    stream: Any = file
    if (head := _head(file)).startswith((_GZIP, _XZ)):
        stream = gzip.GzipFile(fileobj=file, mode="rb") if head.startswith(_GZIP) else lzma.LZMAFile(file)  # noqa: SIM115
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        while entry := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
            if not entry.isdir():
                opener = partial(archive.extractfile, entry) if entry.isfile() else None
                yield Member(entry.name, entry.size, file.tell() / size, opener)
        _check_end(stream, archive.offset)


def _check_end(stream: IO[bytes], end_of_files: int) -> None:
    """A tar ends with two blocks of zeros. tarfile stops as quietly at a header that is cut or damaged."""
    first_is_whole = stream.tell() - end_of_files == tarfile.BLOCKSIZE
    rest = stream.read(2**20)  # as far as gzip's checksum
    if not (first_is_whole and rest.startswith(bytes(tarfile.BLOCKSIZE))):
        raise EOFError("it is incomplete, without the mark that ends a tar")
