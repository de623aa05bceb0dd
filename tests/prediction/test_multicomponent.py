import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from thermo.unifac import UNIFAC

from mixtures.catalogue import snapshot
from mixtures.physics import activity
from mixtures.prediction import answers, engine
from mixtures.prediction.properties import activity as structure
from mixtures.prediction.query import parse_blend
from tests.support.queries import ALKANES, codes, predict, text_of

pytestmark = pytest.mark.django_db
BLEND_ROUTE = "/api/v1/predict/multicomponent/"
BODY = {"components": ["THN", "IBB", "nC12"], "fractions": [0.8, 0.1, 0.1], "basis": "mass"}


def predict_blend(names, parts, basis="mass", **options):
    """Returns the answer for a blend whose `parts` need not add up to 1."""
    body = {
        "components": list(names),
        "fractions": [part / sum(parts) for part in parts],
        "basis": basis,
        **options,
    }
    return answers.point(engine.predict(*parse_blend(body, snapshot.current())))


def nearly(expected, rel=1e-6):
    """Returns a match for `expected` whose absolute tolerance is far below any coefficient."""
    return pytest.approx(expected, rel=rel, abs=1e-22)


def test_blanco_s_rule_meets_the_measured_ternaries_within_8_percent_from_names_alone(client):
    rows = client.get("/api/v1/accuracy/", {"property": "D_T_prime", "model": "blanco2010"}).json()["results"]
    assert rows[0]["points"] == 30
    assert not rows[0]["unanswered"]
    assert rows[0]["aad_percent"] <= 8


@given(st.lists(st.sampled_from(ALKANES), min_size=3, max_size=10, unique=True), st.randoms())
def test_the_thermodiffusion_coefficients_of_a_blend_add_up_to_zero_and_ignore_the_order(names, random):
    pairs = [(name, random.uniform(0.1, 1)) for name in names]
    order = random.sample(range(len(names)), len(names))
    answer = predict_blend(*zip(*pairs, strict=True))
    shuffled = predict_blend(*zip(*(pairs[i] for i in order), strict=True))
    for key in ("D_T_prime", "S_T_prime"):
        values = np.array(answer[key]["value"])
        assert abs(values.sum()) < 1e-9 * abs(values).max()
        assert shuffled[key]["value"] == nearly(values[order])
    assert shuffled["D_matrix"]["eigenvalues"] == nearly(answer["D_matrix"]["eigenvalues"])
    assert min(answer["D_matrix"]["eigenvalues"]) > 0
    assert (len(names) > 3) == any("untested" in warning["message"] for warning in answer["warnings"])


@pytest.mark.parametrize("names", [("C12", "C6", "C9"), ("THN", "C12", "IBB"), ("toluene", "C6", "C12")])
@pytest.mark.parametrize("trace", [0, 1e-7])
def test_a_vanishing_third_component_leaves_d_d_t_and_s_t_of_the_pair(names, trace):
    pair = predict(*names[:2], 0.4)
    three = predict_blend(names, [0.4, 0.6, trace])
    assert three["D_T_prime"]["value"][0] == nearly(0.24 * pair["D_T"]["value"], 1e-4)
    assert three["S_T_prime"]["value"][0] == nearly(0.24 * pair["S_T"]["value"], 1e-4)
    assert any(value == nearly(pair["D"]["value"], 1e-4) for value in three["D_matrix"]["eigenvalues"])


def test_the_eigenvalues_of_a_non_ideal_blend_s_fick_matrix_ignore_the_order():
    answer = predict_blend(["acetone", "benzene", "methanol"], [2, 3, 5], "mole")
    shuffled = predict_blend(["methanol", "acetone", "benzene"], [5, 2, 3], "mole")
    assert answer["D_matrix"]["eigenvalues"] == nearly(shuffled["D_matrix"]["eigenvalues"], 1e-5)
    assert answer["D_T_prime"]["value"] is None
    assert "no measurement" in answer["D_T_prime"]["reason"]


def test_the_unifac_factors_of_a_blend_agree_with_the_library_thermo():
    catalogue = snapshot.current()
    x = np.array([0.2, 0.3, 0.5])
    liquids = [catalogue.find(name) for name in ("acetone", "benzene", "methanol")]
    groups = structure.arrange(liquids, structure.unifac_table(catalogue), "UNIFAC").pair
    theirs = UNIFAC.from_subgroups(298.15, list(x), [{1: 1, 18: 1}, {9: 6}, {15: 1}])
    slopes = np.array(theirs.dgammas_dxs()) / np.array(theirs.gammas())[:, None]
    expected = np.eye(2) + x[:2, None] * (slopes[:2, :2] - slopes[:2, 2:])
    assert activity.unifac_factors(x, 298.15, groups) == pytest.approx(expected, abs=1e-4)


def test_a_blend_that_splits_has_no_fick_matrix():
    answer = predict_blend(["water", "hexane", "ethanol"], [45, 45, 10])
    assert answer["D_matrix"]["value"] is None
    assert "two_liquid_phases" in codes(answer)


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
