"""What a column's header says that it holds."""

import re
from dataclasses import dataclass
from decimal import Decimal

from mixtures.prediction.query import fields
from mixtures.quantities import QUANTITIES, Quantity

from . import units
from .units import Power

# What a column of values may hold. A kinematic viscosity is stored as the dynamic one.
PROPERTIES = QUANTITIES | {"nu": Quantity("nu", "Kinematic viscosity", "m2/s", 2e-8, 0.1)}
STATE_UNITS = {"temperature_K": "K", "pressure_Pa": "Pa"}
# The fields of a query that a sheet of states may have as columns, besides the state itself.
QUERY_FIELDS = {
    name: field
    for name, field in (fields.SOLUTE | fields.PAIR).items()
    if field.is_own_input
    or name in {*fields.AMOUNTS, "model", "limit_model", "parameter_set", "use_measurements"}
}
PER_CENT = r"%|per[ -]?cent(?:age|ual)?|pct|pro[cz]ent|pour ?cent|por ?ciento|\bp\.?c\b|\bperc\b"
_COMPONENT = r"(?:component|comp\.?|compound|liquid|substance|species) ?(?:#|no\.?)? ?"
_TEXTS = {
    "component_1": rf"{_COMPONENT}[1a]?|fluid ?[1a]|first component|solute",
    "component_2": rf"{_COMPONENT}[2b]|fluid ?[2b]|second component|solvent",
    "component_3": rf"{_COMPONENT}[3c]|fluid ?[3c]|third component",
    "mixture": "mixture|system",
    "fluid": "fluid",
    "basis": "basis|composition basis|fraction basis",
    "property": "property|quantity",
    "unit": "units?",
    "uncertainty_unit": "(?:uncertainty|unc|error) (?:units?|type|kind)",
    "technique": "technique|method",
    "source": r"(?:source|reference|ref|citation)(?: \(?doi\)?)?|doi",
    "table": "table",
    "kind": "kind",
    "note": "notes?|comments?|remarks?",
}
_COEFFICIENT = r"(?: ?coeff(?:icient)?\.?)?"
# Words that leave no doubt that a state is the liquid's own, as "vapour" or "inlet" would.
_OF_THE_LIQUID = r"(?:(?:reservoir|absolute|system|sample|cell|test|operating) )?"
# The first that matches wins, so longer names stand before those that they start with.
NAMES = {
    **{f"DT_prime_{i}": rf"d ?(?:t ?(?:prime|['′]+)|['′]+ ?t) ?,?{i}" for i in (1, 2, 3)},
    "D_T": rf"(?:thermo ?-?diffusion|thermal ?diffusion){_COEFFICIENT}|d ?t",
    "S_T": rf"soret{_COEFFICIENT}|s ?t",
    "dn_dc": r"[d∂]n ?/? ?[d∂][cw]",
    "dn_dT": r"[d∂]n ?/? ?[d∂]t",
    "D_self": rf"self ?-?diffusi(?:on|vity){_COEFFICIENT}|d ?self|d ?s",
    "D": rf"(?:mutual |binary |molecular |fick |mass )?diffusi(?:on|vity){_COEFFICIENT}|d ?12|d ?ab|d",
    "nu": r"kin(?:ematic|\.)? ?visc(?:osity|\.)?|visc(?:osity|\.)?[ ,(]+kinematic\)?|kv|nu|ν|v",
    "mu": r"visc(?:osity|\.)?[ ,(]+dynamic\)?|(?:dynamic |absolute )?visc(?:osity|\.)?|mu|μ|eta|η",
    "rho": "(?:mass )?density|rho|ρ",
    "beta": rf"mass expansi(?:on|vity){_COEFFICIENT}|beta|β",
    "alpha": rf"(?:thermal )?expansi(?:on|vity){_COEFFICIENT}|alpha|α",
    "temperature_K": rf"{_OF_THE_LIQUID}(?:temperature|temp\.?)|t",
    "pressure_Pa": rf"{_OF_THE_LIQUID}(?:pressure|press\.?)|p",
    "value": "value",
}
_END = r"(?![a-z])"
_FILLER = r"[ ,(]*(?:measured|experimental|exp\.?|mean)\)?"
_NUMBER_NAMES = {
    role: re.compile(rf"(?:{_FILLER} )?(?:{names}){_END}(?:,? (?:{names})(?= ?[(\[/×x*])|{_FILLER}{_END})*")
    for role, names in NAMES.items()
}
DILUTE = re.compile(
    r"[ ,^(]*(?:at )?(?:∞|(?<![a-ce-z])inf(?:inity|inite)?(?![a-z]))(?:[ -]?dil(?:ution|\.)?)?\)?|^limiting"
)
_MOLALITY = re.compile(
    r"(?:molality|[mb](?= ?\d? ?[(\[/].*mol ?[/·.]? ?kg))(?![a-z])(?: of)?"
    r"(?P<whose>.*?)(?P<unit>[(\[/]\s*m?mol.*)?"
)
_NOT_MEASURED = re.compile(r"\b(calc|pred|fit|model|lit|theor)")
_UNCERTAINTY = re.compile(
    r"(?<![a-z])(?:(?:rel)?(?:uncertaint(?:y|ies)|uncert|unc|errors?|err)|st(?:andar)?d?\.? ?dev(?:iation)?|"
    r"std|r?sd|sigma|coefficient of variation)(?:(?![a-z])|(?=pct|perc))\.?|±|\+/-|"
    # Symbols: u(D), u_r, 10⁹ u(D), 2σ, σD, CV (%).
    r"^(?:[%\d^ ·×*]*[uσ](?: ?(?:r|rel|c))?|δ)(?![a-z])|^[uσ](?=d\b)|^%? ?cv(?= ?\(?%|$)"
)
_RELATIVE = re.compile(
    r"\brel(?:ative|\b|(?=unc|err))|\bfractional|\brsd\b|\bcv\b|of variation|(?<![a-z])[uσ] ?r(?:el)?\b"
)
_SHARES = {PER_CENT: Decimal("1e-2"), r"‰|per ?mill?e?\b": Decimal("1e-3"), r"\bppm\b": Decimal("1e-6")}
_COVERAGE = re.compile(
    r"\bk ?= ?(?P<k>[1-9](?:\.\d+)?)|(?<![\d^.-])(?P<sigmas>[123]) ?(?=σ|sigma|sd\b)|"
    r"(?<![\d.])(?P<level>68|90|95|99) ?%|expanded"
)
_COVERAGE_BY_LEVEL = {"68": "1", "90": "1.645", "95": "2", "99": "2.576"}
_UNCERTAINTY_FILLER = re.compile(
    r"\b(?:rel(?:ative)?|fractional|abs(?:olute)?|standard|combined|total|overall|estimated|est|reported|"
    r"experimental|exp|measurement|statistical|bars?(?<!\(bar)(?<!/bar)|confidence|level|interval|ci|mean|"
    r"of|in|on|for|as|the|same|units?|si)\b\.?"
)
_BASES = {
    "mass": r"mass|weight|wt|w/w|^w(?![a-z])",
    "mole": r"mol(?:e|ar)?|^x(?![a-z])",
    "volume": r"vol(?:ume)?|v/v",
}
_FRACTION_WORDS = re.compile(
    rf"(?<!re)frac(?:tion|\.)?|{PER_CENT}|composition|conc(?:entration)?|^[wxc](?![a-z])|w/w"
)
_FRACTION_FILLER = re.compile(r"\b(?:of|by|in|component|comp|[wx])(?![a-z])|[()\[\]/]|(?<!\w)[-.,]|[.,](?!\w)")


