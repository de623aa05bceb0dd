"""Template filters for numbers, units, symbols and equations."""

import math
from functools import cache
from typing import Any

import orjson
from django import template
from django.conf import settings
from django.utils.safestring import SafeString, mark_safe
from latex2mathml.converter import convert

from mixtures import notation

register = template.Library()
register.filter("unit", notation.unit)


@register.filter
def number(value: Any, digits: int = 4) -> str:
    return notation.number(value, digits) if isinstance(value, int | float) and math.isfinite(value) else "–"


@register.filter
def percent(value: float | None, decimals: int = 1) -> str:
    return f"{notation.fixed(value, decimals)}\u00a0%" if isinstance(value, int | float) else "–"


@register.filter
def words(name: str) -> str:
    return name.replace("_", " ")


@register.filter
def symbol(quantity: str) -> SafeString:
    return mark_safe(notation.symbol(quantity))


@register.filter
@cache
def mathml(latex: str) -> SafeString:
    """Only for the registry's equations, never for a user's text."""
    return mark_safe(convert(latex, display="block"))


@register.filter
def json_text(data: Any) -> SafeString:
    """For the inside of a <script type="application/json">; NaN becomes null."""
    text = orjson.dumps(data, default=lambda array: array.tolist(), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return mark_safe(text.replace("<", "\\u003c"))


@register.simple_tag
def is_private_site() -> bool:
    """Whether everything but the log-in needs an account."""
    return settings.PRIVATE
