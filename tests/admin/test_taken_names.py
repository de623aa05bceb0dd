"""A name keeps leading to its substance, and the picker puts that substance first."""

import pytest

from mixtures.catalogue import lookup, snapshot, substances
from mixtures.importing import newcomers
from mixtures.models import Component, Source
from tests.support.admin import address_of, values_on, with_new_row

pytestmark = pytest.mark.django_db
ADD = "/admin/mixtures/component/add/"
TAKEN = [
    *("Isopropanol", "IPA", "iso-propanol", "2-Propanol", "67-63-0", "67630", "C3H8O", "C2H5OH", "CCO"),
    *("R134a", "DMSO-d6", "toluene-d8", "4-ethyloctane", "15869-86-0", "cut:M=215,SG=0.845"),
]


@pytest.fixture
def new_component(admin_client):
    form = values_on(admin_client.get(ADD))
    return form | {"name": "my oil", "molar_mass": 0.2, "family": "hydrocarbon", "source": "invented"}


@pytest.fixture
def edit_toluene(admin_client):
    address = address_of(Component.objects.get(name="toluene"))
    return lambda change: admin_client.post(address, change(values_on(admin_client.get(address))))


@pytest.mark.parametrize("name", TAKEN)
def test_a_new_component_cannot_take_another_substances_name(admin_client, new_component, name):
    assert "already stands for" in admin_client.post(ADD, new_component | {"name": name}).text


@pytest.mark.parametrize("name", ["IPA", "toluene-d8"])
def test_neither_a_synonym_nor_a_renaming_takes_another_substances_name(
    admin_client, new_component, edit_toluene, name
):
    with_synonym = with_new_row(new_component, "synonyms", name=name, exact="on")
    assert "already stands for" in admin_client.post(ADD, with_synonym).text
    assert "already stands for" in edit_toluene(lambda form: form | {"name": name}).text
    assert "already stands for" in edit_toluene(lambda form: form | {"synonyms-0-name": name}).text
    assert "already stands for" in edit_toluene(lambda form: with_new_row(form, "synonyms", name=name)).text


def test_a_cas_number_cannot_be_given_to_another_structure(edit_toluene):
    assert "already stands for 4-ethyloctane" in edit_toluene(lambda form: form | {"cas": "15869-86-0"}).text


@pytest.mark.parametrize("name", ["Toluene", "methylbenzene", "our solvent"])
def test_a_component_may_take_a_free_name_or_one_of_its_own(edit_toluene, name):
    assert edit_toluene(lambda form: form | {"name": name}).status_code == 302
    assert snapshot.current().find(name).cas == "108-88-3"


@pytest.mark.parametrize("identity", [{"cas": "15869-86-0"}, {"smiles": "CCCCC(CC)CCC"}])
def test_a_substance_beyond_the_catalogue_may_be_typed_in_under_its_name(admin_client, new_component, identity):
    assert admin_client.post(ADD, new_component | identity | {"name": "4-ethyloctane"}).status_code == 302


@pytest.mark.parametrize("name", ["IPA", "R134a", "C2H5OH", "4-ethyloctane"])
def test_an_imported_substance_does_not_take_another_substances_name(name):
    meant = snapshot.current().resolve(name).inchikey
    newcomer = newcomers.estimate(
        substances.Identified("CCCCCC(C)(C)CCOCC", None), [name], snapshot.current().names
    )
    newcomers.store([newcomer], None, "import 1")
    assert snapshot.current().resolve(name).inchikey == meant


def test_a_substance_added_by_name_brings_no_synonym_of_another():
    known = snapshot.current()
    record = substances.record(substances.Identified("CCCCCC(C)(C)CCOCC", None), "", known.names)
    record.names = ["IPA", "our ether"]
    lookup.store_new([record], None, "looked up")
    assert [synonym.name for synonym in record.component.synonyms.all()] == ["our ether"]


def offered(client, field, term):
    query = {"app_label": "mixtures", "model_name": "measurement", "field_name": field, "term": term}
    return [result["text"] for result in client.get("/admin/autocomplete/", query).json()["results"]]


@pytest.mark.parametrize("term", ["water", "toluene", "Benzene", "hexane", "nC12", "IPA", "64-17-5"])
def test_the_picker_offers_the_exact_name_first(admin_client, term):
    assert offered(admin_client, "component_1", term)[0] == snapshot.current().find(term).name


def test_the_picker_offers_the_exact_source_first(admin_client):
    Source.objects.create(key="a review", citation="It follows run7")
    Source.objects.create(key="run7", citation="Our notebook")
    assert offered(admin_client, "source", "run7") == ["run7", "a review"]
