"""S_T of any non-polar mixture, from methane to blends. Imported values are invented."""

from itertools import combinations

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import parameters
from mixtures.prediction.answers import ranking
from mixtures.prediction.mixture import Mixture
from mixtures.prediction.properties import AtRest
from mixtures.prediction.thermodiffusion import equation
from tests.support.importing import import_rows
from tests.support.queries import codes, predict, state

pytestmark = pytest.mark.django_db
RESERVOIR = {"temperature_K": 333.15, "pressure_Pa": 35e6}


def thermal_factor(first, second, x=0.5, **options):
    """Returns the thermal diffusion factor of a pair at the mole fraction `x`, with its interval."""
    return predict(first, second, x, "mole", **options)["thermal_diffusion_factor"]


def half_width(estimate):
    return np.ptp(estimate["interval_95"]) / 2


def post_blend(client, components, fractions, **options):
    body = {"components": components, "fractions": fractions, "basis": "mole", **options}
    return client.post("/api/v1/predict/multicomponent/", body, "application/json").json()


def test_methane_goes_to_the_warm_side_of_decane_and_the_answer_says_that_its_size_is_untested(client):
    answer = predict("methane", "decane", 0.5, "mole", pressure_Pa=30e6)
    assert answer["S_T"]["interval_95"][1] < 0
    assert answer["D_T"]["interval_95"][1] < 0
    assert answer["D_T"]["value"] == pytest.approx(answer["S_T"]["value"] * answer["D"]["value"], abs=0)
    assert any("No measurement has tested the size" in warning["message"] for warning in answer["warnings"])
    page = client.get("/", state("methane", "decane") | {"basis": "mole", "pressure_bar": 300}).text
    assert "decane goes to the cold side" in page
    assert "thermal diffusion factor" in page


def test_the_thermal_diffusion_factor_is_the_temperature_times_the_soret_coefficient(client):
    answer = predict("toluene", "heptane", 0.3, temperature_K=320)
    factor = answer["thermal_diffusion_factor"]
    soret = answer["S_T"]
    assert factor.keys() == soret.keys()
    assert factor["unit"] == "1"
    assert [factor["value"], *factor["interval_95"]] == pytest.approx(
        320 * np.array([soret["value"], *soret["interval_95"]])
    )
    table = client.get("/api/v1/curve/?component_1=C12&component_2=C6&basis=mass&format=csv")
    assert b"thermal_diffusion_factor_low" in table.getvalue()
    assert predict("ethanol", "hexane")["thermal_diffusion_factor"]["reason"]


@pytest.mark.parametrize("heavy", ["decane", "hexadecane", "triacontane"])
@pytest.mark.parametrize("x", [0.0, 0.5, 1.0])
def test_the_thermal_diffusion_factor_steps_from_butane_to_pentane_by_less_than_its_interval(heavy, x):
    butane, pentane = (thermal_factor(light, heavy, x, pressure_Pa=1e6) for light in ("butane", "pentane"))
    assert pentane["model"] == "mezquia2014"
    assert butane["interval_95"][0] < butane["value"] < pentane["value"] < butane["interval_95"][1]


def test_towards_a_critical_point_the_interval_of_thermodiffusion_grows_until_there_is_no_value():
    factors = [thermal_factor("methane", "decane", x, pressure_Pa=30e6) for x in (0.3, 0.5, 0.7, 0.85)]
    assert half_width(factors[0]) < half_width(factors[1]) < half_width(factors[2]) / 2
    assert factors[3]["value"] is None
    assert "critical point" in factors[3]["reason"]


def test_thermodiffusion_of_hot_liquids_goes_over_to_the_equation_of_state_without_a_step():
    for pair in (("dodecane", "hexane"), ("dodecane", "benzene")):
        answer = mixflux.predict(
            *pair, 0.5, basis="mole", temperature_K=np.arange(440, 600, 2), pressure_Pa=1e7
        )
        assert abs(np.diff(answer.thermal_diffusion_factor.value)).max() < 0.05


@pytest.mark.parametrize("pair", [("pentane", "triacontane"), ("toluene", "dodecane"), ("CS2", "tetralin")])
def test_the_polynomial_for_thermodiffusion_at_1_atm_follows_the_equation_of_state(pair):
    catalogue = snapshot.current()
    liquids = list(map(catalogue.resolve, pair))
    values = parameters.active(catalogue)
    for x, kelvin in np.random.default_rng(0).uniform([0, 298], [1, 340], (30, 2)).tolist():
        polynomial = equation.of_pair(
            AtRest.of(Mixture.at(*liquids, x, "mole", kelvin, 101325.0, values, catalogue))
        )
        exact = equation.solved_at_1_atm(*liquids, x, kelvin, values)
        assert polynomial[:2] == pytest.approx(exact[:2], abs=1e-3, rel=1e-3)
        assert polynomial[:2] != exact[:2]


def test_the_direction_of_thermodiffusion_is_known_for_two_thirds_of_the_everyday_pairs():
    catalogue = snapshot.current()
    names = [row["name"] for row in ranking.rank_liquids(catalogue, parameters.active(catalogue))["liquids"]]
    pairs = list(combinations(sorted(names), 2))[::4]
    assert np.mean([np.prod(thermal_factor(*pair)["interval_95"]) > 0 for pair in pairs]) > 2 / 3


def test_the_thermal_diffusion_factor_of_an_unmeasured_family_is_uncertain_by_at_least_0_5():
    for liquid in ("cyclohexane", "isooctane", "1-octene", "chloroform", "benzene"):
        assert half_width(thermal_factor(liquid, "heptane")) > 0.5


