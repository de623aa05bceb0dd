import pytest
from jsonschema import validate

pytestmark = pytest.mark.django_db


def test_the_first_page_of_a_list_is_valid_by_openapi_3_1(client):
    response = client.get("/api/v1/schema/", {"format": "json"})
    schema = response.json()
    described = schema["paths"]["/api/v1/sources/"]["get"]["responses"]["200"]["content"]["application/json"]
    validate(client.get("/api/v1/sources/").json(), described["schema"] | {"components": schema["components"]})
    assert '"nullable"' not in response.text
