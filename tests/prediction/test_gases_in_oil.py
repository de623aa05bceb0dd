"""Light gases in non-polar liquids, by the equation of state."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Component, Curve
from mixtures.physics.pc_saft import Fluid
from mixtures.prediction import parameters
from mixtures.prediction.pure import chains
from tests.support.importing import import_rows

pytestmark = pytest.mark.django_db
SERIES = [f"C{n}" for n in range(1, 41)]
GASES = [*SERIES[:4], "CO2", "N2", "H2S", "H2", "ethylene"]
KEYS = ("D", "viscosity", "density")
BUBBLE_ROUTE = "/api/v1/predict/bubble-pressure/"


def oil_pair(first, second, x, temperature=344.0, pressure=30e6, **options):
    """Returns the library's answer for a pair by mole fraction, by default at reservoir conditions."""
    return mixflux.predict(first, second, x, "mole", temperature, pressure, **options)


def oil_blend(names, x, temperature=350.0, pressure=30e6):
    """Returns the library's answer for a blend by mole fractions, by default at reservoir conditions."""
    return mixflux.blend(names, x, "mole", temperature_K=temperature, pressure_Pa=pressure)


def bubble_pressure_of(names, x, temperature=344.0):
    """Returns the library's bubble pressure [Pa] of a blend, with its interval."""
    return mixflux.bubble_pressure(names, x, temperature_K=temperature).bubble_pressure


def values_of(answer, keys=KEYS):
    """Returns the values of an answer's results, by default of D, the viscosity and the density."""
    return [getattr(answer, key).value for key in keys]


def warning_codes(answer):
    return {warning.code for warning in answer.warnings}


def equation_of(name):
    """Returns the PC-SAFT equation of a pure substance."""
    catalogue = snapshot.current()
    return chains.pure(catalogue.resolve(name), parameters.active(catalogue))


@pytest.mark.parametrize("name", ["propane", "hexane", "hexadecane", "benzene", "cyclohexane", "chlorobenzene"])
def test_pc_saft_reproduces_a_liquid_s_vapour_pressure_density_and_viscosity(name):
    liquid = snapshot.current().resolve(name)
    equation = equation_of(name)
    for temperature in liquid.constant("critical_temperature") * np.array([0.6, 0.75]):
        pressure, density = equation.saturated(temperature)
        assert pressure == pytest.approx(liquid.curves["vapour_pressure"].function(temperature), rel=0.05)
        assert density * liquid.molar_mass == pytest.approx(
            liquid.curves["density"].function(temperature), rel=0.02
        )
        assert equation.viscosity(temperature, density) == pytest.approx(
            liquid.curves["viscosity"].function(temperature), rel=0.1
        )


@pytest.mark.parametrize(
    "series", [SERIES, ["benzene", "toluene", "ethylbenzene", "propylbenzene", "butylbenzene"]]
)
def test_the_segment_number_rises_steadily_along_a_homologous_series(series):
    steps = np.diff([equation_of(name).chain.segments for name in series])
    assert steps.min() > 0.15
    assert steps.max() < 0.65


def test_every_fifth_non_polar_substance_of_the_catalogue_has_plausible_pc_saft_constants():
    catalogue = snapshot.current()
    liquids = catalogue.liquids(Component.objects.values_list("pk", flat=True)[::5]).values()
    for liquid in (substance for substance in liquids if substance.suits_pc_saft):
        chain = chains.pure(liquid, parameters.active(catalogue)).chain
        assert 0.7 < chain.segments < 25, liquid.name
        assert 2.5 < chain.diameter < 5, liquid.name
        assert 20 < chain.energy < 500, liquid.name


def test_a_structure_alone_gives_pc_saft_constants_and_a_warning():
    novel = oil_pair("methane", "smiles:CCCCCCCCC(C)CCCCCc1ccccc1", 0.3)
    assert any("constants for" in warning.message for warning in novel.warnings)
    assert novel.density.value == pytest.approx(
        oil_pair("methane", "dodecylbenzene", 0.3).density.value, rel=0.04
    )


def test_the_pc_saft_constants_follow_an_admin_s_edit_of_the_vapour_pressure():
    before = bubble_pressure_of(["toluene", "decane"], [0.9, 0.1]).value
    curve = Curve.objects.get(component__name="toluene", name="vapour_pressure")
    curve.value *= 1.5
    curve.save()
    assert bubble_pressure_of(["toluene", "decane"], [0.9, 0.1]).value == pytest.approx(1.5 * before, rel=0.1)