class TestSoretEffectsInPublishedAbstracts:
    """Polyakov et al., J. Phys. Chem. B 110, 26215 (2006), and doi 10.1063/1.1948368."""

    @pytest.mark.parametrize("alkane", ["C6", "C7", "C10", "C13", "2-methylhexane", "2,4-dimethylpentane"])
    def test_alkanes_go_to_the_warm_side_of_benzene(self, alkane):
        assert thermal_factor("benzene", alkane)["value"] > 0

    def test_where_the_value_has_the_wrong_sign_the_interval_holds_the_right_one(self):
        assert thermal_factor("benzene", "heptadecane")["interval_95"][1] > 0
        assert thermal_factor("benzene", "2,2,3-trimethylbutane")["interval_95"][0] < 0

    def test_branching_moves_a_heptane_towards_the_cold(self):
        assert (
            thermal_factor("benzene", "2,2,3-trimethylbutane")["value"]
            < thermal_factor("benzene", "heptane")["value"]
        )

    def test_deuterium_moves_cyclohexane_towards_the_cold(self):
        """The effect should be the same with other partners. The model makes it up to 60 % larger."""
        assert thermal_factor("cyclohexane-d12", "cyclohexane")["value"] / 298.15 == pytest.approx(
            0.99e-3, rel=0.05
        )
        for partner in ("benzene", "hexane", "tetralin"):
            change = (
                thermal_factor(partner, "cyclohexane")["value"]
                - thermal_factor(partner, "cyclohexane-d12")["value"]
            )
            assert 0.99e-3 < change / 298.15 < 1.65e-3


def test_measured_s_t_of_a_gas_narrows_the_intervals_of_its_other_pairs():
    before = thermal_factor("propane", "decane", 0.1, pressure_Pa=1e6)
    import_rows("propane", "dodecane", [(0.002, -6.5e-3), (0.004, -6.5e-3)], "S_T")
    answer = predict("propane", "decane", 0.1, "mole", pressure_Pa=1e6)
    assert half_width(answer["thermal_diffusion_factor"]) < half_width(before) / 2
    assert "rough_estimate" not in codes(answer)


def test_a_live_oil_has_a_direction_of_thermodiffusion_for_its_lightest_and_heaviest_components(client):
    answer = post_blend(client, ["methane", "butane", "dodecane"], [0.34, 0.16, 0.5], **RESERVOIR)
    soret = answer["S_T_prime"]
    thermal = answer["D_T_prime"]
    assert thermal["model"] == "pc-saft-blend"
    assert "rough_estimate" in codes(answer)
    for coefficient in (soret, thermal):
        assert coefficient["interval_95"][0][1] < 0 < coefficient["interval_95"][2][0]
        assert sum(coefficient["value"]) == pytest.approx(0, abs=1e-9 * coefficient["value"][2])
    fluxes = np.array(answer["D_matrix"]["value"]) @ soret["value"][:2]
    assert fluxes == pytest.approx(thermal["value"][:2], rel=1e-9, abs=0)


@pytest.mark.parametrize("pair", [("methane", "decane"), ("butane", "toluene"), ("hexane", "toluene")])
@pytest.mark.parametrize("absent", ["ethane", "tetralin"])
def test_heats_of_transport_give_a_blend_with_two_components_present_the_s_t_of_that_pair(client, pair, absent):
    answer = post_blend(client, [*pair, absent], [0.4, 0.6, 0], model="pc-saft-blend", **RESERVOIR)
    binary = predict(*pair, 0.4, "mole", **RESERVOIR)
    w = binary["mass_fraction_1"]
    assert answer["S_T_prime"]["value"][0] == pytest.approx(w * (1 - w) * binary["S_T"]["value"], rel=1e-4)


def test_s_t_of_a_live_oil_does_not_depend_on_the_order_of_its_components(client):
    names = ["CO2", "methane", "toluene", "C16"]
    x = [0.1, 0.3, 0.2, 0.4]
    forward = post_blend(client, names, x, **RESERVOIR)
    backward = post_blend(client, names[::-1], x[::-1], **RESERVOIR)
    assert forward["S_T_prime"]["value"] == pytest.approx(backward["S_T_prime"]["value"][::-1], rel=1e-6)
    assert np.allclose(forward["S_T_prime"]["interval_95"], backward["S_T_prime"]["interval_95"][::-1], 1e-6, 0)


def test_a_blend_of_liquids_takes_blanco_s_rule_and_the_page_compares_all_three_rules(client):
    assert post_blend(client, ["THN", "IBB", "C12"], [0.4, 0.3, 0.3])["D_T_prime"]["model"] == "blanco2010"
    rules = client.get("/multicomponent/").context["by_rule"]
    assert len(rules) == 3
    assert rules[2]["numbers"] == pytest.approx(rules[0]["numbers"], abs=0.15)


def test_a_polar_blend_gets_no_thermodiffusion_from_heats_of_transport(client):
    answer = post_blend(client, ["ethanol", "toluene", "hexane"], [0.2, 0.4, 0.4], model="pc-saft-blend")
    assert answer["S_T_prime"]["value"] is None
    assert "ethanol is not one" in answer["D_T_prime"]["reason"]


def test_the_soret_page_compares_both_ways_of_taking_n_alkanes_to_high_pressure(client):
    page = client.get("/soret/", state("dodecane", "hexane") | {"pressure_bar": 200}).context
    assert {"Alonso de Mezquia et al. (2014)", "Alonso de Mezquia et al. (2014), carried"} <= {
        alternative["model"] for alternative in page["alternatives"]
    }
