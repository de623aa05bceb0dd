"""What the title of a wide table says: the mixture, the property and its unit, and the state."""

import re

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted

from . import headers, layout, levels, units
from .headers import PROPERTIES, Column
from .levels import Level

_LONGEST_TITLE = 1000  # characters
_MOST_WORDS_OF_UNIT = 6
# A longer name of a property is spelt out.
_LONGEST_SYMBOL = 4
_PROPERTY_NAMES = headers.any_role({key: names for key, names in headers.NAMES.items() if key in PROPERTIES})
_PROPERTY = re.compile(rf"(?<![\w-])(?:{_PROPERTY_NAMES})(?![\w-])")
_COMPOSITION = re.compile(rf"{levels.COMPOSITION}|(?<![\w/])[wx] ?[12](?![\w^.])")
# Words for another quantity, or for a condition that cannot be stored.
_NOT_VALUES = re.compile(
    r"calculated|predicted|simulated|excess|(?<!standard )deviation|tracer|intra-?diffusion|"
    r"loading|\bloaded|\bph\b|saturated with"
)
_ACCURACY = re.compile(r"(?:±|\+/-|(?:uncertainty|accuracy|error|purity)\D{0,20}) ?[\d.,]+ ?(?:%|°?[kc]\b)?")
_POWER = re.compile(r"(?:[x×*] ?)?(?:10\^[-+]?\d+|\b1e[-+]?\d+)|[x×*] ?10[-\d]+|\b10-\d+(?![\d.]| ?%)")
# The unit of a wide table's temperatures: "T (K)", "temperatures in °C", or "°F" alone.
_TEMPERATURE_UNIT = re.compile(
    rf"\b(?:t|temp\.?|temperatures?)[ ,(\[/]+(?:in )?(?P<named>{levels.DEGREES})\b|"
    rf"(?P<alone>° ?[cf])\b(?!\^?-1)"
)
# What stands between the names in a title. A comma in 1,2-propanediol or N,N-dimethyl does not.
_BREAK = re.compile(
    r"[:;=\[\]{}]|(?<!\d)(?<!\bn),|,(?![\dn])|\.(?!\d)|(?<!\S)\(|\)(?!\S)|(?<!\S)/(?= *$)|"
    r"(?<![\w-])(?:table \w+|of|for|at|by|from|to|with|vs|versus|against|as|an?|the|function|various|different|"
    r"mixtures?|solutions?|systems?|blends?|binary|liquid|pure|measured|experimental|data|values?|units?|"
    r"temperatures?|compositions?|concentrations?|content|columns?|rows?|across)(?![\w-])"
)
_LOOSE_ENDS = re.compile(r"^(?:[\W_]|(?:in|and)\b)+|(?:[\s/,(+-]|\b(?:in|and))+$")


