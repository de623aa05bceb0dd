import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.queries import ALKANES, codes, curve, inputs, predict, width

pytestmark = pytest.mark.django_db
alkane_pairs = st.lists(st.sampled_from(ALKANES), min_size=2, max_size=2, unique=True)
alkane_models = st.sampled_from([None, "madariaga2010", "madariaga2010-linear"])


@given(alkane_pairs, st.floats(0, 1), st.sampled_from(["mass", "mole"]), st.floats(270, 400), alkane_models)
def test_swapping_two_n_alkanes_keeps_d_and_flips_the_signs_of_d_t_and_s_t(
    pair, fraction, basis, temperature, model
):
    answer = predict(*pair, fraction, basis, temperature_K=temperature, model=model)
    swapped = predict(*pair[::-1], 1 - fraction, basis, temperature_K=temperature, model=model)
    for key, sign in (("D", 1), ("D_T", -1), ("S_T", -1)):
        assert answer[key]["value"] / swapped[key]["value"] == pytest.approx(sign)
        low, high = answer[key]["interval_95"]
        assert low < answer[key]["value"] < high
    assert answer["S_T"]["value"] == pytest.approx(answer["D_T"]["value"] / answer["D"]["value"], rel=1e-14)
    assert (answer["S_T"]["value"] > 0) == (ALKANES.index(pair[0]) > ALKANES.index(pair[1]))


def test_mass_and_mole_fractions_of_one_composition_give_the_same_d():
    by_mass = predict()
    by_mole = predict(fraction=by_mass["mole_fraction_1"], basis="mole")
    assert by_mole["D"]["value"] / by_mass["D"]["value"] == pytest.approx(1)


def test_supplied_properties_give_the_papers_d_s_t_and_d_t_of_n_alkanes():
    assert predict(equimass_viscosity=5.581e-4)["D"]["value"] == pytest.approx(2.11e-9, abs=5e-12)
    answer = predict(basis="mole", equimolar_density=713.777)
    assert answer["S_T"]["value"] == pytest.approx(3.43e-3, abs=5e-6)
    assert inputs(answer)["equimolar_density"]["origin"] == "supplied"
    by_madariaga = predict(
        "C12", "C7", 0.9, "mole", model="madariaga2010", mixture_viscosity=1.234e-3, mixture_expansivity=9.9e-4
    )
    assert by_madariaga["D_T"]["value"] == pytest.approx(3.31e-12, abs=1e-14)


def test_supplied_dilute_limits_are_the_ends_of_the_curve_of_d():
    values = curve("dodecane", "hexane", D1_infinite=3e-9, D2_infinite=1e-9)["D"]["value"]
    assert np.array([values[0], values[-1]]) * 1e9 == pytest.approx([3, 1])


def test_a_supplied_input_that_no_model_uses_is_reported():
    assert codes(predict(mixture_expansivity=1e-3)) == {"unused_input"}


def test_dodecane_and_hexane_at_room_conditions_get_no_warning():
    assert codes(predict()) == set()


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"temperature_K": 330}, "extrapolated_temperature"),
        ({"pressure_Pa": 8e7}, "extrapolated_pressure"),
        ({"first": "eicosane", "fraction": 0.2}, "outside_model_range"),
    ],
)
def test_n_alkanes_outside_the_fitted_range_get_a_warning_and_wider_intervals(change, code):
    answer = predict(**change)
    assert code in codes(answer)
    assert all(width(answer[key]) > 1.2 * width(predict()[key]) for key in ("D", "D_T", "S_T"))


def test_the_warning_of_a_solid_comes_only_past_the_ideal_solubility():
    assert "may_solidify" not in codes(predict("octadecane", "hexane", 0.5, "mole"))
    assert "may_solidify" in codes(predict("octadecane", "hexane", 0.95, "mole"))


def test_the_warning_of_boiling_follows_the_bubble_point_and_not_the_pure_boiling_point():
    hot = {"first": "pentane", "second": "dodecane", "basis": "mole", "temperature_K": 320}
    assert "may_boil" in codes(predict(fraction=0.95, **hot))
    assert "may_boil" not in codes(predict(fraction=0.2, **hot))
    assert "may_boil" not in codes(predict(fraction=0.95, pressure_Pa=3e5, **hot))


def test_above_a_component_s_critical_temperature_d_has_a_value_only_under_pressure():
    assert "two phases" in predict("pentane", "dodecane", temperature_K=500)["D"]["reason"]
    assert predict("pentane", "dodecane", temperature_K=500, pressure_Pa=1e7)["D"]["value"]


def test_hot_n_alkanes_get_a_temperature_factor_on_d_and_a_warning_only_on_thermodiffusion():
    hot = predict("octane", "dodecane", temperature_K=423.15, pressure_Pa=5e6)
    assert inputs(hot)["temperature_factor"]["value"] > 1.15
    assert hot["D"]["interval_95"][1] < 1.25 * hot["D"]["value"]
    warnings = [warning for warning in hot["warnings"] if warning["code"] == "extrapolated_temperature"]
    assert [warning["properties"] for warning in warnings] == [["D_T", "S_T", "thermal_diffusion_factor"]]
    assert any(
        "180 to 450" in warning["message"] for warning in predict("C10", "C12", temperature_K=470)["warnings"]
    )
    assert predict(use_measurements=False)["D"]["value"] == pytest.approx(2.0799e-9, rel=2e-3, abs=0)


@pytest.mark.parametrize("temperature", [298.15, 370])
def test_a_longer_n_alkane_diffuses_more_slowly_much_as_hayduk_and_minhas_say(temperature):
    def limits(**options):
        conditions = {"temperature_K": temperature, "use_measurements": False, **options}
        return np.array([predict(name, "heptane", 0, **conditions)["D"]["value"] for name in ALKANES[5:]])

    assert (np.diff(limits()) < 0).all()
    assert limits() == pytest.approx(limits(model="vignes", limit_model="hayduk-minhas"), rel=0.12, abs=0)


@pytest.mark.parametrize("temperature", [230, 298.15, 380])
def test_the_soret_coefficient_of_n_alkanes_in_pentane_never_falls_with_the_chain_s_length(temperature):
    conditions = {"basis": "mole", "temperature_K": temperature, "use_measurements": False}
    values = [predict(name, "pentane", **conditions)["S_T"]["value"] for name in ALKANES[1:]]
    assert min(values) > 0
    assert (np.diff(values) > -1e-12).all()
