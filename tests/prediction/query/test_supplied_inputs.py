"""Properties and dilute limits that the caller supplies."""

import numpy as np
import pytest

from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine
from mixtures.prediction.query import fields, parse_state
from tests.support.queries import codes, curve, inputs, predict, state

pytestmark = pytest.mark.django_db
PROPERTIES = ("viscosity", "density")


def test_supplied_dilute_limits_are_the_ends_of_the_curve_of_d():
    values = curve("dodecane", "hexane", D1_infinite=3e-9, D2_infinite=1e-9)["D"]["value"]
    assert np.array([values[0], values[-1]]) * 1e9 == pytest.approx([3, 1])


def test_a_supplied_input_that_no_model_uses_is_reported():
    assert codes(predict(mixture_expansivity=1e-3)) == {"unused_input"}


def test_a_supplied_density_changes_d_and_turns_off_the_correction_by_measurements():
    usual = predict("ethanol", "water", 0.1)
    supplied = predict("ethanol", "water", 0.1, density_2=800)
    assert usual["D"]["measurements_used"]
    assert supplied["D"]["value"] != usual["D"]["value"]
    assert not supplied["D"]["measurements_used"]
    assert "your own inputs" in supplied["D"]["why"]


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


def test_a_supplied_viscosity_or_density_is_the_answer_s():
    assert predict(mixture_viscosity=1e-3)["viscosity"]["value"] == 1e-3
    answer = predict("toluene", "acetone", 1, viscosity_1=7e-4, density_1=900)
    assert [answer[key]["value"] for key in PROPERTIES] == pytest.approx([7e-4, 900])
