"""Goes through the files of a folder, a zip or a tar. Nothing is unpacked to disk, so no name is a path."""

import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from . import workbooks
from .reading import MOST_BYTES, Unreadable

MOST_PACKED_BYTES = 500 * 2**20
MOST_UNPACKED_BYTES = 20 * 2**30
MOST_FILES = 100_000
# What zipfile, tarfile and the decompressors raise for a damaged archive.
_DAMAGE_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    RuntimeError,
    ValueError,
)

Archive = Path | IO[bytes]  # a folder, or an open zip or tar


class Member(NamedTuple):
    """One file of an archive."""

    name: str
    size: int  # bytes, unpacked
    # How far into the archive the file is, from 0 to 1.
    progress: float
    # Opens the file. It is None for a link, a device or a hidden file, which are never read.
    opener: Callable[[], Any] | None

    def read(self) -> bytes:
        """Returns the file's content, cut off one byte past the size limit."""
        assert self.opener
        try:
            with self.opener() as file:
                return file.read(MOST_BYTES + 1)
        except _DAMAGE_ERRORS as error:
            raise Unreadable(f"The file cannot be unpacked: {error}.") from None


class _FirstBlockOnly(tarfile.TarInfo):
    """Stops tarfile after 512 bytes. An extended header in a tiny upload could unpack to gigabytes."""

    @classmethod
    def fromtarfile(cls, archive: Any) -> Self:
        return cls.frombuf(archive.fileobj.read(tarfile.BLOCKSIZE), "utf-8", "replace")


def is_archive(file: IO[bytes]) -> bool:
    """Returns whether the file is a tar, compressed or not, or a zip that is no workbook. Rewinds the file."""
    try:
        if _is_zip(file):
            with zipfile.ZipFile(file) as archive:
                return not workbooks.is_workbook(archive)
        with tarfile.open(fileobj=file, tarinfo=_FirstBlockOnly):
            return True
    except _DAMAGE_ERRORS:
        return False
    finally:
        file.seek(0)


def unpack(archive: Archive) -> Iterator[Member]:
    """Yields each file of the archive. Raises Unreadable if the archive as a whole is damaged or too large."""
    if isinstance(archive, Path):
        members = _folder_members(archive)
    else:
        members = _zip_members(archive) if _is_zip(archive) else _tar_members(archive)
    unpacked_bytes = 0
    try:
        for count, member in enumerate(members, 1):
            unpacked_bytes += member.size
            if count > MOST_FILES or unpacked_bytes > MOST_UNPACKED_BYTES:
                raise Unreadable(
                    f"The archive has more than {MOST_FILES:,} files or {MOST_UNPACKED_BYTES // 2**30} "
                    "GB. Split it."
                )
            yield member._replace(opener=None) if _is_hidden(member.name) else member
    except Unreadable:
        raise
    except _DAMAGE_ERRORS as error:
        raise Unreadable(f"The archive is damaged or cut short ({error}). Download or pack it again.") from None


def _is_hidden(name: str) -> bool:
    """Returns whether a path is hidden. Editors and macOS keep stale copies and their records there."""
    parts = set(re.split(r"[/\\]", name)) - {".", ".."}
    return any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _is_zip(file: IO[bytes]) -> bool:
    """Returns whether the file starts as a zip does. `is_zipfile` would also take a tar that ends with one."""
    file.seek(0)
    signature = file.read(4)
    file.seek(0)
    return signature == workbooks.ZIP_SIGNATURE


def _folder_members(folder: Path) -> Iterator[Member]:
    paths = sorted(path for path in folder.rglob("*") if not path.is_dir())
    for number, path in enumerate(paths):
        opener = partial(path.open, "rb") if path.is_file() and not path.is_symlink() else None
        yield Member(str(path.relative_to(folder)), path.lstat().st_size, number / len(paths), opener)


def _zip_members(file: IO[bytes]) -> Iterator[Member]:
    with zipfile.ZipFile(file) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        for number, entry in enumerate(entries):
            yield Member(entry.filename, entry.file_size, number / len(entries), partial(archive.open, entry))


def _tar_members(file: IO[bytes]) -> Iterator[Member]:
    packed_bytes = file.seek(0, io.SEEK_END)
    file.seek(0)
    with tarfile.open(fileobj=file) as archive:
        while entry := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
            if not entry.isdir():
                opener = partial(archive.extractfile, entry) if entry.isfile() else None
                yield Member(entry.name, entry.size, file.tell() / packed_bytes, opener)
        _check_end_mark(archive)


def _check_end_mark(archive: tarfile.TarFile) -> None:
    """Raises EOFError unless two blocks of zeros end the tar. tarfile stops as quietly at a cut header."""
    first_block_is_whole = archive.fileobj.tell() - archive.offset == tarfile.BLOCKSIZE
    rest = archive.fileobj.read(2**20)  # far enough for gzip to verify its checksum
    if not (first_block_is_whole and rest.startswith(bytes(tarfile.BLOCKSIZE))):
        raise EOFError("it is incomplete, without the mark that ends a tar")
