"""Names and identifiers of components in a query."""

import pytest

from mixtures.catalogue import snapshot

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("name", "inchi"),
    [("urea", "InChI=1S/CH4N2O/c2-1(3)4/h(H4,2,3,4)"), ("formamide", "InChI=1S/CH3NO/c2-1-3/h1H,(H2,2,3)")],
)
def test_the_inchi_of_a_primary_amide_finds_its_component(name, inchi):
    assert snapshot.current().resolve(inchi).name == name


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("2-propyl tetralin", "CCCC1CCc2ccccc2C1"),
        ("6-butyltetralin", "CCCCc1ccc2CCCCc2c1"),
        ("2-pentyldecalin", "CCCCCC1CCC2CCCCC2C1"),
        ("5-hexylindane", "CCCCCCc1ccc2CCCc2c1"),
    ],
)
def test_substituted_tetralins_decalins_and_indanes_are_found_by_name(name, smiles):
    assert snapshot.current().resolve(name) is snapshot.current().resolve(f"smiles:{smiles}")