def test_the_bubble_pressure_of_two_similar_liquids_follows_raoult_s_law():
    pure = [snapshot.current().resolve(name).curves["vapour_pressure"].function(344.0) for name in ("C6", "C7")]
    assert bubble_pressure_of(["C6", "C7"], [0.4, 0.6]).value == pytest.approx(
        np.dot([0.4, 0.6], pure), rel=0.04
    )


def test_the_bubble_pressure_of_a_dilute_gas_follows_henry_s_law():
    pressures = [bubble_pressure_of(["methane", "hexadecane"], [x, 1 - x]).value for x in (0.001, 0.002)]
    assert pressures[1] == pytest.approx(2 * pressures[0], rel=0.01)


def test_a_live_oil_gets_a_warning_near_its_bubble_pressure_and_no_values_below_it():
    bubble = bubble_pressure_of(["methane", "decane"], [0.3, 0.7])
    above, near, below = (
        oil_pair("methane", "decane", 0.3, pressure=p)
        for p in (1.15 * bubble.value, 0.95 * bubble.value, 0.98 * bubble.interval_95[0])
    )
    assert above.D.value
    assert "may_boil" not in warning_codes(above)
    (message,) = (warning.message for warning in near.warnings if warning.code == "may_boil")
    assert near.D.value
    assert f"{bubble.value / 1e6:.3g} MPa" in message
    assert values_of(below) == [None] * 3
    assert f"{bubble.value / 1e6:.3g} MPa" in below.D.reason


def test_the_reason_for_refusing_too_much_gas_gives_its_solubility():
    reason = oil_pair("methane", "decane", 0.45, 298.15, 101325.0).D.reason
    solubility = float(reason.partition("mole fraction of about ")[2].partition(". ")[0])
    assert bubble_pressure_of(
        ["methane", "decane"], [solubility, 1 - solubility], 298.15
    ).value == pytest.approx(101325, rel=0.03)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (("methane", "ethane", 0.9, 300.0, 2e6), "is a gas"),
        (("methane", "N2", 0.5, 300.0, 1e5), "is a gas"),
        (("CO2", "decane", 0.95, 344.0, 6e6), "two phases"),
        (("CO2", "decane", 0.93, 344.0, 12.7e6), "critical point"),
    ],
)
def test_a_mixture_that_is_not_one_dense_phase_gets_a_reason_in_place_of_values(asked, cause):
    assert values_of(answer := oil_pair(*asked)) == [None] * 3
    assert cause in answer.density.reason


def test_a_solver_that_does_not_converge_gives_a_reason_in_place_of_values(monkeypatch):
    def fail(*arguments):
        raise RuntimeError("did not converge")

    monkeypatch.setattr(Fluid, "_state", fail)
    assert "no solution" in oil_pair("methane", "decane", 0.3).D.reason
    assert "No bubble point" in bubble_pressure_of(["methane", "decane"], [0.3, 0.7]).reason
    assert all(values_of(oil_pair("methane", "decane", 0)))


@settings(max_examples=60)
@given(
    st.sampled_from(GASES + SERIES[4:6]),
    st.sampled_from(SERIES[::3]),
    st.floats(0, 1),
    st.floats(150, 800),
    st.floats(3, 8),
)
def test_any_state_of_a_gas_in_oil_has_a_value_inside_its_interval_or_a_reason(
    first, second, x, temperature, decades
):
    if first != second:
        answer = oil_pair(first, second, x, temperature, 10**decades)
        swapped = oil_pair(second, first, 1 - x, temperature, 10**decades)
        for key in KEYS:
            estimate = getattr(answer, key)
            assert (
                estimate.reason
                if estimate.value is None
                else 0 < estimate.interval_95[0] < estimate.value < estimate.interval_95[1]
            )
        if 0.001 < x < 0.999 and all(values_of(answer)):
            assert values_of(swapped) == pytest.approx(values_of(answer), rel=1e-4)


