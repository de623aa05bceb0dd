"""What an answer says of its inputs is true, and a caller's own input is treated as such."""

import numpy as np
import pytest
from django.core.management import call_command

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine, wording
from mixtures.prediction.query import parse_state
from tests.support.queries import codes, curve, inputs, predict, state

pytestmark = pytest.mark.django_db


def test_a_density_of_the_caller_s_is_an_input_like_any_other():
    usual, own = predict("ethanol", "water", 0.1), predict("ethanol", "water", 0.1, density_2=800)
    assert usual["D"]["measurements_used"] and own["D"]["value"] != usual["D"]["value"]
    assert not own["D"]["measurements_used"] and "your own inputs" in own["D"]["why"]
