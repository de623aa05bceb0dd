"""Downloads NIST's ThermoML archive, doi 10.18434/mds2-2422, from the address that the settings name."""

import errno
import hashlib
import os
import tempfile
import time
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException
from typing import IO, Any
from urllib.error import HTTPError
from urllib.parse import unquote_to_bytes, urlsplit
from urllib.request import Request, urlopen

from django.conf import settings
from django.utils.http import parse_http_date_safe

from mixtures import __version__
from mixtures.models import Import

from . import members
from .archives import Progress
from .reading import Options, Unreadable

NAME = "NIST's ThermoML archive"
PROPERTIES = ("D", "D_self")
PAUSES = (1.0, 3.0, 8.0)  # s, before each further attempt
PATIENCE = 60.0  # s without a byte
_BLOCK = 2**18
_LONGEST_PAUSE = 300.0  # s, that a server may ask for
_OF_THE_DISK = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS}
_PASSING_REFUSALS = {408, 429}


def new_import(options: Options, user: Any) -> Import:
    """Not saved yet. Unless the options choose properties, it takes the diffusion coefficients."""
    options = options._replace(nist=True, properties=options.properties or PROPERTIES)
    return Import(name=NAME, user=user, options=options._asdict())


@contextmanager
def downloaded(progress: Progress) -> Iterator[IO[bytes]]:
    """A temporary file whose checksum is right. Raises Unreadable, which says what to do instead."""
    if urlsplit(settings.NIST_URL).scheme not in {"http", "https"}:
        raise _failure("MIXFLUX_NIST_URL must start with https:// or http://.")
    # Not in the system's temporary folder, which may be held in memory.
    with tempfile.TemporaryFile(dir=settings.DATA_DIR) as file:
        _download(file, progress)
        file.seek(0)
        found = hashlib.file_digest(file, "sha256").hexdigest()
        if found != settings.NIST_SHA256.lower():
            raise _failure(
                f"The download's SHA-256 checksum is {found}, not {settings.NIST_SHA256}, so it is damaged or "
                "another file. For a mirror with another file, set MIXFLUX_NIST_SHA256."
            )
        file.seek(0)
        yield file


def _download(file: IO[bytes], progress: Progress) -> None:
    """An attempt that gets further than any before does not count as a failure."""
    failures, furthest = 0, 0
    while True:
        try:
            return _continue(file, progress)
        except (OSError, HTTPException) as error:
            failures, furthest = (0, file.tell()) if file.tell() > furthest else (failures + 1, furthest)
            if failures > len(PAUSES) or not _may_pass(error):
                raise _failure(_cause(error)) from None
            pause = max(PAUSES[max(failures - 1, 0)], _retry_after(error))
        progress(0.0, "The download failed, and is tried again")
        time.sleep(pause)


def _may_pass(error: Exception) -> bool:
    if isinstance(error, HTTPError):
        return (error.code >= 500 or error.code in _PASSING_REFUSALS) and _retry_after(error) <= _LONGEST_PAUSE
    return getattr(error, "errno", None) not in _OF_THE_DISK


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        wait = f" It asks to wait {_retry_after(error):.0f} s." if _retry_after(error) else ""
        return f"The server answered the download with {error.code}.{wait}"
    if isinstance(error, OSError) and error.errno in _OF_THE_DISK:
        return f"The download cannot be written to the data folder: {error.strerror}."
    return f"The download failed ({getattr(error, 'reason', error)}). Is this machine offline?"


def _retry_after(error: Exception) -> float:
    """In seconds. The header may give those, or a date."""
    text = error.headers.get("Retry-After", "") if isinstance(error, HTTPError) else ""
    if text.isdecimal():
        return float(text)
    date = parse_http_date_safe(text)
    return max(date - time.time(), 0.0) if date else 0.0


def _request(headers: dict[str, str]) -> Request:
    """A user and a password in the address go into a header, which no redirect carries to another host."""
    address = urlsplit(settings.NIST_URL)
    account, _, host = address.netloc.rpartition("@")
    request = Request(address._replace(netloc=host).geturl(), headers=headers)
    if account:
        request.add_unredirected_header(
            "Authorization", f"Basic {b64encode(unquote_to_bytes(account)).decode()}"
        )
    return request


def _continue(file: IO[bytes], progress: Progress) -> None:
    """From where an earlier attempt stopped, if the server can do that."""
    headers = {"User-Agent": f"Mixflux/{__version__}"} | (
        {"Range": f"bytes={file.tell()}-"} if file.tell() else {}
    )
    with urlopen(_request(headers), timeout=PATIENCE) as response:
        if response.status != 206:
            file.seek(0)
            file.truncate()
        size = file.tell() + response.length if response.length else 0
        _check_size(size)
        while block := response.read1(_BLOCK):
            _check_size(file.tell() + len(block))
            file.write(block)
            file.flush()  # so that a full disk shows here
            progress(file.tell() / size if size else 0.0, f"{file.tell() / 1e6:.0f} MB downloaded")
    if file.tell() < size:
        raise ConnectionError("the connection closed early")


def _check_size(size: int) -> None:
    if size > members.MOST_PACKED_BYTES:
        raise _failure(f"The download is larger than the limit of {members.MOST_PACKED_BYTES // 2**20} MB.")


def _failure(problem: str) -> Unreadable:
    address = urlsplit(settings.NIST_URL)
    shown = address._replace(netloc=address.netloc.rpartition("@")[2], query="").geturl()  # without secrets
    command = os.environ.get("MIXFLUX_COMMAND", "mixflux")
    return Unreadable(
        f"{problem} You can fetch {shown} by hand, and give the file to the Import page or run: "
        f"{command} import_measurements FILE --properties {','.join(PROPERTIES)}"
    )
