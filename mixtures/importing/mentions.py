"""Finds the temperatures, pressures and amounts of substances that a text mentions, by their units.

A text is searched for a number with its unit ("at 30 MPa"), and for a label with its number ("p (psi): 2000").
Uncertainties and purities are blanked out first. Each pattern below has examples of what it matches.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from mixtures.catalogue import refusals
from mixtures.quantities import temperature_problem

from . import headers, levels, units
from .numbers import NumberReader

# The role of a mention that is neither a temperature nor a pressure.
AMOUNT = "amount"

# "30", "0,5", "101 325", "5e7", "5 × 10^7" or "10^7".
_NUMBER = (
    r"(?:10\^\d+|(?:(?<!\w)-)?(?:\d{1,9}(?:[.,]\d+|(?<!\d{4}) \d{3}\b){0,3}|\.\d+)"
    r"(?:e[-+]?\d+| ?[x×*·] ?10\^-?\d+)?)"
)
# Not the digits of a name or of a DOI. "T25C" is how worksheets are named.
_NUMBER_START = r"(?:(?<![\w^.])|(?<=\b[pt]))"
# "MPa", "bar", "mmHg" or "kgf/cm2", also as in "psia" and "bar (g)". Not the viscosity's "mPa s".
PRESSURE_UNIT = (
    r"(?:[hkmg]?pa(?![ ·*.]*s(?:ec)?\b)|(?:kilo|mega)?pascals?|[mk]?bars?|atm(?:ospheres?)?|k?psi|ksi|torr|"
    r"(?:mm|cm|in) ?hg|(?:kgf?|kp|n|lbf?) ?/ ?(?:[cm]?m|in)\^?2)(?:a| ?\(?(?:g|gauge|gage)\b\)?)?"
)
# "wt %", "% w/v", "ppm", "mol/kg", "g/L", "mM" or "M". A bare per cent sign is vague.
_AMOUNT_UNIT = (
    rf"(?!%(?! ?\(?(?:by|w|v|m[oa/])))(?:{levels.COMPOSITION})|% ?\(?[wm]/[vm]\)?|"
    r"molal(?:ity)?|molarity|pp[mb][wv]?|"
    r"[mμ]?(?:mol|g) ?(?:[/·] ?)?(?:kg|m?l|dm\^?3)(?:\^?-1)?|mol ?/ ?(?:m\^?3|mol)|w/w|v/v|"
    r"(?-i:[mμ]M|(?<!\d{3} )(?<!\d{3})M(?= \w|\)))"
)
# These have other uses too, so they count only beside the name of a substance.
_VAGUE_UNIT = rf"{headers.PER_CENT}|m?m|molar"
# Any of these units. The name of the group that matches says which kind it is.
_UNIT = (
    rf"(?:(?P<pressure_Pa>{PRESSURE_UNIT})|(?P<temperature_K>(?:degrees? )?(?:{levels.DEGREES}))(?!\^?-1|/)|"
    rf"(?P<amount>{_AMOUNT_UNIT})|(?P<vague>{_VAGUE_UNIT}))(?![a-z\d])"
)
# "30 MPa", "25 °C to 40 °C", "0.1-30 MPa", or a number and its unit in two cells: "50,MPa".
# After a comma, a unit must fill its cell: "312, K. Smith" is no temperature.
_WITH_UNIT = re.compile(
    rf"{_NUMBER_START}(?:(?P<first>{_NUMBER})(?: ?(?P<first_unit>[°a-z]{{1,4}}))?(?:-| to ))?"
    rf"(?P<number>{_NUMBER})(?(first_unit)(?= ?(?P=first_unit)))"
    rf"(?:[ -]?[(\[]?|,(?=[^.,]{{1,9}}(?:,|$))){_UNIT}",
    re.IGNORECASE,
)
# A number whose unit, if it has one, is in the words before it: "Pressure (psi): 2000".
_LABELLED = re.compile(
    rf"(?:^|(?<=[,;.]))(?P<label>[^,;.:=]{{1,80}}?(?:, ?[^,;.:=\d]{{1,9}})?)"
    rf"(?: ?(?P<sign>[:=])[ ,]?|,|(?:(?<=[)\]])|(?<=pressure|fraction)) )"
    rf"(?P<number>{_NUMBER})(?= ?(?:$|[,;]|\.(?!\d)))"
)
# The unit in "Cell (bar)", "p/MPa", "T_K" or "pressure in psi".
# A single letter is a unit only where a header would have one.
_UNIT_OF_LABEL = re.compile(
    rf"(?:(?<=[(\[/,_])|(?<=, )|(?<![a-z])(?![a-z]{{1,2}}\b(?<!pa))|(?<=\bin )|"
    rf"(?<= )(?=K$)){_UNIT}",
    re.IGNORECASE,
)
# A pressure without a number, as in a row of units.
_UNIT_ALONE = re.compile(
    rf"^\W*{PRESSURE_UNIT}\W*$|\bga[u]?ge pressure|pressures? (?:is|are) gauge", re.IGNORECASE
)
# As in a small table of its own, whose number is in the next row.
PRESSURE_HEADING = re.compile(rf"\b(?:p|pressure)\W{{1,3}}(?:in )?{PRESSURE_UNIT}\b", re.IGNORECASE)
# A label that needs no unit, such as "Reservoir pressure" or "Bath temp".
_NAME_OF_STATE = re.compile(r"(?P<pressure_Pa>\bpressure\b|^p$)|(?P<temperature_K>\btemp(?:erature)?$)")
# Words for a further substance that the catalogue would not know by them.
_ADDITIVE = re.compile(
    r"\b(?:salts?|salinity|electrolyte|additive|loading|ionic strength|brine|buffer|surfactant|"
    r"(?:sod|potass|lith|calc|magnes|ammon)ium)\b"
)
# A further substance whose amount is not given.
_UNMEASURED = re.compile(r"\bsaturated with|\w-saturated|\bin (?:brine|sea ?water)", re.IGNORECASE)
# What follows a number in "323.15 ± 0.05" and in "30.0(1)".
_ITS_UNCERTAINTY = re.compile(rf"(?<=\d)(?: ?(?:±|\+/-) ?{_NUMBER}\)?|\(\d\d?\))")
_FEW_WORDS = r"(?:(?!\bat\b)[^\d;,.]){0,40}"
# Uncertainties and differences; purities and densities, which have the units of an amount; a room's number.
_NO_CONDITION = re.compile(
    r"(?:±|\+/-|\bu ?[rc]?\(\w+\)|\b[δd] ?[tp]\b|\bwithin|controlled to|"
    rf"(?:uncertaint|accura|precision|error|stabilit|steps? of|difference|gradient){_FEW_WORDS})"
    rf"[ =]*{_NUMBER}(?: ?{_UNIT})?|"
    rf"(?:[<>≤≥]|(?:purit|density|\brho\b|ρ){_FEW_WORDS}) ?{_NUMBER} ?(?:{_AMOUNT_UNIT}|%|$)|"
    r"\b(?:room|office|suite|building) (?:no\.? ?)?\d{3,4}[cf]\b",
    re.IGNORECASE,
)
# What marks a label as an amount: "water content", "conc. of urea", "w(NaCl)".
_AMOUNT_WORD = re.compile(r"\b(?:conc(?:entration)?|content|frac(?:tion)?)\b|^[wx] ?(?=[( ])")
# What is taken out of such a label to leave the substance: "initial mass % of ethanol" leaves "ethanol".
_BESIDE_A_NAME = re.compile(
    r"(?<![\w,-])(?:mass|mole|molar|weight|volume|wt|of|in|by|total|mean|initial|solute|solvent|solution|"
    r"added|composition|comp(?:onent)? ?\d?|[a-z]?\d?)(?![\w,-])|[()\[\]/%#]|[,.](?!\w)"
)
# Where the name of a substance stops in a sentence: "2 mol % methanol at 25 °C".
_END_OF_NAME = re.compile(
    r"[;:()+]|[,.](?!\w)|"
    r"\b(?:at|in|and|or|to|for|from|with|by|the|containing|plus|mixtures?|solutions?|steps?|equi\w+)\b"
)
_NUMBERS = NumberReader((), decimal=".")
_NEARBY = 80  # characters on each side of an amount that may name its substance


class Mention(NamedTuple):
    """A temperature, a pressure or an amount of a substance."""

    # "temperature_K", "pressure_Pa" or `AMOUNT`.
    role: str
    # The unit of a temperature or a pressure, as it is written.
    unit: str = ""
    # In SI units: one number, or the two ends of a range. Empty if it cannot be read, as a gauge pressure.
    values: Sequence[float] = ()
    # For an amount, the words that may name its substance.
    names: Sequence[str] = ()
    # Whether it is an amount only if one of those words names a substance.
    is_vague: bool = False

    def with_numbers(self, *numbers: str) -> list["Mention"]:
        """Gives the mention with these numbers, or nothing for an amount of 0 or a temperature such as 5 K."""
        if self.role == AMOUNT:
            return [self] if re.match("[^eE]*[1-9]", numbers[0]) else []
        try:
            # A temperature without a unit is compared as °C.
            unit = units.unit_of(self.unit.lower() or "°c", headers.STATE_UNITS[self.role])
            values = [unit.to_si(_NUMBERS.read(re.sub(r"^10\^", "1e", number)).value) for number in numbers]
        except ValueError:
            return [self]
        if self.role == "temperature_K" and temperature_problem(values[-1]):
            return []
        return [self._replace(values=values)]


@lru_cache(1024)
def in_text(text: str) -> list[Mention]:
    """Gives what a title, a comment or a cell mentions. Uncertainties and purities are left out."""
    text = _NO_CONDITION.sub(";", _ITS_UNCERTAINTY.sub("", _tidied(text)))
    mentions = []
    for match in _WITH_UNIT.finditer(text):
        mentions += _state_at(match) if match.lastgroup in headers.STATE_UNITS else _amount_at(match)
    for match in _LABELLED.finditer(text):
        label = in_label(match["label"])
        may_be_year = not match["sign"] and re.fullmatch(r"(?:19|20)\d\d", match["number"])
        if label and not label.is_vague and (label.unit or not may_be_year):
            mentions += label.with_numbers(match["number"])
    if _UNIT_ALONE.search(text):
        mentions.append(Mention("pressure_Pa"))
    if _UNMEASURED.search(text) or (text.isalnum() and not text.isupper() and _has_salt(text)):
        mentions.append(Mention(AMOUNT, names=[text]))
    return mentions


def in_label(label: str) -> Mention | None:
    """Gives what a number may be that has this header or these words before it, still without its value.

    A label without a unit may be the name of a substance.
    """
    text = _tidied(label[:200])
    words = headers.words_of(text)
    stated_units = list(_UNIT_OF_LABEL.finditer(label if "_" in label else text))
    clue = stated_units[-1] if stated_units else _NAME_OF_STATE.search(words)
    role = clue and clue.lastgroup
    if clue and role in headers.STATE_UNITS:
        return Mention(str(role), clue[0] if stated_units else "")
    name = _AMOUNT_WORD.sub(" ", re.sub(rf"(?<![a-z])(?:{_AMOUNT_UNIT}|{_VAGUE_UNIT})(?![a-z])", " ", words))
    name = " ".join(_BESIDE_A_NAME.sub(" ", name).split())
    is_amount = role == AMOUNT or _AMOUNT_WORD.search(words) or _ADDITIVE.search(words) or _has_salt(text)
    return Mention(AMOUNT, names=[name], is_vague=not is_amount) if name else None


def _tidied(text: str) -> str:
    """Gives the text as it is searched. Letter case is kept, since it tells the formula of a salt."""
    return units.tidied(text).lstrip("# ")


def _state_at(match: re.Match[str]) -> list[Mention]:
    """Gives the temperature or the pressure that `_WITH_UNIT` has matched, if it can be one."""
    role = str(match.lastgroup)
    if match[role].lower() in {"c", "f"} and len(match["number"]) == 1:
        return []  # "Table 3c" and "run 2F" are labels
    return Mention(role, match[role]).with_numbers(*filter(None, match.group("first", "number")))


def _amount_at(match: re.Match[str]) -> list[Mention]:
    """Gives the amount that `_WITH_UNIT` has matched, named by up to three words after it or else before it."""
    before = match.string[max(match.start() - _NEARBY, 0) : match.start()]
    after = match.string[match.end() : match.end() + _NEARBY]
    if _has_salt(f"{before} {after}"):
        return [Mention(AMOUNT, names=[before + after])]
    following = _END_OF_NAME.split(after.lower().lstrip(" )]").removeprefix("of "))[0].split()
    preceding = _END_OF_NAME.split(_AMOUNT_WORD.sub("", before.lower()).rstrip(" :=(["))[-1].split()
    names = [" ".join(following[:count] or preceding[-count:]) for count in (3, 2, 1)]
    is_vague = match.lastgroup == "vague" and not _ADDITIVE.search(names[0])
    return [Mention(AMOUNT, names=names, is_vague=is_vague)] if any(names) else []


def _has_salt(text: str) -> bool:
    """Says whether a word is the formula of a salt. Capitals alone, as in KAUST, are taken for initials."""
    words = re.findall(r"\w+", text)
    return any(refusals.is_salt(word) and not re.fullmatch(r"[A-Z]{4,}|KF|KV\d*|NaN", word) for word in words)
