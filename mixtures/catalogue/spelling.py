"""The many ways to spell one chemical name."""

import re
import unicodedata

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ω": "omega"}
_LETTERS = str.maketrans(
    _GREEK | dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("′’`", "'") | dict(zip("[{]}", "(())", strict=True))
)
_UNUSUAL = re.compile(r"[^ -Za-z]")
# NIST and CAS write α as .alpha. and ± as .+-.
_BETWEEN_DOTS = re.compile(rf"[.$]({'|'.join(_GREEK.values())}|\+/?-)[.$]")
_INVERSION = re.compile(r", +(?=\S)|(?<=[a-z]{3}),(?=\S+-$)")
_LOCANT = re.compile(r"[\d,']+|[a-z]|cis|trans|sec|tert|iso|alpha|beta|gamma|delta")
_ESTER = re.compile(r"(.+?)ic acid,? (.+) ester")
# How the tables write each prefix.
_SHORT = {
    "a": "alpha", "b": "beta", "g": "gamma", "t": "tert", "i": "iso",
    "ortho": "o", "meta": "m", "para": "p", "n": "",
}  # fmt: skip
_SHORTENED = re.compile(r"\b(?:[abgti]|ortho|meta|para)-|^n-(?=(?:prop|but|pent|amyl|hex|hept|oct|non|\w*dec))")
# The marks of one mirror image, or of a racemate, but none with several centres, such as (2R,3S).
_HANDEDNESS = re.compile(
    r"(?:^|(?<= ))(?:(?:d,?l|[dl]|rac|[rs](?=-?\([+-]\)))-?(?=\()"
    r"|(?:d,?l|[dl]|rac)-|\((?:\d?[rs]|rs|[dl]|[±+-])\)-?)+"
)


def plain(name: str) -> str:
    """Returns a name in lower case and natural order, with Greek letters spelt out and round brackets.

    >>> plain("Butanoic acid, 2-methyl-, ethyl ester"), plain(".alpha.-Pinene"), plain("Dichloroethane, 1,2-")
    ('ethyl 2-methylbutanoate', 'alpha-pinene', '1,2-dichloroethane')
    """
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if _UNUSUAL.search(name):
        name = name.translate(_LETTERS)
    if "." in name or "$" in name:
        name = _BETWEEN_DOTS.sub(r"\1", name)
    name = name.replace("+/-", "±").replace("+-", "±").replace("sulph", "sulf")
    if ", " in name or name.endswith("-"):
        name = _in_natural_order(name)
    if name.endswith(" ester") and (ester := _ESTER.fullmatch(name)):
        return f"{ester[2]} {ester[1]}ate"
    return name


def key(plain_name: str) -> str:
    """Returns what a name is looked up by in the reference table: it has no hyphens, spaces or underscores."""
    return plain_name.replace("(-)", "(−)").replace("-", "").replace(" ", "").replace("_", "")


def written_out(plain_name: str) -> str:
    """Returns the name with a-, t-, para- and the like as the tables have them, and without a chain's n-."""
    return _SHORTENED.sub(lambda short: f"{_SHORT[short[0][:-1]]}-", plain_name).removeprefix("-")


def without_handedness(plain_name: str) -> str:
    """Returns the name without the mark of a mirror image or a racemate, since those move alike.

    >>> without_handedness("(s)-(-)-ethyl lactate")
    'ethyl lactate'
    """
    return _HANDEDNESS.sub("", plain_name, count=1)


def _in_natural_order(name: str) -> str:
    """Undoes the order of an index, which puts the parent first and its prefixes after commas."""
    name, *rest = _INVERSION.split(name)
    for part in rest:
        if part.endswith("-") or _LOCANT.fullmatch(part):
            joins = part.endswith(("yl-", "o-", "oxy-", ")-")) and name[:1].isalpha() and part[0] != "("
            name = part.removesuffix("-") + ("" if joins else "-") + name
        else:
            name += f", {part}"
    return name
