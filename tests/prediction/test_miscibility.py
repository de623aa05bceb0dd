"""Which liquids mix is common knowledge. These pairs guided the choice of terms, so they are no score."""

import numpy as np
import pytest

from maintenance.miscibility import logistic
from mixtures.catalogue import snapshot
from mixtures.physics import phases
from mixtures.prediction import answers, engine, parameters
from mixtures.prediction.mixture import EVERYTHING, NOTHING, Blend, Mixture, normalised
from mixtures.prediction.phases import miscibility
from mixtures.prediction.properties import AtRest, BlendAtRest
from mixtures.prediction.query import parse_blend
from mixtures.prediction.report import Report
from tests.support.importing import import_rows
from tests.support.queries import codes, curve, predict

pytestmark = pytest.mark.django_db
FINE, WARNED, REFUSED = range(3)
ACROSS = np.r_[0, 1 / (1 + np.exp(-np.linspace(-11, 11, 45))), 1]


def outcome(report, shape):
    found = np.zeros(shape, int)
    for (code, _), where in report.warnings.items():
        found += {"outside_model_range": WARNED, "two_liquid_phases": REFUSED}[code] * where
    assert np.all((found == REFUSED) == sum(report.reasons.values()))
    return found


def of_pair(first, second, x=ACROSS, temperature=298.15, pressure=101325.0, selection=EVERYTHING):
    known, report = snapshot.current(), Report()
    state = temperature, pressure, parameters.active(known), known
    pair = Mixture.at(known.resolve(first), known.resolve(second), x, "mole", *state, selection=selection)
    miscibility.check(AtRest.of(pair), report)
    return outcome(report, np.broadcast(x, temperature, pressure).shape)


def of_blend(names, x, temperature=298.15, pressure=101325.0):
    known, report, x = snapshot.current(), Report(), np.array(x)
    liquids = [known.resolve(name) for name in names]
    w = normalised(x * [one.molar_mass for one in liquids])
    miscibility.check(
        BlendAtRest.of(Blend(liquids, w, temperature, pressure, parameters.active(known), known)), report
    )
    return outcome(report, x.shape[:-1])


@pytest.mark.parametrize(
    "other", ["hexane", "toluene", "chloroform", "diethyl ether", "ethyl acetate", "1-butanol", "1-octanol"]
)
def test_water_splits_from_these_but_not_at_infinite_dilution(other):
    assert of_pair("water", other, np.array([0, 0.75, 1])).tolist() == [FINE, REFUSED, FINE]


@pytest.mark.parametrize(
    "pair", [("methanol", "hexane"), ("acetonitrile", "hexane"), ("DMSO", "hexane"), ("glycerol", "acetone")]
)
def test_organic_pairs_that_split_get_at_least_a_warning(pair):
    assert of_pair(*pair, 0.5) >= WARNED


def test_a_gap_that_the_structures_miss_and_unifac_sees_clearly_is_a_warning():
    assert of_pair("water", "nitromethane", 0.6) == WARNED


@pytest.mark.parametrize(
    "other",
    [
        "tert-butanol",
        "THF",
        "2-butoxyethanol",
        "96-48-0",
        "2,6-lutidine",
        "acetonitrile",
        "pyridine",
        "141-43-5",
    ],
)
def test_water_with_these_is_answered(other):
    assert of_pair("water", other).max() < REFUSED


@pytest.mark.parametrize(
    "pair", [("water", "ethanol"), ("water", "acetone"), ("methanol", "toluene"), ("benzene", "squalane")]
)
def test_everyday_solvents_that_mix_get_no_warning(pair):
    assert not of_pair(*pair).any()


def test_the_structures_decide_where_unifac_has_no_groups():
    assert of_pair("water", "hexafluorobenzene", 0.5) == REFUSED
    assert of_pair("water", "formamide", 0.5) == FINE


def test_heat_closes_a_gap_and_an_array_agrees_with_its_states():
    temperatures = np.array([280.0, 298.15, 380.0])
    found = of_pair("aniline", "cyclohexane", 0.5, temperatures).tolist()
    assert found == [of_pair("aniline", "cyclohexane", 0.5, one) for one in temperatures.tolist()]
    assert found[0] >= WARNED
    assert found[-1] == FINE


@pytest.mark.parametrize("gas", ["butane", "CO2"])
def test_a_condensed_gas_gives_only_its_dilute_ends_in_water(gas):
    answer = curve(gas, "water", points=3, temperature_K=280, pressure_Pa=1e7)
    assert answer["D"]["value"][0]
    assert answer["D"]["value"][1] is None
    assert of_pair(gas, "water", 1.0, 280.0, 1e7) == FINE


def test_a_gas_has_a_gap_only_where_it_is_condensed():
    assert of_pair("butane", "water", 0.5, 280.0, np.array([1e4, 1e7])).tolist() == [FINE, REFUSED]


