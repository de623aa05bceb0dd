"""Reads a page as a visitor does."""

import re
from collections import defaultdict

from django.utils.html import strip_tags

# The names of sources, models and inputs that are meant for programs.
KEYS = re.compile(
    r"\b(?:[a-z]+(?:19|20)\d\d[a-z]?|hayduk-minhas|vignes-\w+|gc-unidif\S*|\w+_(?:[12]|term|infinite|viscosity))\b"
)


def visible_text(page):
    """Returns the text that a page shows, without what is there to be copied into a program."""
    return strip_tags(re.sub(r"(?s)<(script|pre)\b.*?</\1>", "", page.text))


def assert_each_series_has_its_own_marker(plots):
    symbols_by_name = defaultdict(set)
    for plot in plots:
        for trace in plot.traces:
            if symbol := trace.get("marker", {}).get("symbol"):
                symbols_by_name[trace["name"].removesuffix(", not used")].add(symbol)
    assert len(symbols_by_name) > 2
    assert all(len(symbols) == 1 for symbols in symbols_by_name.values())
    assert len(set.union(*symbols_by_name.values())) == len(symbols_by_name)
