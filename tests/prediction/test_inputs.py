"""What an answer says of its inputs is true, and a caller's own input is treated as such."""

from dataclasses import asdict, is_dataclass

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine, wording
from mixtures.prediction.query import fields, parse_state
from tests.support.queries import curve, inputs, predict, state

pytestmark = pytest.mark.django_db


def test_a_supplied_density_changes_d_and_turns_off_the_correction_by_measurements():
    usual = predict("ethanol", "water", 0.1)
    supplied = predict("ethanol", "water", 0.1, density_2=800)
    assert usual["D"]["measurements_used"]
    assert supplied["D"]["value"] != usual["D"]["value"]
    assert not supplied["D"]["measurements_used"]
    assert "your own inputs" in supplied["D"]["why"]


@pytest.mark.parametrize("model", [None, "darken-unifac"])
def test_under_pressure_a_listed_input_is_at_the_answer_s_state_or_says_that_it_is_not(model):
    answer = predict("dodecane", "hexane", 1, pressure_Pa=50e6, model=model)
    listed = inputs(answer)
    at_1_atm = inputs(predict("dodecane", "hexane", 1, model=model))
    assert listed["viscosity_1"]["value"] == pytest.approx(answer["viscosity"]["value"])
    assert listed["density_1"]["value"] == pytest.approx(answer["density"]["value"])
    assert listed["viscosity_1_at_1_atm"]["value"] == at_1_atm["viscosity_1"]["value"]
    for name, listed_input in listed.items():
        if listed_input["unit"] in {"Pa s", "kg/m3", "1/K", "m2/s"} and name in at_1_atm:
            is_unmoved = listed_input["value"] == at_1_atm[name]["value"]
            assert is_unmoved == ("before the correction for pressure" in listed_input["source"]), name


def test_the_routes_of_one_coefficient_list_the_viscosity_both_under_pressure_and_at_1_atm():
    query = parse_state(state(pressure_Pa=50e6), snapshot.current())
    listed = inputs(answers.notes(engine.coefficients(query.mixture()).report))
    assert listed["viscosity_1"]["value"] > 1.5 * listed["viscosity_1_at_1_atm"]["value"]
    name = wording.input_name("viscosity_1_at_1_atm", query.mixture())
    assert name == "Viscosity of dodecane at 1 atm"


@pytest.mark.parametrize(("trace", "temperature"), [("hexane", 490), ("CO2", 320)])
def test_an_input_of_a_component_that_is_no_liquid_alone_says_at_what_state_it_is_taken(trace, temperature):
    listed = inputs(predict(trace, "1-decanol", 0.001, "mole", temperature_K=temperature))
    assert "nearest state" in listed["viscosity_1"]["source"]
    assert "nearest state" not in listed["viscosity_2"]["source"]


@pytest.mark.parametrize(
    "asked",
    [
        state("glycerol", "water", 0.92),
        state("glycerol", "water", 0.99, temperature_K=275),
        state("C40", "C36", temperature_K=360),
        state("squalane", "C30", temperature_K=340, pressure_Pa=1e8),
        state("naphthalene", "CO2", 0, temperature_K=333, pressure_Pa=11e6),
        state("methanol", "water", 0.01, temperature_K=274, model="heat-of-transport"),
    ],
)
def test_every_value_that_an_answer_lists_is_accepted_as_a_supplied_input(asked):
    answer = answers.point(
        engine.predict((query := parse_state(asked, snapshot.current())).mixture(), query.model)
    )
    supplied = {
        name: listed_input["value"]
        for name, listed_input in inputs(answer).items()
        if name in fields.OWN_INPUTS
    }
    supplied["mixture_viscosity"] = answer["viscosity"]["value"]
    assert len(supplied) > 2
    assert parse_state(asked | supplied, snapshot.current()).supplied == supplied


@pytest.mark.parametrize(
    ("pair", "key"), [(("C30", "C6"), "chain_factor_1"), (("C6", "C30"), "chain_factor_2")]
)
def test_the_listed_chain_factor_names_the_dilute_limit_that_it_moves(pair, key):
    mixture = parse_state(state(*pair, temperature_K=345), snapshot.current()).mixture()
    assert "on the limit of hexane in triacontane" in inputs(predict(*pair, temperature_K=345))[key]["source"]
    assert wording.input_name(key, mixture) == "Factor for a long chain, on the limit of hexane"


def test_without_measurements_a_model_that_was_fitted_to_the_pair_is_not_the_default():
    pair = "chlorobenzene", "bromobenzene"
    assert predict(*pair)["D"]["model"] == "haase1980"
    assert predict(*pair, use_measurements=False)["D"]["model"] == "maxwell-stefan"
    assert predict(*pair, use_measurements=False, model="haase1980")["D"]["model"] == "haase1980"


def spoil(value):
    """Changes every list, dictionary and array inside `value`."""
    for part in list(value.values() if isinstance(value, dict) else value):
        if isinstance(part, dict | list | tuple):
            spoil(part)
        elif isinstance(part, np.ndarray):
            part[...] = 0
        elif is_dataclass(part):
            spoil(tuple(vars(part).values()))
    if isinstance(value, list):
        value.append("spoilt")
    elif isinstance(value, dict):
        value["spoilt"] = True


@pytest.mark.parametrize(
    "ask",
    [
        lambda: predict("ethanol", "water"),
        lambda: predict("sulfolane", "DMSO"),
        lambda: curve("sulfolane", "DMSO", points=3),
        lambda: mixflux.predict("toluene", "hexane", 0.5, "mass"),
        lambda: mixflux.predict("toluene", "hexane", [0.1, 0.5], "mass"),
        lambda: mixflux.blend(["tetralin", "isobutylbenzene", "dodecane"], [0.2, 0.3, 0.5], "mass"),
    ],
)
def test_a_caller_who_changes_an_answer_changes_no_later_answer(ask):
    def text(answer):
        return repr(answer if isinstance(answer, dict) else asdict(answer))

    before = text(first := ask())
    spoil([first])
    assert text(first) != before
    assert text(ask()) == before
