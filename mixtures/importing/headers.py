"""What a column's header says that it holds."""

import re
from dataclasses import dataclass

from mixtures.quantities import QUANTITIES

from . import units
from .units import Power

_COMPONENT = r"(?:component|comp\.?|compound|liquid|substance|species) ?(?:#|no\.?)? ?"
_TEXTS = {
    "component_1": rf"{_COMPONENT}[1a]?|first component|solute",
    "component_2": rf"{_COMPONENT}[2b]|second component|solvent",
    "component_3": rf"{_COMPONENT}[3c]|third component",
    "mixture": "mixture|system",
    "basis": "basis|composition basis|fraction basis",
    "property": "property|quantity",
    "unit": "units?",
    "technique": "technique|method",
    "source": "source|reference|ref|citation|doi",
    "table": "table",
    "kind": "kind",
    "note": "notes?|comments?|remarks?",
}
_COEFFICIENT = r"(?: ?coeff(?:icient)?\.?)?"
# The first that matches wins, so longer names stand before those that they start with.
_NUMBERS = {
    **{f"DT_prime_{i}": rf"d ?(?:t ?(?:prime|['′]+)|['′]+ ?t) ?,?{i}" for i in (1, 2, 3)},
    "D_T": rf"(?:thermo ?-?diffusion|thermal ?diffusion){_COEFFICIENT}|d ?t",
    "S_T": rf"soret{_COEFFICIENT}|s ?t",
    "dn_dc": r"[d∂]n ?/? ?[d∂][cw]",
    "dn_dT": r"[d∂]n ?/? ?[d∂]t",
    "D_self": rf"self ?-?diffusi(?:on|vity){_COEFFICIENT}|d ?self|d ?s",
    "D": rf"(?:mutual |binary |molecular |fick |mass )?diffusi(?:on|vity){_COEFFICIENT}|d ?12|d ?ab|d",
    "mu": "(?:dynamic )?visc(?:osity|\\.)?|mu|μ|eta|η",
    "rho": "(?:mass )?density|rho|ρ",
    "beta": rf"mass expansi(?:on|vity){_COEFFICIENT}|beta|β",
    "alpha": rf"(?:thermal )?expansi(?:on|vity){_COEFFICIENT}|alpha|α",
    "temperature_K": r"temperature|temp\.?|t",
    "pressure_Pa": r"pressure|press\.?|p",
    "value": "value",
}
_END = r"(?![a-z])"
_FILLER = r"[ ,(]*(?:measured|experimental|exp\.?|mean)\)?"
_NUMBER_NAMES = {
    role: re.compile(rf"(?:{_FILLER} )?(?:{names}){_END}(?:,? (?:{names})(?= ?[(\[/×x*])|{_FILLER}{_END})*")
    for role, names in _NUMBERS.items()
}
_DILUTE = re.compile(
    r"[ ,^(]*(?:at )?(?:∞|(?<![a-ce-z])inf(?:inity|inite)?(?![a-z]))(?:[ -]?dil(?:ution|\.)?)?\)?|^limiting"
)
_MOLALITY = re.compile(
    r"(?:molality|[mb](?= ?\d? ?[(\[/].*mol ?[/·.]? ?kg))(?![a-z])(?: of)?"
    r"(?P<whose>.*?)(?P<unit>[(\[/]\s*m?mol.*)?"
)
_NOT_MEASURED = re.compile(r"\b(calc|pred|fit|model|lit|theor)")
_UNCERTAINTY = re.compile(
    r"(?:rel(?:ative|\.)? )?(?:\b(?:uncertainty|unc|error|err|std(?: "
    r"?dev)?|sd|sigma)\b\.?(?: of| in)?|±|\+/-|^[uσδ](?![a-z]))"
)
_BASES = {
    "mass": r"mass|weight|wt|w/w|^w(?![a-z])",
    "mole": r"mol(?:e|ar)?|^x(?![a-z])",
    "volume": r"vol(?:ume)?|v/v",
}
_FRACTION_WORDS = re.compile(
    r"frac(?:tion|\.)?|per ?cent(?:age)?|pct|%|composition|conc(?:entration)?|^[wxc](?![a-z])|w/w"
)
_FRACTION_FILLER = re.compile(r"\b(?:of|by|in|component|comp|[wx])(?![a-z])|[()\[\]/]|(?<!\w)[-.,]|[.,](?!\w)")


@dataclass
class Column:
    """`rest` is what is left of the header once its name and power of ten are taken away."""

    index: int
    header: str
    role: str = ""
    rest: str = ""
    power: Power = Power()  # noqa: RUF009
    basis: str = ""
    percent: bool = False
    # Its values are at infinite dilution of the solute.
    dilute: bool = False
    # For an uncertainty: the property that it belongs to, if the header says.
    of: str = ""

    @property
    def holds_values(self) -> bool:
        return self.role in QUANTITIES or self.role == "value"


def column(index: int, header: str) -> Column:
    found = Column(index, header)
    text = units.normalised(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header[:200])).strip("*#: ")
    for role, names in _TEXTS.items():
        if re.fullmatch(rf"(?:{names})(?: name)?\.?", text.replace("-", " ")):
            found.role = role
            return found
    if _DILUTE.search(text):
        found.dilute, text = True, _DILUTE.sub(" ", text).strip()
    if molality := _MOLALITY.fullmatch(text):
        found.role, found.basis, found.rest = "fraction", "molality", molality["whose"].strip(" ,()")
        found.power = Power(-3 * ("mmol" in text))
    elif _UNCERTAINTY.search(text):
        inner = _UNCERTAINTY.sub(" ", text).strip(" ,([")
        _read_number(found, inner)
        if not found.role:
            found.power, found.rest = units.split_power(f"({inner}")
        found.of, found.role, found.percent = found.role, "uncertainty", "%" in text
        if "rel" in text and not found.percent:
            found.rest = "relative"
    elif not _read_fraction(found, text):
        _read_number(found, text)
    return found


def _read_number(found: Column, text: str) -> None:
    # "10⁹ D" has its power before the name.
    lead = re.match(r"(?:10\^?\(?[+-]?\d+\)?|1e[+-]?\d+) ?[x×*·]? ?", text)
    start = lead.end() if lead else 0
    for role, names in _NUMBER_NAMES.items():
        if (match := names.match(text, start)) and not _NOT_MEASURED.search(text):
            found.role = role
            found.power, found.rest = units.split_power(
                text[:start].rstrip("x×*· ") + " " + text[match.end() :]
            )
            return


def _read_fraction(found: Column, text: str) -> bool:
    if not _FRACTION_WORDS.search(text) or _NOT_MEASURED.search(text):
        return False
    found.role, found.percent = "fraction", bool(re.search("%|per ?cent|pct", text))
    for basis, words in _BASES.items():
        if re.search(rf"(?<![a-z])(?:{words})(?:(?![a-z])|(?=frac|per|pct))", text):
            found.basis = found.basis or basis
            text = re.sub(rf"(?<![a-z])(?:{words})(?:(?![a-z])|(?=frac|per|pct))", " ", text)
    # What is left says whose fraction it is: nothing, a number or a name.
    found.rest = _FRACTION_FILLER.sub(" ", _FRACTION_WORDS.sub(" ", text)).strip()
    return True
