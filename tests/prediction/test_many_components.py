"""Fuels and oils of up to 100 components."""

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.physics.pc_saft import Fluid
from mixtures.prediction import parameters
from mixtures.prediction.properties import lumps
from mixtures.prediction.pure import chains
from tests.support.fluids import fuel, live_oil

pytestmark = pytest.mark.django_db
RESULTS = ("viscosity", "density", "D_effective", "D_T_prime", "S_T_prime")
HOT = {"temperature_K": 360, "pressure_Pa": 30e6}
FLUIDS = [(fuel, {}), (live_oil, HOT)]


def values(result, keys=RESULTS):
    return [np.array(getattr(result, key).value) for key in keys]


@pytest.mark.parametrize(("fluid", "state"), FLUIDS)
def test_a_hundred_components_get_every_result_and_few_warnings(fluid, state):
    names, x = fluid(100)
    result = mixflux.blend(names, x, "mole", **state)
    _, _, effective, thermal, soret = values(result)
    assert np.shape(result.D_matrix.value) == (99, 99)
    assert (effective > 0).all()
    assert effective[2] > 1.5 * effective[-1]
    assert soret[2] < 0 < soret[-1]
    assert abs(thermal.sum()) < 1e-9 * abs(thermal).sum()
    assert abs(soret.sum()) < 1e-9 * abs(soret).sum()
    assert len(result.warnings) < 20
    assert any("The same holds" in one.message for one in result.warnings)
    assert mixflux.bubble_pressure(names, x, "mole", 360).bubble_pressure.value > 0
    assert (
        mixflux.dilute(
            "O2", dict(zip(names[1:], x[1:] / np.sum(x[1:]), strict=True)), basis="mole", **state
        ).D.value
        > 0
    )


@pytest.mark.parametrize(("fluid", "state"), FLUIDS)
def test_the_order_of_the_components_does_not_matter(fluid, state):
    names, x = fluid(20)
    forward, backward = (mixflux.blend(names[::step], x[::step], "mole", **state) for step in (1, -1))
    for one, other in zip(values(forward), values(backward), strict=True):
        assert np.ravel(one) == pytest.approx(np.ravel(other)[::-1], rel=1e-5, abs=0)


@pytest.mark.parametrize(("fluid", "state"), FLUIDS)
def test_lumping_stays_near_the_sum_over_every_binary(monkeypatch, fluid, state):
    names, x = fluid(12)
    lumped = mixflux.blend(names, x, "mole", **state)
    solute = mixflux.dilute("O2", dict(zip(names, x, strict=True)), basis="mole", **state).D
    monkeypatch.setattr(lumps, "MOST_UNLUMPED", 100)
    whole = mixflux.blend(names, x, "mole", **state)
    for key, tolerance in (("viscosity", 0.05), ("density", 0.002), ("D_effective", 0.05)):
        assert getattr(lumped, key).value == pytest.approx(getattr(whole, key).value, rel=tolerance, abs=0)
    exact = mixflux.dilute("O2", dict(zip(names, x, strict=True)), basis="mole", **state).D
    assert solute.value == pytest.approx(exact.value, rel=0.05, abs=0)
    assert solute.value != exact.value


def test_the_lumps_of_the_equation_keep_the_bubble_pressure_and_the_least_factor():
    (names, x), known = live_oil(25), snapshot.current()
    lumped = chains.fluid(list(map(known.resolve, names)), parameters.active(known))
    both, x = (lumped, Fluid(lumped.chains, lumped._interactions)), np.array(x)
    bubble = [one.bubble_point(360.0, x) for one in both]
    least = [np.linalg.eigvals(one.phase(360.0, 30e6, x).factors).real.min() for one in both]
    assert bubble[0] == pytest.approx(bubble[1], rel=0.02)
    assert least[0] == pytest.approx(least[1], rel=0.05)


