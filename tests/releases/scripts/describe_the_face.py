"""Runs in the shell of a release, and prints its API's schema, its pages, its commands and its settings."""

import json
import re
from pathlib import Path

from django.core.management import get_commands, load_command_class
from django.test import Client

import predictor
from mixtures.pages.urls import urlpatterns

FOR_MAINTAINERS = {"fit_outside", "audit_catalogue"}


def flags(command):
    parser = load_command_class("mixtures", command).create_parser("", command)
    return [flag for action in parser._actions for flag in action.option_strings]


root = Path(predictor.__file__).parents[1]
settings_code = "".join(
    path.read_text() for path in [*root.glob("predictor/*.py"), *root.glob("mixtures/*.py")]
)
commands = {name for name, app in get_commands().items() if app == "mixtures"} - FOR_MAINTAINERS
face = {
    "schema": Client(HTTP_HOST="localhost").get("/api/v1/schema/?format=json").json(),
    "pages": [str(page.pattern) for page in urlpatterns],
    "commands": {name: flags(name) for name in sorted(commands)},
    "settings": sorted(set(re.findall(r'"(MIXFLUX_\w+|\w+_URL)"', settings_code))),
}
print(json.dumps(face))
