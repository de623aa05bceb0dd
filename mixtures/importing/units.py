"""Units and powers of ten in a header.

A column's dimension is known before its unit is read, so a unit is matched by its letters alone:
cm²/s, cm2 s-1 and CM2_S are all `cm2s`. A general parser of units would need the letter case
(mPa or MPa) and the brackets (m2/s K) that headers often lack.
"""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from mixtures.errors import quoted

from .numbers import plain


def _factors(factor_by_spellings: dict[str, str]) -> dict[str, Decimal]:
    """Gives the factor for each spelling, from keys that list several with | between them."""
    return {
        spelling: Decimal(factor)
        for spellings, factor in factor_by_spellings.items()
        for spelling in spellings.split("|")
    }


# By SI unit: the factor that converts to it, for each spelling as `signature` gives it.
_FACTORS = {
    "m2/s": _factors(
        {
            "m2s": "1",
            "cm2s|st|stokes|stoke": "1e-4",
            "mm2s|cst|centistokes|centistoke": "1e-6",
            "um2s": "1e-12",
        }
    ),
    "m2/(s K)": _factors(
        {
            "m2sk|m2ks|m2sc|m2cs": "1",
            "cm2sk|cm2ks|cm2sc|cm2cs": "1e-4",
            "mm2sk|mm2ks|mm2sc|mm2cs": "1e-6",
            "um2sk|um2ks|um2sc|um2cs": "1e-12",
        }
    ),
    "1/K": _factors({"k|c": "1"}),
    "Pa s": _factors({"pas|kgms|nsm2": "1", "mpas|cp|centipoise": "1e-3", "upas": "1e-6", "p|poise": "0.1"}),
    "kg/m3": _factors({"kgm3|gl|gdm3": "1", "gcm3|gml|gcc|kgl|kgdm3": "1e3"}),
    "Pa": _factors(
        {
            "pa": "1",
            "hpa|mbar": "1e2",
            "kpa": "1e3",
            "bar|bara": "1e5",
            "mpa": "1e6",
            "kbar": "1e8",
            "gpa": "1e9",
            "atm": "101325",
            "psi|psia": "6894.757",
            "mmhg|torr": "133.3224",
        }
    ),
    "mol/m3": _factors({"molm3|mmoll": "1", "moll|moldm3": "1e3"}),
    "mol/kg": _factors({"molkg": "1", "mmolkg": "1e-3"}),
    "K": _factors({"k|kelvin|c|celsius": "1", "f|fahrenheit": "0.5555555555555555555555555556"}),
    "s": _factors({"s": "1", "min|minutes": "60", "h|hr|hours": "3600", "d|day|days": "86400"}),
    "m": _factors({"m": "1", "cm": "1e-2", "mm": "1e-3", "um": "1e-6"}),
    "1": _factors({"": "1"}),
}
# The temperature [K] at 0 °C and at 0 °F.
_ZEROS = {"c": Decimal("273.15"), "f": Decimal("459.67") * 5 / 9}
# The last ones are known to be units, though they are not converted here.
_SPELLINGS = set[str]().union(*_FACTORS.values(), {"%", "wt%", "mol%", "kgkg", "psig", "barg", "ppm", "riu"})
# A power of ten: "× 10^9", "1e-9", "10**(-9)", "10-9" or "1000".
_POWER = re.compile(
    r"(?P<times>[x×*·]\s*)?(?<![\d.^-])(?:"
    r"1(?:\.0+)?e(?P<e>[-+ ]?\d\d?)|10\s*(?:\^|\*\*)\s*[({]?(?P<caret>[+-]?\d\d?)[)}]?|"
    r"10(?P<bare>[+-]?[1-9]\d?)|1(?P<zeros>0+))(?![\d.]|e[+-]?\d)"
)
_LOOKALIKES = str.maketrans("º˚⋅∙", "°°··")


class Power(NamedTuple):
    """A cell times 10 to the `exponent` is the value. If not `certain`, the opposite may be meant."""

    exponent: int = 0
    certain: bool = True


class Unit(NamedTuple):
    """A number times `factor`, plus `zero`, is in SI units."""

    factor: Decimal = Decimal(1)
    zero: Decimal = Decimal(0)

    def to_si(self, number: Decimal) -> float:
        return float(number * self.factor + self.zero)

    def times_ten(self, exponent: int) -> "Unit":
        return Unit(self.factor.scaleb(exponent), self.zero)


def tidied(text: str) -> str:
    """Gives the text with one form for each sign, and single spaces for runs of spaces and underscores."""
    text = unicodedata.normalize("NFKC", plain(text).translate(_LOOKALIKES))
    return " ".join(text.replace("_", " ").split())


def normalised(text: str) -> str:
    """Gives the tidied text in lower case, which is how headers and titles are matched."""
    return tidied(text).lower()


def split_power(text: str) -> tuple[Power, str]:
    """Gives the power of ten in what follows a header's name, and the text without it."""
    match = _POWER.search(text)
    if not match:
        return Power(), text
    exponent = int(match["e"] or match["caret"] or match["bare"] or len(match["zeros"]))
    before = text[: match.start()]
    rest = before + text[match.end() :]
    # "D / 10⁻⁹ m²/s" is a unit. "D × 10⁹" says by the rules that the cells were multiplied,
    # but people write "D × 10⁻⁹" for the same column.
    if re.search(r"[(\[/,]|\bin\b", before) and not match["times"]:
        return Power(exponent), rest
    return Power(-exponent, certain=False), rest


def signature(text: str) -> str:
    """Gives the letters and exponents that identify a normalised unit: "cm2s" for "in cm^2 per second"."""
    text = re.sub(r"\b(in|per|deg|degree|degrees)\b|\bdeg(?=[cf])|\bo(?=c\b)", "", text.replace("μ", "u"))
    text = re.sub(r"[\s/*·.,()\[\]{}^°:1-]", "", text)
    return re.sub("sec(?:ond)?", "s", text).replace("ss", "s")


def unit_of(text: str, si_unit: str) -> Unit:
    """Gives the conversion from the unit in the text to `si_unit`. Raises ValueError with a user's message."""
    spelling = signature(text)
    if factor := _FACTORS[si_unit].get(spelling):
        if si_unit == "K" and spelling[0] in _ZEROS:
            return Unit(factor, _ZEROS[spelling[0]])
        return Unit(factor)
    if not spelling:
        example = "K or °C" if si_unit == "K" else si_unit
        raise ValueError(f"It has no unit. Add one, such as {example}.")
    raise ValueError(f"The unit {quoted(text.strip(' ()[]/,'))} is not understood. Give one like {si_unit}.")


def is_unit_of(text: str, si_unit: str) -> bool:
    """Says whether the text is a unit of the same kind as `si_unit`. Unlike `unit_of`, it tells K from 1/K."""
    _, unit = split_power(text)
    is_reciprocal = re.search(r"1 ?/|-1|\bper\b|\( ?/", unit)
    excluded = "K" if is_reciprocal else "1/K"
    return si_unit != excluded and signature(unit) in _FACTORS[si_unit]


def is_unit(cell: str) -> bool:
    """Says whether a cell is a unit of any quantity, with or without a power of ten."""
    _, unit = split_power(normalised(cell))
    spelling = signature(unit)
    return spelling != "" and spelling in _SPELLINGS
