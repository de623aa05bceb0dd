"""Ridge regression on generated data, whose constants are known."""

import numpy as np
import pytest

from maintenance import ridge

CONSTANTS = np.array([2.0, -1.0, 0.5])


@pytest.fixture
def terms():
    return np.random.default_rng(0).normal(size=(400, 3))


def test_rows_without_weight_do_not_move_a_ridge_fit(terms):
    is_sound = np.arange(len(terms)) % 2
    values = np.where(is_sound, terms @ CONSTANTS, 99.0)
    assert ridge.linear(terms, values, is_sound, 0.0) == pytest.approx(CONSTANTS)


def test_each_penalty_shrinks_its_own_constant():
    """A penalty shrinks the constant of an orthonormal term by 1/(1 + penalty)."""
    constants = ridge.linear(np.eye(3), CONSTANTS, 1.0, np.array([0.0, 1.0, 4.0]))
    assert constants == pytest.approx(CONSTANTS / [1, 2, 5])


def test_misprints_move_a_plain_fit_but_not_a_robust_one(terms):
    values = terms @ CONSTANTS
    values[:20] *= 10
    assert abs(ridge.linear(terms, values, 1.0, 0.0) - CONSTANTS).max() > 0.3
    robust = ridge.linear(terms, values, 1.0, 0.0, robust_from=0.05, reweightings=7)
    assert robust == pytest.approx(CONSTANTS, abs=0.01)


def test_short_steps_reach_the_constants_of_a_curved_model(terms):
    def model(constants):
        predicted = np.exp(terms @ constants)
        return predicted - np.exp(terms @ CONSTANTS), terms * predicted[:, None]

    def after(steps):
        return ridge.solve(model, np.zeros(3), 1.0, 0.0, steps, longest_step=0.5)

    assert abs(after(1)).max() == pytest.approx(0.5)
    assert after(30) == pytest.approx(CONSTANTS)
