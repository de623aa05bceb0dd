"""Sorts a substance into its family by its formula and its SMILES string."""

import re

from mixtures.models.components import Family

# An O or N at the end of a chain, held by a single bond, carries hydrogen.
_HYDROXYL = re.compile(r"^O(?![=\d(])|(?<!=)O(?=\)|$)")
_PRIMARY_AMINE = re.compile(r"^N(?![#=\d(])|(?<![#=])N(?=\)|$)")
_CARBOXYL = re.compile(r"C\(=O\)O(?=\)|$)|^OC\(=O\)")
_PHENOL = re.compile(r"phenol|cresol|naphthol|xylenol")
_AROMATIC_OH = re.compile(r"^Oc|c\d*\(O\)|c\d*O(?=\)|$)")


def family_of(name: str, smiles: str, atoms: dict[str, int]) -> str:
    """Returns the Family of a substance. `atoms` counts its atoms by element."""
    if atoms in ({"H": 2, "O": 1}, {"D": 2, "O": 1}):
        return Family.WATER if "H" in atoms and "[2H]" not in smiles else Family.ASSOCIATING
    if re.fullmatch("C{5,}", smiles):
        return Family.N_ALKANE
    if atoms.keys() == {"C", "H"}:
        return Family.HYDROCARBON
    if _CARBOXYL.search(smiles):
        return Family.ACID
    if _HYDROXYL.search(smiles):
        is_monohydric = (
            atoms.keys() == {"C", "H", "O"}
            and atoms["O"] == 1
            and not (_PHENOL.search(name.lower()) or _AROMATIC_OH.search(smiles))
        )
        return Family.ALCOHOL if is_monohydric else Family.ASSOCIATING
    if _PRIMARY_AMINE.search(smiles):
        return Family.ASSOCIATING
    return Family.POLAR if atoms.keys() & {"O", "N"} else Family.WEAKLY_POLAR
