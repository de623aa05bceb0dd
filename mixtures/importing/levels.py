"""A temperature, pressure or composition that stands in a header or a title: "25 °C", "20 wt %", "x1 = 0.2"."""

import re
from typing import NamedTuple

from . import headers
from .headers import PER_CENT, Column

# Not the digits of a name, a unit or a power of ten. A workbook's numbers may end in e0.
NUMBER = r"(?<![\w^.+-])-?\d+(?:[.,]\d+)?(?:e0)?"
# The unit of a temperature.
DEGREES = r"(?:° ?|deg(?:rees?|\.)? ?|o(?=c))?[cf]|k|kelvin|celsius|fahrenheit"
_BASIS = r"(?:mass|weight|wt|mol(?:e|ar)?|vol(?:ume)?)\.?"
# The unit of a composition, such as "wt %" or "mole fraction".
COMPOSITION = (
    rf"(?<![a-z]){_BASIS}[ -]?(?:{PER_CENT}|frac(?:tions?|\.)?)|"
    rf"(?:{PER_CENT})(?: ?\(?(?:(?:by )?{_BASIS}|w/w|v/v)(?![a-z])\)?)?"
)
_UNIT = (
    rf" ?[(\[]?(?P<unit>(?P<degrees>{DEGREES})(?!\^?-1)|"
    r"(?P<pressure>[hkm]?pa(?![ ·*.]*s\b)|m?bar|atm|psia?)|"
    rf"{COMPOSITION})(?![a-z])[)\]]?"
)
_LABEL = rf"\b(?:t|temp(?:erature)?|p|pressure|[wx][123]?|{COMPOSITION})(?![a-z])[^=,;:]{{0,30}}?"
_LABELLED = re.compile(rf"(?P<label>{_LABEL}) ?= ?(?P<number>{NUMBER})(?:{_UNIT})?")
_WITH_UNIT = re.compile(rf"(?P<label>^t |^[wx][123]? )?(?P<number>{NUMBER}){_UNIT}")
_BARE = re.compile(rf"^(?P<label>[twx][123]? )?(?P<number>{NUMBER})(?= ?\(|$)(?:{_UNIT})?")


class Level(NamedTuple):
    """A number that holds for a whole column or a whole table."""

    number: str
    # How a column of such numbers would be headed. It has no role if the number stands alone.
    column: Column
    # The text on each side of the number, its label and its unit.
    before: str
    after: str


def find(text: str) -> Level | None:
    """Gives a level in a normalised text, or None. One with a label goes first, and then one with a unit."""
    match = _LABELLED.search(text) or _WITH_UNIT.search(text) or _BARE.search(text)
    if not match:
        return None
    label = match["label"] or ("t" if match["degrees"] else "p" if match["pressure"] else "")
    column = headers.column(0, f"{label} {match['unit'] or ''}".strip())
    return Level(match["number"], column, text[: match.start()], text[match.end() :])