@pytest.mark.parametrize("present", [["toluene", "decane", "hexane"], ["ethanol", "water", "acetone"]])
def test_absent_components_change_nothing(present):
    padded = mixflux.blend([*present, *fuel(30)[0][7:19], "sucrose"], [0.2, 0.3, 0.5] + [0] * 13, "mass")
    plain, keys = mixflux.blend(present, [0.2, 0.3, 0.5], "mass"), RESULTS[: 3 if "water" in present else 5]
    for one, other in zip(values(padded, keys), values(plain, keys), strict=True):
        assert np.ravel(one)[:3] == pytest.approx(np.ravel(other), rel=1e-6, abs=0)


def test_the_effective_coefficient_is_a_binary_s_own_and_a_trace_s_dilute_limit():
    found = mixflux.blend(["ethanol", "acetone", "water"], [0.4, 0, 0.6], "mass").D_effective.value
    pair = mixflux.predict("ethanol", "water", 0.4, "mass").D.value
    trace = mixflux.dilute("acetone", {"ethanol": 0.4, "water": 0.6}, basis="mass").D.value
    assert found[[0, 2]] == pytest.approx([pair, pair], rel=1e-6, abs=0)
    assert found[1] == pytest.approx(trace, rel=0.1, abs=0)


@pytest.mark.parametrize("solid", ["nC36", "naphthalene"])
@pytest.mark.parametrize(("fluid", "state"), FLUIDS)
def test_a_little_of_a_solid_hydrocarbon_costs_no_result(fluid, state, solid):
    names, x = fluid(14)
    result = mixflux.blend(
        [*names, solid], [*np.multiply(x, 0.995), 0.005], "mole", **state | {"temperature_K": 273}
    )
    assert all(np.isfinite(one.astype(float)).all() for one in values(result))


def test_what_does_not_mix_is_seen_among_many_and_so_is_a_salt():
    names, x = fuel(20)
    wet = mixflux.blend([*names, "water"], [*np.multiply(x, 0.7), 0.3], "mole")
    assert wet.viscosity.value is None
    assert "two liquid phases" in wet.viscosity.reason
    salty = mixflux.blend([*names, "hexanoic acid", "dibutylamine"], [*np.multiply(x, 0.8), 0.1, 0.1], "mole")
    assert "form ions" in salty.viscosity.reason


def test_too_much_is_refused_and_all_unknown_names_are_listed():
    with pytest.raises(mixflux.InputError, match="3 to 100"):
        mixflux.blend(["hexane"] * 101, [1 / 101] * 101, "mole")
    names, x = fuel(11)
    with pytest.raises(mixflux.InputError, match="at most 500 states"):
        mixflux.bubble_pressure(names, x, "mole", np.linspace(300, 400, 501))
    with pytest.raises(mixflux.InputError, match="at most 500 states"):
        mixflux.dilute(
            "O2", dict(zip(names, x, strict=True)), temperature_K=np.linspace(300, 400, 501), basis="mole"
        )
    assert "at most 10" in mixflux.blend(*fuel(11), "mole", model="blanco2010").D_T_prime.reason
    with pytest.raises(mixflux.InputError, match="Did you mean 2-pentyldecalin"):
        mixflux.predict("2-pentyldacalin", "hexane", 0.5, "mass")
    with pytest.raises(mixflux.InputError, match=r"tolune.*toluene.*dodecan'.*dodecane"):
        mixflux.blend(["tolune", "hexane", "dodecan"], [0.3, 0.3, 0.4], "mole")


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("2-propyl tetralin", "CCCC1CCc2ccccc2C1"),
        ("6-butyltetralin", "CCCCc1ccc2CCCCc2c1"),
        ("2-pentyldecalin", "CCCCCC1CCC2CCCCC2C1"),
        ("5-hexylindane", "CCCCCCc1ccc2CCCc2c1"),
    ],
)
def test_the_rings_of_a_jet_fuel_take_substituents(name, smiles):
    assert snapshot.current().resolve(name) is snapshot.current().resolve(f"smiles:{smiles}")
