"""Uploads that are too large for a web process. They wait in the database, which every worker can reach."""

import io
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from django.db import transaction

from mixtures.errors import InputError
from mixtures.models import Import, UploadPart

from . import archives, members, nist, service
from .reading import MOST_BYTES, Options
from .report import Contents, Report

# Reading takes about 40 times a text file's size in memory, and 5 times a workbook's unpacked size.
LARGE_BYTES = 2**19
LARGE_UNPACKED_BYTES = 4 * 2**20
_PART_BYTES = 2 * 2**20  # in one row of the database
MOST_PROBLEMS = 5000  # in a report


def is_large(file: IO[bytes]) -> bool:
    """Returns whether a worker must read the file: an archive, or a large table. Rewinds the file."""
    size = file.seek(0, io.SEEK_END)
    unpacked_size = 0
    with (
        suppress(zipfile.BadZipFile, ValueError, OSError, NotImplementedError),
        zipfile.ZipFile(file) as packed,
    ):
        unpacked_size = sum(entry.file_size for entry in packed.infolist())
    return members.is_archive(file) or size > LARGE_BYTES or unpacked_size > LARGE_UNPACKED_BYTES


def keep(file: IO[bytes], name: str, options: Options, user: Any) -> Import:
    """Stores a large file in parts for a worker, and returns its record."""
    size_limit = members.MOST_PACKED_BYTES if members.is_archive(file) else MOST_BYTES
    if file.seek(0, io.SEEK_END) > size_limit:
        raise InputError(file=f"The file is larger than {size_limit // 2**20} MB. Split it.")
    record = service.hold(b"", name, options, user)
    file.seek(0)
    while part := file.read(_PART_BYTES):
        UploadPart.objects.create(batch=record, content=part)
    return record


def run(record: Import, dry_run: bool, progress: archives.Progress, end_job: Callable[[], bool]) -> None:
    """Previews or imports a queued file, and saves the report on its record. InputError is saved and raised.

    `end_job` marks the job as succeeded, in one transaction with the rows. It returns False for a job that has
    been cancelled or taken over, and then nothing is stored.
    """
    try:
        with _read(record, progress) as contents, transaction.atomic():
            if not end_job():
                return
            if not dry_run:
                service.store(contents.readings, record)
                record.parts.all().delete()
                contents.report.count = record.count
                contents.report.duplicates = record.duplicates
            Import.objects.filter(pk=record.pk).update(report=contents.report.as_json())
    except InputError as error:
        errors = {field: messages[:MOST_PROBLEMS] for field, messages in error.errors.items()}
        Import.objects.filter(pk=record.pk).update(report={"errors": errors})
        raise


@contextmanager
def _read(record: Import, progress: archives.Progress) -> Iterator[Contents]:
    """Yields the report and the rows of the record's upload, or of NIST's archive."""
    options = Options(**record.options)
    with nist.downloaded(progress) if options.nist else _reassembled(record) as file:
        if members.is_archive(file):
            with archives.read(file, options, progress) as contents:
                yield contents
        else:
            yield _read_single_file(file.read(), options, progress)


@contextmanager
def _reassembled(record: Import) -> Iterator[IO[bytes]]:
    """Yields the upload as a temporary file. Only one part at a time is in memory."""
    with tempfile.TemporaryFile() as file:
        for pk in record.parts.order_by("pk").values_list("pk", flat=True):
            file.write(UploadPart.objects.get(pk=pk).content)
        yield file


def _read_single_file(content: bytes, options: Options, progress: archives.Progress) -> Contents:
    progress(0.1, "Reading")
    reading = service.read(content, options)
    service.check_importable(reading)
    progress(0.5, "Comparing with the predictions")
    return Contents(Report.from_reading(reading), [reading])
