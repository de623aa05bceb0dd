"""Warnings and refusals where a mixture may boil, freeze or be supercritical."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixflux
from tests.support.answers import as_pair_blend_and_solvent, close_to
from tests.support.queries import codes, predict

pytestmark = pytest.mark.django_db
PHASE_CODES = {"may_boil", "may_solidify", "two_liquid_phases"}
# They all mix. Several pairs have bundled measurements, and UNIFAC lacks others.
LIQUIDS = ["methanol", "ethanol", "acetone", "toluene", "chloroform", "THF", "2-propanol", "furan", "pyridine"]
fractions = st.floats(0, 1)
ANY_LIQUIDS = [*LIQUIDS, "water", "hexane", "decane", "C20", "benzene", "acetic acid"]


def phase_warnings(answer):
    """Returns the code and the message of each warning about boiling, freezing or splitting."""
    return {(warning.code, warning.message) for warning in answer.warnings if warning.code in PHASE_CODES}


def test_a_pair_a_blend_and_a_solvent_boil_alike():
    for temperature, boils in ((336, True), (328, False)):  # the azeotrope boils near 332 K
        for answer in as_pair_blend_and_solvent("ethanol", "hexane", "decane", 0.3, temperature_K=temperature):
            assert [code for code, _ in phase_warnings(answer)] == ["may_boil"] * boils


@given(st.permutations(ANY_LIQUIDS), fractions, st.floats(250, 500), st.sampled_from([2e4, 101325, 3e7]))
def test_a_pair_a_blend_and_a_solvent_get_the_same_warnings_about_phases(names, x, temperature, pressure):
    three_answers = as_pair_blend_and_solvent(*names[:3], x, temperature_K=temperature, pressure_Pa=pressure)
    assert (
        phase_warnings(three_answers[0]) == phase_warnings(three_answers[1]) == phase_warnings(three_answers[2])
    )
    assert len({answer.density.reason for answer in three_answers}) == 1


@pytest.mark.parametrize("absent", ["HCl", "CO2", "propane", "glucose", "pentane"])
def test_an_absent_component_neither_ionises_nor_reacts_nor_boils(absent):
    pair, blend, _ = as_pair_blend_and_solvent("water", "MEA", absent, 0.8, temperature_K=470, pressure_Pa=5e6)
    assert blend.density.value == close_to(pair.density.value)
    assert not phase_warnings(blend)
    assert not [warning for warning in blend.warnings if "reacts" in warning.message]


def test_splitting_a_component_in_two_hardly_moves_the_bubble_point():
    def bubble_point(ask):
        return next(kelvin for kelvin in np.arange(345, 365, 0.25) if phase_warnings(ask(kelvin)))

    whole = bubble_point(lambda kelvin: mixflux.predict("ethanol", "p-xylene", 0.3, "mole", kelvin))
    halves = {"ethanol": 0.3, "p-xylene": 0.35, "m-xylene": 0.35}
    assert bubble_point(lambda kelvin: mixflux.dilute("N2", halves, "mole", kelvin)) == pytest.approx(
        whole, abs=0.3
    )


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


def test_pressure_may_freeze_cyclohexane_but_not_water():
    assert "may_solidify" not in codes(predict("cyclohexane", "hexane", 1))
    assert "may_solidify" in codes(predict("cyclohexane", "hexane", 1, pressure_Pa=90e6))
    assert "may_solidify" not in codes(predict("water", "methanol", 1, temperature_K=280, pressure_Pa=90e6))


@pytest.mark.parametrize("pair", [("dodecane", "acetone"), ("ethanol", "water")])
def test_a_supercritical_polar_mixture_gets_a_reason_in_place_of_d(pair):
    assert "critical temperature" in predict(*pair, temperature_K=800, pressure_Pa=5e7)["D"]["reason"]
