"""Starts Django inside someone else's process, and leaves its logging, time zone and event loop alone."""

import asyncio
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

_APPS = ["mixtures", "django.contrib.auth", "django.contrib.contenttypes", "simple_history"]
_lock, _ready = threading.Lock(), threading.Event()


def call(name: str, query: dict[str, Any]) -> Any:
    """Runs a function of `_calls`, which cannot be imported before Django has started."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        # As in Jupyter. Django refuses to query from a thread that runs an event loop.
        with ThreadPoolExecutor(1) as helper:
            try:
                return helper.submit(_run, name, query).result()
            finally:
                helper.submit(import_module("django.db").connections.close_all)
    return _run(name, query)


def _run(name: str, query: dict[str, Any]) -> Any:
    with _lock:
        if not _ready.is_set():
            _start()
            _ready.set()
    return getattr(import_module("mixflux._calls"), name)(query)


def _start() -> None:
    import django
    from django.apps import apps
    from django.conf import settings

    if not settings.configured:
        site = vars(import_module("predictor.settings"))
        ours = {name: value for name, value in site.items() if name.isupper()}
        settings.configure(**ours | {"INSTALLED_APPS": _APPS, "LOGGING_CONFIG": None})
        django.setup()
    elif not apps.ready:
        django.setup()
    if not apps.is_installed("mixtures"):
        raise RuntimeError("Mixflux cannot run inside another Django project. Use its API from there.")
    if not _is_set_up():
        _set_up()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_forget_connections)


def _is_set_up() -> bool:
    from django.db import DatabaseError, connection
    from django.db.migrations.recorder import MigrationRecorder

    from mixtures import migrations
    from mixtures.catalogue import bundled

    latest = max(path.stem for path in Path(migrations.__path__[0]).glob("0*.py"))
    try:
        return ("mixtures", latest) in MigrationRecorder(
            connection
        ).applied_migrations() and bundled.is_loaded()
    except DatabaseError:
        return False


def _set_up() -> None:
    """In a child process, which takes the tables' memory with it. Jupyter shows only what Python prints."""
    print("Mixflux sets itself up once, in about half a minute.", file=sys.stderr, flush=True)
    variables = {"PYTHONPATH": os.pathsep.join(sys.path), "DJANGO_SETTINGS_MODULE": "predictor.settings"}
    command, line = [sys.executable, "-u", "-m", "predictor", "prepare"], ""
    with subprocess.Popen(
        command, env=os.environ | variables, stderr=subprocess.PIPE, encoding="utf-8"
    ) as child:
        for line in child.stderr or ():
            print(line, end="", file=sys.stderr, flush=True)
    if child.returncode:
        raise RuntimeError(f"Mixflux could not set itself up: {line.strip()}")


def _forget_connections() -> None:
    """A forked process must not share its parent's."""
    from django.db import connections

    for one in connections.all(initialized_only=True):
        one.connection = None
