"""The lines for a shell that do what a page has done."""

import json
import os
import shlex
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from mixtures.importing.choices import Choices
from mixtures.importing.reading import Options


def curl_get(request: HttpRequest, route: str, query: dict[str, str]) -> str:
    """Returns the curl line that sends this query to a route of the API."""
    return shlex.join(["curl", request.build_absolute_uri(reverse(route, query=query))])


def curl_post(request: HttpRequest, route: str, body: dict[str, Any]) -> str:
    """Returns the curl line that posts this body as JSON to a route of the API."""
    address = request.build_absolute_uri(reverse(route))
    return shlex.join(["curl", address, "-H", "Content-Type: application/json", "-d", json.dumps(body)])


def curl_sheet(request: HttpRequest, file_name: str, choices: Choices) -> str:
    """Returns the curl line that uploads a sheet of states, with these choices for its columns."""
    # curl parts a bare name at a comma or a semicolon, so it needs quotes of its own inside the shell's.
    path = _path(file_name).replace("\\", "\\\\").replace('"', '\\"')
    words = ["curl", request.build_absolute_uri(reverse("api:sheet")), "-F", f'file=@"{path}"']
    for field, mapping in (("columns", choices.columns), ("set", choices.constants)):
        if mapping:
            words += ["--form-string", f"{field}={json.dumps(mapping)}"]
    return shlex.join(words)


def import_measurements(file_name: str, options: Options) -> str:
    """Returns the command that imports a file with these options."""
    flags = {
        "source": options.source,
        "encoding": options.encoding,
        "decimal": options.decimal,
        "properties": ",".join(options.properties),
    }
    words = [_path(file_name), *(f"--{flag}={text}" for flag, text in flags.items() if text)]
    for flag, mapping in (("--column", options.columns), ("--set", options.set)):
        for header, text in mapping.items():
            words += [f"{flag}={header}={text}"] if header.startswith("-") else [flag, f"{header}={text}"]
    return f"{os.environ.get('MIXFLUX_COMMAND', 'mixflux')} import_measurements {shlex.join(words)}"


def _path(uploaded_name: str) -> str:
    """Returns what a command must call the file that was uploaded under this name."""
    name = uploaded_name.replace("%22", '"')  # as browsers send it
    return f"./{name}" if name.startswith("-") else name
