"""Pairs, blends and solutes get their D from the same equations, so their answers must agree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixflux
from mixtures.catalogue import snapshot
from tests.support.importing import import_rows
from tests.support.queries import inputs, predict

pytestmark = pytest.mark.django_db
# They all mix. Several pairs have bundled measurements, and UNIFAC lacks others.
LIQUIDS = ["methanol", "ethanol", "acetone", "toluene", "chloroform", "THF", "2-propanol", "furan", "pyridine"]
SOLUTES = ["H2", "O2", "CO2", "methane", "caffeine", "glucose", "naphthalene", "water", "C20"]
temperatures = st.floats(285, 325)
fractions = st.floats(0, 1)


def close_to(expected, rel=1e-6):
    """Returns a match for `expected` with no absolute tolerance, which would swamp values as small as D."""
    return pytest.approx(expected, rel=rel, abs=0)


def log_steps(values):
    """Returns the size of the change in the logarithm from each value to the next."""
    return abs(np.diff(np.log(values)))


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


@pytest.mark.parametrize("solvent", ["water", "hexane", "ethanol"])
def test_the_dilute_d_falls_smoothly_along_the_n_alkanes(solvent):
    carbons = np.r_[7:16, 39:44]
    limits = np.array(
        [mixflux.dilute("smiles:" + "C" * n, solvent, use_measurements=False).D.value for n in carbons]
    )
    powers = -np.diff(np.log(limits)) / np.diff(np.log(carbons))
    assert (powers > 0.15).all()
    assert (powers < 1).all()


@pytest.mark.parametrize("solvent", ["water", "toluene"])
def test_the_dilute_d_falls_from_gases_through_liquids_to_solids(solvent):
    names = ["H2", "methane", "ethane", "propane", "butane", "pentane", "benzene", "naphthalene", "pyrene"]
    limits = [mixflux.dilute(name, solvent, use_measurements=False).D.value for name in names]
    assert all(np.diff(limits[:6]) < 0)
    assert all(np.diff(limits[6:]) < 0)
    assert log_steps(limits[1:6]).max() < 0.45


@pytest.mark.parametrize(
    ("pair", "x", "temperature", "pressure"),
    [
        (("propane", "decane"), 0.2, 300, np.linspace(5e5, 2e6, 200)),  # it condenses at 1 MPa
        (("CO2", "dodecane"), 0.2, np.linspace(270, 330, 200), 8e6),  # past its critical point
        (("naphthalene", "toluene"), 0.2, np.linspace(330, 370, 200), 2e5),  # it melts at 353 K
        (("ethanol", "water"), 0.3, 298.15, np.linspace(1e5, 1e8, 200)),
        (("acetone", "chloroform"), np.linspace(0, 1, 200), 298.15, 1e5),
        (("glycerol", "water"), np.linspace(0, 1, 2000), 298.15, 1e5),
    ],
)
def test_d_has_no_step_over_composition_temperature_or_pressure(pair, x, temperature, pressure):
    assert log_steps(mixflux.predict(*pair, x, "mole", temperature, pressure).D.value).max() < 0.01


@pytest.mark.parametrize(
    "pair", [("CO2", "water"), ("methanol", "water"), ("toluene", "hexane"), ("THF", "furan")]
)
@pytest.mark.parametrize("state", [{}, {"temperature_K": 320, "pressure_Pa": 3e7}])
def test_d_at_infinite_dilution_is_the_limit_that_the_answer_lists(pair, state):
    end, near = (predict(*pair, x, "mole", **state) for x in (0, 0.01))
    assert end["D"]["value"] == close_to(inputs(end)["D1_infinite"]["value"])
    assert end["D"]["value"] == close_to(inputs(near)["D1_infinite"]["value"])


def test_the_interval_of_carbon_dioxide_in_water_holds_the_accepted_d():
    low, high = mixflux.dilute("CO2", "water").D.interval_95
    assert low < 1.92e-9 < high


def test_water_in_heavy_water_diffuses_about_as_fast_as_heavy_water_itself():
    assert mixflux.dilute("water", "D2O").D.value == close_to(mixflux.self_diffusion("D2O").D_self.value, 0.05)


def test_a_measured_limit_in_a_pure_solvent_carries_over_into_a_mixed_solvent():
    def in_mixture():
        return mixflux.dilute("caffeine", {"methanol": 0.5, "ethanol": 0.5}, "mole").D

    before = in_mixture()
    import_rows("caffeine", "methanol", [(0, 1.2 * mixflux.dilute("caffeine", "methanol").D.value)])
    assert in_mixture().value / before.value == close_to(1.2**0.5, 0.02)
    assert in_mixture().sources == ["invented"]


PHASE_CODES = {"may_boil", "may_solidify", "two_liquid_phases"}
ANY_LIQUIDS = [*LIQUIDS, "water", "hexane", "decane", "C20", "benzene", "acetic acid"]


def phase_warnings(answer):
    """Returns the code and the message of each warning about boiling, freezing or splitting."""
    return {(warning.code, warning.message) for warning in answer.warnings if warning.code in PHASE_CODES}


def as_pair_blend_and_solvent(first, second, absent, x, **state):
    """Returns a binary's answers as a pair, as a blend with an absent third, and as a solvent of N2."""
    return (
        mixflux.predict(first, second, x, "mole", **state),
        mixflux.blend([first, absent, second], [x, 0, 1 - x], "mole", **state),
        mixflux.dilute("N2", {first: x, second: 1 - x}, "mole", **state),
    )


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


