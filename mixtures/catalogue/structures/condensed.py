"""Condensed formulas, such as C2H5OH or CH3(CH2)4CH3."""

import re

from rdkit import Chem

# Each as SMILES, in which * marks a free bond.
_UNITS = {
    "C6H5": "*c1ccccc1", "C6H11": "*C1CCCCC1", "COOH": "*C(=O)O", "CO2H": "*C(=O)O", "HOOC": "*C(=O)O",
    "COO": "*C(=O)O*", "CO2": "*C(=O)O*", "CHO": "*C=O", "CO": "*C(*)=O", "CN": "*C#N", "NO2": "*[N+](=O)[O-]",
    "SO2": "*S(*)(=O)=O", "SO": "*S(*)=O", "CH3": "*C", "H3C": "*C", "CH2": "*C*", "CH": "*C(*)*",
    "NH2": "*N", "H2N": "*N", "NH": "*N*", "OH": "*O", "HO": "*O", "SH": "*S", "Cl": "*Cl", "Br": "*Br",
    "C": "*C(*)(*)*", "N": "*N(*)*", "O": "*O*", "S": "*S*", "F": "*F", "I": "*I", "H": "*[H]",
}  # fmt: skip
_LONGEST_FIRST = "|".join(sorted(_UNITS, key=len, reverse=True))
_TOKEN = re.compile(rf"(C[1-9]\d?H\d\d?)|(Cl|Br|F|I)(\d?)|({_LONGEST_FIRST})(?![a-z\d])(?<!CO(?=H))")
_REPEAT = re.compile(r"\(([^()]+)\)([1-9]\d?)")
# An oxygen alone in brackets is doubly bonded to the atom before it, and is no link in the chain.
_OXO = re.compile(r"(C(?=\(O\)(?!2))|S)\(O\)(2?)")
_LONE_BRANCH = re.compile(r"\((?:O|S|NH)\)")
_MOST_LETTERS = 600


def molecule(text: str) -> Chem.Mol | None:
    """Returns the molecule of a condensed formula, or None unless every bond finds its partner.

    An alkyl group, such as C3H7, is taken as straight.
    """
    text = _OXO.sub(r" \1O\2 ", re.sub("[-=≡]", "", text).replace("(O)(O)", "(O)2"))
    text = _REPEAT.sub(lambda repeat: f"({repeat[1]})" * int(repeat[2]), text)
    if len(text) > _MOST_LETTERS or _LONE_BRANCH.search(text):
        return None
    if not (units := _units(re.sub("[()]", " ", text))):
        return None
    whole = Chem.RWMol()
    free: list[int] = []  # an atom for each bond that has no partner yet
    waiting: list[int] = []
    for unit in units:
        new_bonds = _add(whole, unit)
        if len(new_bonds) == 1 and not free:
            waiting += new_bonds  # an end group before the atom that bears it, as in (CH3)2CO
            continue
        partners = waiting or free[-1:]
        waiting = []
        if len(partners) > len(new_bonds):
            return None
        free = free[:-1] + new_bonds[len(partners) :]
        for earlier, atom in zip(partners, new_bonds, strict=False):
            whole.AddBond(earlier, atom, Chem.BondType.SINGLE)
    if len(waiting) == 2 == len(units):
        whole.AddBond(waiting[0], waiting[1], Chem.BondType.SINGLE)
    # What is still free makes double and triple bonds.
    while free:
        first = free.pop()
        partner = next(
            (atom for atom in free if atom != first and whole.GetBondBetweenAtoms(first, atom)), None
        )
        if partner is None:
            return None
        free.remove(partner)
        bond = whole.GetBondBetweenAtoms(first, partner)
        bond.SetBondType(Chem.BondType.values[int(bond.GetBondTypeAsDouble()) + 1])
    smiles = Chem.MolToSmiles(whole)
    return None if "." in smiles or len(waiting) == 1 else Chem.MolFromSmiles(smiles)


def _units(text: str) -> list[str]:
    """Returns the SMILES of each unit of a formula without brackets, or none if any part is not a unit."""
    if _TOKEN.sub("", text).strip():
        return []
    units = []
    for chain, halogen, count, unit in _TOKEN.findall(text):
        if chain in _UNITS or not chain:
            units += [_UNITS[chain or halogen or unit]] * int(count or 1)
            continue
        carbons, hydrogens = map(int, chain[1:].split("H"))
        if hydrogens != 2 * carbons + 1:
            return []
        units.append("*" + "C" * carbons)
    return units


def _add(whole: Chem.RWMol, smiles: str) -> list[int]:
    """Adds a unit, and returns an atom for each of its free bonds."""
    unit = Chem.MolFromSmiles(smiles, sanitize=False)
    places = {atom.GetIdx(): whole.AddAtom(atom) for atom in unit.GetAtoms() if atom.GetAtomicNum()}
    free = []
    for bond in unit.GetBonds():
        ends = [places[end] for end in (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) if end in places]
        if len(ends) == 2:
            whole.AddBond(ends[0], ends[1], bond.GetBondType())
        else:
            free += ends
    return free
