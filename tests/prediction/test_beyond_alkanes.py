"""Fits of measurements, pressure, and the polymer."""

import numpy as np
import pytest

from mixtures import data
from mixtures.catalogue import snapshot
from mixtures.models import Measurement, Source
from tests.support.queries import codes, inputs, predict, width

pytestmark = pytest.mark.django_db


def test_water_and_2_propanol_meet_the_benchmark_within_its_error_bars():
    deviations_in_error_bars = [
        abs(
            predict("water", "2-propanol", float(row["fraction_1"]))[row["property"]]["value"]
            - float(row["value"])
        )
        / float(row["uncertainty"])
        for row in data.rows("binary")
        if row["kind"] == "benchmark"
    ]
    assert len(deviations_in_error_bars) == 48
    assert sum(deviation <= 1 for deviation in deviations_in_error_bars) >= 42
    assert max(deviations_in_error_bars) < 1.7


def test_s_t_of_water_and_2_propanol_changes_sign_near_0_745_and_keeps_an_interval_there():
    below, at_zero, above = (predict("water", "2-propanol", w)["S_T"] for w in (0.73, 0.745, 0.76))
    assert below["value"] > 0 > above["value"]
    assert at_zero["interval_95"][0] < -1e-4
    assert at_zero["interval_95"][1] > 1e-4


@pytest.mark.parametrize(
    "pair",
    [("water", "IPA"), ("toluene", "C6"), ("toluene", "C12"), ("THN", "IBB"), ("THN", "C12"), ("IBB", "C12")],
)
def test_s_t_of_a_measured_pair_names_its_model_equals_d_t_over_d_and_flips_with_the_order(pair):
    answer = predict(*pair, 0.4)
    swapped = predict(*pair[::-1], 0.6)
    assert answer["S_T"]["model"] == ("measured-fit" if "water" in pair else "thermophobicity")
    assert answer["S_T"]["measurements_used"] > 5
    assert answer["S_T"]["value"] == pytest.approx(answer["D_T"]["value"] / answer["D"]["value"], rel=1e-12)
    assert swapped["S_T"]["value"] == pytest.approx(-answer["S_T"]["value"], rel=1e-3)


@pytest.mark.parametrize(("state", "span"), [({"fraction": 0}, "0.1 to 0.95"), ({"temperature_K": 340}, "288")])
def test_s_t_of_a_pair_without_a_model_has_no_value_far_from_its_measurements(state, span):
    answer = predict("water", "2-propanol", **state)
    assert answer["S_T"]["value"] is None
    assert span in answer["S_T"]["reason"]
    assert answer["D"]["model"] == "maxwell-stefan"
    assert answer["D"]["value"] > 0


@pytest.mark.parametrize(("quantity", "size"), [("S_T", 1e-3), ("D_T", 1e-12)])
def test_new_measurements_give_thermodiffusion_to_a_pair_that_has_no_model(quantity, size):
    assert predict("acetone", "heptane")[quantity]["value"] is None
    ids = {f"component_{i}_id": snapshot.current().find(n).id for i, n in enumerate(("acetone", "heptane"), 1)}
    for w in (0.2, 0.4, 0.6, 0.8):
        state = {"fraction_1": w, "basis": "mass", "temperature_K": 298.15, "source": Source.objects.first()}
        Measurement.objects.create(**ids, **state, property=quantity, value=(4 + 2 * w) * size)
    assert predict("acetone", "heptane")[quantity]["value"] / size == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize(
    "pair", [("tetralin", "isobutylbenzene"), ("tetralin", "dodecane"), ("isobutylbenzene", "dodecane")]
)
def test_pressure_lowers_d_t_as_in_measurements_that_the_answer_does_not_use(pair):
    rows = Measurement.objects.filter(
        property="D_T", source__key="urteaga2012", component_1__name=pair[0], component_2__name=pair[1]
    ).order_by("pressure_Pa")
    ambient = rows.first()
    raised = rows.last()
    assert raised.pressure_Pa > 20e6

    rows.filter(pressure_Pa__gt=2e5).update(kind="suspect")
    ratio = predict(*pair, pressure_Pa=raised.pressure_Pa)["D_T"]["value"] / predict(*pair)["D_T"]["value"]
    assert ratio == pytest.approx(raised.value / ambient.value, rel=0.1)  # each of the two has 5 %


def test_pressure_keeps_d_times_viscosity_and_widens_the_interval_of_d_t():
    ambient = predict(use_measurements=False)
    raised = predict(pressure_Pa=50e6, use_measurements=False)
    viscosity = inputs(raised)["viscosity_pressure_ratio"]["value"]
    assert viscosity > 1.3
    assert raised["D"]["value"] * viscosity / ambient["D"]["value"] == pytest.approx(1)
    assert "extrapolated_pressure" in codes(raised)
    assert width(raised["D_T"]) > width(ambient["D_T"])
    assert "extrapolated_pressure" not in codes(predict(pressure_Pa=15e6))


def test_the_warning_on_pressure_is_for_thermodiffusion_alone():
    raised = predict("acetone", "butanone", pressure_Pa=80e6)
    assert raised["D"]["value"]
    assert raised["D_T"]["value"] is None
    assert "extrapolated_pressure" not in codes(raised)


def test_pressure_may_freeze_cyclohexane_but_not_water():
    assert "may_solidify" not in codes(predict("cyclohexane", "hexane", 1))
    assert "may_solidify" in codes(predict("cyclohexane", "hexane", 1, pressure_Pa=90e6))
    assert "may_solidify" not in codes(predict("water", "methanol", 1, temperature_K=280, pressure_Pa=90e6))


@pytest.mark.parametrize("model", ["heat-of-transport", "mass-inertia"])
def test_a_theory_of_s_t_is_never_the_default_and_its_interval_holds_the_default(model):
    low, high = predict(basis="mole", model=model)["S_T"]["interval_95"]
    default = predict(basis="mole")["S_T"]
    assert default["model"] == "mezquia2014"
    assert low < default["value"] < high


def test_polyacrylamide_in_water_has_a_d_only_where_it_was_measured():
    solution, gap, film = (predict("polyacrylamide", "water", w)["D"] for w in (0.15, 0.6, 0.9))
    assert solution["value"] == pytest.approx(2.09e-10, rel=0.01, abs=0)
    assert 1e-14 < film["value"] < 1e-12
    assert gap["value"] is None
    assert "between 0.25 and 0.80" in gap["reason"]
    assert "mass fraction" in predict("polyacrylamide", "water", 0.15, "mole")["D"]["reason"]


def test_the_sorption_isotherm_falls_and_bends_at_the_glass_transition(client):
    answer = client.get("/api/v1/predict/sorption-isotherm/", {"temperature_K": 298}).json()
    phi = np.array(answer["polymer_volume_fraction"])
    glass = answer["glass_transition"]
    slopes = np.diff(answer["water_activity"]["value"])
    assert (slopes < 0).all()
    assert phi[np.argmin(slopes)] == pytest.approx(glass["polymer_volume_fraction"], abs=0.01)
    assert (glass["polymer_volume_fraction"], glass["water_activity"]) == pytest.approx((0.74, 0.69), abs=0.005)
    assert client.get("/api/v1/predict/sorption-isotherm/", {"temperature_K": 350}).status_code == 400


@pytest.mark.parametrize("pair", [("dodecane", "acetone"), ("ethanol", "water")])
def test_a_supercritical_polar_mixture_gets_a_reason_in_place_of_d(pair):
    assert "critical temperature" in predict(*pair, temperature_K=800, pressure_Pa=5e7)["D"]["reason"]