@pytest.mark.parametrize("pair", [("CO2", "ethanol"), ("propane", "decane")])
def test_condensed_gases_that_mix(pair):
    assert not of_pair(*pair, temperature=280.0, pressure=1e7).any()


@pytest.mark.parametrize(("quantity", "value"), [("mu", 2e-3), ("rho", 900.0)])
def test_a_property_that_was_measured_across_the_range_overrules_a_gap(quantity, value):
    """The values are made up."""
    import_rows("1-butanol", "water", [(x, value) for x in (0.01, 0.55, 0.7, 0.9)], quantity)
    assert of_pair("1-butanol", "water", 0.25) == REFUSED
    import_rows("1-butanol", "water", [(x, value) for x in (0.15, 0.3)], quantity, source="other")
    assert of_pair("1-butanol", "water", 0.25) == FINE
    assert of_pair("1-butanol", "water", 0.25, selection=NOTHING) == FINE
    assert of_pair("1-butanol", "water", 0.25, 340.0) == REFUSED
    assert of_blend(["1-butanol", "water", "ethanol"], [0.25, 0.74, 0.01]) == FINE


def test_a_measured_d_overrules_a_gap_only_if_measurements_are_in_use():
    import_rows("1-butanol", "water", [(0.25, 1e-10)])  # made up
    assert predict("1-butanol", "water", 0.25, "mole")["D"]["value"] > 0
    answer = predict("1-butanol", "water", 0.25, "mole", use_measurements=False)
    assert "is predicted to split" in answer["D"]["reason"]


@pytest.mark.parametrize("trace", [0, 1e-9])
@pytest.mark.parametrize(
    "names",
    [
        ("water", "hexane", "ethanol"),
        ("methanol", "toluene", "ethanol"),
        ("methanol", "hexane", "water"),
        ("1-butanol", "water", "acetone"),
        ("water", "THF", "toluene"),
        ("hexafluorobenzene", "water", "methanol"),
    ],
)
def test_a_blend_agrees_with_the_pair_on_its_edge(names, trace):
    x = np.column_stack([ACROSS, 1 - ACROSS, np.full(len(ACROSS), trace)])
    assert of_blend(names, x).tolist() == of_pair(*names[:2]).tolist()


@pytest.mark.parametrize("cosolvent", ["ethanol", "acetone"])
def test_enough_cosolvent_heals_a_gap(cosolvent):
    x = [[0.49, 0.49, 0.02], [0.4, 0.4, 0.2], [0.15, 0.05, 0.8]]
    assert of_blend(["water", "toluene", cosolvent], x).tolist() == [REFUSED, REFUSED, FINE]


def test_a_second_oil_is_no_cosolvent():
    assert of_blend(["water", "toluene", "hexane"], [0.05, 0.05, 0.9]) == REFUSED


def test_a_blend_takes_arrays_of_states_and_leaves_out_a_dissolved_gas():
    states = np.array([280.0, 280.0, 300.0]), np.array([1e4, 1e6, 1e6])
    found = of_blend(["water", "butane", "methanol"], [[0.6, 0.3, 0.1]] * 3, *states)
    assert found.tolist() == [FINE, REFUSED, REFUSED]


@pytest.mark.parametrize("names", [("water", "tert-butanol", "THF"), ("water", "toluene", "ethanol")])
def test_the_fick_matrix_is_positive_wherever_the_blend_mixes(names):
    answered = 0
    for x in [[0.8, 0.1, 0.1], [0, 0.5, 0.5], *np.random.default_rng(1).dirichlet([1, 1, 2], 10).tolist()]:
        body = {"components": list(names), "fractions": x, "basis": "mole"}
        answer = answers.point(engine.predict(*parse_blend(body, snapshot.current())))
        refused = of_blend(names, x) == REFUSED
        assert (answer["D_matrix"]["value"] is None) == refused == ("two_liquid_phases" in codes(answer))
        assert refused or min(answer["D_matrix"]["eigenvalues"]) > 0
        answered += not refused
    assert answered > 2


def test_flory_huggins_activities_obey_gibbs_and_duhem():
    chance = np.random.default_rng(2)
    repulsion, skew = chance.random((2, 4, 4)) * (1 - np.eye(4))
    solution = phases.FloryHuggins(chance.uniform(1, 5, 4), repulsion + repulsion.T, skew)
    x, step = chance.dirichlet(np.ones(4)), 1e-6 * np.array([1, -2, 3, -2])
    assert x @ (solution.log_activities(x + step) - solution.log_activities(x - step)) == pytest.approx(
        0, abs=1e-11
    )


def test_the_regression_recovers_the_weights_that_made_its_data():
    chance = np.random.default_rng(3)
    terms = np.column_stack([np.ones(20_000), chance.normal(size=20_000)])
    outcomes = chance.random(20_000) < 1 / (1 + np.exp(-terms @ [-1, 2]))
    assert logistic(terms, outcomes.astype(float)) == pytest.approx([-1, 2], abs=0.1)
