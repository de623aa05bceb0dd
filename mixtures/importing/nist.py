"""Downloads NIST's ThermoML archive, doi 10.18434/mds2-2422, from the address that the settings name."""

import logging
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote_to_bytes, urlsplit

from django.conf import settings

from mixtures import __version__
from mixtures.models import Import

from . import members
from .archives import Progress
from .reading import Options, Unreadable

NAME = "NIST's ThermoML archive"
DEFAULT_PROPERTIES = ("D", "D_self")
RETRIES = 3
_TIMEOUT_SECONDS = 60.0  # without a byte from the server
_CHUNK_BYTES = 2**16
# "identity" asks for the very bytes that the checksum is of.
_HEADERS = {"User-Agent": f"Mixflux/{__version__}", "Accept-Encoding": "identity"}


def new_import(options: Options, user: Any) -> Import:
    """Returns an unsaved import of the archive. It takes D and D_self unless the options choose properties."""
    options = options._replace(nist=True, properties=options.properties or DEFAULT_PROPERTIES)
    return Import(name=NAME, user=user, options=options._asdict())


@contextmanager
def downloaded(progress: Progress) -> Iterator[IO[bytes]]:
    """Yields the archive as a temporary file with the right checksum. Raises Unreadable if that fails."""
    if urlsplit(settings.NIST_URL).scheme not in {"http", "https"}:
        raise _failure("MIXFLUX_NIST_URL must start with https:// or http://.")
    # The system's temporary folder is avoided, since it may be held in memory.
    with (
        tempfile.TemporaryDirectory(prefix="download-", dir=settings.DATA_DIR) as folder,
        _download(folder, progress).open("rb") as file,
    ):
        yield file


@dataclass
class _ProgressBar:
    """The bar that pooch moves during one attempt. It passes the progress on, and keeps to the size limit."""

    progress: Progress
    total: int = 0  # bytes, which pooch sets if the server states them
    received: int = 0  # bytes

    def update(self, byte_count: int) -> None:
        self.received += byte_count
        if max(self.received, self.total) > members.MOST_PACKED_BYTES:
            raise OverflowError  # after a ValueError, pooch would try again
        share = min(self.received / self.total, 1.0) if self.total else 0.0
        self.progress(share, f"{self.received / 1e6:.0f} MB downloaded")

    def reset(self) -> None:
        self.received = 0

    def close(self) -> None:
        """Does nothing, but pooch calls it."""


def _download(folder: str, progress: Progress) -> Path:
    """Downloads the archive into the folder, and returns its path."""
    # Imported here, since web processes never download.
    import pooch
    import requests

    # Both would log the address, which may hold a password or a token. So do the messages of requests.
    pooch.get_logger().setLevel(logging.ERROR)
    logging.getLogger("urllib3").setLevel(logging.ERROR)

    def attempt(url: str, path: str, fetcher: pooch.Pooch) -> None:
        """Makes one attempt, with a progress bar that starts from nothing."""
        progress(0.0, "Connecting")  # a job that has been cancelled stops here
        address = urlsplit(url)
        # As bytes, or requests would send a password in Latin-1.
        login = address.username and tuple(map(unquote_to_bytes, (address.username, address.password or "")))
        downloader = pooch.HTTPDownloader(
            _ProgressBar(progress), _CHUNK_BYTES, auth=login, headers=_HEADERS, timeout=_TIMEOUT_SECONDS
        )
        downloader(url, path, fetcher)

    fetcher = pooch.Pooch(
        folder,
        base_url="",
        registry={"ThermoML": settings.NIST_SHA256},
        urls={"ThermoML": settings.NIST_URL},
        retry_if_failed=RETRIES,
    )
    try:
        return Path(fetcher.fetch("ThermoML", downloader=attempt))
    except requests.HTTPError as error:
        problem = f"The server answered the download with {error.response.status_code}."  # type: ignore[union-attr]
    except requests.exceptions.ChunkedEncodingError:
        problem = "The download failed, since the connection closed early."
    except requests.RequestException as error:
        problem = f"The download failed ({type(error).__name__}). Is this machine offline?"
    except OSError as error:
        problem = f"The download cannot be written to the data folder: {error.strerror}."
    except OverflowError:
        problem = f"The download is larger than the limit of {members.MOST_PACKED_BYTES // 2**20} MB."
    except ValueError as error:  # pooch's message gives both checksums
        problem = f"{error} For a mirror with another file, set MIXFLUX_NIST_SHA256 to its checksum."
    raise _failure(problem)


def _failure(problem: str) -> Unreadable:
    """Returns the error to raise: the problem, and how to import the archive by hand."""
    # A login ends at the last @, and a token may follow a ? or a #.
    address_without_secrets = re.sub(r"(?<=//).*@|^[^/]*@|[?#].*", "", settings.NIST_URL)
    command = os.environ.get("MIXFLUX_COMMAND", "mixflux")
    return Unreadable(
        f"{problem} You can fetch {address_without_secrets} by hand, and give the file to the Import page or "
        f"run: {command} import_measurements FILE --properties {','.join(DEFAULT_PROPERTIES)}"
    )
