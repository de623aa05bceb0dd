"""Reads the end of a systematic name: the chain or ring, its double bonds and its suffix, as in hex-3-en-1-ol.

The text has no hyphens. The trivial names of rings, groups and acids are in data/name_parts.csv.
"""

import re
from collections.abc import Iterable

from mixtures import data

from .skeleton import LocantsMissing, NotRead, Skeleton

# The SMILES and the locants of each trivial name, by its kind and then by the name.
PARTS: dict[str, dict[str, tuple[str, str]]] = {}
for _row in data.rows("name_parts"):
    PARTS.setdefault(_row["kind"], {})[_row["name"]] = (_row["smiles"], _row["locants"])

_UNITS = ("", "hen", "do", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona")
_TENS = {"dec": 10, "cos": 20, "triacont": 30}
_CHAINS = (
    {"meth": 1, "eth": 2, "prop": 3, "but": 4, "pent": 5, "hex": 6, "hept": 7, "oct": 8, "non": 9}
    | {unit + ten: tens + ones for ten, tens in _TENS.items() for ones, unit in enumerate(_UNITS)}
    | {"undec": 11, "eicos": 20, "icos": 20, "heneicos": 21, "henicos": 21}
)
del _CHAINS["cos"], _CHAINS["hencos"]
ALKYLS = [f"{stem}yl" for stem, length in _CHAINS.items() if length <= 16]
MULTIPLIERS = {"di": 2, "bis": 2, "tri": 3, "tris": 3, "tetra": 4, "tetrakis": 4} | {
    f"{stem}a": count for stem, count in _CHAINS.items() if count > 4
}
# What each suffix puts on its atom. A bare * leaves a bond free.
_SUFFIXES = {"ol": "*O", "thiol": "*S", "amine": "*N", "one": "*=O", "yl": "*", "sulfonic acid": "*S(=O)(=O)O"}
# These turn the end of a chain into an acid or one of its kin.
_ACID_SUFFIXES = {
    "oic acid": "*=O *O", "oate": "*=O *O*", "oyl": "*=O *", "al": "*=O", "nitrile": "*#N",
    "amide": "*=O *N", "amido": "*=O *N*",
}  # fmt: skip
# These add a carbon, which then bears one of the suffixes above.
_WITH_CARBON = {
    "carboxylic acid": "oic acid", "carboxylate": "oate", "carbonyl": "oyl", "carbaldehyde": "al",
    "carbonitrile": "nitrile", "carboxamide": "amide",
}  # fmt: skip
# What each ending stands for after a trivial stem, such as acet.
_AFTER_TRIVIAL = {
    "oic acid": "oic acid", "oate": "oate", "oyl": "oyl", "amide": "amide", "amido": "amido",
    "ic acid": "oic acid", "ate": "oate", "aldehyde": "al", "onitrile": "nitrile",
}  # fmt: skip


def any_of(words: Iterable[str]) -> str:
    """Returns a regular expression for any of the words, which tries the longest first."""
    return "(?:" + "|".join(sorted(words, key=len, reverse=True)) + ")"


_LOCANT = r"(?:\d\d?|N)'*"
LOCANTS = rf"{_LOCANT}(?:,{_LOCANT})*"
_NUMBERS = r"\d\d?'?(?:,\d\d?'?)*"
_FEW = "di|tri|tetra|penta|hexa"
# The simplest groups, which need no brackets around them.
SIMPLE_GROUP = rf"(?:{any_of(PARTS['group'])}|(?:cyclo)?{any_of(_CHAINS)}(?:an[o]|en|yn)?yl|acetamido|benzoyl)"
PARENT = re.compile(
    rf"(?P<trivial>{any_of(PARTS['compound'] | PARTS['group'])})"
    rf"|(?P<acid>{any_of(PARTS['acid'])})(?P<ending>{any_of(_AFTER_TRIVIAL)})"
    rf"|(?P<leading>{_NUMBERS})??(?:(?P<ring>{any_of(PARTS['ring'])})|(?P<cyclo>cyclo)?(?P<chain>{any_of(_CHAINS)})"
    rf"(?:an|a?(?P<bonds_at>{_NUMBERS})?(?P<bonds>{_FEW})?(?P<bond>en|yn)|(?=yl$)))e?"
    rf"(?:(?P<suffix_at>{_NUMBERS})?(?P<suffixes>{_FEW}|tetr(?=[ao])|pent(?=o)|hex(?=o))?"
    rf"(?P<suffix>{any_of(_SUFFIXES | _ACID_SUFFIXES | _WITH_CARBON)}))?"
)


def part(kind: str, name: str) -> Skeleton:
    """Returns a new skeleton for a trivial name of PARTS."""
    return Skeleton.from_smiles(*PARTS[kind][name])


def parent(name: re.Match[str], is_numbered: bool) -> Skeleton:
    """Returns the skeleton for a match of PARENT. `is_numbered` says that its prefixes have numbers."""
    if trivial := name["trivial"]:
        return part("group" if trivial in PARTS["group"] else "compound", trivial)
    if name["acid"]:
        skeleton = part("acid", name["acid"])
        carbons = [atom for atom, _ in skeleton.free]
        skeleton.free = []
        _add_suffix(skeleton, carbons, _AFTER_TRIVIAL[name["ending"]])
        return skeleton
    skeleton = part("ring", name["ring"]) if name["ring"] else _chain(_CHAINS[name["chain"]], name["cyclo"])
    # In the older style, the numbers in front belong to the first ending that has none of its own.
    bonds_at = name["bonds_at"]
    suffix_at = name["suffix_at"]
    leading = name["leading"]
    if name["bond"] and not bonds_at:
        bonds_at = leading
        leading = None
    if leading and (suffix_at or not name["suffix"]):
        raise NotRead
    if name["chain"] and not (name["suffix"] or name[0].endswith("e")):
        raise NotRead  # a name that was cut short, perhaps of its suffix
    if name["bond"]:
        _add_bonds(skeleton, name, bonds_at)
    if name["suffix"]:
        locants = suffix_at or leading or _implied_locants(skeleton, name, is_numbered or bool(bonds_at))
        atoms = [skeleton.at(locant) for locant in _counted(locants, name["suffixes"])]
        if name["suffix"] in _ACID_SUFFIXES and (
            name["ring"] or name["cyclo"] or not set(atoms) <= {0, len(skeleton.atoms) - 1}
        ):
            raise NotRead
        _add_suffix(skeleton, atoms, name["suffix"])
    return skeleton


def _chain(length: int, cyclo: str | None) -> Skeleton:
    if cyclo and length < 3:
        raise NotRead
    smiles = f"C1{'C' * (length - 1)}1" if cyclo else "C" * length
    return Skeleton.from_smiles(smiles, " ".join(str(number + 1) for number in range(length)))


def _counted(locants: str, multiplier: str | None) -> list[str]:
    """Returns the single locants. Raises NotRead unless there are as many as the multiplier says."""
    count = MULTIPLIERS.get(multiplier) or MULTIPLIERS[f"{multiplier}a"] if multiplier else 1
    if len(numbers := locants.split(",")) != count:
        raise NotRead
    return numbers


def _add_bonds(chain: Skeleton, name: re.Match[str], locants: str | None) -> None:
    """Makes the chain's double or triple bonds. Without locants, there must be only one place for them."""
    length = len(chain.atoms)
    if not locants:
        if name["suffix"] in _ACID_SUFFIXES and length == (4 if name["suffixes"] else 3):
            locants = "2"
        elif length == 2 or (not (name["suffix"] or name["bonds"]) and (length == 3 or name["cyclo"])):
            locants = "1"
        else:
            raise LocantsMissing
    for atom in map(chain.at, _counted(locants, name["bonds"])):
        if (atom, atom + 1) not in chain.bonds:
            raise NotRead
        chain.bonds[atom, atom + 1] = 2 if name["bond"] == "en" else 3


def _implied_locants(skeleton: Skeleton, name: re.Match[str], is_numbered: bool) -> str:
    """Returns the locants of a suffix without numbers. Hexanol has none, but 2-ethylhexanol is a 1-ol."""
    suffix = name["suffix"]
    length = len(skeleton.atoms)
    if suffix in _ACID_SUFFIXES:
        return f"1,{length}" if name["suffixes"] else "1"
    if name["suffixes"] or name["ring"] not in {None, "benzen"}:
        raise LocantsMissing
    if name["ring"] or name["cyclo"] or length <= 2 or suffix == "yl" or (is_numbered and suffix != "one"):
        return "1"
    raise LocantsMissing


def _add_suffix(skeleton: Skeleton, atoms: list[int], suffix: str) -> None:
    """Puts the suffix's groups on each of the atoms. Their nitrogens get the locants N, N' and so on."""
    for primes, atom in enumerate(atoms):
        if suffix in _WITH_CARBON:
            atom = skeleton.attach(atom, Skeleton.from_smiles("*C"))
        for group in (_SUFFIXES | _ACID_SUFFIXES)[_WITH_CARBON.get(suffix, suffix)].split():
            if group == "*":
                skeleton.free.append((atom, 1))
                continue
            added = skeleton.attach(atom, Skeleton.from_smiles(group))
            if group.startswith("*N"):
                skeleton.places["N" + "'" * primes] = added
