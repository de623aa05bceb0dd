"""Runs in a shell of any release, and prints all that docs/api.md calls public."""

import inspect
import json
import pkgutil
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from django.core.management import get_commands, load_command_class
from django.test import Client

import predictor
from mixtures.pages.urls import urlpatterns

IN_THE_MANUAL = {
    "mixtures.prediction.query": ["parse_state", "parse_curve"],
    "mixtures.prediction.engine": ["predict"],
    "mixtures.prediction.estimate": ["Estimate"],
    "mixtures.prediction.answers": ["point", "curve", "each"],
    "mixtures.prediction.model": ["Model"],
    "mixtures.prediction.registry": ["MODELS"],
    "mixtures.prediction.entries": [],
    "mixtures.catalogue.snapshot": ["Snapshot"],
    "mixtures.lab.tool": ["Tool"],
}
if find_spec("mixflux"):  # since release 0.2, whose manual also names these
    IN_THE_MANUAL |= {
        "mixflux": import_module("mixflux").__all__,
        "mixtures.prediction.choice": [],
        "mixtures.prediction.wording": [],
        "mixtures.prediction.stored": [],
        **{
            f"mixtures.prediction.{step}": []
            for step in ("inputs", "correction", "checks", "multicomponent", "accuracy")
        },
    }
if "dilute" in IN_THE_MANUAL.get("mixflux", ()):  # since release 0.3
    modules = {
        "accuracy": "by_pair",
        "checks": "conditions gaps miscibility solutes",
        "correction": "evidence misreads posterior thermal",
        "entries": "alkanes network pressure properties self_diffusion similarity thermophobicity",
        "inputs": "component factor law limits molecule pure_liquid reference_fluids",
        "multicomponent": "diffusion dilute",
    }
    IN_THE_MANUAL |= {
        "mixtures.prediction.defaults": [],
        "mixtures.prediction.accuracy.classes": ["class_of"],
        "mixtures.prediction.uncertainty": ["Uncertainty"],
        **{f"mixtures.prediction.{step}.{name}": [] for step in modules for name in modules[step].split()},
    }


def arguments(thing):
    """Each one's name, whether it is required, and whether it may be given by position."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.default is p.empty, p.kind is p.POSITIONAL_OR_KEYWORD] for p in found]


def own_names(module):
    defined = re.findall(r"^(?:def |class )?([A-Za-z]\w*)(?:\(|:| =)", inspect.getsource(module), re.MULTILINE)
    return [name for name in [*defined, *getattr(module, "__all__", ())] if hasattr(module, name)]


def python_names():
    wanted = dict(IN_THE_MANUAL)
    for package in ("mixtures.physics", "mixtures.models"):
        inside = [found.name for found in pkgutil.iter_modules(import_module(package).__path__, f"{package}.")]
        wanted |= {name: own_names(import_module(name)) for name in (package, *inside)}
    for module, names in wanted.items():
        yield module, []
        for name in names:
            yield f"{module}:{name}", arguments(getattr(import_module(module), name))


def flags(command):
    parser = load_command_class("mixtures", command).create_parser("", command)
    return [flag for action in parser._actions for flag in action.option_strings]


root = Path(predictor.__file__).parents[1]
settings_code = "".join(
    path.read_text() for path in [*root.glob("predictor/*.py"), *root.glob("mixtures/*.py")]
)
face = {
    "schema": Client(HTTP_HOST="localhost").get("/api/v1/schema/?format=json").json(),
    "pages": [str(page.pattern) for page in urlpatterns],
    "commands": {name: flags(name) for name, app in get_commands().items() if app == "mixtures"},
    "settings": re.findall(r'"(MIXFLUX_\w+|\w+_URL)"', settings_code),
    "names": dict(python_names()),
}
print(json.dumps(face))
