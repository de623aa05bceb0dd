"""Pairs, blends and solutes get their D from the same equations, so their answers must agree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixflux
from tests.support.answers import close_to, log_steps

pytestmark = pytest.mark.django_db
# They all mix. Several pairs have bundled measurements, and UNIFAC lacks others.
LIQUIDS = ["methanol", "ethanol", "acetone", "toluene", "chloroform", "THF", "2-propanol", "furan", "pyridine"]
temperatures = st.floats(285, 325)
fractions = st.floats(0, 1)
SOLUTES = ["H2", "O2", "CO2", "methane", "caffeine", "glucose", "naphthalene", "water", "C20"]


@given(st.permutations(LIQUIDS), fractions, temperatures)
def test_a_blend_with_two_components_present_has_the_d_of_that_pair(names, w, temperature):
    blend = mixflux.blend(names[:3], [w, 0, 1 - w], "mass", temperature_K=temperature)
    assert blend.D_matrix.value[0, 0] == close_to(
        mixflux.predict(names[0], names[2], w, "mass", temperature).D.value
    )


@pytest.mark.parametrize(
    ("names", "w", "state"),
    [
        (("methanol", "ethanol", "water"), 0.4, {}),
        (("dodecane", "toluene", "hexane"), 0.3, {"pressure_Pa": 5e7}),
        (("CO2", "MEA", "water"), 0.005, {}),
        (("sucrose", "O2", "water"), 0.35, {}),
        (("methane", "toluene", "decane"), 0.03, {"pressure_Pa": 2e7}),
        (("propane", "toluene", "decane"), 0.6, {"pressure_Pa": 2e6}),
    ],
)
def test_a_blend_with_two_present_has_the_pair_s_d_with_gases_solids_pressure_and_corrections(names, w, state):
    blend_d = mixflux.blend(names, [w, 0, 1 - w], "mass", **state).D_matrix.value[0, 0]
    assert blend_d == close_to(mixflux.predict(names[0], names[2], w, "mass", **state).D.value)


@given(st.permutations(LIQUIDS), st.sampled_from(SOLUTES[:6]))
def test_an_absent_fourth_component_leaves_the_fick_matrix_unchanged(names, absent):
    three = mixflux.blend(names[:3], [0.2, 0.3, 0.5], "mass").D_matrix.value
    four = mixflux.blend([absent, *names[:3]], [0, 0.2, 0.3, 0.5], "mass").D_matrix.value
    assert four[1:, 1:] == pytest.approx(three, rel=1e-6, abs=1e-15)


@given(st.sampled_from(SOLUTES), st.permutations(LIQUIDS), fractions)
def test_a_dilute_solute_has_the_d_of_a_trace_in_a_blend_and_of_the_end_of_a_pair(solute, names, w):
    dilute_d = mixflux.dilute(solute, {names[0]: [w, 1], names[1]: [1 - w, 0]}, "mass").D
    blend = mixflux.blend([solute, *names[:2]], [0, w, 1 - w], "mass")
    assert dilute_d.value[0] == close_to(blend.D_matrix.value[0, 0])
    assert dilute_d.value[1] == close_to(mixflux.predict(solute, names[0], 0, "mass").D.value)
    assert (dilute_d.interval_95[0] > 0).all()
    assert (np.diag(blend.D_matrix.interval_95[0]) > 0).all()


@given(st.sampled_from(LIQUIDS[:6]), st.floats(0.05, 0.95), fractions)
def test_splitting_a_component_into_two_isomers_hardly_changes_d(other, x, share):
    whole = mixflux.predict(other, "p-xylene", x, "mole", use_measurements=False).D.value
    amounts = [x, (1 - x) * share, (1 - x) * (1 - share)]
    split = mixflux.blend([other, "m-xylene", "p-xylene"], amounts, "mole", use_measurements=False)
    matrix = split.D_matrix.value
    # Along a gradient that leaves the ratio of the isomers as it is.
    assert matrix[0, 0] - share * matrix[0, 1] == close_to(whole, 0.06)


@pytest.mark.parametrize("trace", ["hexane", "acetone"])
def test_a_trace_need_not_be_a_liquid_on_its_own_to_have_a_d(trace):
    temperatures = np.linspace(440, 530, 91)  # both come within 5 % of their critical points at 482 K
    limits = mixflux.dilute(trace, "hexadecane", temperature_K=temperatures).D.value
    assert (np.diff(limits) > 0).all()
    assert log_steps(limits).max() < 0.02
    assert limits == close_to(mixflux.predict(trace, "hexadecane", 0, "mole", temperatures).D.value)
    blend = mixflux.blend([trace, "hexadecane", "C18"], [1e-6, 0.5, 0.5 - 1e-6], "mole", temperature_K=490)
    pair = mixflux.predict("hexadecane", "C18", 0.5, "mole", 490)
    assert blend.viscosity.value == close_to(pair.viscosity.value, 1e-4)
    assert blend.D_matrix.value[1, 1] == close_to(pair.D.value, 1e-4)
    assert mixflux.predict(trace, "hexadecane", 0.2, "mole", 490).D.value is None
