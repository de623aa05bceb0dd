"""Regular names are read by the rules of nomenclature, and never by a guess."""

import pytest
from rdkit import Chem

from mixtures.catalogue import spelling
from mixtures.catalogue.structures import molecules, systematic
from mixtures.catalogue.structures.skeleton import NotRead


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("4-ethyl-2,2-dimethylheptan-3-ol", "CCCC(CC)C(O)C(C)(C)C"),
        ("5-Hexen-2-one, 3-methyl-", "C=CCC(C)C(C)=O"),
        ("2-(2-pentoxyethoxy)ethyl butanoate", "CCCCCOCCOCCOC(=O)CCC"),
        ("bis(2-methylbutyl) adipate", "CCC(C)COC(=O)CCCCC(=O)OCC(C)CC"),
        ("N,N'-dipropyl-1,4-butanediamine", "CCCNCCCCNCCC"),
        ("N-ethyl-3-nitrobenzamide", "CCNC(=O)c1cccc([N+](=O)[O-])c1"),
        ("tridecylamine", "CCCCCCCCCCCCCN"),
        ("triheptylamine", "CCCCCCCN(CCCCCCC)CCCCCCC"),
        ("glyceryl tripentanoate", "CCCCC(=O)OCC(OC(=O)CCCC)COC(=O)CCCC"),
        ("tert-butyl cyclopentyl ether", "CC(C)(C)OC1CCCC1"),
        ("2,5-dioxanonane", "COCCOCCCC"),
        ("perfluoroisopropyl iodide", "FC(F)(F)C(F)(I)C(F)(F)F"),
        ("chloropyrazine", "Clc1cnccn1"),
        ("1-bromoadamantane", "BrC12CC3CC(CC(C3)C1)C2"),
        ("glycyl-L-alanine", "NCC(=O)N[C@@H](C)C(=O)O"),
        ("cis-4-octene", r"CCC/C=C\CCC"),
        ("(E)-3-methyl-2-pentene", "C/C=C(C)/CC"),
        ("(Z)-2-chloro-2-butene", r"C/C=C(C)\Cl"),
    ],
)
def test_a_regular_name_gives_its_structure(name, expected):
    smiles, geometry = systematic.read(spelling.plain(name))
    structure = molecules.with_geometry(smiles, geometry) if geometry else smiles
    assert molecules.inchikey(structure) == Chem.MolToInchiKey(Chem.MolFromSmiles(expected))


@pytest.mark.parametrize(
    "name",
    [
        *("heptanol", "octene", "dibromobenzene", "methylpyridine", "chloromethylbenzene"),  # which isomer?
        *("2,2,2-trimethylpropane", "7-methylhexane", "2,3-methylpentane", "diethyl hexanoate"),  # impossible
        *("methylthiourea", "perfluorobutylethane", "(2E,4Z)-hexadiene", "(" * 90 + "methyl"),
    ],
)
def test_an_ambiguous_or_impossible_name_gives_no_structure(name):
    with pytest.raises(NotRead):
        systematic.read(spelling.plain(name))
