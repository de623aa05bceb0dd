"""Every model, in order of preference. The forms, the API and the accuracy page read this."""

from functools import cache

from .entries import alkanes, darken, unidif
from .model import Model

MODELS: dict[str, Model] = {
    model.key: model
    for model in (
        *alkanes.MODELS,
        darken.HAASE,
        *unidif.GROUP_MODELS,
        *darken.PREDICTIVE,
        darken.IDEAL,
        unidif.MOLECULAR,
        *darken.FITTED,
    )
}


@cache
def giving(quantity: str) -> tuple[Model, ...]:
    return tuple(model for model in MODELS.values() if quantity in model.properties)


def behind(label: str | None) -> list[Model]:
    """The models that an answer's label names: one, or two in a product or a quotient."""
    return [MODELS[key] for key in dict.fromkeys((label or "").replace("/", "*").split("*")) if key]
