"""Viscosity, density and Schmidt number of pairs and blends."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Measurement
from tests.support.importing import import_rows
from tests.support.queries import codes, inputs, predict, state, text_of, width

pytestmark = pytest.mark.django_db
SOLVENTS = ["methanol", "ethanol", "acetone", "toluene", "DMSO", "ethyl acetate", "chloroform", "1-butanol"]
PROPERTIES = ("viscosity", "density")


# Melinder's tables for glycerol in water, as CoolProp ships them: mPa s and kg/m3.
@pytest.mark.parametrize(
    ("w", "temperature", "viscosity", "density"),
    [(0.23, 293.15, 1.968, 1053.5), (0.38, 293.15, 3.389, 1093.6), (0.58, 313.15, 4.811, 1137.4)],
)
def test_melinder_s_values_for_glycerol_in_water_lie_inside_narrow_intervals(
    w, temperature, viscosity, density
):
    answer = predict("glycerol", "water", w, temperature_K=temperature)
    for key, value, widest in (("viscosity", viscosity * 1e-3, 1.0), ("density", density, 0.05)):
        low, high = answer[key]["interval_95"]
        assert low < value < high
        assert width(answer[key]) < widest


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


@pytest.mark.parametrize(("quantity", "key", "factor"), [("mu", "viscosity", 1.12), ("rho", "density", 1.004)])
@pytest.mark.parametrize("second", ["anisole", None], ids=["of the pair", "of one liquid"])
def test_an_imported_viscosity_or_density_corrects_the_pair_and_its_blends(quantity, key, factor, second):
    x = 0.5 if second else 1.0

    def answers(**options):
        blend = mixflux.blend(["3-pentanone", "anisole", "octane"], [x, 1 - x, 0], "mole", **options)
        return predict("3-pentanone", "anisole", x, "mole", **options)[key], getattr(blend, key).value

    before, _ = answers()
    import_rows("3-pentanone", second, [(x, factor * before["value"])], quantity)
    after, in_a_blend = answers()
    assert 0.4 < np.log(after["value"] / before["value"]) / np.log(factor) <= 1
    assert after["sources"] == ["invented"]
    assert in_a_blend == pytest.approx(after["value"])
    assert answers(use_measurements=False)[0] == before
    Measurement.objects.filter(bundled=False).update(value=10 * before["value"])
    assert answers()[0]["value"] == before["value"]


def test_a_blend_s_viscosity_and_density_reach_the_api_csv_the_library_and_the_page(client):
    names = ["methanol", "acetonitrile", "THF", "water"]
    body = {"components": names, "fractions": [0.25] * 4, "basis": "mass"}
    answer = client.post("/api/v1/predict/multicomponent/", body, "application/json").json()
    assert 4e-4 < answer["viscosity"]["value"] < 1.2e-3
    assert 840 < answer["density"]["value"] < 900
    assert width(answer["viscosity"]) < 1.3
    assert answer["schmidt_number"]["value"] is None
    assert mixflux.blend(**body).viscosity.value == answer["viscosity"]["value"]
    table = text_of(client.post("/api/v1/predict/multicomponent/?format=csv", body, "application/json"))
    assert float(next(csv.DictReader(io.StringIO(table)))["density"]) == answer["density"]["value"]
    page = client.get(
        "/multicomponent/", {f"component_{i}": name for i, name in enumerate(names, 1)} | {"basis": "mass"}
    )
    assert f">{answer['density']['value']:.1f}<" in page.text


@given(st.permutations(SOLVENTS), st.floats(0, 1))
def test_a_blend_with_two_components_present_has_the_viscosity_and_density_of_that_pair(names, w):
    blend = mixflux.blend(names[:3], [w, 0, 1 - w], "mass")
    pair = mixflux.predict(names[0], names[2], w, "mass")
    for key in PROPERTIES:
        assert getattr(blend, key).value == pytest.approx(getattr(pair, key).value, rel=1e-6)


def test_a_supplied_viscosity_or_density_is_the_answer_s():
    assert predict(mixture_viscosity=1e-3)["viscosity"]["value"] == 1e-3
    answer = predict("toluene", "acetone", 1, viscosity_1=7e-4, density_1=900)
    assert [answer[key]["value"] for key in PROPERTIES] == pytest.approx([7e-4, 900])


def test_a_dissolved_gas_thins_an_oil_with_no_step_where_it_would_condense():
    pressures = np.linspace(5e6, 9e6, 81)
    for temperature in (293.15, 313.15):
        viscosity = mixflux.predict("CO2", "dodecane", 0.2, "mole", temperature, pressures).viscosity.value
        alone = mixflux.predict("CO2", "dodecane", 0, "mole", temperature, pressures).viscosity.value
        assert (viscosity < alone).all()
        assert abs(np.diff(np.log(viscosity))).max() < 0.003


def test_an_immiscible_pair_or_a_polymer_gets_a_reason_in_place_of_each_property():
    for answer in (predict("hexane", "water"), predict("polyacrylamide", "water", 0.1)):
        assert all(answer[key]["reason"] for key in (*PROPERTIES, "schmidt_number"))
