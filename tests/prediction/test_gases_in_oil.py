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
GASES, KEYS = [*SERIES[:4], "CO2", "N2", "H2S", "H2", "ethylene"], ("D", "viscosity", "density")
ROUTE = "/api/v1/predict/bubble-pressure/"


def at(first, second, x, temperature=344.0, pressure=30e6, **more):
    return mixflux.predict(first, second, x, "mole", temperature, pressure, **more)


def blend(names, x, temperature=350.0, pressure=30e6):
    return mixflux.blend(names, x, "mole", temperature_K=temperature, pressure_Pa=pressure)


def bubble(names, x, temperature=344.0):
    return mixflux.bubble_pressure(names, x, temperature_K=temperature).bubble_pressure


def values(result, keys=KEYS):
    return [getattr(result, key).value for key in keys]


def codes(result):
    return {one.code for one in result.warnings}


def constants(name):
    known = snapshot.current()
    return chains.pure(known.resolve(name), parameters.active(known))


@pytest.mark.parametrize("name", ["propane", "hexane", "hexadecane", "benzene", "cyclohexane", "chlorobenzene"])
def test_the_constants_give_a_liquid_s_own_curves(name):
    liquid, equation = snapshot.current().resolve(name), constants(name)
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
def test_the_segment_number_rises_steadily_along_a_series(series):
    steps = np.diff([constants(name).chain.segments for name in series])
    assert steps.min() > 0.15
    assert steps.max() < 0.65


def test_every_non_polar_substance_of_the_catalogue_has_sound_constants():
    known = snapshot.current()
    liquids = known.liquids(Component.objects.values_list("pk", flat=True)[::5]).values()
    for liquid in (one for one in liquids if one.suits_pc_saft):
        chain = chains.pure(liquid, parameters.active(known)).chain
        assert 0.7 < chain.segments < 25, liquid.name
        assert 2.5 < chain.diameter < 5, liquid.name
        assert 20 < chain.energy < 500, liquid.name


def test_a_structure_alone_will_do_and_the_answer_says_so():
    novel = at("methane", "smiles:CCCCCCCCC(C)CCCCCc1ccccc1", 0.3)
    assert any("constants for" in one.message for one in novel.warnings)
    assert novel.density.value == pytest.approx(at("methane", "dodecylbenzene", 0.3).density.value, rel=0.04)


def test_the_constants_follow_an_admin_s_edit():
    before = bubble(["toluene", "decane"], [0.9, 0.1]).value
    curve = Curve.objects.get(component__name="toluene", name="vapour_pressure")
    curve.value *= 1.5
    curve.save()
    assert bubble(["toluene", "decane"], [0.9, 0.1]).value == pytest.approx(1.5 * before, rel=0.1)


def test_two_alike_liquids_follow_raoult_s_law():
    pure = [snapshot.current().resolve(name).curves["vapour_pressure"].function(344.0) for name in ("C6", "C7")]
    assert bubble(["C6", "C7"], [0.4, 0.6]).value == pytest.approx(np.dot([0.4, 0.6], pure), rel=0.04)


def test_a_dilute_gas_follows_henry_s_law():
    pressures = [bubble(["methane", "hexadecane"], [x, 1 - x]).value for x in (0.001, 0.002)]
    assert pressures[1] == pytest.approx(2 * pressures[0], rel=0.01)


def test_the_answer_changes_at_the_bubble_pressure_as_the_manual_says():
    found = bubble(["methane", "decane"], [0.3, 0.7])
    above, near, below = (
        at("methane", "decane", 0.3, pressure=p)
        for p in (1.15 * found.value, 0.95 * found.value, 0.98 * found.interval_95[0])
    )
    assert above.D.value
    assert "may_boil" not in codes(above)
    (message,) = (one.message for one in near.warnings if one.code == "may_boil")
    assert near.D.value
    assert f"{found.value / 1e6:.3g} MPa" in message
    assert values(below) == [None] * 3
    assert f"{found.value / 1e6:.3g} MPa" in below.D.reason


def test_the_reason_gives_the_solubility():
    reason = at("methane", "decane", 0.45, 298.15, 101325.0).D.reason
    most = float(reason.partition("mole fraction of about ")[2].partition(". ")[0])
    assert bubble(["methane", "decane"], [most, 1 - most], 298.15).value == pytest.approx(101325, rel=0.03)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (("methane", "ethane", 0.9, 300.0, 2e6), "is a gas"),
        (("methane", "N2", 0.5, 300.0, 1e5), "is a gas"),
        (("CO2", "decane", 0.95, 344.0, 6e6), "two phases"),
        (("CO2", "decane", 0.93, 344.0, 12.7e6), "critical point"),
    ],
)
def test_what_is_no_dense_phase_has_a_reason(asked, cause):
    assert values(found := at(*asked)) == [None] * 3
    assert cause in found.density.reason


