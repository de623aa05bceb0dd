"""The `mixflux` command: `serve`, or any Django command after the set-up."""

import os
import sys

from mixtures import __version__

USAGE = """\
mixflux serve [--host HOST] [--port N]   set up, then serve the site
mixflux createsuperuser                  create an admin
mixflux help                             list the other commands
"""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in {"-h", "--help"}:
        print(USAGE, end="")
    elif arguments[0] == "--version":
        print(__version__)
    elif arguments[0] == "serve":
        from .serve import serve

        sys.exit(serve(arguments[1:]))
    else:
        manage(arguments)


def manage(arguments: list[str]) -> None:
    import django
    from django.core.management import call_command, execute_from_command_line

    django.setup()
    if arguments[0] not in {"prepare", "help"}:
        call_command("prepare")
    execute_from_command_line(["mixflux", *arguments])
