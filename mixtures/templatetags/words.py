"""Template filters that put plain words and everyday units in place of keys and SI."""

import re
from itertools import groupby
from typing import Any
from urllib.parse import quote

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.prediction import wording
from mixtures.prediction.answers import citing
from mixtures.prediction.report import SET_ASIDE, Routine

register = template.Library()
register.filter("input_name", wording.input_name)
_EVERYDAY = {"Pa s": (1e3, "mPa s")}


@register.filter
def model_name(label: str) -> str:
    return wording.model_name(label, snapshot.latest())


@register.filter
def source_name(key: str) -> str:
    return wording.source_name(key, snapshot.latest())


@register.filter
def source_names(keys: list[str], most: int = 4) -> str:
    return "; ".join(map(source_name, keys[:most])) + " and others" * (len(keys) > most)


@register.filter
def plain(text: str) -> str:
    return wording.plain(text, snapshot.latest())


@register.filter
def cited(entry: Any) -> SafeString:
    """A model's citation, with a link for each DOI that it or its paper has."""
    paper = citing.sources(snapshot.latest()).get(entry.key.partition("-")[0])
    text = entry.citation + (f", doi {paper.doi}" if paper and paper.doi else "")
    parts = re.split(r"doi (10\.\d+/[^\s,]+)", text)
    link = '<a href="https://doi.org/{}">doi:{}</a>'
    return mark_safe(
        "".join(format_html(link, quote(part), part) if i % 2 else escape(part) for i, part in enumerate(parts))
    )


@register.filter
def routine(warnings: list[dict[str, str]]) -> list[dict[str, str]]:
    """That a dilute limit is estimated is the model's usual work, and its interval allows for it."""
    return [one for one in warnings if isinstance(one["message"], Routine)]


@register.filter
def pressing(warnings: list[dict[str, str]]) -> list[dict[str, str]]:
    """Those that should change a decision."""
    return [one for one in warnings if one not in routine(warnings) and one["code"] != SET_ASIDE]


@register.filter
def for_admins(warnings: list[dict[str, str]]) -> list[dict[str, str]]:
    """A row that was set aside changes no answer, so a visitor need not hear of it."""
    return [one for one in warnings if one["code"] == SET_ASIDE]


@register.filter
def by_code(warnings: list[dict[str, str]]) -> list[tuple[str, list[str]]]:
    order = list(dict.fromkeys(one["code"] for one in warnings))
    alike = groupby(sorted(warnings, key=lambda one: order.index(one["code"])), lambda one: one["code"])
    return [(code, [one["message"] for one in some]) for code, some in alike]


@register.filter
def everyday(value: Any, unit: str) -> Any:
    """In the unit that `everyday_unit` gives."""
    return value * _EVERYDAY[unit][0] if unit in _EVERYDAY and value is not None else value


@register.filter
def everyday_unit(unit: str) -> str:
    return _EVERYDAY[unit][1] if unit in _EVERYDAY else notation.unit(unit)


@register.filter
def pressure(pascals: float | None) -> str:
    if pascals is None:
        return "–"
    return (
        f"{notation.number(pascals / 1e6)}\u00a0MPa"
        if pascals >= 1e6
        else f"{notation.number(pascals / 1e5)}\u00a0bar"
    )