def test_a_solver_that_fails_gives_a_reason(monkeypatch):
    def fail(*arguments):
        raise RuntimeError("did not converge")

    monkeypatch.setattr(Fluid, "_state", fail)
    assert "no solution" in at("methane", "decane", 0.3).D.reason
    assert "No bubble point" in bubble(["methane", "decane"], [0.3, 0.7]).reason
    assert all(values(at("methane", "decane", 0)))


@settings(max_examples=60)
@given(
    st.sampled_from(GASES + SERIES[4:6]),
    st.sampled_from(SERIES[::3]),
    st.floats(0, 1),
    st.floats(150, 800),
    st.floats(3, 8),
)
def test_any_state_has_a_value_inside_its_interval_or_a_reason(first, second, x, temperature, decades):
    if first != second:
        one, swapped = (
            at(first, second, x, temperature, 10**decades),
            at(second, first, 1 - x, temperature, 10**decades),
        )
        for key in KEYS:
            found = getattr(one, key)
            assert (
                found.reason
                if found.value is None
                else 0 < found.interval_95[0] < found.value < found.interval_95[1]
            )
        if 0.001 < x < 0.999 and all(values(one)):
            assert values(swapped) == pytest.approx(values(one), rel=1e-4)


@pytest.mark.parametrize("gas", GASES)
def test_a_trace_of_gas_changes_nothing(gas):
    alone, none, trace = at("hexane", "decane", 0), at(gas, "decane", 0), at(gas, "decane", 1e-7)
    for key in KEYS[1:]:
        assert getattr(none, key).interval_95 == pytest.approx(getattr(alone, key).interval_95)
    assert values(trace) == pytest.approx(values(none), rel=1e-5)
    dead, live = (
        blend([gas, "C7", "toluene", "C16"], [0, 0.2, 0.3, 0.5]),
        blend([gas, "C7", "toluene", "C16"], [1e-7, 0.2, 0.3, 0.5]),
    )
    assert values(live, KEYS[1:]) == pytest.approx(
        values(blend(["C7", "toluene", "C16"], [0.2, 0.3, 0.5]), KEYS[1:]), rel=1e-5
    )
    assert np.diag(live.D_matrix.value) == pytest.approx(np.diag(dead.D_matrix.value), rel=1e-4)


@pytest.mark.parametrize(
    "names", [("methane", "C10", "CO2"), ("butane", "C20", "toluene"), ("ethane", "CO2", "C8")]
)
@pytest.mark.parametrize("x", [0.02, 0.4])
def test_an_edge_of_a_blend_is_the_pair(names, x):
    pair, whole = at(*names[:2], x, 350.0), blend([names[2], *names[:2]], [0, x, 1 - x])
    assert [whole.D_matrix.value[1, 1], *values(whole, KEYS[1:])] == pytest.approx(values(pair), rel=1e-5)


@pytest.mark.parametrize("absent", ["water", "ethanol", "O2", "glucose"])
def test_a_polar_substance_that_is_absent_changes_nothing(absent):
    names, x = ["methane", "CO2", "decane"], [0.3, 0.2, 0.5]
    three, four = blend(names, x), blend([absent, *names], [0, *x])
    assert values(four, KEYS[1:]) == pytest.approx(values(three, KEYS[1:]))
    assert four.D_matrix.value[1:, 1:] == pytest.approx(three.D_matrix.value, rel=1e-5, abs=0)
    solute = mixflux.dilute(absent, dict(zip(names, x, strict=True)), "mole", 350.0, 30e6).D.value
    assert 1 < solute / mixflux.dilute(absent, "decane", None, 350.0, 30e6).D.value < 4


def test_a_polar_blend_does_without_the_equation():
    found = blend(["CO2", "benzene", "acetone"], [0.2, 0.1, 0.7], 298.15, 101325.0)
    assert found.density.model == "excess-properties"
    assert 750 < found.density.value < 900


