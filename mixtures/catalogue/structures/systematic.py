"""Reads a regular systematic name, such as 2-ethylhexyl lactate or 3-butoxy-1-propanamine, as a structure.

It never guesses: a name that leaves a position open is refused. Names of fused, bridged and partly
hydrogenated rings are beyond it.
"""

import difflib
import re
from typing import NamedTuple

from .parents import ALKYLS, LOCANTS, MULTIPLIERS, PARENT, PARTS, SIMPLE_GROUP, any_of, parent, part
from .skeleton import LocantsMissing, NotRead, Skeleton

_LONGEST = 200
_GEOMETRY = re.compile(r"\((\d*[ez](?:,\d*[ez])*)\)-|\b(cis|trans)-")
# Other ways to write the same, applied in this order.
_REWRITTEN = {
    r"(?:\b|(?<=di)|(?<=tri))n-(?=(?:prop|but|pent|hex|hept|oct|non|dec|undec|dodec))": "",
    r"\bn(?='*[,-])": "N",
    r"\b1h-(?=imidazol|pyrrol|pyrazol)": "",
    r"\(1,1'-biphenyl\)|1,1'-biphenyl": "biphenyl",
    r"(meth|eth|prop|but|pent|hex|phen)oxy": r"\1yloxy",
    r"(?<=[a-z]{2}eth)ylene$|(?<=^eth)ylene$": "ene",
    r"acetoxy": "acetyloxy",
    r"(?<=yl) (?=(?:benzene|naphthalene|tetralin|decalin|indane?|cyclo[a-z]+ane)$)": "",
    r"naphthyl": "naphthalenyl",
    r"pyridyl": "pyridinyl",
    r"(?<=\d)-(?=\d)": ";",
    r"-": "",
}
_MULTIPLIER = any_of(MULTIPLIERS)
_HETEROATOMS = {"oxa": "O", "aza": "N", "thia": "S"}
_LINKS = {"oxy": "*O*", "thio": "*S*"}
# Brackets and what they hold are masked as <...>. Thio needs them, since methylthiourea has no methylthio.
_PREFIX = re.compile(
    rf"(?P<locants>{LOCANTS})?(?P<multiplier>{_MULTIPLIER})??"
    rf"(?P<group>(?:di)?{SIMPLE_GROUP}(?<=yl)amino|(?:{SIMPLE_GROUP}|<\.*>)(?:oxy)?|oxa|aza|thia)"
)
_MAY_BEAR_GROUPS = re.compile(r"(?:yl|yloxy|amino|mercapto)$")
_MULTIPLIED = re.compile(rf"({_MULTIPLIER})(.+)")
_RESIDUE = rf"l?({any_of(PARTS['residue'])})"


class Structure(NamedTuple):
    smiles: str
    # Of all its double bonds: "E", "Z", "cis", "trans", or nothing.
    geometry: str = ""


class _Prefix(NamedTuple):
    locants: list[str]
    times: int
    group: str


def read(name: str) -> Structure:
    """Returns the structure of a name that is spelt as `spelling.plain` gives it. Raises NotRead.

    >>> read("ethanol").smiles
    'C-%(1)-%(2).C-%(1).O-%(2)'
    """
    marks = set(re.findall("[a-z]+", " ".join(match[0] for match in _GEOMETRY.finditer(name))))
    if len(name) > _LONGEST or len(marks) > 1:
        raise NotRead
    name = _GEOMETRY.sub("", name)
    for pattern, replacement in _REWRITTEN.items():
        name = re.sub(pattern, replacement, name)
    geometry = "".join(mark.upper() if len(mark) == 1 else mark for mark in marks)
    return Structure(_peptide(name) or _molecule(name).smiles(), geometry)


def near(name: str) -> list[str]:
    """Returns the ring with one alkyl group that a misspelt name may mean. They are too many to list.

    >>> near("2-ethly tetralin")
    ['2-ethyltetralin']
    """
    locant, rest = re.findall(r"(\d-)?(.*)", name[:_LONGEST])[0]
    rings = [stem + "e" * (not stem.endswith(("alin", "yl"))) for stem in PARTS["ring"]]
    names = [alkyl + ring for alkyl in ALKYLS for ring in rings]
    rest = rest.replace(" ", "")
    close = difflib.get_close_matches(rest, names, n=1, cutoff=0.88)
    return [locant + candidate for candidate in close if candidate != rest]


def _peptide(name: str) -> str:
    """Returns the SMILES of a peptide of L-amino acids, such as glycyl-L-leucine, or else nothing."""
    if not re.fullmatch(rf"(?:{_RESIDUE}yl)+{_RESIDUE}ine", name):
        return ""
    return "".join(PARTS["residue"][stem][0] for stem in re.findall(rf"{_RESIDUE}(?:yl|ine)", name)) + "O"


def _molecule(name: str) -> Skeleton:
    """Reads a name of one word, or of groups and then their class, as in butyl ethyl ether."""
    *words, last = re.split(r" (?!acid$|glycol )", name)
    if not words:
        return _substituted(last)
    if words[0] in PARTS["polyol"] or re.search(r"(?:di|tri)yl$", words[0]):
        return _of_polyol(words, last)
    groups = [group for word in words for group in _groups(word)]
    if last in PARTS["class"]:
        return part("class", last).fill(groups)
    if not last.endswith("ate") or (len(words) > 1 and not last.isalpha()):
        raise NotRead  # which group is on which end of the acid would be a guess
    return _substituted(last).fill(groups)


