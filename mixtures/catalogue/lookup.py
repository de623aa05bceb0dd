"""Adds a liquid by name or CAS number.

The record is built in a child process, so that `thermo` never swells a web process.
"""

import pickle
import subprocess
import sys
from typing import Any

from mixtures.errors import InputError, quoted
from mixtures.models import Component
from mixtures.models.components import name_key

from . import snapshot
from .names import UnknownName
from .records import LOOKED_UP, Record, store

_CHILD = (
    "import pickle, sys, django; sys.path[:], text = pickle.load(sys.stdin.buffer); django.setup();"
    "from mixtures.catalogue.builder import identify; pickle.dump(identify(text), sys.stdout.buffer)"
)


def add(text: str, user: Any = None) -> Component:
    text = text.strip()
    if not name_key(text):
        raise InputError(name="Give a name or a CAS number.")
    try:
        present = snapshot.current().find(text).name
    except UnknownName:
        record = _build(text)
        twin = Component.objects.filter(cas=record.component.cas) | Component.objects.filter(
            name=record.component.name
        )
        if not twin:
            store([record], user, LOOKED_UP)
            return record.component
        present = twin[0].name
    raise InputError(name=f"{quoted(text)} is already in the catalogue, as {present}.")


def _build(text: str) -> Record:
    request = pickle.dumps((sys.path, text))
    child = subprocess.run(
        [sys.executable, "-c", _CHILD], input=request, stdout=subprocess.PIPE, timeout=120, check=True
    )
    answer = pickle.loads(child.stdout)
    if isinstance(answer, str):
        raise InputError(name=answer)
    return answer
