"""The route that takes a blend."""

import pytest

from tests.support.queries import text_of

pytestmark = pytest.mark.django_db
BLEND_ROUTE = "/api/v1/predict/multicomponent/"
BODY = {"components": ["THN", "IBB", "nC12"], "fractions": [0.8, 0.1, 0.1], "basis": "mass"}


def test_the_multicomponent_route_gives_json_and_csv(client):
    answer = client.post(BLEND_ROUTE, BODY, "application/json").json()
    assert answer["D_T_prime"]["value"][0] > 0 > answer["D_T_prime"]["value"][2]
    assert answer["D_matrix"]["dependent_component"] == "dodecane"
    assert "mass" in answer["D_matrix"]["frame"]
    lines = text_of(client.post(f"{BLEND_ROUTE}?format=csv", BODY, "application/json")).splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["tetralin", "isobutylbenzene", "dodecane"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"components": ["C6", "C7"]}, "3 to 10"),
        ({"components": ["C6", "hexane", "C8"]}, "twice"),
        ({"components": ["C6", "dodecan", "C8"]}, "dodecane"),
        ({"components": ["C6", "polyacrylamide", "C8"]}, "molar mass"),
        ({"fractions": [0.5, 0.5]}, "2 fractions"),
        ({"fractions": [0.5, 0.4, 0.3]}, "add up to 1.2"),
        ({"fractions": [80, 10, 10]}, "per cent"),
        ({"basis": None}, "required"),
    ],
)
def test_a_bad_query_for_a_blend_is_refused_with_its_cause(client, change, words):
    response = client.post(BLEND_ROUTE, BODY | change, "application/json")
    assert response.status_code == 400
    assert words in response.json()["errors"][next(iter(change))][0]
