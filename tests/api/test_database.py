import csv
import io

import pytest
from django.core.management import call_command

from mixtures.models import Measurement
from tests.support.queries import text_of

pytestmark = pytest.mark.django_db
LISTS = ["components", "measurements", "sources", "models", "accuracy", "parameter-sets"]


@pytest.mark.parametrize("name", LISTS)
def test_lists_are_paginated_and_come_as_csv(client, name):
    page = client.get(f"/api/v1/{name}/", {"page_size": 1}).json()
    assert len(page["results"]) == 1
    rows = csv.DictReader(io.StringIO(text_of(client.get(f"/api/v1/{name}/", {"format": "csv"}))))
    assert len(list(rows)) == page["count"]


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize("query", [{"colour": "red"}, {"page_size": 10**6}, {"page": "x"}])
def test_lists_refuse_unknown_parameters_and_bad_pages(client, name, query):
    assert client.get(f"/api/v1/{name}/", query).json()["errors"].keys() == query.keys()


def test_measurements_are_found_by_synonym_in_either_order(client):
    query = {"component_1": "C6", "component_2": "nC12", "property": "D", "trusted": "true"}
    rows = client.get("/api/v1/measurements/", query).json()["results"]
    assert {(row["component_1"], row["component_2"], row["kind"]) for row in rows} == {
        ("dodecane", "hexane", "measured")
    }
    assert (
        "dodecane"
        in client.get("/api/v1/measurements/", {"component": "dodecan"}).json()["errors"]["component"][0]
    )


def test_search_puts_the_exact_match_first(client):
    assert client.get("/api/v1/components/", {"search": "decane"}).json()["results"][0]["name"] == "decane"


def test_exported_text_is_no_formula_and_negative_numbers_stay_numbers(client):
    Measurement.objects.filter(value__lt=0).update(note="=1+1")
    rows = csv.DictReader(io.StringIO(text_of(client.get("/api/v1/measurements/", {"format": "csv"}))))
    assert {row["note"] for row in rows if float(row["value"]) < 0} == {"'=1+1"}


@pytest.mark.parametrize("path", ["nothing/", "components/999999/", "components/x/"])
def test_an_unknown_route_or_row_gives_a_json_404(client, path):
    response = client.get(f"/api/v1/{path}")
    assert response.status_code == 404
    assert list(response.json()["errors"]) == ["path"]


def test_the_schema_is_valid_openapi(capsys):
    call_command("spectacular", "--validate", "--fail-on-warn")
    assert "/api/v1/predict/soret/" in capsys.readouterr().out
