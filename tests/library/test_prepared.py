import pickle

import numpy as np
import pytest

import mixflux
from mixflux.prepared import NAMES

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("pair", "basis"),
    [(("dodecane", "hexane"), "mass"), (("ethanol", "water"), "mass"), (("toluene", "hexane"), "volume")],
)
def test_a_prepared_pair_is_within_half_a_per_cent_of_predict_without_a_database(
    pair, basis, django_assert_num_queries
):
    x, temperature = np.random.default_rng(0).uniform([0, 280], [1, 340], (2000, 2)).T
    exact, stored = (
        mixflux.predict(*pair, x, basis, temperature),
        pickle.dumps(mixflux.prepare(*pair, basis, (280, 340))),
    )
    with django_assert_num_queries(0):
        ready = pickle.loads(stored)
        for name in ("D", "viscosity", "density") if "water" in pair else NAMES:
            table, expected = getattr(ready, name), getattr(exact, name)
            assert table(x, temperature) == pytest.approx(expected.value, rel=0.005, abs=0)
            assert table(x[0], temperature[0]) == table(x, temperature)[0]
            assert type(table(1, 340)) is float
            assert ready.interval_95(name, x, temperature)[1] == pytest.approx(
                expected.interval_95[1], rel=0.02, abs=0
            )
    assert {one.code for one in exact.warnings} <= {one.code for one in ready.warnings}
    assert "prepared" in repr(ready)


def test_a_prepared_pair_takes_round_off_and_nan_but_no_state_outside_its_range():
    ready = mixflux.prepare("dodecane", "hexane", "mass", (280, 340))
    assert ready.D(-4e-10, 340 + 1e-9) == ready.D(0.0, 340.0)
    assert np.isnan(ready.D([0.5, np.nan], 300)).tolist() == [False, True]
    for state, cause in (((0.5, 350.0), "280 to 340"), (([0.5, 1.01], 300), "0 to 1"), ((0.5,), "required")):
        with pytest.raises(mixflux.InputError, match=cause):
            ready.D(*state)


def test_a_prepared_pair_says_why_a_state_has_no_value():
    ready = mixflux.prepare("CO2", "water", "mole")
    assert ready.D(0.001) == pytest.approx(mixflux.predict("CO2", "water", 0.001, "mole").D.value, rel=0.005)
    with pytest.raises(mixflux.InputError, match="is a gas"):
        ready.D(0.5)
    with pytest.raises(mixflux.InputError, match="No model covers thermodiffusion"):
        ready.S_T([0.001])


@pytest.mark.parametrize(
    "changes",
    [{"temperature_K": (340, 280)}, {"temperature_K": (20, 60)}, {"pressure_Pa": (1e5, 1e6)}, {"basis": None}],
)
def test_bad_input_to_prepare_names_its_field(changes):
    with pytest.raises(mixflux.InputError) as refusal:
        mixflux.prepare("dodecane", "hexane", **{"basis": "mass"} | changes)
    assert list(refusal.value.errors) == list(changes)
