"""The curl line that gives a page's answer."""

import json
import shlex
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode


def get(request: HttpRequest, route: str, query: dict[str, str]) -> str:
    return shlex.join(["curl", request.build_absolute_uri(f"{reverse(route)}?{urlencode(query)}")])


def post(request: HttpRequest, route: str, body: dict[str, Any]) -> str:
    address = request.build_absolute_uri(reverse(route))
    return shlex.join(["curl", address, "-H", "Content-Type: application/json", "-d", json.dumps(body)])


def upload(request: HttpRequest, route: str, name: str, objects: dict[str, Any]) -> str:
    fields = [
        word for key, one in objects.items() if one for word in ("--form-string", f"{key}={json.dumps(one)}")
    ]
    # curl parts a bare name at a comma or a semicolon, so it needs quotes of its own inside the shell's.
    escaped = path_of(name).replace("\\", "\\\\").replace('"', '\\"')
    return shlex.join(["curl", request.build_absolute_uri(reverse(route)), "-F", f'file=@"{escaped}"', *fields])


def path_of(uploaded_name: str) -> str:
    """What a command must call the file that was uploaded under this name."""
    name = uploaded_name.replace("%22", '"')  # as browsers send it
    return f"./{name}" if name.startswith("-") else name