@pytest.mark.parametrize("gas", GASES)
def test_a_trace_of_gas_leaves_an_oil_s_properties_and_d_unchanged(gas):
    alone = oil_pair("hexane", "decane", 0)
    none = oil_pair(gas, "decane", 0)
    trace = oil_pair(gas, "decane", 1e-7)
    for key in KEYS[1:]:
        assert getattr(none, key).interval_95 == pytest.approx(getattr(alone, key).interval_95)
    assert values_of(trace) == pytest.approx(values_of(none), rel=1e-5)
    dead = oil_blend([gas, "C7", "toluene", "C16"], [0, 0.2, 0.3, 0.5])
    live = oil_blend([gas, "C7", "toluene", "C16"], [1e-7, 0.2, 0.3, 0.5])
    assert values_of(live, KEYS[1:]) == pytest.approx(
        values_of(oil_blend(["C7", "toluene", "C16"], [0.2, 0.3, 0.5]), KEYS[1:]), rel=1e-5
    )
    assert np.diag(live.D_matrix.value) == pytest.approx(np.diag(dead.D_matrix.value), rel=1e-4)


@pytest.mark.parametrize(
    "names", [("methane", "C10", "CO2"), ("butane", "C20", "toluene"), ("ethane", "CO2", "C8")]
)
@pytest.mark.parametrize("x", [0.02, 0.4])
def test_a_live_oil_with_two_components_present_has_the_values_of_that_pair(names, x):
    pair = oil_pair(*names[:2], x, 350.0)
    whole = oil_blend([names[2], *names[:2]], [0, x, 1 - x])
    assert [whole.D_matrix.value[1, 1], *values_of(whole, KEYS[1:])] == pytest.approx(values_of(pair), rel=1e-5)


@pytest.mark.parametrize("absent", ["water", "ethanol", "O2", "glucose"])
def test_an_absent_polar_substance_leaves_a_live_oil_unchanged(absent):
    names = ["methane", "CO2", "decane"]
    x = [0.3, 0.2, 0.5]
    three = oil_blend(names, x)
    four = oil_blend([absent, *names], [0, *x])
    assert values_of(four, KEYS[1:]) == pytest.approx(values_of(three, KEYS[1:]))
    assert four.D_matrix.value[1:, 1:] == pytest.approx(three.D_matrix.value, rel=1e-5, abs=0)
    solute = mixflux.dilute(absent, dict(zip(names, x, strict=True)), "mole", 350.0, 30e6).D.value
    assert 1 < solute / mixflux.dilute(absent, "decane", None, 350.0, 30e6).D.value < 4


def test_a_polar_blend_with_a_gas_gets_its_density_without_the_equation_of_state():
    answer = oil_blend(["CO2", "benzene", "acetone"], [0.2, 0.1, 0.7], 298.15, 101325.0)
    assert answer.density.model == "excess-properties"
    assert 750 < answer.density.value < 900


def test_a_live_oil_has_no_step_where_another_component_becomes_the_most_abundant():
    names = ["methane", "ethane", "decane", "hexadecane"]
    more_ethane = oil_blend(names, [0.4, 0.21, 0.2, 0.19])
    more_decane = oil_blend(names, [0.4, 0.2, 0.21, 0.19])
    assert values_of(more_ethane, KEYS[1:]) == pytest.approx(values_of(more_decane, KEYS[1:]), rel=0.04)
    assert np.linalg.eigvals(more_ethane.D_matrix.value).real.min() > 1e-9
    assert "may_boil" not in warning_codes(more_ethane)
    assert any("No measured D" in notice.message for notice in more_ethane.warnings)
    assert oil_pair("CO2", "decane", 0.6, 344.0, 20e6).D.value


def test_the_viscosity_of_a_live_oil_rises_steadily_with_the_solvent_s_chain():
    steps = np.diff(
        np.log([oil_pair("methane", f"C{n}", 0.3, 310.0, 10e6).viscosity.value for n in range(7, 15)])
    )
    assert steps.min() > 0.1
    assert steps.max() < 0.3


@pytest.mark.parametrize(
    "state", [("C36", 0, 400.0, 1.4e6), ("C36", 0.5, 400.0, 30e6), ("C12", 0.7, 320.0, 40e6)]
)
def test_d_viscosity_and_density_have_no_step_from_butane_to_pentane(state):
    steps = np.diff(np.log([values_of(oil_pair(name, *state)) for name in SERIES[2:6]]), axis=0)
    assert (abs(steps[1] - (steps[0] + steps[2]) / 2) < [0.1, 0.1, 0.01]).all()


