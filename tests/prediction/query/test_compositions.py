"""The ways to state a composition: by mass, moles, volume, concentration or molality."""

import json

import pytest
from django.core.management import call_command

import mixflux
from tests.support.queries import predict, state

pytestmark = pytest.mark.django_db


def test_mass_and_mole_fractions_of_one_composition_give_the_same_d():
    by_mass = predict()
    by_mole = predict(fraction=by_mass["mole_fraction_1"], basis="mole")
    assert by_mole["D"]["value"] / by_mass["D"]["value"] == pytest.approx(1)


def test_a_concentration_is_per_volume_of_the_solution_and_a_molality_per_mass_of_the_solvent():
    answer = mixflux.predict("ethanol", "water", concentration_1=[0, 5000], temperature_K=[[290], [330]])
    moles = answer.state["mass_fraction_1"] * answer.density.value / 0.046068
    assert moles.ravel() == pytest.approx([0, 5000, 0, 5000], rel=1e-4)
    assert mixflux.predict("ethanol", "water", molality_1=1).state["mass_fraction_1"] == pytest.approx(
        46.068 / 1046.068, rel=1e-4
    )


def test_a_bad_concentration_in_a_batch_costs_the_other_states_nothing(client):
    states = [{"component_1": "ethanol", "component_2": "water", "concentration_1": c} for c in (100, 3e4, 200)]
    states.append(states[0] | {"basis": "mole"})
    low, absurd, high, twice = client.post("/api/v1/batch/", {"states": states}, "application/json").json()[
        "results"
    ]
    assert high["mass_fraction_1"] == pytest.approx(2 * low["mass_fraction_1"], rel=0.01)
    assert "more than pure ethanol" in str(absurd["error"])
    assert "leave out basis" in str(twice["error"])


@pytest.mark.parametrize(("text", "w"), [("0.5 mol/L", 0.0874), ("90 g/L", 0.0873), ("200ppm", 2e-4)])
def test_the_calculator_and_the_command_take_concentrations_in_everyday_units(client, capsys, text, w):
    call_command("predict", "glucose", "water", "--concentration", text, "--json")
    assert json.loads(capsys.readouterr().out)["mass_fraction_1"] == pytest.approx(w, rel=0.005)
    query = {"component_1": "glucose", "component_2": "water", "fraction_1": 0.01, "basis": "mole"}
    assert client.get("/", query | {"concentration": text}).context["mixture"].w == pytest.approx(w, rel=0.005)
    assert (
        "mol/L" in client.get("/", query | {"concentration": "2 spoons"}).context["errors"]["concentration"][0]
    )


def test_a_volume_fraction_counts_the_volumes_of_the_pure_liquids(client):
    assert predict("ethanol", "water", 0.5, "volume")["mass_fraction_1"] == pytest.approx(
        785.2 / (785.2 + 997.05), abs=5e-4
    )
    assert client.get("/", state("ethanol", "water", 0.4, "volume")).status_code == 200


def test_a_volume_fraction_of_a_gas_is_refused(client):
    assert (
        "no volume"
        in client.get("/api/v1/predict/", state("CO2", "water", 0, "volume")).json()["errors"]["basis"][0]
    )
