"""What people ask for that is not one molecule: why it is refused, and the nearest thing that can be asked."""

import re

from mixtures.errors import quoted

from . import cuts, spelling
from .names import UnknownName

_BY_VISCOSITY = (
    "For a solute in it, ask predict/dilute/ with {} as the solvent, and give its solvent_viscosity."
)
_IN_WATER = _BY_VISCOSITY.format("water")
_ION = "is an ion, and Mixflux has no model of electrolytes."
_CUT = f"is a varying mixture of many hydrocarbons. {cuts.HOW_TO_GIVE}. The nearest n-alkane is {{}}."
# The reason for each refusal, by a pattern of the whole name.
_REASONS = {
    r".*\b(?:brines?|saline|sea ?water|salt ?water|(?:formation|produced) water)\b.*": (
        f"is a solution of salts, and Mixflux has no model of electrolytes. {_IN_WATER}"
    ),
    r".*\b(?:buffer(?:ed|s)?|d?pbs|tbs|hbss|dmem|broth|medium|serum|plasma|blood|urine|milk)\b.*": (
        f"is a solution of salts and more in water, not one substance. {_IN_WATER}"
    ),
    r"(?:.* )?(?:gasoline|petrol|naphtha|benzine?|ligroine?|petroleum (?:ether|spirits?)|he(?:x|pt)anes)": (
        _CUT.format("cut:M=100,SG=0.73", "heptane")
    ),
    r"(?:.* )?(?:keros[ei]ne|jet(?: fuel| ?-?a-?1?)|jp-?[458]|(?:white|mineral) spirits?)": (
        _CUT.format("cut:M=160,SG=0.80", "dodecane")
    ),
    r"biodiesel|fame|.*\b(?:vegetable|olive|castor|palm|\w*seed|soy\w*|sunflower|canola|coconut) oil": (
        f"is a mixture of fatty esters, whose make-up varies. {_BY_VISCOSITY.format('methyl oleate')}"
    ),
    r".*\b(?:diesel|crude|bitumen|asphalt|condensate)\b.*|petroleum|(?:liquid )?paraffin(?: wax)?|oil"
    r"|.*\b(?:gas|fuel|heating|mineral|paraffin|heavy|light|lub\w+|engine|motor|base|dead|live) ?oil": (
        _CUT.format("cut:M=215,SG=0.845", "hexadecane")
    ),
    r"(?:n?c\d\d?|[a-z]+anes) ?(?:\+|plus)(?: fraction)?|c\d\d? ?- ?c\d\d?": (
        f"is a fraction of an oil. {cuts.EXAMPLE}"
    ),
    r"alcohol|ether|glycol|ketone|aldehyde|ester|amine|amide|alkane|olefin|sugar|freon": (
        "is ambiguous: it names a class of substances. Give the one that you mean."
    ),
    r"(?:poe|pao|pag|pve|iso ?vg|sae)[ -]?\d+\w*(?:-\d+)?": (
        "is a grade of lubricant, not one substance. Give a hydrocarbon oil as a cut with its viscosity, as in "
        "cut:M=450,SG=0.83,mu40=25, and an ester or a glycol by the SMILES of its main molecule."
    ),
    r"(?:bi|hydrogen ?)?(?:sulf[ai]te|carbonate|phosphate)|nitr[ai]te|(?:chlor|brom|iod|fluor|hydrox)ide"
    r"|perchlorate|ammonium|hydronium|proton|.* (?:cat|an)?ion": _ION,
    r"formalin|vinegar|bleach": "is a solution in water. Ask for the dissolved substance and water as a pair.",
    r"air|(?:natural|flue|syn|bio) ?gas|lpg|lng|r-?[45]\d\d[a-z]?": (
        "is a mixture of gases. Ask for each of them by its own name."
    ),
    r"poly ?\(?[a-z].*|(?:peg|ppg|pdms|pvp)[ -]?\d*|starch|cellulose|dextran|nylon.*|silicone oil": (
        "is a polymer, whose chains differ in length. Give the SMILES of one short chain."
    ),
}
# A formula that starts with a metal or with ammonium, such as NaCl or (NH4)2SO4.
_SALT = re.compile(
    r"\(?(?:Li|Na|K|Rb|Cs|Mg|Ca|Sr|Ba|Al|Fe|Cu|Zn|Ag|Ni|Mn|Pb|NH4)\)?\d*(?:\(?[A-Z][a-z]?\d*\)?\d*)+"
)
_CHARGED = re.compile(r"(?:[A-Z][a-z]?\d*){1,4} ?\^?\(?\d?[-+−⁺⁻]{1,3}\d?\)?")
_LIGAND = re.compile(r"\((?:CO|C\d*H\d+)\)")


def is_salt(text: str) -> bool:
    """Says whether a text is the formula of a compound of a metal or of ammonium."""
    return bool(_SALT.fullmatch(text))


def check(text: str) -> None:
    """Raises UnknownName for a mixture, a polymer, an ion or the formula of a salt."""
    if is_salt(text):
        reason = (
            "is a compound of a metal, which no model here covers. Ask for an organic molecule of like size."
            if _LIGAND.search(text)
            else "is a salt, and Mixflux has no model of electrolytes. For a solute in its solution, ask "
            "predict/dilute/ with the solution's liquids as the solvent, and give its solvent_viscosity."
        )
        raise UnknownName(f"{quoted(text)} {reason}")
    name = spelling.plain(text)
    for pattern, reason in _REASONS.items():
        if re.fullmatch(pattern, name):
            raise UnknownName(f"{quoted(text)} {reason}")
    if _CHARGED.fullmatch(text):
        raise UnknownName(f"{quoted(text)} {_ION}")
