"""Which files of a folder or an archive are read."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from mixtures.importing import members
from mixtures.importing.reading import Unreadable

SHOWN = ["./a.csv", "../b.csv", "v1.2/c.csv"]
HIDDEN = [".ipynb_checkpoints/old.csv", "./d/.git/e/f.csv", "__MACOSX/a.csv", "d/._a.csv"]


def tar(names):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        for name in names:
            entry = tarfile.TarInfo(name)
            entry.size = 600
            archive.addfile(entry, io.BytesIO(b"x" * 600))
        length = archive.offset + 2 * tarfile.BLOCKSIZE
    return file.getvalue()[:length]  # without the padding that follows the end mark


def zipped(names):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "x")
    return file.getvalue()


def opened(archive):
    return [member.name for member in members.unpack(archive) if member.opener]


@pytest.mark.parametrize("pack", [tar, zipped])
def test_hidden_folders_of_an_archive_are_skipped(pack):
    assert opened(io.BytesIO(pack(HIDDEN + SHOWN))) == SHOWN


def test_a_folder_that_the_user_names_may_itself_be_hidden(tmp_path):
    for name in ["a.csv", *HIDDEN]:
        (path := tmp_path / ".data" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text("x")
    assert opened(tmp_path / ".data") == ["a.csv"]


@pytest.mark.parametrize(("before", "after"), [(bytes, bytes), (gzip.compress, bytes), (bytes, gzip.compress)])
def test_a_tar_is_refused_wherever_it_is_cut(before, after):
    whole = before(tar(["a.csv", "long" * 30 + ".csv", "c.csv"]))
    assert len(opened(io.BytesIO(after(whole)))) == 3
    for length in [*range(0, len(whole), 32), len(whole) - 1]:
        with pytest.raises(Unreadable, match="cut short"):
            opened(io.BytesIO(after(whole[:length])))


@pytest.mark.parametrize("compress", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_a_tar_is_recognised_however_it_is_compressed(compress):
    file = io.BytesIO(compress(tar(SHOWN)))
    assert members.is_archive(file)
    assert opened(file) == SHOWN


@pytest.mark.parametrize(
    "content",
    [b"", b"T,D\n300,2e-9\n" * 99, gzip.compress(b"T,D\n" * 999, mtime=0)[:20]],
    ids=["empty", "table", "cut gzip"],
)
def test_other_files_are_not_taken_for_archives(content):
    assert not members.is_archive(io.BytesIO(content))


def test_recognising_a_tar_does_not_read_its_extended_headers():
    header = tarfile.TarInfo("a huge header")
    header.type = tarfile.GNUTYPE_LONGNAME
    header.size = 2**30
    # The gigabyte is missing, so an attempt to read it would fail.
    assert members.is_archive(io.BytesIO(gzip.compress(header.tobuf(tarfile.GNU_FORMAT))))
