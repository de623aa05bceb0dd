"""Viscosity, density and Schmidt number of pairs."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixflux
from mixtures.catalogue import snapshot
from tests.support.queries import codes, inputs, predict, state, text_of, width

pytestmark = pytest.mark.django_db
PROPERTIES = ("viscosity", "density")
SOLVENTS = ["methanol", "ethanol", "acetone", "toluene", "DMSO", "ethyl acetate", "chloroform", "1-butanol"]


@pytest.mark.parametrize(
    "query",
    [
        state("glycerol", "water", 0.4),
        state("MEA", "water", 0.3, temperature_K=313.15),
        state("dodecane", "hexane", pressure_Pa=8e7),
    ],
    ids=["glycerol", "MEA", "80 MPa"],
)
def test_the_page_the_api_csv_and_the_library_agree_on_viscosity_density_and_schmidt_number(client, query):
    answer = client.get("/api/v1/predict/", query).json()
    from_library = mixflux.predict(**query)
    (row,) = csv.DictReader(io.StringIO(text_of(client.get("/api/v1/predict/", query | {"format": "csv"}))))
    for key in (*PROPERTIES, "schmidt_number"):
        low, high = answer[key]["interval_95"]
        assert low < answer[key]["value"] < high
        assert answer[key].keys() == answer["D"].keys()
        assert getattr(from_library, key).value == answer[key]["value"] == float(row[key])
    expected = answer["viscosity"]["value"] / answer["density"]["value"] / answer["D"]["value"]
    assert answer["schmidt_number"]["value"] == pytest.approx(expected)
    assert (
        f">{answer['density']['value']:.{3 - int(np.log10(answer['density']['value']))}f}<"
        in client.get("/", query).text
    )


@given(st.permutations(SOLVENTS), st.floats(0, 1), st.floats(280, 330))
def test_viscosity_and_density_ignore_the_order_of_a_pair_and_end_at_the_pure_liquids(names, w, temperature):
    forward, backward = (
        mixflux.predict(*pair, [fraction, end], "mass", temperature, use_measurements=False)
        for pair, fraction, end in ((names[:2], w, 1), (names[1::-1], 1 - w, 0))
    )
    for key in PROPERTIES:
        assert getattr(forward, key).value == pytest.approx(getattr(backward, key).value, rel=1e-9)
        pure = snapshot.current().find(names[0]).curves[key].function(temperature)
        assert getattr(forward, key).value[1] == pytest.approx(pure, rel=1e-9)


def test_a_fitted_viscosity_names_its_papers_and_has_a_narrower_interval_than_one_from_structures():
    fitted = predict("ethanol", "water")
    estimated = predict("smiles:CC(O)CN(C)CCO", "water")
    assert "doi 10." in inputs(fitted)["excess_viscosity"]["source"]
    assert [inputs(answer)["excess_viscosity"]["origin"] for answer in (fitted, estimated)] == [
        "fitted",
        "estimated",
    ]
    assert width(fitted["viscosity"]) < width(estimated["viscosity"]) / 2
    assert "estimated_input" in codes(estimated)


def test_an_immiscible_pair_or_a_polymer_gets_a_reason_in_place_of_each_property():
    for answer in (predict("hexane", "water"), predict("polyacrylamide", "water", 0.1)):
        assert all(answer[key]["reason"] for key in (*PROPERTIES, "schmidt_number"))


@pytest.mark.parametrize("pair", [("betaine", "glycerol"), ("octanoic acid", "triethylamine")])
def test_a_zwitterion_or_an_acid_with_an_amine_gets_no_viscosity_and_only_a_dilute_d(pair):
    assert "no model of such a mixture" in predict(*pair, 0.333, "mole")["viscosity"]["reason"]
    trace = predict(*pair, 0)
    assert trace["D"]["value"]
    assert "outside_model_range" in codes(trace)


def test_a_deuterated_pair_has_the_excess_viscosity_of_the_ordinary_pair():
    heavy, plain = (predict(*pair, 0.65, "mole") for pair in (("D2O", "DMSO-d6"), ("water", "DMSO")))
    assert 1 < heavy["viscosity"]["value"] / plain["viscosity"]["value"] < 1.3
    assert inputs(heavy)["excess_viscosity"]["source"] == inputs(plain)["excess_viscosity"]["source"]