@pytest.mark.parametrize(
    ("pair", "x", "coldest"),
    [
        (("C5", "C20"), 0.5, 420),
        (("C5", "C36"), 0, 420),
        (("ethane", "C10"), 0.6, 240),
        (("CO2", "C10"), 0.98, 250),
    ],
)
def test_d_viscosity_and_density_have_no_step_where_a_component_passes_its_critical_temperature(
    pair, x, coldest
):
    logarithms = np.log(values_of(oil_pair(*pair, x, np.arange(coldest, coldest + 90, 0.5), 20e6)))
    assert abs(np.diff(logarithms, 2)).max() < 0.003


def test_the_papers_models_of_n_alkanes_give_no_value_above_a_critical_temperature():
    assert "critical temperature" in oil_pair("C5", "C20", 0.5, 500.0, model="mezquia2014").S_T.reason
    assert "critical temperature" in oil_pair("C5", "C20", 0.5, 500.0, model="mezquia2012").D.reason


def test_self_diffusion_of_dense_gases_falls_with_molar_mass_and_with_pressure():
    coefficients = np.array(
        [mixflux.self_diffusion(name, 300.0, [40e6, 80e6]).D_self.value for name in SERIES[:6]]
    )
    assert (np.diff(coefficients, axis=0) < 0).all()
    assert (np.diff(coefficients, axis=1) < 0).all()
    assert "is a gas" in mixflux.self_diffusion("propane").D_self.reason


def test_an_imported_d_corrects_a_live_oil():
    before = oil_pair("methane", "decane", 0.003, 298.15, 101325.0).D.value
    import_rows("methane", "decane", [(0.003, 1.1 * before)], "D")
    assert oil_pair("methane", "decane", 0.003, 298.15, 101325.0).D.value == pytest.approx(
        1.1 * before, rel=0.02
    )


@pytest.mark.parametrize(("gas", "pressure"), [("methane", 12e6), ("propane", 20e6)])
def test_a_large_array_of_live_oil_states_agrees_with_a_small_one_that_is_not_interpolated(gas, pressure):
    x, temperatures = np.random.default_rng(0).uniform([0, 300], [0.7, 320], (4000, 2)).T
    many = oil_pair(gas, "C12", x, temperatures, pressure)
    few = oil_pair(gas, "C12", x[:150], temperatures[:150], pressure)
    np.testing.assert_allclose(np.array(values_of(many))[:, :150], values_of(few), rtol=2e-3)
    assert np.isnan(few.D.value).any() == (gas == "methane")


def test_a_prepared_live_oil_gives_the_d_of_a_direct_answer():
    ready = mixflux.prepare("methane", "decane", "mole", (320, 380), 30e6, (0, 0.4))
    assert ready.D(0.23, 344.0) == pytest.approx(oil_pair("methane", "decane", 0.23).D.value, rel=2e-3)


def test_the_api_and_the_library_give_the_same_bubble_pressure(client):
    body = {"components": ["methane", "propane", "decane"], "fractions": [0.3, 0.1, 0.6], "temperature_K": 344}
    answer = client.post(BUBBLE_ROUTE, body, "application/json").json()["bubble_pressure"]
    from_library = bubble_pressure_of(body["components"], body["fractions"])
    assert [answer["value"], *answer["interval_95"]] == [from_library.value, *from_library.interval_95]
    assert answer["unit"] == "Pa"
    assert (
        bubble_pressure_of(body["components"], body["fractions"], [300.0, 344.0]).value[1] == from_library.value
    )
    assert (
        "bubble_pressure_low"
        in client.post(BUBBLE_ROUTE + "?format=csv", body, "application/json").getvalue().decode()
    )


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"components": ["CO2", "water"]}, 422, "not for water"),
        ({"temperature_K": 750}, 422, "critical temperature"),
        ({"components": ["methane"]}, 400, "2 to 10"),
        ({"fractions": [0.3, 0.3]}, 400, "add up to 0.6"),
        ({"pressure_Pa": 1e6}, 400, "Unknown parameter"),
    ],
)
def test_a_bad_query_for_a_bubble_pressure_is_refused_with_its_cause(client, body, status, cause):
    response = client.post(
        BUBBLE_ROUTE, {"components": ["methane", "decane"], "fractions": [0.3, 0.7]} | body, "application/json"
    )
    assert response.status_code == status
    assert cause in str(response.json()["errors"])