def _of_polyol(words: list[str], last: str) -> Skeleton:
    """Reads an ester in which one acid takes every hydroxyl, as in glyceryl trioctanoate."""
    polyol = part("polyol", words[0]) if words[0] in PARTS["polyol"] else _substituted(words[0])
    for multiplier, count in MULTIPLIERS.items():
        acid = last.removeprefix(multiplier)
        if count == len(polyol.free) and acid != last and len(words) == 1 and re.search(r"ate\)?$", acid):
            return polyol.fill([_substituted(_unbracketed(acid))] * count)
    raise NotRead


def _groups(word: str) -> list[Skeleton]:
    """Reads a word as one group or several alike: tridecyl is one group, and trioctyl three."""
    try:
        return [_group(word)]
    except NotRead:
        if not (multiplied := _MULTIPLIED.fullmatch(word)):
            raise
        return [_group(multiplied[2])] * MULTIPLIERS[multiplied[1]]


def _group(name: str) -> Skeleton:
    """Reads a substituent, such as 2-ethylhexyl or butyloxy, which must have one free bond."""
    name = _unbracketed(name)
    for ending, link in _LINKS.items():
        if name.endswith(ending) and not name.endswith("hydroxy"):
            group = Skeleton.from_smiles(link)
            group.attach(group.free.pop()[0], _group(name.removesuffix(ending)))
            return group
    if len((group := _substituted(name)).free) != 1:
        raise NotRead
    return group


def _substituted(name: str) -> Skeleton:
    """Reads a word as prefixes, and then the longest parent that leaves them whole."""
    if name.startswith("perfluoro") and (end := PARENT.fullmatch(name, len("perfluoro"))):
        skeleton = parent(end, is_numbered=False)
        for atom, element in enumerate(list(skeleton.atoms)):
            for _ in range(skeleton.hydrogens(atom) if element in {"C", "[Si]"} else 0):
                skeleton.attach(atom, part("group", "fluoro"))
        return skeleton
    for start in range(len(name)):
        if (end := PARENT.fullmatch(name, start)) and (prefixes := _prefixes(name[:start])) is not None:
            numbered = any(locant[0].isdigit() for prefix in prefixes for locant in prefix.locants)
            skeleton = parent(end, numbered)
            # Heteroatoms go in first, and groups without locants take what places are left.
            prefixes.sort(key=lambda prefix: (prefix.group not in _HETEROATOMS, not prefix.locants))
            for prefix in prefixes:
                _add_prefix(skeleton, prefix)
            return skeleton
    raise NotRead


def _prefixes(text: str) -> list[_Prefix] | None:
    """Splits the text before a parent into its prefixes. Returns None unless that can be done in one way."""
    masked = _masked(text)
    prefixes = []
    start = 0
    while start < len(text):
        if not (match := _PREFIX.match(masked, start)):
            return None
        group = text[slice(*match.span("group"))]
        count = MULTIPLIERS.get(match["multiplier"], 1)
        locants = match["locants"].split(",") if match["locants"] else []
        if group.startswith("di") and len(locants) == 2 and count == 1:
            return None  # 1,2-dimethylamino- may have two groups or four
        if start and text[start - 1] != ")" and match[0] == group and _MAY_BEAR_GROUPS.search(group):
            return None  # chloromethyl- may be one group or two
        prefixes.append(_Prefix(locants, count, group))
        start = match.end()
    return prefixes


def _add_prefix(skeleton: Skeleton, prefix: _Prefix) -> None:
    """Attaches the prefix's groups to the skeleton, or puts its heteroatoms in the place of carbons."""
    if prefix.locants and len(prefix.locants) != prefix.times:
        raise NotRead
    atoms = [skeleton.at(locant) for locant in prefix.locants]
    if prefix.group not in _HETEROATOMS:
        group = _group(prefix.group)
        for atom in atoms or _only_positions(skeleton, prefix.times):
            skeleton.attach(atom, group)
    elif not atoms:
        raise NotRead
    else:
        for atom in atoms:
            skeleton.atoms[atom] = _HETEROATOMS[prefix.group]


def _only_positions(skeleton: Skeleton, count: int) -> list[int]:
    """Returns the atoms for groups without locants, where there is no choice or it makes no difference."""
    # An atom for each hydrogen that a prefix could replace.
    hydrogens = [atom for atom in skeleton.places.values() for _ in range(skeleton.hydrogens(atom))]
    if count > len(hydrogens):
        raise NotRead
    has_no_choice = len(set(hydrogens)) == 1 or count == len(hydrogens)
    if has_no_choice or (count in {1, len(hydrogens) - 1} and skeleton.are_alike(hydrogens)):
        return hydrogens[:count]
    raise LocantsMissing


def _masked(text: str) -> str:
    """Returns a text of the same length, with each outermost bracket and what it holds as <...>."""
    masked = ""
    depth = 0
    for letter in text:
        depth -= letter == ")"
        masked += "." if depth else {"(": "<", ")": ">"}.get(letter, letter)
        depth += letter == "("
    return masked


def _unbracketed(text: str) -> str:
    return text[1:-1] if re.fullmatch(r"<\.*>", _masked(text)) else text
