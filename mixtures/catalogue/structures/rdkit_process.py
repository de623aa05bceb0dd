"""Asks `molecules` in a child process: RDKit would swell a web process, and a crash in it must not end one."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import lru_cache
from typing import Any

from mixtures.errors import InputError

_TIME_LIMIT = 20.0  # s for one answer
_IDLE = 120.0  # s without a question, after which the child is ended to free its memory
# -P keeps the files of the working directory from passing for modules.
_COMMAND = (sys.executable, "-P", "-m", f"{__package__}.molecules")


class RDKitFailed(InputError):
    """This says nothing of the substance, so it must never be remembered as an answer."""

    def __init__(self, what_happened: str) -> None:
        super().__init__(
            structure=f"RDKit, which reads structures, {what_happened}. Try again, and it will start anew. "
            "If that fails too, the structure may be too intricate, or the server short of memory."
        )


class _Child:
    """The process, and one thread that ends it when an answer is overdue or nobody has asked for long."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            _COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        )
        self.parent = os.getpid()
        self.deadline = time.monotonic() + _TIME_LIMIT
        threading.Thread(target=self._watch, daemon=True).start()

    def is_usable(self) -> bool:
        """Says whether the child may be asked: it was started by this process, and is not about to be ended."""
        is_ours = self.parent == os.getpid()
        return is_ours and self.process.poll() is None and time.monotonic() < self.deadline - 1

    def answer(self, request: str) -> str:
        """Sends one line of JSON, and returns the child's line. Raises RDKitFailed if none comes in time."""
        assert self.process.stdout
        overdue = self.deadline = time.monotonic() + _TIME_LIMIT
        line = ""
        try:
            with suppress(OSError):
                print(request, file=self.process.stdin, flush=True)
                line = self.process.stdout.readline()
        finally:
            # After an interruption too, or the next question would get this one's answer.
            self.deadline = time.monotonic() + _IDLE if line.endswith("\n") else 0.0
        if not self.deadline:
            raise RDKitFailed("stopped" if time.monotonic() < overdue else f"took over {_TIME_LIMIT:g} s")
        return line

    def _watch(self) -> None:
        while time.monotonic() < self.deadline:
            time.sleep(0.5)
        self.process.kill()
        self.process.wait()


_lock = threading.Lock()
_child: _Child | None = None


def ask(task: str, *arguments: str) -> Any:
    """Returns what the function of that name in `molecules` returns. Raises RDKitFailed."""
    return json.loads(_answer(json.dumps([task, *arguments])))


@lru_cache(maxsize=1024)
def _answer(request: str) -> str:
    global _child
    with _lock:
        if not (_child and _child.is_usable()):
            try:
                _child = _Child()
            except OSError as error:
                raise RDKitFailed("could not be started") from error
        return _child.answer(request)
