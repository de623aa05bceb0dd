"""Reads, describes and draws one molecule. Run as a module, it answers requests, one line of JSON each."""

import json
import sys
from collections import Counter
from typing import Any

from rdkit import Chem, RDLogger
from rdkit.Chem import Crippen, Descriptors, rdChemReactions, rdCIPLabeler, rdMolDescriptors
from rdkit.Chem.Draw import rdMolDraw2D
from rdkit.Chem.EState.AtomTypes import TypeAtoms

from mixtures.physics import size

from . import condensed

MOST_ATOMS = 80  # other than hydrogen
_SALT_FORMERS = {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"}
RDLogger.DisableLog("rdApp.*")  # type: ignore[attr-defined]
# The fragments that the estimates from groups count, beside the types of the atoms.
_PATTERNS = {
    name: Chem.MolFromSmarts(smarts)
    for name, smarts in {
        "acid": "C(=O)[OH]",
        "amide": "C(=O)N",
        "amide NH": "C(=O)[N;!H0]",
        "ester": "C(=O)O[#6]",
        "phenol": "c[OH]",
        "aniline": "cN",
        "hydroxyl": "[OH][CX4]",
        "glycol ether": "[OH]CC[OX2H0]",
        "amino alcohol": "[OH]CC[NX3]",
        "carbonate": "OC(=O)O",
        "ring atom": "[R;!a]",
    }.items()
}
# The groups by which two molecules attract or shun each other. Each is counted by its first atom.
_FUNCTIONAL_GROUPS = {
    name: Chem.MolFromSmarts(smarts)
    for name, smarts in {
        "water": "[OX2;!$(O~[!#1])]",
        "hydroxyl": "[OX2;$([OH]),$(O[#1]);$(O[#6]);!$(OC=O)]",
        "acid": "[OX2;$([OH]),$(O[#1]);$(O[C,S,P]=O)]",
        "ether": "[OX2H0;$(O([#6])[#6,#14]),$(O([#14])[#14]);!$(OC=O)]",
        "ester": "[CX3;$(C(=O)O[#6])]",
        "carbonyl": "[CX3;$(C=O);!$(C[OX2,NX3])]",
        "amide": "[#6X3;$([#6](=O)[#7X3])]",
        "amide NH": "[#7X3;!H0;$([#7][#6]=O)]",
        "amine NH": "[#7X3;!H0;!$([#7][#6]=O)]",
        "tertiary N": "[$([NX3H0;!$(N=O);!$(NC=O)]),$([nX2])]",
        "nitrile or nitro": "[$(N#C),$([N+](=O)[O-])]",
        "S=O or P=O": "[S,P;$(*=O)]",
        "sulfide": "[#16;X1,X2]",
        "fluorine": "F",
        "heavy halogen": "[Cl,Br,I]",
        "acidic CH": "[CX4;!H0;$(C(Cl)Cl),$(C(Br)Br)]",
        "aromatic atom": "a",
        "alkyl carbon": "[CX4;!$(C~[!#6;!#1])]",
        "branch": "[CX4;D3,D4;$(C([#6])([#6])[#6])]",
        "ring carbon": "[C;R]",
    }.items()
}
# InChI writes an amide as its imidic acid.
_IMIDIC_ACID = rdChemReactions.ReactionFromSmarts("[O,S;H1:1][C:2]=[N:3]>>[*;H0:1]=[C:2]-[N:3]")
_HEMIACETAL = Chem.MolFromSmarts("[OH][CX4]@[OX2]")


def read(kind: str, text: str) -> str | None:
    """Returns the SMILES of a `smiles`, an `inchi` or a condensed `formula`, or None if it is not one."""
    readers: dict[str, Any] = {
        "smiles": Chem.MolFromSmiles,
        "inchi": Chem.MolFromInchi,
        "formula": condensed.molecule,
    }
    molecule = readers[kind](text)
    return Chem.MolToSmiles(_as_amide(molecule)) if molecule and molecule.GetNumAtoms() else None


def _as_amide(molecule: Chem.Mol) -> Chem.Mol:
    """Returns the molecule with each imidic acid written as its amide."""
    molecule = _reread(molecule) or molecule
    while products := _IMIDIC_ACID.RunReactants((molecule,), 1):
        amide = _reread(products[0][0])
        if not amide or "." in Chem.MolToSmiles(molecule):
            break
        molecule = amide
    return molecule


def _reread(molecule: Chem.Mol) -> Chem.Mol:
    """Takes a round trip through SMILES, which frees the counts of hydrogens that an InChI or an edit fixed."""
    return Chem.MolFromSmiles(Chem.MolToSmiles(molecule))


def describe(smiles: str) -> dict[str, Any]:
    """Returns what the estimates need to know of a structure, or only its `problem` if it cannot be treated.

    The molar mass is in kg/mol, and `size` is McGowan's volume in m3/mol.
    """
    if not (molecule := Chem.MolFromSmiles(smiles)):
        return {"problem": "has no structure that can be read"}
    atoms = _atoms(molecule)
    if problem := _problem(molecule, atoms):
        return {"problem": problem}
    rings = molecule.GetNumBonds() - molecule.GetNumAtoms() + 1
    fragments = Counter(kind for kinds in TypeAtoms(molecule) for kind in kinds[:1])
    fragments.update({name: len(molecule.GetSubstructMatches(pattern)) for name, pattern in _PATTERNS.items()})
    fragments.update(ring=rings, donor=rdMolDescriptors.CalcNumHBD(molecule))
    return {
        "smiles": Chem.MolToSmiles(molecule),
        "inchikey": Chem.MolToInchiKey(molecule),
        "formula": rdMolDescriptors.CalcMolFormula(molecule),
        "molar_mass": Descriptors.MolWt(molecule) / 1000,  # type: ignore[attr-defined]
        "atoms": dict(atoms),
        "size": size.mcgowan_volume(atoms, rings),
        "fragments": dict(+fragments),
        "descriptors": _descriptors(molecule, rings),
    }


def _descriptors(molecule: Chem.Mol, rings: int) -> dict[str, float]:
    """Returns the counts of functional groups that are not zero, and Crippen's log P (octanol to water)."""
    counts = {name: len(molecule.GetSubstructMatches(group)) for name, group in _FUNCTIONAL_GROUPS.items()}
    counts |= {"ring": rings, "rotatable bond": rdMolDescriptors.CalcNumRotatableBonds(molecule)}
    log_p = round(Crippen.MolLogP(molecule), 3)  # type: ignore[attr-defined]
    return {name: count for name, count in counts.items() if count} | {"log P": log_p}


def equivalent_keys(smiles: str) -> list[str]:
    """Returns the InChIKeys of the structure and its mirror image, which move alike.

    If it leaves just one stereocentre open, as a racemate does, both forms count too. So does the open chain
    of a sugar, into which its rings and anomers turn in solution.
    """
    if not (molecule := Chem.MolFromSmiles(smiles)):
        return []
    unspecified = [
        element
        for element in Chem.FindPotentialStereo(molecule)
        if element.specified != Chem.StereoSpecified.Specified
    ]
    forms = [molecule, _open_chain(molecule)]
    if [element.type for element in unspecified] == [Chem.StereoType.Atom_Tetrahedral]:
        for turn in (Chem.ChiralType.CHI_TETRAHEDRAL_CW, Chem.ChiralType.CHI_TETRAHEDRAL_CCW):
            forms.append(Chem.Mol(molecule))
            forms[-1].GetAtomWithIdx(unspecified[0].centeredOn).SetChiralTag(turn)
    return [Chem.MolToInchiKey(image) for form in forms for image in (form, _mirror_image(form))]


def with_geometry(smiles: str, geometry: str) -> str | None:
    """Returns the SMILES with every double bond "E", "Z", "cis" or "trans".

    Returns None if there is no such bond, or if a bond bears so many groups that cis and trans are not plain.
    """
    if not (molecule := Chem.MolFromSmiles(smiles)):
        return None
    molecule = _reread(molecule)
    bonds = [
        element for element in Chem.FindPotentialStereo(molecule) if element.type == Chem.StereoType.Bond_Double
    ]
    for element in bonds:
        bond = molecule.GetBondWithIdx(element.centeredOn)
        if geometry.islower() and bond.GetBeginAtom().GetDegree() + bond.GetEndAtom().GetDegree() > 4:
            return None
        bond.SetStereoAtoms(element.controllingAtoms[0], element.controllingAtoms[2])
        bond.SetStereo(Chem.BondStereo.STEREOCIS)
        rdCIPLabeler.AssignCIPLabels(molecule)
        is_right = bond.GetPropsAsDict(True, True).get("_CIPCode") == ("Z" if geometry in {"Z", "cis"} else "E")
        if not is_right:  # the labeller has made the ranking neighbours the bond's stereo atoms
            is_cis = bond.GetStereo() == Chem.BondStereo.STEREOCIS
            bond.SetStereo(Chem.BondStereo.STEREOTRANS if is_cis else Chem.BondStereo.STEREOCIS)
    Chem.SetDoubleBondNeighborDirections(molecule)
    return Chem.MolToSmiles(molecule) if bonds else None


def deuterated(smiles: str, count: str, where: str) -> str | None:
    """Returns the SMILES with deuterium for "all" the hydrogens, the "exchangeable" ones or those on "carbon".

    Of the words in `where`, the first is taken that replaces `count` hydrogens, or any number if that is empty.
    Returns None if none does.
    """
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    hydrogens = [atom for atom in molecule.GetAtoms() if atom.GetAtomicNum() == 1]
    choices = {
        "all": hydrogens,
        "exchangeable": [atom for atom in hydrogens if atom.GetNeighbors()[0].GetSymbol() != "C"],
        "carbon": [atom for atom in hydrogens if atom.GetNeighbors()[0].GetSymbol() == "C"],
    }
    for chosen in (choices[word] for word in where.split()):
        if chosen and count in {"", str(len(chosen))}:
            for atom in chosen:
                atom.SetIsotope(2)
            return Chem.MolToSmiles(Chem.RemoveHs(molecule))
    return None


def without_isotopes(smiles: str) -> str:
    molecule = Chem.MolFromSmiles(smiles)
    for atom in molecule.GetAtoms():
        atom.SetIsotope(0)
    return Chem.MolToSmiles(Chem.RemoveHs(molecule))


def inchikey(smiles: str) -> str:
    """Returns the InChIKey, or nothing for a structure with a `problem`. It is far quicker than `describe`."""
    molecule = Chem.MolFromSmiles(smiles)
    return Chem.MolToInchiKey(molecule) if molecule and not _problem(molecule, _atoms(molecule)) else ""


def has_open_stereo(smiles: str) -> bool:
    """Whether the structure stands for several isomers, other than a pair of mirror images."""
    elements = Chem.FindPotentialStereo(Chem.MolFromSmiles(smiles))
    is_open = any(element.specified != Chem.StereoSpecified.Specified for element in elements)
    return is_open and [element.type for element in elements] != [Chem.StereoType.Atom_Tetrahedral]


def key_without_stereo(smiles: str) -> str:
    if not (molecule := Chem.MolFromSmiles(smiles)):
        return ""
    Chem.RemoveStereochemistry(molecule)
    return Chem.MolToInchiKey(molecule)


def _open_chain(molecule: Chem.Mol) -> Chem.Mol:
    """Returns the open chain of a sugar's ring, or any other molecule as it is."""
    chain = Chem.RWMol(molecule)
    if hemiacetal := molecule.GetSubstructMatch(_HEMIACETAL):
        hydroxyl, carbon, ring_oxygen = hemiacetal
        chain.RemoveBond(carbon, ring_oxygen)
        chain.GetBondBetweenAtoms(carbon, hydroxyl).SetBondType(Chem.BondType.DOUBLE)
        atom = chain.GetAtomWithIdx(carbon)
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        atom.SetNumExplicitHs(0)
        atom.SetNoImplicit(False)
    return _reread(chain) or molecule


def _mirror_image(molecule: Chem.Mol) -> Chem.Mol:
    image = Chem.Mol(molecule)
    for atom in image.GetAtoms():
        atom.InvertChirality()
    return image


def groups(smiles: str) -> dict[str, list[tuple[int, int]]]:
    """Returns the number and count of each subgroup, for "original" and for "dortmund" UNIFAC.

    A list is empty unless its groups add up to the formula: the fragmenter can give a lactone a nitrogen.
    """
    from thermo import unifac
    from thermo.group_contribution.group_contribution_base import smarts_fragment_priority

    by_model = {}
    for name, table in (("original", unifac.UNIFAC_SUBGROUPS), ("dortmund", unifac.DOUFSG_SUBGROUPS)):
        counts, _, _, is_complete, _ = smarts_fragment_priority(table, smi=smiles)
        formulas = {group.group_id: group.atoms for group in table}
        atoms: Counter[str] = Counter()
        for number in Counter(counts).elements():
            atoms.update(formulas[number])
        is_sound = is_complete and atoms == _atoms(Chem.MolFromSmiles(smiles))
        by_model[name] = sorted(counts.items()) if is_sound else []
    return by_model


def _atoms(molecule: Chem.Mol) -> Counter[str]:
    return Counter(atom.GetSymbol() for atom in Chem.AddHs(molecule).GetAtoms())


def draw(smiles: str) -> str:
    """Returns a drawing of the structure as SVG, or nothing if the SMILES is not valid."""
    if not (molecule := Chem.MolFromSmiles(smiles)):
        return ""
    drawer = rdMolDraw2D.MolDraw2DSVG(220, 110)
    options: Any = drawer.drawOptions()
    options.clearBackground = False
    options.bondLineWidth = 1.4
    options.fixedBondLength = 26
    rdMolDraw2D.PrepareAndDrawMolecule(drawer, molecule)
    drawer.FinishDrawing()
    return drawer.GetDrawingText()


def _problem(molecule: Chem.Mol, atoms: Counter[str]) -> str:
    """Says why Mixflux cannot treat a molecule, as the rest of a sentence about it, or else nothing."""
    pieces = Chem.GetMolFrags(molecule, asMols=True)
    foreign = sorted(atoms.keys() - size.ATOMS.keys())
    # Tables draw ferrocene and its kin as ions, though they dissolve as whole molecules.
    if "C" in atoms and set(foreign) - _SALT_FORMERS:
        return (
            f"is a compound of {', '.join(foreign)}, and no model here covers compounds of metals. "
            "Ask for an organic molecule of like size and shape, as a dilute solute"
        )
    if any(map(Chem.GetFormalCharge, pieces)) or (foreign and len(atoms) > 1 and "C" not in atoms):
        return (
            "is a salt or an ion. Ions drag each other along, and Mixflux has no model of electrolytes. For a "
            "solute in its solution, ask predict/dilute/ and give the solution's solvent_viscosity"
        )
    if len(pieces) > 1:
        return "is more than one molecule, such as a salt or a hydrate. Mixflux has no model of those"
    if foreign:
        return f"contains {', '.join(foreign)}, which no model here covers"
    if any(atom.GetNumRadicalElectrons() for atom in molecule.GetAtoms()) and sum(atoms.values()) not in {2, 3}:
        return "is a radical or a lone atom. Check its hydrogens"
    if molecule.GetNumAtoms() > MOST_ATOMS:
        return f"has more than {MOST_ATOMS} atoms other than hydrogen"
    return ""


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
