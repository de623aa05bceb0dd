"""Runs the library's calls safely beside a program's threads, forks, event loop and interrupts."""

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from importlib import import_module
from typing import Any

from . import _database, _start
from ._labels import record_as_dict


class _Process:
    """What belongs to this process. A forked one begins afresh, but for what has been started."""

    def __init__(self, calls: Any = None) -> None:
        self.calls = calls  # the module `_calls`, which cannot be imported before Django has started
        # Held by a call. A fork waits for it, or the child would inherit locks that nobody will release.
        self.busy = threading.RLock()
        # Passed on the way to `busy`, so that a thread which calls without a pause cannot keep a fork waiting.
        self.turnstile = threading.RLock()
        self.helper: ThreadPoolExecutor | None = None


_process = _Process()


def call(name: str, keywords: dict[str, Any]) -> Any:
    """Runs the function of this name in `_calls`."""
    if not _process.calls:
        _in_a_thread(_start_once)
    # Of a record of components, the values are the names. In any other, the fields say what the values are.
    keywords = {key: value if key == "components" else record_as_dict(value) for key, value in keywords.items()}
    work = partial(_database.connected, partial(_process.calls.call, name, keywords))
    if asyncio._get_running_loop() is None:
        return _alone(work)
    # As in Jupyter. Django refuses to query from a thread that runs an event loop.
    _process.helper = _process.helper or ThreadPoolExecutor(1, "mixflux")
    return _process.helper.submit(_alone, work).result()


def _alone(function: Callable[[], Any]) -> Any:
    """Runs the function while no other call runs, and no fork is waiting."""
    with _process.turnstile, _process.busy:
        pass
    with _process.busy:
        return function()


def _start_once() -> None:
    if not _process.calls:
        _start.start()
        _process.calls = import_module("mixflux._calls")


def _in_a_thread(function: Callable[[], None]) -> None:
    """Runs the function in a thread, so that an interrupt cannot leave Django half started."""
    outcome: Future[None] = Future()

    def run() -> None:
        try:
            outcome.set_result(_alone(function))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    outcome.result()


def _before_fork() -> None:
    _process.turnstile.acquire()
    _process.busy.acquire()


def _after_fork_in_parent() -> None:
    _process.busy.release()
    _process.turnstile.release()


def _after_fork_in_child() -> None:
    """Gives a forked process locks and a connection to the database of its own."""
    global _process
    _process = _Process(_process.calls)
    if _process.calls:
        for inherited in sys.modules["django.db"].connections.all(initialized_only=True):
            inherited.connection = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child
    )
