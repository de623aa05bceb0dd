"""A structure finds its record or is estimated, and a failure of RDKit is never taken for an answer."""

import sys
from collections import Counter

import pytest
from thermo import unifac

from mixtures.catalogue import lookup, snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.structures import molecules, rdkit_process
from mixtures.errors import InputError
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Component, Revision
from tests.support.queries import codes, inputs, predict, state, width
from tests.support.thermoml import as_xml, data_set, report, structure

pytestmark = pytest.mark.django_db
NOVEL = "CCCCCCC(C)C(CC)COCCCO"


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("ethanol", "CCO OCC C2H5OH CH3CH2OH InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3 LFQSCWFLJHTTHZ-UHFFFAOYSA-N"),
        ("methanol", "smiles:CO CH3OH"),
        ("hexane", "CH3(CH2)4CH3 CCCCCC"),
        ("acetone", "(CH3)2CO CH3COCH3"),
        ("tert-butanol", "(CH3)3COH"),
        ("2-propanol", "CH3CH(OH)CH3"),
        ("ethyl acetate", "CH3COOC2H5"),
        ("acrylonitrile", "CH2=CHCN"),
        ("toluene", "C6H5CH3 Cc1ccccc1 CC1=CC=CC=C1"),
        ("dichloromethane", "CH2Cl2"),
        ("water", "O"),
        ("dimethyl sulfoxide", "CH3S(O)CH3 CH3S(=O)CH3 (CH3)2SO"),
        ("methyl acetate", "CH3C(O)OCH3"),
        ("deuterium oxide", "[2H]O[2H]"),
        ("isobutylbenzene", "IBB"),  # which is also a SMILES string
        ("acetonitrile", "ACN CH3CN"),
        ("carbon dioxide", "CO2 O=C=O"),
    ],
)
def test_each_way_to_name_a_substance_finds_its_record(name, texts):
    assert {snapshot.current().find(text).name for text in texts.split()} == {name}


@pytest.mark.parametrize(
    "text",
    ["MTBE", "MIBK", "DMAc", "DEG", "TEG", "MEA", "MDEA", "PG", "diglyme", "sulfolane", "squalane", "PC"],
)
def test_everyday_solvents_get_a_diffusion_coefficient(text):
    assert predict("ethanol", text, 0)["D"]["value"] > 0


@pytest.mark.parametrize(
    ("text", "words", "candidates"),
    [
        ("CO", "carbon monoxide, or as the SMILES of methanol", []),
        ("NaCl", "salt", []),
        ("sodium acetate", "salt", []),
        ("[Na+].[Cl-]", "salt", []),
        ("50-00-1", "check digit", []),
        ("9999999-99-5", "not one that Mixflux knows", []),
        ("C2H6O", "formula", ["dimethyl ether", "ethanol"]),
        ("smiles:C1CC", "not a valid SMILES", []),
        ("C" * 100, "more than 80 atoms", []),
        ("C" * 600, "at most 500 characters", []),
        ("mercury", "Hg", []),
        ("OCS", "or smiles:OCS", []),
        ("PS", "or smiles:PS", []),
        ("ferrocene", "compound of Fe.*organic molecule", []),
        ("Fe(CO)5", "compound of a metal", []),
        ("brine", "solution of salts.*solvent_viscosity", []),
        ("Tris buffer", "solvent_viscosity", []),
        ("diesel", "many hydrocarbons.*hexadecane", []),
        ("crude oil", "many hydrocarbons", []),
        ("C10+", "fraction of an oil", []),
        ("R410A", "mixture of gases", []),
        ("toluene-d3", "which hydrogens", []),
    ],
)
def test_a_refusal_names_its_cause_and_suggests_only_what_could_be_meant(text, words, candidates):
    with pytest.raises(UnknownName, match=words) as refusal:
        snapshot.current().resolve(text)
    assert sorted(refusal.value.candidates) == candidates


