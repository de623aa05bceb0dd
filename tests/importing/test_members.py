"""Which files of a folder or an archive are read."""

import gzip
import io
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
