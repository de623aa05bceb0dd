import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixtures.api import parsers
from mixtures.prediction.batches import batch
from mixtures.prediction.query import fields
from tests.support.queries import EXAMPLE, state, text_of

pytestmark = pytest.mark.django_db
KEYS = ("D", "D_T", "S_T")


def post_batch(client, states, path="/api/v1/batch/"):
    return client.post(path, {"states": states}, content_type="application/json")


@pytest.mark.parametrize("route", ["", "diffusion/", "thermodiffusion/", "soret/"])
def test_a_prediction_has_the_documented_shape_and_covers_the_measured_values(client, route):
    answer = client.get(f"/api/v1/predict/{route}", EXAMPLE).json()
    assert answer["components"] == [
        {"name": "dodecane", "cas": "112-40-3"},
        {"name": "hexane", "cas": "110-54-3"},
    ]
    assert answer["temperature_K"] == 298.15
    assert answer["pressure_Pa"] == 101325
    assert answer["mass_fraction_1"] == 0.5
    assert [answer[key]["unit"] for key in KEYS] == ["m2/s", "m2/(s K)", "1/K"]
    # The measured values of mezquia2012 Table 1 and mezquia2014 Table II.
    for key, measured in zip(KEYS, (2.09e-9, 7.67e-12, 3.60e-3), strict=True):
        assert answer[key]["interval_95"][0] < measured < answer[key]["interval_95"][1]


def test_an_uncovered_property_is_null_or_422(client):
    query = state("ethanol", "toluene")
    answer = client.get("/api/v1/predict/", query).json()
    assert answer["S_T"]["value"] is None
    refused = client.get("/api/v1/predict/soret/", query)
    assert refused.status_code == 422
    assert refused.json()["reason"] == answer["S_T"]["reason"]


@pytest.mark.parametrize(
    ("change", "field", "hint"),
    [
        ({"component_1": "dodecan"}, "component_1", "dodecane"),
        ({"component_1": ""}, "component_1", "required"),
        ({"component_2": "nC12"}, "component_2", "Both components"),
        ({"temperature_K": 25}, "temperature_K", "Celsius"),
        ({"fraction_1": 50}, "fraction_1", "per cent"),
        ({"fraction_1": "NaN"}, "fraction_1", "finite"),
        ({"fraction_1": "0,5"}, "fraction_1", "decimal point"),
        ({"fraction_1": [0.1, 0.2]}, "fraction_1", "more than once"),
        ({"basis": ""}, "basis", "mole"),
        ({"pressure_Pa": 1}, "pressure_Pa", "bar"),
        ({"temperature": 300}, "temperature", "temperature_K"),
        ({"model": "magic"}, "model", "mezquia2012"),
        ({"D1_infinite": 2.7}, "D1_infinite", "power of ten"),
        ({"format": "xml"}, "format", "csv"),
    ],
)
def test_bad_input_names_the_field_and_the_cure(client, change, field, hint):
    response = client.get("/api/v1/predict/", EXAMPLE | change)
    assert response.status_code == 400
    assert list(response.json()["errors"]) == [field]
    assert hint in response.json()["errors"][field][0]


def test_a_model_for_another_property_is_refused_on_a_single_route(client):
    assert "model" in client.get("/api/v1/predict/soret/", EXAMPLE | {"model": "mezquia2012"}).json()["errors"]


values = st.one_of(st.text(max_size=8), st.floats(), st.floats(0, 900), st.floats(0, 1e-2))


@given(st.dictionaries(st.sampled_from(sorted(fields.CURVE)), values, max_size=3))
def test_no_input_gives_a_500(client, changes):
    for route in ("/api/v1/predict/", "/api/v1/curve/", "/", "/diffusion/"):
        assert client.get(route, EXAMPLE | changes).status_code in {200, 400}


def test_a_point_of_a_curve_equals_the_single_prediction(client):
    curve = client.get("/api/v1/curve/", EXAMPLE | {"points": 5}).json()
    assert curve["mass_fraction_1"] == [0, 0.25, 0.5, 0.75, 1]
    single = client.get("/api/v1/predict/", EXAMPLE | {"fraction_1": 0.25}).json()
    for key in KEYS:
        assert curve[key]["interval_95"][1] == pytest.approx(single[key]["interval_95"], rel=1e-12, abs=0)