def test_an_unknown_structure_is_estimated_marked_drawn_and_not_stored(client):
    before = Revision.current(), Component.objects.count()
    answer = predict("toluene", NOVEL, 0)
    assert answer["components"][1]["estimated"]
    assert inputs(answer)["viscosity_2"]["origin"] == "estimated"
    assert "estimated_input" in codes(answer)
    assert width(answer["D"]) > 2 * width(predict("toluene", "1-octanol", 0)["D"])
    assert "molecule.svg?smiles=CCCCCC" in client.get("/", state("toluene", NOVEL)).text
    assert b"<path" in client.get("/molecule.svg", {"smiles": NOVEL}).content
    assert client.get("/molecule.svg", {"smiles": "<script>"}).status_code == 404
    assert (Revision.current(), Component.objects.count()) == before
    with pytest.raises(UnknownName, match="not in the catalogue"):
        snapshot.current().find(NOVEL)
    added = lookup.add(NOVEL)
    assert snapshot.current().find("OCCCOCC(CC)C(C)CCCCCC").id == added.pk
    assert predict("toluene", NOVEL, 0)["D"]["value"] == pytest.approx(answer["D"]["value"], abs=0)


def test_a_killed_rdkit_process_is_replaced():
    assert rdkit_process.ask("read", "smiles", "OC(C)CCCF") == "CC(O)CCCF"
    rdkit_process._child.process.kill()
    rdkit_process._child.process.wait()
    assert rdkit_process.ask("read", "smiles", "OC(C)CCCCF") == "CC(O)CCCCF"


@pytest.mark.parametrize(("program", "words"), [("pass", "stopped"), ("input(); input()", "took over")])
def test_a_failure_of_rdkit_is_named_and_not_remembered(client, monkeypatch, program, words):
    known = snapshot.current()
    smiles = f"FCCCC(C)COCCO{'C' * len(words)}"
    file = as_xml(report([structure("novel", smiles), "ethanol"], data_set([(0, 6e-10)])))
    with monkeypatch.context() as broken:
        broken.setattr(rdkit_process, "_COMMAND", (sys.executable, "-c", program))
        broken.setattr(rdkit_process, "_TIME_LIMIT", 0.1 if words == "took over" else 20.0)
        broken.setattr(rdkit_process, "_child", None)
        with pytest.raises(rdkit_process.RDKitFailed, match=words):
            known.resolve(smiles)
        with pytest.raises(InputError, match="RDKit"):
            service.read(file, Options())
        answer = client.get("/api/v1/predict/", state("toluene", smiles))
        assert answer.status_code == 400
        assert "RDKit" in answer.text
    assert known.resolve(smiles).descriptors["fluorine"] == 1


@pytest.mark.parametrize("smiles", ["O=C1CCCO1", "CC1CCC(=O)O1", "O=C1CCCCCO1", "O=C1CCCCO1", "CCOC(C)=O"])
def test_groups_add_up_to_the_formula_or_are_dropped(smiles):
    groups = molecules.groups(smiles)
    for name, table in (("original", unifac.UFSG), ("dortmund", unifac.DOUFSG)):
        atoms = sum(
            (Counter(table[number].atoms) for number, count in groups[name] for _ in range(count)), Counter()
        )
        assert atoms == molecules.describe(smiles)["atoms"] or (not atoms and "1" in smiles)


@pytest.mark.parametrize(
    ("plain", "count", "texts"),
    [
        ("methanol", 4, ["methanol-d4", "CD3OD", "d4-methanol", "[2H]OC([2H])([2H])[2H]"]),
        ("methanol", 1, ["CH3OD", "methanol-OD", "methanol-d"]),
        ("methanol", 3, ["CD3OH", "methanol-d3"]),
        ("benzene", 6, ["benzene-d6", "C6D6", "1076-43-3", "deuterated benzene"]),
        ("chloroform", 1, ["CDCl3", "chloroform-d"]),
        ("DMSO", 6, ["DMSO-d6", "(CD3)2SO"]),
        ("decane", 22, ["decane-d22"]),
    ],
)
def test_a_deuterated_solvent_is_the_plain_one_scaled_for_mass(plain, count, texts):
    light = snapshot.current().find(plain)
    (heavy,) = {snapshot.current().resolve(text) for text in texts}
    assert heavy.name == f"{light.name}-d{count}"
    assert not heavy.is_alkane
    ratio = 1 + count * 1.00628e-3 / light.molar_mass  # by the masses of D and H
    for name, factor in (("density", ratio), ("viscosity", ratio**0.5)):
        curve = heavy.curves[name]
        assert curve.function(310.0) == pytest.approx(factor * light.curves[name].function(310.0), rel=3e-4)
        assert curve.origin == "estimated"
        assert "scaled for mass" in curve.source


def test_a_deuterated_solvent_is_stored_as_a_substance_of_its_own():
    added = lookup.add("benzene-d6")
    assert snapshot.current().find("C6D6").id == added.pk != snapshot.current().find("benzene").id
    assert "scaled for mass" in added.curves.get(name="viscosity").source