class Skipped(str):
    """The header of a column that the user has said to pass over."""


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
    # For an uncertainty: the role of what it belongs to, if the header says; "other" for what is not read.
    of: str = ""
    # For a relative uncertainty: the share of the value that 1 in a cell stands for.
    share: Decimal | None = None
    # For an expanded uncertainty: the factor on the standard one.
    coverage: Decimal = Decimal(1)

    @property
    def holds_values(self) -> bool:
        return self.role in PROPERTIES or self.role == "value"

    @property
    def is_skipped(self) -> bool:
        return isinstance(self.header, Skipped)

    @property
    def has_unit(self) -> bool:
        return bool(units.signature(self.rest) or self.power.exponent)


def names_a_fourth_component(header: str) -> bool:
    return bool(re.fullmatch(rf"(?:{_COMPONENT}|fluid ?)(?:[4-9]|[1-9]\d)(?: name)?", words_of(header)))


def words_of(header: str) -> str:
    """In lower case, with spaces where a program would write underscores or capitals."""
    return units.normalised(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|#(?=\d)", " ", header[:200])).strip("*#: ")


def column(index: int, header: str) -> Column:
    found = Column(index, header)
    text = "" if found.is_skipped else words_of(header)
    for role, names in _TEXTS.items():
        if re.fullmatch(rf"(?:{names})(?: name)?\.?", text.replace("-", " ")):
            found.role = role
            return found
    if DILUTE.search(text):
        found.dilute, text = True, DILUTE.sub(" ", text).strip()
    if molality := _MOLALITY.fullmatch(text):
        found.role, found.basis, found.rest = "fraction", "molality", molality["whose"].strip(" ,()")
        found.power = Power(-3 * ("mmol" in text))
    elif _UNCERTAINTY.search(text):
        _read_uncertainty(found, text)
    elif not _read_fraction(found, text):
        _read_number(found, text)
    return found


def query_column(index: int, header: str) -> Column | None:
    """Gives the column of a sheet of states that a field of the query heads, with or without a unit."""
    text = words_of(header)
    for name, field in () if isinstance(header, Skipped) else QUERY_FIELDS.items():
        # "Density 1" may be a first reading, so a numbered field must have its underscore.
        if name[-1].isdigit() and name not in header.lower():
            continue
        rest = text.removeprefix(words_of(name))
        if rest != text and (not rest or (field.unit and not rest[0].isalnum())):
            power, unit = units.split_power(rest)
            return Column(index, header, role=name, rest=unit, power=power)
    return None


def _read_uncertainty(found: Column, text: str) -> None:
    found.coverage, text = _coverage(text), _COVERAGE.sub(" ", text).strip()
    # "u(D)/D" is relative without the word.
    text, ratios = re.subn(
        r"(?<![a-z])([^\W\d][a-z ]*?)(\)?) ?/ ?\1(?![a-z\d])(?<!/mol)(?<!/kg)", r"\1\2", text
    )
    if ratios or _RELATIVE.search(text):
        found.share, text = Decimal(1), re.sub(r"(?<= )\((?:as a )?fraction\)", "", text)
    factor = "".join(re.findall(r"^10[\d^]*", text))  # as in "10⁹ u(D)"
    text = f"{factor} {_UNCERTAINTY.sub(' ', text.removeprefix(factor))}"
    for spellings, share in _SHARES.items():
        if re.search(spellings, text):
            found.share, text = share, re.sub(spellings, " ", text)
    _read_subject(found, " ".join(_UNCERTAINTY_FILLER.sub(" ", text).split()))
    if found.share == 1:  # "100 u(D)/D" is in per cent
        found.share = found.share.scaleb(-abs(found.power.exponent))
    found.of, found.role = found.role, "uncertainty"


def _coverage(text: str) -> Decimal:
    """A stated factor goes before a level of confidence. "Expanded" alone is taken as 2."""
    marks = list(_COVERAGE.finditer(text))
    factors = [mark["k"] or mark["sigmas"] for mark in marks]
    factors += [_COVERAGE_BY_LEVEL.get(mark["level"]) for mark in marks]
    return Decimal(next(filter(None, factors), 2 if marks else 1))


def _read_subject(found: Column, text: str) -> None:
    """Reads what is left of an uncertainty's header: a quantity, a unit, both or nothing."""
    _read_number(found, re.sub(r"^(10[\d^]* )?[ ,.:(\[-]*", r"\1", text))
    if not found.role:
        found.power, found.rest = units.split_power(text if text.startswith("10") else f"({text}")
        if units.signature(found.rest) and not units.is_unit(found.rest):
            found.role = "other"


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
            _tell_viscosities_apart(found, match[0])
            return


def _tell_viscosities_apart(found: Column, name: str) -> None:
    """The unit decides: "viscosity (cSt)" is kinematic, and a "v" in cm³/mol is no viscosity."""
    if found.role in {"mu", "nu"} and units.is_unit_of(found.rest, "m2/s"):
        found.role = "nu"
    elif found.role == "nu" and "visc" not in name:
        found.role = ""


def _read_fraction(found: Column, text: str) -> bool:
    if not _FRACTION_WORDS.search(text) or _NOT_MEASURED.search(text):
        return False
    found.role, found.percent = "fraction", bool(re.search(PER_CENT, text))
    for basis, words in _BASES.items():
        if re.search(rf"(?<![a-z])(?:{words})(?:(?![a-z])|(?=frac|per|pct))", text):
            found.basis = found.basis or basis
            text = re.sub(rf"(?<![a-z])(?:{words})(?:(?![a-z])|(?=frac|per|pct))", " ", text)
    # What is left says whose fraction it is: nothing, a number or a name.
    found.rest = _FRACTION_FILLER.sub(" ", _FRACTION_WORDS.sub(" ", text)).strip()
    return True