def test_a_curve_over_temperature_says_where_its_warnings_hold(client):
    grid = {"over": "temperature", "temperature_min_K": 298, "temperature_max_K": 318, "points": 3}
    curve = client.get("/api/v1/curve/", EXAMPLE | grid).json()
    assert curve["temperature_K"] == [298, 308, 318]
    assert curve["D"]["value"] == sorted(curve["D"]["value"])
    assert curve["warnings"][0]["points"] == [2]


def test_a_curve_as_csv_has_a_row_for_each_point(client):
    response = client.get("/api/v1/curve/", state("hexane", "dodecane", points=3, format="csv"))
    rows = list(csv.DictReader(io.StringIO(text_of(response))))
    assert [float(row["S_T"]) < 0 for row in rows] == [True] * 3


def test_a_batch_keeps_its_order_and_survives_bad_states(client):
    good = [
        state(fraction=0.2),
        state("C18", "C7", 0.99),
        state(fraction=0.9, temperature_K=340),
        state("C18", "C7"),
    ]
    bad = [state(fraction=float("nan")), "nonsense", state(first=["dodecane"]), state(fraction=True)]
    results = post_batch(client, [query for pair in zip(good, bad, strict=True) for query in pair]).json()[
        "results"
    ]
    assert [list(result["error"]) for result in results[1::2]] == [
        ["fraction_1"],
        ["body"],
        ["component_1"],
        ["fraction_1"],
    ]
    for query, result in zip(good, results[::2], strict=True):
        single = client.get("/api/v1/predict/", query).json()
        assert result["warnings"] == single["warnings"]
        for key in KEYS:
            assert result[key]["interval_95"] == pytest.approx(single[key]["interval_95"], rel=1e-12, abs=0)


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b'{"states": 1}', b'{"\\ud800": 1}', b"[" * 10**5, b"\xff"])
def test_a_malformed_batch_gives_a_400_with_errors(client, body):
    response = client.post("/api/v1/batch/", body, content_type="application/json")
    assert response.status_code == 400
    assert list(response.json()) == ["errors"]


@pytest.mark.parametrize("indent", [None, 1])
def test_a_batch_read_in_blocks_gives_the_answers_of_one_read_whole(client, monkeypatch, indent):
    states = [state(fraction=i / 40) for i in range(40)]
    states[7] = {"é": float("nan")}
    states[30] = state(first={"a": {}, "b": "},"})
    states[33] = 5
    body = json.dumps({"states": states}, indent=indent, ensure_ascii=False).encode()

    def post(text):
        return client.post("/api/v1/batch/", text, content_type="application/json").json()

    whole = post(body)
    assert [i for i, entry in enumerate(whole["results"]) if "error" in entry] == [7, 30, 33]
    for size in (23, 300, 1111):
        monkeypatch.setattr(parsers, "BLOCK", size)
        assert post(body) == whole
        assert list(post(body[:-1] + b', "basis": "mass"}')["errors"]) == ["basis"]
        for broken in (body[:-9], body + b"x", body.replace(b"0.5,", b"0.5,,"), body.replace(b"NaN", b"\xff")):
            assert "not valid JSON" in str(post(broken)["errors"])


def test_a_batch_computed_in_parts_keeps_its_order(client, monkeypatch):
    monkeypatch.setattr(batch, "_AT_A_TIME", 150)
    states = [state(("C12", "C16")[i % 3 > 0], fraction=i / 600) for i in range(600)]
    results = json.loads(text_of(post_batch(client, states)))["results"]
    assert [entry["mass_fraction_1"] for entry in results] == [entry["fraction_1"] for entry in states]
    last = client.get("/api/v1/predict/", states[-1]).json()
    assert results[-1]["D"]["value"] == pytest.approx(last["D"]["value"], rel=1e-9, abs=0)


def test_a_batch_of_too_many_states_is_refused(client):
    assert "at most" in post_batch(client, [{}] * 100_001).json()["errors"]["states"][0]


def test_a_body_over_the_size_limit_gives_a_413(client):
    assert post_batch(client, ["x" * 21 * 2**20]).status_code == 413


def test_a_curve_of_too_many_points_is_refused(client):
    assert "points" in client.get("/api/v1/curve/", EXAMPLE | {"points": 10**6}).json()["errors"]


@pytest.mark.parametrize("route", ["batch", "sheet", "predict/dilute", "predict/multicomponent", "lab/sst"])
def test_a_parameter_in_the_address_of_a_post_is_refused(client, route):
    response = client.post(f"/api/v1/{route}/?basis=mass", {}, content_type="application/json")
    assert list(response.json()["errors"]) == ["basis"]
