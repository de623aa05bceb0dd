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


def _table(**spellings: str) -> dict[str, Decimal]:
    return {name: Decimal(factor) for names, factor in spellings.items() for name in names.split("_")}


_AREA_RATES = _table(m2s="1", cm2s="1e-4", mm2s="1e-6", um2s="1e-12")
_STOKES = _table(cst_centistokes_centistoke="1e-6", st_stokes_stoke="1e-4")
_PER_DEGREE = ("k", "c")
# By SI unit: the factor for each spelling.
_FACTORS = {
    "m2/s": _AREA_RATES | _STOKES,
    "m2/(s K)": {
        spelling: factor
        for name, factor in _AREA_RATES.items()
        for degree in _PER_DEGREE
        for spelling in (name + degree, name[:-1] + degree + "s")
    },
    "1/K": _table(k_c="1"),
    "Pa s": _table(pas_kgms_nsm2="1", mpas_cp_centipoise="1e-3", upas="1e-6", p_poise="0.1"),
    "kg/m3": _table(kgm3_gl_gdm3="1", gcm3_gml_gcc_kgl_kgdm3="1e3"),
    "Pa": _table(
        pa="1", hpa_mbar="1e2", kpa="1e3", mpa="1e6", bar_bara="1e5", atm="101325", psi_psia="6894.757"
    )
    | _table(gpa="1e9", kbar="1e8", mmhg_torr="133.3224"),
    "mol/m3": _table(molm3_mmoll="1", moll_moldm3="1e3"),
    "mol/kg": _table(molkg="1", mmolkg="1e-3"),
    "K": _table(k_kelvin_c_celsius="1") | dict.fromkeys(("f", "fahrenheit"), Decimal(5) / 9),
    "s": _table(s="1", min_minutes="60", h_hr_hours="3600", d_day_days="86400"),
    "m": _table(m="1", cm="1e-2", mm="1e-3", um="1e-6"),
    "1": {"": Decimal(1)},
}
_ZEROS = {"c": Decimal("273.15"), "f": Decimal("459.67") * 5 / 9}
_POWER = re.compile(
    r"(?P<times>[x×*·]\s*)?(?<![\d.^-])(?:"
    r"1(?:\.0+)?e(?P<e>[-+ ]?\d\d?)|10\s*(?:\^|\*\*)\s*[({]?(?P<caret>[+-]?\d\d?)[)}]?|"
    r"10(?P<bare>[+-]?[1-9]\d?)|1(?P<zeros>0+))(?![\d.]|e[+-]?\d)"
)


class Power(NamedTuple):
    """A cell times 10 to the `exponent` is the value. If not `certain`, the opposite may be meant."""

    exponent: int = 0
    certain: bool = True


class Unit(NamedTuple):
    factor: Decimal = Decimal(1)
    zero: Decimal = Decimal(0)

    def to_si(self, number: Decimal) -> float:
        return float(number * self.factor + self.zero)

    def times_ten(self, exponent: int) -> "Unit":
        return self._replace(factor=self.factor.scaleb(exponent))


def normalised(header: str) -> str:
    text = plain(header).replace("º", "°").replace("˚", "°").replace("⋅", "·").replace("∙", "·")
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("_", " ").split())


def split_power(text: str) -> tuple[Power, str]:
    """The power of ten in what follows a header's name, and the text without it."""
    match = _POWER.search(text)
    if not match:
        return Power(), text
    exponent = len(match["zeros"]) if match["zeros"] else int(match["e"] or match["caret"] or match["bare"])
    before = text[: match.start()]
    rest = before + text[match.end() :]
    # "D / 10⁻⁹ m²/s" is a unit. "D × 10⁹" says by the rules that the cells were multiplied,
    # but people write "D × 10⁻⁹" for the same column.
    if re.search(r"[(\[/,]|\bin\b", before) and not match["times"]:
        return Power(exponent), rest
    return Power(-exponent, certain=False), rest


def signature(text: str) -> str:
    text = re.sub(r"\b(in|per|deg|degree|degrees)\b|\bdeg(?=[cf])|\bo(?=c\b)", "", text.replace("μ", "u"))
    return (
        re.sub(r"[\s/*·.,()\[\]{}^°:1-]", "", text)
        .replace("second", "s")
        .replace("sec", "s")
        .replace("ss", "s")
    )


def unit_of(text: str, si_unit: str) -> Unit:
    """Raises ValueError with a message for the user."""
    spelling = signature(text)
    if spelling in _FACTORS[si_unit]:
        return Unit(
            _FACTORS[si_unit][spelling], _ZEROS.get(spelling[0], Decimal(0)) if si_unit == "K" else Decimal(0)
        )
    if not spelling:
        example = "K or °C" if si_unit == "K" else si_unit
        raise ValueError(f"It has no unit. Add one, such as {example}.")
    raise ValueError(f"The unit {quoted(text.strip(' ()[]/,'))} is not understood. Give one like {si_unit}.")


def is_unit_of(text: str, si_unit: str) -> bool:
    """Unlike `unit_of`, this does not know the dimension beforehand, so it must tell K from 1/K."""
    rest = split_power(text)[1]
    if si_unit in {"K", "1/K"} and (si_unit == "1/K") != bool(re.search(r"1 ?/|-1|\bper\b|\( ?/", rest)):
        return False
    return signature(rest) in _FACTORS[si_unit]


def is_unit(cell: str) -> bool:
    spelling = signature(split_power(normalised(cell))[1])
    return bool(spelling) and (
        any(spelling in known for known in _FACTORS.values())
        or spelling in {"%", "wt%", "mol%", "kgkg", "psig", "barg", "ppm", "riu"}
    )
