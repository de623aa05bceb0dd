"""The many ways to name a substance lead to it, and a name that leaves it open is refused."""

import re

import pytest

from mixtures import data
from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.structures import molecules

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "name", ["dodecane", "nC12", "n-C12", "C12", "n-dodecane", " N-Dodecane ", "112-40-3", "nC₁₂"]
)
def test_each_name_of_dodecane_finds_its_record(name):
    assert snapshot.current().find(name).cas == "112-40-3"


@pytest.mark.parametrize(
    ("typed", "meant"), [("dodecan", "dodecane"), ("hexnae", "hexane"), ("C6H14", "hexane")]
)
def test_a_near_miss_is_refused_with_candidates(typed, meant):
    with pytest.raises(UnknownName) as refusal:
        snapshot.current().find(typed)
    assert meant in refusal.value.candidates


@pytest.mark.parametrize(
    ("cas", "names"),
    [
        ("107-06-2", ["Dichloroethane, 1,2-", "Ethane, 1,2-dichloro-"]),
        ("135-98-8", ["Butylbenzene, sec-", "(1-methylpropyl)benzene"]),
        ("141-78-6", ["Acetic acid, ethyl ester", "ethyl ethanoate"]),
        ("78-93-3", ["Methyl Ethyl Ketone (2-Butanone)"]),
        ("80-56-8", ["α-pinene", ".alpha.-pinene", "a-pinene", "Pinene, alpha-"]),
        ("811-97-2", ["R134a", "R-134a", "HFC-134a"]),
        ("56-12-2", ["4-aminobutanoic acid", "γ-aminobutyric acid", "GABA"]),
        ("75-21-8", ["ethylene oxide"]),
        ("75-01-4", ["vinyl chloride"]),
    ],
)
def test_inverted_greek_and_trade_spellings_lead_to_one_cas_number(cas, names):
    assert {snapshot.current().resolve(name).cas for name in names} == {cas}


@pytest.mark.parametrize(
    "name", ["xylose", "D-ribose", "galactose", "threonine", "isoleucine", "glutamic acid"]
)
def test_sugars_and_amino_acids_are_found_by_their_common_names(name):
    assert name.removeprefix("D-") in snapshot.current().resolve(name).name


def test_the_name_of_a_mirror_image_leads_to_the_racemate_with_a_remark():
    liquid, remark = snapshot.current().resolve_with_remark("(R)-(-)-4-methyl-1,3-dioxolan-2-one")
    assert liquid.name == "propylene carbonate"
    assert "Mirror images" in remark


@pytest.mark.parametrize(
    "name",
    [
        "cresol",
        "pentanol",
        "dichlorobenzene",
        "tetrafluoroethane",
        "ether",
        "ethanol (70 %)",
        "CH3C(S)CH3",
    ],
)
def test_a_name_that_leaves_the_substance_open_is_refused(name):
    with pytest.raises(UnknownName):
        snapshot.current().resolve(name)


def test_each_refrigerant_has_the_formula_that_its_number_spells():
    """The digits count the double bonds, the carbons less one, the hydrogens plus one, and the fluorines."""
    checked = 0
    for row in data.rows("abbreviations"):
        if (number := re.match(r"RC?(\d+)", row["name"])) and not 600 <= int(number[1]) < 1000:
            smiles = row["means"].removeprefix("smiles:")
            atoms = molecules.describe(smiles)["atoms"]
            digits = smiles.count("="), atoms["C"] - 1, atoms.get("H", 0) + 1, atoms.get("F", 0)
            assert "".join(map(str, digits)) == number[1].zfill(4), row
            checked += 1
    assert checked > 50