def test_an_ordinary_live_oil_is_answered_whatever_is_most_abundant():
    names = ["methane", "ethane", "decane", "hexadecane"]
    one, other = blend(names, [0.4, 0.21, 0.2, 0.19]), blend(names, [0.4, 0.2, 0.21, 0.19])
    assert values(one, KEYS[1:]) == pytest.approx(values(other, KEYS[1:]), rel=0.04)
    assert np.linalg.eigvals(one.D_matrix.value).real.min() > 1e-9
    assert "may_boil" not in codes(one)
    assert any("No measured D" in notice.message for notice in one.warnings)
    assert at("CO2", "decane", 0.6, 344.0, 20e6).D.value


def test_viscosity_rises_steadily_with_the_solvent_s_chain():
    steps = np.diff(np.log([at("methane", f"C{n}", 0.3, 310.0, 10e6).viscosity.value for n in range(7, 15)]))
    assert steps.min() > 0.1
    assert steps.max() < 0.3


@pytest.mark.parametrize(
    "state", [("C36", 0, 400.0, 1.4e6), ("C36", 0.5, 400.0, 30e6), ("C12", 0.7, 320.0, 40e6)]
)
def test_there_is_no_step_from_butane_to_pentane(state):
    steps = np.diff(np.log([values(at(name, *state)) for name in SERIES[2:6]]), axis=0)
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
def test_there_is_no_step_where_a_component_passes_its_critical_temperature(pair, x, coldest):
    logarithms = np.log(values(at(*pair, x, np.arange(coldest, coldest + 90, 0.5), 20e6)))
    assert abs(np.diff(logarithms, 2)).max() < 0.003


def test_named_models_still_need_liquids():
    assert "critical temperature" in at("C5", "C20", 0.5, 500.0, model="mezquia2014").S_T.reason
    assert "critical temperature" in at("C5", "C20", 0.5, 500.0, model="mezquia2012").D.reason


def test_dense_gases_diffuse_faster_the_lighter_and_the_thinner_they_are():
    found = np.array([mixflux.self_diffusion(name, 300.0, [40e6, 80e6]).D_self.value for name in SERIES[:6]])
    assert (np.diff(found, axis=0) < 0).all()
    assert (np.diff(found, axis=1) < 0).all()
    assert "is a gas" in mixflux.self_diffusion("propane").D_self.reason


def test_measurements_correct_a_live_oil():
    before = at("methane", "decane", 0.003, 298.15, 101325.0).D.value
    import_rows("methane", "decane", [(0.003, 1.1 * before)], "D")
    assert at("methane", "decane", 0.003, 298.15, 101325.0).D.value == pytest.approx(1.1 * before, rel=0.02)


@pytest.mark.parametrize(("gas", "pressure"), [("methane", 12e6), ("propane", 20e6)])
def test_a_large_array_agrees_with_single_states(gas, pressure):
    x, temperatures = np.random.default_rng(0).uniform([0, 300], [0.7, 320], (4000, 2)).T
    many, few = at(gas, "C12", x, temperatures, pressure), at(gas, "C12", x[:150], temperatures[:150], pressure)
    np.testing.assert_allclose(np.array(values(many))[:, :150], values(few), rtol=2e-3)
    assert np.isnan(few.D.value).any() == (gas == "methane")


def test_a_solver_s_tables_can_be_prepared():
    ready = mixflux.prepare("methane", "decane", "mole", (320, 380), 30e6, (0, 0.4))
    assert ready.D(0.23, 344.0) == pytest.approx(at("methane", "decane", 0.23).D.value, rel=2e-3)


def test_the_route_gives_the_library_s_bubble_pressure(client):
    body = {"components": ["methane", "propane", "decane"], "fractions": [0.3, 0.1, 0.6], "temperature_K": 344}
    answer, own = (
        client.post(ROUTE, body, "application/json").json()["bubble_pressure"],
        bubble(body["components"], body["fractions"]),
    )
    assert [answer["value"], *answer["interval_95"]] == [own.value, *own.interval_95]
    assert answer["unit"] == "Pa"
    assert bubble(body["components"], body["fractions"], [300.0, 344.0]).value[1] == own.value
    assert (
        "bubble_pressure_low"
        in client.post(ROUTE + "?format=csv", body, "application/json").getvalue().decode()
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
def test_the_route_names_the_cause(client, body, status, cause):
    response = client.post(
        ROUTE, {"components": ["methane", "decane"], "fractions": [0.3, 0.7]} | body, "application/json"
    )
    assert response.status_code == status
    assert cause in str(response.json()["errors"])
