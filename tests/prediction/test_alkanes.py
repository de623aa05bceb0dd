import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.queries import ALKANES, codes, curve, inputs, predict, width

pytestmark = pytest.mark.django_db
pairs = st.lists(st.sampled_from(ALKANES), min_size=2, max_size=2, unique=True)
models = st.sampled_from([None, "madariaga2010", "madariaga2010-linear"])


@given(pairs, st.floats(0, 1), st.sampled_from(["mass", "mole"]), st.floats(270, 400), models)
def test_swapping_keeps_d_and_flips_the_signs(pair, fraction, basis, temperature, model):
    one = predict(*pair, fraction, basis, temperature_K=temperature, model=model)
    other = predict(*pair[::-1], 1 - fraction, basis, temperature_K=temperature, model=model)
    for key, sign in (("D", 1), ("D_T", -1), ("S_T", -1)):
        assert one[key]["value"] / other[key]["value"] == pytest.approx(sign)
        low, high = one[key]["interval_95"]
        assert low < one[key]["value"] < high
    assert one["S_T"]["value"] == pytest.approx(one["D_T"]["value"] / one["D"]["value"], rel=1e-14)
    assert (one["S_T"]["value"] > 0) == (ALKANES.index(pair[0]) > ALKANES.index(pair[1]))


def test_the_basis_only_restates_the_composition():
    by_mass = predict()
    by_mole = predict(fraction=by_mass["mole_fraction_1"], basis="mole")
    assert by_mole["D"]["value"] / by_mass["D"]["value"] == pytest.approx(1)


def test_the_callers_inputs_give_the_papers_numbers():
    assert predict(equimass_viscosity=5.581e-4)["D"]["value"] == pytest.approx(2.11e-9, abs=5e-12)
    answer = predict(basis="mole", equimolar_density=713.777)
    assert answer["S_T"]["value"] == pytest.approx(3.43e-3, abs=5e-6)
    assert inputs(answer)["equimolar_density"]["origin"] == "supplied"
    own = predict(
        "C12", "C7", 0.9, "mole", model="madariaga2010", mixture_viscosity=1.234e-3, mixture_expansivity=9.9e-4
    )
    assert own["D_T"]["value"] == pytest.approx(3.31e-12, abs=1e-14)


def test_supplied_limits_are_the_ends_of_the_curve():
    values = curve("dodecane", "hexane", D1_infinite=3e-9, D2_infinite=1e-9)["D"]["value"]
    assert np.array([values[0], values[-1]]) * 1e9 == pytest.approx([3, 1])


def test_an_input_that_no_model_uses_is_reported():
    assert codes(predict(mixture_expansivity=1e-3)) == {"unused_input"}


def test_an_ordinary_state_has_no_warnings():
    assert codes(predict()) == set()


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"temperature_K": 330}, "extrapolated_temperature"),
        ({"pressure_Pa": 8e7}, "extrapolated_pressure"),
        ({"first": "eicosane", "fraction": 0.2}, "outside_model_range"),
    ],
)
def test_extrapolation_warns_and_widens(change, code):
    answer = predict(**change)
    assert code in codes(answer)
    assert all(width(answer[key]) > 1.2 * width(predict()[key]) for key in ("D", "D_T", "S_T"))


def test_solid_forms_only_past_the_ideal_solubility():
    assert "may_solidify" not in codes(predict("octadecane", "hexane", 0.5, "mole"))
    assert "may_solidify" in codes(predict("octadecane", "hexane", 0.95, "mole"))


def test_boiling_follows_the_bubble_point_not_the_pure_boiling_point():
    hot = {"first": "pentane", "second": "dodecane", "basis": "mole", "temperature_K": 320}
    assert "may_boil" in codes(predict(fraction=0.95, **hot))
    assert "may_boil" not in codes(predict(fraction=0.2, **hot))
    assert "may_boil" not in codes(predict(fraction=0.95, pressure_Pa=3e5, **hot))


def test_above_a_critical_temperature_there_is_a_value_only_under_pressure():
    assert "two phases" in predict("pentane", "dodecane", temperature_K=500)["D"]["reason"]
    assert predict("pentane", "dodecane", temperature_K=500, pressure_Pa=1e7)["D"]["value"]


def test_d_has_its_own_temperature_law_and_only_the_thermal_coefficients_warn():
    hot = predict("octane", "dodecane", temperature_K=423.15, pressure_Pa=5e6)
    assert inputs(hot)["temperature_factor"]["value"] > 1.15
    assert hot["D"]["interval_95"][1] < 1.25 * hot["D"]["value"]
    warnings = [one for one in hot["warnings"] if one["code"] == "extrapolated_temperature"]
    assert [one["properties"] for one in warnings] == [["D_T", "S_T", "thermal_diffusion_factor"]]
    assert any("180 to 450" in one["message"] for one in predict("C10", "C12", temperature_K=470)["warnings"])
    assert predict(use_measurements=False)["D"]["value"] == pytest.approx(2.0799e-9, rel=2e-3, abs=0)


@pytest.mark.parametrize("temperature", [298.15, 370])
def test_a_longer_solute_is_slower_much_as_hayduk_and_minhas_say(temperature):
    def limits(**more):
        at = {"temperature_K": temperature, "use_measurements": False, **more}
        return np.array([predict(name, "heptane", 0, **at)["D"]["value"] for name in ALKANES[5:]])

    assert (np.diff(limits()) < 0).all()
    assert limits() == pytest.approx(limits(model="vignes", limit_model="hayduk-minhas"), rel=0.12, abs=0)


@pytest.mark.parametrize("temperature", [230, 298.15, 380])
def test_the_soret_coefficient_of_the_most_unequal_pairs_does_not_turn_over(temperature):
    at = {"basis": "mole", "temperature_K": temperature, "use_measurements": False}
    values = [predict(name, "pentane", **at)["S_T"]["value"] for name in ALKANES[1:]]
    assert min(values) > 0
    assert (np.diff(values) > -1e-12).all()
