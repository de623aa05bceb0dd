"""Every model, in order of preference. The forms, the API and the accuracy page read this."""

from functools import cache
from typing import Any

from .correction import measured_fit
from .diffusion import alkanes, darken, maxwell_stefan, polymer, self_diffusion, unidif
from .diffusion import dilute_solute as solutes
from .model import Entry, Model
from .properties import pair as properties
from .properties import pressure
from .thermodiffusion import theories, thermophobicity
from .thermodiffusion.rules import RULES

MODELS: dict[str, Model] = {
    model.key: model
    for model in (
        *alkanes.MODELS,
        polymer.MODEL,
        darken.HAASE,
        *unidif.GROUP_MODELS,
        maxwell_stefan.MODEL,
        solutes.MODEL,
        *darken.PREDICTIVE,
        darken.IDEAL,
        unidif.MOLECULAR,
        *darken.FITTED,
        thermophobicity.MODEL,
        *theories.MODELS,
        measured_fit.MODEL,
    )
}
SELF_MODELS: dict[str, Model] = {model.key: model for model in self_diffusion.MODELS}
_RUNNABLE = MODELS | SELF_MODELS | {properties.MODEL.key: properties.MODEL}
# With those that have a route of their own, or work on the others.
ENTRIES: tuple[Entry, ...] = (
    *_RUNNABLE.values(),
    pressure.ENTRY,
    *RULES.values(),
    polymer.ISOTHERM,
)
BY_KEY = {entry.key: entry for entry in ENTRIES}


@cache
def giving(quantity: str) -> tuple[Model, ...]:
    return tuple(model for model in _RUNNABLE.values() if quantity in model.properties)


def behind(label: str | None) -> list[Any]:
    """The models that an answer's label names: one, or two in a product or a quotient."""
    return [BY_KEY[key] for key in dict.fromkeys((label or "").replace("/", "*").split("*")) if key]