class Title:
    """A title, read part by part. Each part gives way to a semicolon, and the names are in what is left."""

    def __init__(self, text: str, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        # The temperatures, pressures and compositions that it gives a number for.
        self.levels: list[Level] = []
        # Each way in which it describes a composition, as the header of a column.
        self.compositions: list[Column] = []
        text = units.normalised(text[:_LONGEST_TITLE])
        text = text.replace("ities", "ity").replace("coefficients", "coefficient")
        text = self._take_levels(_ACCURACY.sub(";", re.sub(r" ?\([123]\)", "", text)))
        degrees = _TEMPERATURE_UNIT.search(text)
        self.temperature_unit = degrees["named"] or degrees["alone"] if degrees else ""
        # The text without its states, in which the properties and their units are looked for.
        self._text = _TEMPERATURE_UNIT.sub(";", text)
        text = self._take_compositions(self._text)
        matches = list(_PROPERTY.finditer(text))
        # A symbol counts only where no property is spelt out: the St of a kinematic viscosity is not S_T.
        spelt_out = [match for match in matches if len(match[0]) > _LONGEST_SYMBOL]
        # The keys of the properties that it names.
        self.properties = list(dict.fromkeys(str(match.lastgroup) for match in spelt_out or matches))
        for key in self.properties:
            for unit in _units_in(text, key):
                text = text.replace(f" {unit} ", " ; ") if f" {unit} " in text else text.replace(unit, ";")
        phrases = _phrases(_POWER.sub(";", _PROPERTY.sub(";", headers.DILUTE.sub(";", text))))
        # The components of the one mixture that it names.
        self.names = self._mixture(phrases)
        understood = {*self.names, *(column.rest for column in self.compositions)} - {""}
        self.unread = [
            phrase for phrase in phrases if len(phrase) > 2 and not any(name in phrase for name in understood)
        ]

    def value_header(self, key: str = "", unit: str = "") -> str:
        """Gives a header for the values, from the title and a column's own property or unit.

        Raises ValueError if those do not name one measured property, or give several units.
        """
        if word := _NOT_VALUES.search(self._text):
            raise ValueError(
                f"The title says {quoted(word[0])}, so these may not be measured values for the plain mixture."
            )
        if not key and len(self.properties) != 1:
            named = f"several properties ({', '.join(self.properties)})" if self.properties else "no property"
            raise ValueError(f"The title names {named}. Name one with its unit, as in 'viscosity (cP)'.")
        key = key or self.properties[0]
        if not unit and (stated := _units_in(self._text, key)):
            if len({(power, units.signature(rest)) for power, rest in map(units.split_power, stated)}) > 1:
                raise ValueError(
                    f"The title gives several units ({', '.join(stated)}). Keep the one that the values have."
                )
            unit = stated[0]
        header = "kinematic viscosity" if key == "nu" else key
        if headers.DILUTE.search(self._text):
            header += " at infinite dilution"
        if power := _POWER.search(self._text.replace(unit, "")):
            header += f" × {power[0].lstrip('x×* ')}"
        # Brackets make a power of ten a part of the unit, unless it is written as a factor.
        if unit and not re.match(r"[x×*(\[/]|10\S* [(\[/]", unit):
            unit = f"({unit.removeprefix('in ')})"
        return f"{header} {unit}".strip()

    def position(self, name: str) -> int | None:
        """Gives the position, from 1, of the component that is meant, or None if that is unclear.

        It may be meant by its number, by any of its names, or by a word of one, such as "glycol".
        """
        if name in layout.POSITIONS:
            return layout.POSITIONS[name]
        if name in self.names:
            return self.names.index(name) + 1
        meant = self._id(name)
        candidates = [other for other in self.names if f" {name} " in f" {other} "]
        candidates = candidates or [other for other in self.names if meant and self._id(other) == meant]
        return self.position(candidates[0]) if len(candidates) == 1 else None

    def _take_levels(self, text: str) -> str:
        """Records the levels, and gives the rest. A per cent leaves its unit, since a name may follow it."""
        while (level := levels.find(text)) and level.column.role:
            self.levels.append(level)
            column = level.column
            if column.basis:
                self.compositions.append(column)
            text = f"{level.before};{column.header if column.percent else ';'} {level.after}"
        return text

    def _take_compositions(self, text: str) -> str:
        """Records each "wt %" or the like with the name after it, or else before it, and gives the rest."""
        for match in _COMPOSITION.finditer(text):
            column = headers.column(0, match[0])
            after = re.sub(r"^[ ,)]*(?:[wx][12]? )?(?:of )?", "", _COMPOSITION.sub(";", text[match.end() :]))
            before = re.sub(r"(?:content|concentration)?[ (]*$", "", text[: match.start()])
            following = "" if re.match("in |and ", after) else _phrases(after)[0].split("+")[0]
            for phrase in following, _phrases(before)[-1]:
                name = re.split(" in | and ", phrase)[0].strip()
                if "+" not in phrase and re.search("[a-z]{2}", name) and not units.is_unit(name):
                    column.rest = column.rest or name
            self.compositions.append(column)
        return _COMPOSITION.sub(";", text)

    def _mixture(self, phrases: list[str]) -> list[str]:
        """Gives the components that the phrases name, or none if they name several mixtures.

        Names joined by a plus go first, known or not; then two known ones joined otherwise; then one liquid.
        """
        mixtures = [re.split(r" ?\+ ?", phrase) for phrase in phrases if "+" in phrase]
        mixtures = mixtures or list(filter(None, map(self._pair, phrases)))
        mixtures = mixtures or [[phrase] for phrase in phrases if self._id(phrase)]
        if len(mixtures) == 1 and len(mixtures[0]) == 1 and "aqueous" in phrases:
            return [*mixtures[0], "water"]
        return mixtures[0] if len(set(map(tuple, mixtures))) == 1 else []

    def _pair(self, phrase: str) -> list[str]:
        """Gives the two components in a phrase such as "ethanol in water" or "aqueous ethanol", or none."""
        if phrase.startswith("aqueous "):
            return [phrase.removeprefix("aqueous "), "water"]
        for joint in re.finditer(r" (?:and|in|&) | ?[/-] ?", phrase):
            pair = [phrase[: joint.start()], phrase[joint.end() :]]
            if all(map(self._id, pair)):
                return pair
        return []

    def _id(self, name: str) -> int | None:
        """Gives the catalogue's id for a name, or None. A word of one or two letters is taken for no name."""
        try:
            return self._snapshot.find(name).id if len(name) > 2 else None
        except UnknownName:
            return None


def _units_in(text: str, key: str) -> list[str]:
    """Gives the longest runs of words in the text that are a unit of the property with this key."""
    # A viscosity may be a kinematic one.
    si_units = {"Pa s", "m2/s"} if key == "mu" else {PROPERTIES[key].unit} - {"1"}
    # "St" is the symbol of the Soret coefficient, but also that of the stokes.
    text = _PROPERTY.sub(lambda name: "st" if name[0] == "st" else " ; ", text)
    words = re.sub(r"[:;]|[,.](?!\w)|,(?=[a-z])", " ; ", text).split()
    stated = []
    while words:
        for length in range(_MOST_WORDS_OF_UNIT, 0, -1):
            run = " ".join(words[:length])
            if any(_is_unit(run, si_unit) for si_unit in si_units):
                stated.append(run)
                break
        del words[:length]  # one word, if no run is a unit
    return stated


def _is_unit(text: str, si_unit: str) -> bool:
    """Says whether a run of a title's words is the whole of a unit with the dimension of `si_unit`."""
    # A bare p is the pressure, not poise; and the m2/(s of m2/(s K) is no unit by itself.
    if text == "p" or text.endswith((" in", " -")) or text.count("(") > text.count(")"):
        return False
    return units.is_unit_of(text, si_unit)


def _phrases(text: str) -> list[str]:
    """Gives the parts of a text between its properties, punctuation and small words. Each may be a name."""
    return [_LOOSE_ENDS.sub("", phrase) for phrase in _BREAK.split(_PROPERTY.sub(";", text))]
