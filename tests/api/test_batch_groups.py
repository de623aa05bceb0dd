"""A batch validates one state of each group, yet every state must get the answer that it gets alone."""

import pytest

from mixtures.catalogue import snapshot
from mixtures.prediction.batches import batch

pytestmark = pytest.mark.django_db
PAIR = {"component_1": "ethanol", "component_2": "water"}
STATE = PAIR | {"basis": "mass", "fraction_1": 0.5}
MIXED_STATES = [
    PAIR | {"molality_1": 2},
    STATE | {"use_measurements": 1},
    STATE | {"use_measurements": True},
    STATE,
    STATE | {"component_1": "ethanoll"},
    STATE | {"component_1": "ethanoll", "fraction_1": 50},
    STATE | {"fraction_1": 50},
    PAIR | {"molality_1": 5},
    dict(reversed((STATE | {"fraction_1": 0.2, "temperature_K": 310}).items())),
    STATE | {"fraction_1": "0.7", "temperature_K": 300},
    STATE | {"basis": ["mass"]},
    "no state",
    STATE | {"fraction_1": 0.9},
]


def outcomes(states):
    answers = batch.answer({"states": states}, snapshot.current())
    return [answer.get("error") or (answer["mass_fraction_1"], answer["temperature_K"]) for answer in answers]


@pytest.mark.parametrize("states", [MIXED_STATES, MIXED_STATES[::-1]], ids=["forwards", "backwards"])
def test_each_state_of_a_mixed_batch_gets_the_state_or_the_error_that_it_gets_alone(states):
    assert outcomes(states) == [outcomes([state])[0] for state in states]


def test_bad_states_do_not_count_towards_the_most_groups(monkeypatch):
    monkeypatch.setattr(batch, "MOST_GROUPS", 2)
    bad_states = [STATE | {"basis": basis} for basis in ("a", "b", "c")]
    assert outcomes([*bad_states, STATE, STATE | {"fraction_1": 0.9}])[3:] == [(0.5, 298.15), (0.9, 298.15)]


def test_a_batch_of_more_than_the_most_groups_is_refused(monkeypatch):
    monkeypatch.setattr(batch, "MOST_GROUPS", 2)
    with pytest.raises(ValueError, match="at most 2 combinations"):
        outcomes([STATE | {"basis": basis} for basis in ("mass", "mole", "volume")])
