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


def test_a_density_of_the_caller_s_is_an_input_like_any_other():
    usual, own = predict("ethanol", "water", 0.1), predict("ethanol", "water", 0.1, density_2=800)
    assert usual["D"]["measurements_used"]
    assert own["D"]["value"] != usual["D"]["value"]
    assert not own["D"]["measurements_used"]
    assert "your own inputs" in own["D"]["why"]


@pytest.mark.parametrize("model", [None, "darken-unifac"])
def test_under_pressure_an_input_is_at_the_answer_s_state_or_says_that_it_is_not(model):
    answer = predict("dodecane", "hexane", 1, pressure_Pa=50e6, model=model)
    listed, at_1_atm = inputs(answer), inputs(predict("dodecane", "hexane", 1, model=model))
    assert listed["viscosity_1"]["value"] == pytest.approx(answer["viscosity"]["value"])
    assert listed["density_1"]["value"] == pytest.approx(answer["density"]["value"])
    assert listed["viscosity_1_at_1_atm"]["value"] == at_1_atm["viscosity_1"]["value"]
    for name, one in listed.items():
        if one["unit"] in {"Pa s", "kg/m3", "1/K", "m2/s"} and name in at_1_atm:
            is_unmoved = one["value"] == at_1_atm[name]["value"]
            assert is_unmoved == ("before the correction for pressure" in one["source"]), name


def test_so_it_is_on_the_routes_of_one_coefficient():
    query = parse_state(state(pressure_Pa=50e6), snapshot.current())
    listed = inputs(answers.notes(engine.coefficients(query.mixture()).report))
    assert listed["viscosity_1"]["value"] > 1.5 * listed["viscosity_1_at_1_atm"]["value"]
    name = wording.input_name("viscosity_1_at_1_atm", query.mixture())
    assert name == "Viscosity of dodecane at 1 atm"


@pytest.mark.parametrize(("trace", "temperature"), [("hexane", 490), ("CO2", 320)])
def test_what_is_no_liquid_alone_says_at_what_state_it_is_taken(trace, temperature):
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
def test_whatever_is_answered_is_accepted_as_an_input(asked):
    answer = answers.point(
        engine.predict((query := parse_state(asked, snapshot.current())).mixture(), query.model)
    )
    given = {name: one["value"] for name, one in inputs(answer).items() if name in fields.OWN_INPUTS}
    given["mixture_viscosity"] = answer["viscosity"]["value"]
    assert len(given) > 2
    assert parse_state(asked | given, snapshot.current()).supplied == given


@pytest.mark.parametrize(
    ("pair", "key"), [(("C30", "C6"), "chain_factor_1"), (("C6", "C30"), "chain_factor_2")]
)
def test_the_chain_factor_is_said_to_be_on_the_limit_that_it_moves(pair, key):
    mixture = parse_state(state(*pair, temperature_K=345), snapshot.current()).mixture()
    assert "on the limit of hexane in triacontane" in inputs(predict(*pair, temperature_K=345))[key]["source"]
    assert wording.input_name(key, mixture) == "Factor for a long chain, on the limit of hexane"


def test_without_measurements_no_model_answers_that_was_fitted_to_the_pair():
    pair = "chlorobenzene", "bromobenzene"
    assert predict(*pair)["D"]["model"] == "haase1980"
    assert predict(*pair, use_measurements=False)["D"]["model"] == "maxwell-stefan"
    assert predict(*pair, use_measurements=False, model="haase1980")["D"]["model"] == "haase1980"


def spoil(value):
    """Changes every list, dictionary and array inside it."""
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
def test_a_caller_who_changes_an_answer_changes_no_later_one(ask):
    def text(answer):
        return repr(answer if isinstance(answer, dict) else asdict(answer))

    before = text(first := ask())
    spoil([first])
    assert text(first) != before
    assert text(ask()) == before