def value_interval_and_count(coefficient):
    """Returns a result's value, the ends of its interval and the number of measurements that it used."""
    return [coefficient.value, *coefficient.interval_95, coefficient.measurements_used]


@given(st.permutations(LIQUIDS), st.floats(0.05, 0.95), st.floats(270, 380))
def test_a_blend_with_two_components_present_has_the_warnings_and_the_intervals_of_that_pair(
    names, x, temperature
):
    pair, blend, solute = as_pair_blend_and_solvent(*names[:3], x, temperature_K=temperature)
    assert {warning.code for warning in blend.warnings} == {warning.code for warning in pair.warnings}
    for key in ("viscosity", "density"):
        assert value_interval_and_count(getattr(blend, key)) == close_to(
            value_interval_and_count(getattr(pair, key))
        )
        assert value_interval_and_count(getattr(solute, key)) == close_to(
            value_interval_and_count(getattr(pair, key))
        )


@pytest.mark.parametrize("absent", ["C30", "water", "O2", "glucose"])
@pytest.mark.parametrize("rule", ["blanco2010", "larre"])
def test_an_absent_component_changes_neither_thermodiffusion_nor_a_warning(absent, rule):
    names = ["tetralin", "isobutylbenzene", "dodecane"]
    three = mixflux.blend(names, [0.2, 0.3, 0.5], "mass", model=rule)
    four = mixflux.blend([absent, *names], [0, 0.2, 0.3, 0.5], "mass", model=rule)
    assert [warning.message for warning in four.warnings] == [warning.message for warning in three.warnings]
    assert np.array(four.D_T_prime.interval_95)[:, 1:] == close_to(np.array(three.D_T_prime.interval_95))
    assert four.D_T_prime.measurements_used == three.D_T_prime.measurements_used


@pytest.mark.parametrize(("quantity", "key", "factor"), [("mu", "viscosity", 1.06), ("rho", "density", 1.003)])
def test_pure_water_keeps_its_properties_whatever_partner_is_absent_or_was_imported(quantity, key, factor):
    def in_water(partner, x=0):
        return getattr(mixflux.predict(partner, "water", x, "mole"), key)

    across = np.linspace(0, 1, 11)
    pure_value = snapshot.current().find("water").curves[key].function(298.15)
    before = in_water("acetone", across).value
    import_rows("acetone", "water", zip(across, factor * before, strict=True), quantity)
    alone = getattr(mixflux.dilute("O2", "water"), key)
    assert alone.value == close_to(pure_value)
    assert alone.interval_95[1] < pure_value * factor
    for partner in ("acetone", "ethanol", "2-propanol", "glucose", "CO2"):
        assert value_interval_and_count(in_water(partner)) == close_to(value_interval_and_count(alone))
    assert in_water("acetone", 1e-7).value == close_to(pure_value, 1e-5)
    moved = np.log(in_water("acetone", across[1:-1]).value / before[1:-1]) / np.log(factor)
    assert (moved > 0.6).all()
    assert (moved < 1.2).all()


def test_the_pure_end_of_a_measured_series_corrects_a_little_known_liquid_for_every_partner():
    def alone(partner):
        return mixflux.predict("2-methoxyphenol", partner, 1, "mole").viscosity

    across = np.linspace(0, 1, 6)
    before = alone("toluene")
    values = mixflux.predict("2-methoxyphenol", "toluene", across, "mole").viscosity.value * 1.1**across
    import_rows("2-methoxyphenol", "toluene", zip(across, values, strict=True), "mu")
    assert value_interval_and_count(alone("toluene")) == close_to(value_interval_and_count(alone("acetone")))
    assert 1.05 < alone("acetone").value / before.value < 1.1
    assert alone("acetone").sources == ["invented"]
