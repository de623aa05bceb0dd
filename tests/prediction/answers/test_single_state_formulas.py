"""The formulas for a single state, which avoid NumPy, give what `physics` does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixtures.physics import activity, darken
from mixtures.physics.curves import LINEAR, RECIPROCAL, TemperatureCurve
from mixtures.physics.groups import GroupPair
from mixtures.physics.residuals import Residuals, States, Trend
from mixtures.prediction import one_state

temperatures = st.floats(200, 500)
fractions = st.floats(0, 1)
seeds = st.integers(0, 1000)


def within_round_off(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@given(st.sampled_from([LINEAR, RECIPROCAL]), st.lists(st.floats(-3, 3), max_size=4), temperatures)
def test_a_temperature_curve_is_the_same_without_numpy(form, coefficients, temperature):
    curve = TemperatureCurve(form, 2.0, 310.0, tuple(coefficients), 250.0, 400.0)
    assert one_state.Curve(curve).at(temperature) == within_round_off(curve(temperature))


@given(seeds, fractions, temperatures)
def test_the_thermodynamic_factor_is_the_same_without_numpy(seed, x, temperature):
    random = np.random.default_rng(seed)
    groups = random.integers(1, 6)
    energies = random.uniform(-400, 1200, (groups, groups)) * (1 - np.eye(groups))
    pair = GroupPair(random.uniform(1, 9, 2), random.uniform(0.1, 3, (2, groups)), energies)
    factor = one_state.UnifacFactor(pair).at(x, temperature)
    assert factor == within_round_off(activity.unifac_factor(x, temperature, pair))
    assert one_state.effective_factor(factor, 0.25, 0.6, 0.3) == within_round_off(
        darken.effective_factor(factor, 0.25, 0.6, 0.3)
    )


@pytest.mark.parametrize("varies", [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 1), (1, 1, 1)])
@pytest.mark.parametrize("bias", [0.0, 0.05])
def test_the_correction_by_measurements_is_the_same_without_numpy(varies, bias):
    random = np.random.default_rng(0)
    ones = np.ones(12)

    def states():
        places = [0.5, 300, 2e7] + random.uniform(-1, 1, (12, 3)) * [0.5, 20, 1e7] * varies
        return States(*places.T, random.uniform(0.05, 0.1, 12), bias * random.random(12))

    measured = 1.1 + 0.01 * random.standard_normal(12)
    trend, _ = Trend.fit(Residuals(states(), measured, ones, True, 0.02 * ones, ones, 0 * ones))
    for state in np.array(states()).T * [0.9, 1.01, 0.8, 1, 1] + [0, 0, 0, 0, 0.01]:
        state = States(*state.tolist())
        assert one_state.Correction(trend).at(state) == within_round_off(trend(state))
