import numpy as np
import pytest

from mixtures.models import Measurement
from tests.support.importing import import_rows
from tests.support.queries import codes, curve, predict, state, width

pytestmark = pytest.mark.django_db


def test_the_bundled_solutes_lie_in_the_intervals_from_names():
    solutes = ("oxygen", "carbon dioxide", "hydrogen", "glucose")
    rows = Measurement.objects.filter(component_1__name__in=solutes, property="D")
    inside = []
    for row in rows:
        at = {"temperature_K": row.temperature_K, "pressure_Pa": row.pressure_Pa or 101325}
        answer = predict(row.component_1.name, row.component_2.name, 0, **at, use_measurements=False)
        low, high = answer["D"]["interval_95"]
        inside.append(low < row.value < high)
    assert len(inside) > 10 and np.mean(inside) >= 0.8


@pytest.mark.parametrize("pair", [("CO2", "water"), ("caffeine", "ethanol"), ("naproxen", "water")])
def test_the_curve_stops_and_says_why_in_either_order(pair):
    found, swapped = curve(*pair, "mass")["D"], curve(*pair[::-1], "mass")["D"]
    assert found["value"][0] > 0 and found["value"][50] is None and "dilute" in found["reason"]
    assert np.array(found["value"], float) == pytest.approx(
        np.array(swapped["value"][::-1], float), nan_ok=True, abs=0
    )


def test_the_page_falls_back_on_the_dilute_limit_and_says_so(client):
    for path in ("/", "/diffusion/"):
        text = client.get(path, state("water", "CO2")).text
        assert "carbon dioxide at infinite dilution" in text and "data-value" in text and "fraction_1=1" in text


def test_a_gas_in_an_oil_shows_that_nothing_tests_it():
    answer = predict("methane", "decane", 0.05, "mole", pressure_Pa=1e7)
    assert any("no data on gases" in one["message"] for one in answer["warnings"])
    assert width(answer["D"]) > 2 * width(predict("methane", "water", 0)["D"])


def test_a_condensed_gas_is_a_liquid(client):
    states = [state("propane", "decane", pressure_Pa=pressure) for pressure in (1e5, 2e6)]
    gas, liquid = client.post("/api/v1/batch/", {"states": states}, "application/json").json()["results"]
    assert gas["D"]["value"] is None and all(curve("propane", "decane", pressure_Pa=2e6)["D"]["value"])
    assert liquid["D"]["interval_95"] == pytest.approx(
        predict("propane", "decane", pressure_Pa=2e6)["D"]["interval_95"], abs=0
    )
    assert "no solvent" in predict("N2", "O2")["D"]["reason"]


def test_measurements_extend_a_solute_s_curve():
    assert predict("urea", "water", 0.1, "mole")["D"]["value"] is None
    import_rows("urea", "water", [(0.02, 1.3e-9), (0.06, 1.2e-9), (0.1, 1.1e-9)])
    assert predict("urea", "water", 0.1, "mole")["D"]["value"] == pytest.approx(1.1e-9, rel=0.03, abs=0)


def test_volumes_are_those_of_the_pure_liquids(client):
    assert predict("ethanol", "water", 0.5, "volume")["mass_fraction_1"] == pytest.approx(
        785.2 / (785.2 + 997.05), abs=5e-4
    )
    assert client.get("/", state("ethanol", "water", 0.4, "volume")).status_code == 200
    assert (
        "no volume"
        in client.get("/api/v1/predict/", state("CO2", "water", 0, "volume")).json()["errors"]["basis"][0]
    )


@pytest.mark.parametrize("pair", [("water", "tert-butanol"), ("DCE", "dioxane"), ("bromoform", "cyclohexane")])
def test_liquids_that_only_original_unifac_splits_get_a_whole_curve(pair):
    answer = curve(*pair)
    assert all(answer["D"]["value"]) and "two_liquid_phases" not in codes(answer)


@pytest.mark.parametrize("pair", [("water", "phenol"), ("aniline", "cyclohexane")])
def test_a_gap_that_only_modified_unifac_sees_is_a_warning(pair):
    assert any("may split into two liquid phases" in one["message"] for one in curve(*pair)["warnings"])


def test_a_strong_acid_in_water_has_no_value_until_it_is_measured():
    assert predict("HCl", "toluene", 0)["D"]["value"]
    for pair in (("HCl", "water", 0), ("water", "sulfuric acid", 1)):
        assert "splits into ions" in predict(*pair)["D"]["reason"]
    import_rows("hydrochloric acid", "water", [(0.0, 3e-9)])  # made up
    assert predict("HCl", "water", 0)["D"]["value"] == pytest.approx(3e-9, rel=0.05, abs=0)
