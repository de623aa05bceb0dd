"""Two isomers or isotopologues never merge, in a query or in an import."""

import pytest
from rdkit import Chem

from mixtures.catalogue import lookup, snapshot
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Component, Import
from tests.support.queries import codes, predict
from tests.support.thermoml import DENSITY, as_xml, data_set, report, structure

pytestmark = pytest.mark.django_db
ISOMERS = {
    "D-galactose": "OC[C@H]1OC(O)[C@H](O)[C@@H](O)[C@H]1O",
    "D-mannose": "OC[C@H]1OC(O)[C@@H](O)[C@@H](O)[C@@H]1O",
    "nerol": r"CC(C)=CCC/C(C)=C\CO",
    "geraniol": "CC(C)=CCC/C(C)=C/CO",
    "decahydronaphthalene": "C1CCC2CCCCC2C1",
    "cis-decalin": "C1CC[C@H]2CCCC[C@H]2C1",
    "trans-decalin": "C1CC[C@H]2CCCC[C@@H]2C1",
    "pyridine": "c1ccncc1",
    "pyridine-d5": "[2H]c1nc([2H])c([2H])c([2H])c1[2H]",
}


def import_solutes(*compounds, solvent="ethanol"):
    count = len(compounds)
    blocks = (data_set([(0, 7e-10)], components=(number + 1, count + 1)) for number in range(count))
    reading = service.read(as_xml(report([*compounds, solvent], *blocks)), Options())
    return list(service.commit(reading, Import(name="x")).measurements.all())


def test_a_query_tells_isomers_apart_by_smiles_and_by_key():
    known = snapshot.current()
    assert len({known.resolve(smiles) for smiles in ISOMERS.values()}) == len(ISOMERS)
    for name in ("cis-decalin", "trans-decalin", "geraniol"):
        key = Chem.MolToInchiKey(Chem.MolFromSmiles(ISOMERS[name]))
        assert known.resolve(key).name == known.resolve(ISOMERS[name]).name == name


@pytest.mark.parametrize(
    ("text", "name", "remarked"),
    [
        ("OC[C@H]1OC(O)[C@H](O)[C@@H](O)[C@@H]1O", "glucose", True),  # as a ring
        ("WQZGKKKJIJFFOK-GASJEMHNSA-N", "glucose", True),
        ("O=C[C@H](O)[C@@H](O)[C@H](O)[C@H](O)CO", "glucose", False),
        ("OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O", "glucose", True),  # the β anomer
        ("CC[C@@H](C)O", "2-butanol", True),
        ("BTANRVKWQNVYAZ-SCSAIBSYSA-N", "2-butanol", True),
        ("C[C@@H](N)C(=O)O", "alanine", True),  # the mirror image
        ("OCC1OC(CO)(OC2OC(CO)C(O)C(O)C2O)C(O)C1O", "sucrose", True),  # no stereochemistry
    ],
)
def test_a_mirror_image_or_an_open_stereocentre_leads_to_the_stored_isomer_with_a_warning(text, name, remarked):
    answer = predict(text, "water", 0)
    assert answer["components"][0]["name"] == name
    assert ("isomer_assumed" in codes(answer)) == remarked


def test_an_import_keeps_each_isomer_under_its_own_name():
    rows = import_solutes(*(structure(*item) for item in ISOMERS.items()))
    assert [row.component_1.name for row in rows] == list(ISOMERS)
    for row, smiles in zip(rows, ISOMERS.values(), strict=True):
        assert snapshot.current().find(smiles).id == row.component_1_id
    assert import_solutes(*(structure(*item) for item in ISOMERS.items())) == []


def test_an_imported_mirror_image_joins_the_record_with_a_note():
    (row,) = import_solutes(structure("(R)-butan-2-ol", "CC[C@@H](C)O"))
    assert row.component_1.name == "2-butanol"
    assert "mirror image" in row.note


def test_a_structure_without_stereochemistry_is_known_by_its_name():
    (row,) = import_solutes(structure("D-glucose", "OCC1OC(O)C(O)C(O)C1O"))
    assert row.component_1.name == "glucose"


def test_imported_substances_get_readable_and_unique_names():
    long = "a" * 130
    compounds = [
        structure(".alpha.-methyl-(.+-.)-something", "CCCCC(C)C(C)COCCO"),
        structure(f"{long}1", "CCCCCC(C)C(C)COCCO"),
        structure(f"{long}2", "CCCCC(C)C(C)COCCCO"),
        structure("Toluene", "CCCCCCC(C)C(C)COCCO"),
    ]
    names = [row.component_1.name for row in import_solutes(*compounds)]
    assert names[0] == "α-methyl-(±)-something"
    assert names[3].startswith("Toluene (")
    assert names[1][:10] == names[2][:10] == "C12H26O2 ("
    assert len(set(names)) == 4
    assert snapshot.current().find("toluene").cas == "108-88-3"


def test_long_structures_that_start_alike_can_both_be_added():
    stem = "C[C@H](O)" * 14
    assert len({lookup.add(stem + end).name for end in ("CCC", "CCCC")}) == 2


def test_an_import_adds_only_the_substances_that_have_a_stored_value():
    before = Component.objects.count()
    novel = structure("novel", "CCCCC(C)C(C)COCCO")
    salt = structure("a salt", "[Na+].[Cl-]")
    blocks = (
        data_set([(1, 890)], DENSITY, components=(1,)),
        data_set([(0, 6e-10)]),
        data_set([(0, 1e-9)], components=(3, 4)),
    )
    unused = structure("unused", "CCCCCC(C)C(C)COCCO")
    reading = service.read(as_xml(report([novel, "ethanol", unused, salt], *blocks)), Options())
    record = service.commit(reading, Import(name="x"))
    assert record.count == 2
    assert Component.objects.count() == before + 1
    service.undo(record, None)
    assert Component.objects.count() == before
