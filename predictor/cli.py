"""The `mixflux` command: `serve`, `worker`, or any Django command after the set-up."""

import io
import os
import sys

from mixtures import __version__

from .serve import serve, work

_SERVERS = {"serve": serve, "worker": work}
USAGE = """\
mixflux predict A B --fraction F --basis mass|mole|volume [--json]
                                         D, D_T and S_T of two substances
mixflux dilute SOLUTE SOLVENT... [--fractions F... --basis mass|mole|volume]
                                         D of a solute in a pure or mixed solvent
mixflux serve [--host HOST] [--port N]   set up, then serve the site and run fits
mixflux worker                           set up, then only run fits
mixflux createsuperuser                  create an admin
mixflux help                             list the other commands
"""


def main() -> None:
    """Runs the command that the process's arguments name."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in {"-h", "--help"}:
        print(USAGE, end="")
    elif arguments[0] == "--version":
        print(__version__)
    elif arguments[0] in _SERVERS:
        sys.exit(_SERVERS[arguments[0]](arguments[1:]))
    else:
        manage(arguments)


def manage(arguments: list[str]) -> None:
    """Sets up the database if that is still to do, and runs a Django command."""
    import django
    from django.core.management import call_command, execute_from_command_line

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # names and units are not ASCII, whatever the locale
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments[0] in {"predict", "dilute"} and _is_read_only():
        _start_as_the_library()
    else:
        django.setup()
        if arguments[0] not in {"prepare", "help"}:
            call_command("prepare")
    execute_from_command_line(["mixflux", *arguments])


def _is_read_only() -> bool:
    from mixtures import storage

    return not os.access(storage.data_directory(), os.W_OK)


def _start_as_the_library() -> None:
    """Starts Django without the site's settings, which would write to the data folder."""
    from mixflux import _start
    from mixtures.errors import SetupError

    try:
        _start.start()
    except SetupError as error:
        sys.exit(str(error))
