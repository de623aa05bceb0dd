"""Starts as much of Django as predictions need, inside someone else's process.

The site's own settings stay out of it. They would bring Celery, logging and environment variables with them.
"""

import os
import subprocess
import sys
from pathlib import Path

from mixtures import storage
from mixtures.errors import SetupError

from . import _database
from ._names import ROOT

_APPS = ["mixtures", "django.contrib.auth", "django.contrib.contenttypes", "simple_history"]
_SITE_SETTINGS = "predictor.settings"
_PREDICTOR_FILES = ("predictor.py", "predictor/__init__.py")
_IN_ANOTHER_PROJECT = (
    "Mixflux cannot run inside another Django project. Use its API from there, or load a pickled result of "
    "mixflux.prepare, which needs no database."
)


def start() -> None:
    """Starts Django, and builds the database if that is still to do. Raises SetupError if it cannot."""
    if _is_inside_another_project():
        raise SetupError(_IN_ANOTHER_PROJECT)
    import django
    from django.apps import apps
    from django.conf import settings
    from django.db import connections

    if not settings.configured:
        _configure()
    if not apps.ready:
        django.setup()
    if not apps.is_installed("mixtures"):
        raise SetupError(_IN_ANOTHER_PROJECT)
    try:
        if not _is_set_up():
            connections.close_all()
            _set_up()
    finally:
        connections.close_all()


def _is_inside_another_project() -> bool:
    """Whether the program has loaded Django for settings of its own, which are not read yet."""
    conf = sys.modules.get("django.conf")
    named = storage.variable("DJANGO_SETTINGS_MODULE", _SITE_SETTINGS)
    return bool(conf and not conf.settings.configured and named != _SITE_SETTINGS)


def _configure() -> None:
    from django.conf import settings

    directory = storage.data_directory()
    url = _database.url(directory)
    settings.configure(
        INSTALLED_APPS=_APPS,
        DATABASES={"default": _database.settings(url, directory)},
        DATABASE_URL=url,
        DATA_DIR=directory,
        DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
        LOGGING_CONFIG=None,
        TIME_ZONE="UTC",
        USE_I18N=False,
    )


def _is_set_up() -> bool:
    from django.db import DatabaseError, connection
    from django.db.migrations.recorder import MigrationRecorder

    from mixtures.catalogue import bundled

    try:
        applied = MigrationRecorder(connection).applied_migrations()
        return ("mixtures", _database.latest_migration()) in applied and bundled.is_loaded()
    except DatabaseError:
        return False


def _set_up() -> None:
    """Builds the database in a child process, which takes the memory of thermo's tables with it."""
    from django.conf import settings

    if not os.access(settings.DATA_DIR, os.W_OK):
        raise SetupError(
            f"Mixflux must set itself up in {settings.DATA_DIR}, but cannot write there. "
            "Run `mixflux prepare` as someone who can, or set MIXFLUX_DATA_DIR."
        )
    print("Mixflux sets itself up once, in about half a minute.", file=sys.stderr, flush=True)
    command = [sys.executable, "-P", "-u", "-m", "predictor", "prepare"]
    line = ""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, env=_environment(), encoding="utf-8", errors="replace", **pipes) as child:  # type: ignore[call-overload]
        for line in child.stdout:  # Jupyter shows only what Python prints
            print(line, end="", file=sys.stderr, flush=True)
    if child.returncode:
        raise SetupError(f"Mixflux could not set itself up: {line.strip()}")


def _environment() -> dict[str, str]:
    """Returns the child's variables: our database, no broker, and no folder with another `predictor`."""
    from django.conf import settings

    folders = (Path(entry).resolve() for entry in sys.path)
    path = [
        str(folder)
        for folder in folders
        if folder == ROOT or not any((folder / name).exists() for name in _PREDICTOR_FILES)
    ]
    variables = os.environ | {
        "PYTHONPATH": os.pathsep.join([*path, str(ROOT)]),
        "DJANGO_SETTINGS_MODULE": _SITE_SETTINGS,
        "MIXFLUX_DATA_DIR": str(settings.DATA_DIR),
    }
    # Without it the site's own settings are in force, and the child's will agree with them.
    if (url := getattr(settings, "DATABASE_URL", None)) is not None:
        variables |= {"MIXFLUX_DATABASE_URL": url, "DATABASE_URL": "", "REDIS_URL": ""}
    return variables
