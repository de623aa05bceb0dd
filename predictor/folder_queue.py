"""Kombu's queue in a folder, without its habit of reading files that are still being written."""

import json
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual

# After this long, the writer of an unfinished message has died. A sweep announces its job again.
_ABANDONED_SECONDS = 60


class Channel(filesystem.Channel):
    # Bindings then stay in memory. Kombu's file of them has the same race.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _get(self, queue: str, timeout: Any = None) -> Any:
        for path in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            with suppress(OSError):  # another worker took it
                try:
                    message = json.loads(path.read_bytes())
                except ValueError:
                    if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                        path.unlink()
                    continue
                path.unlink()
                return message
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
