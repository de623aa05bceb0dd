"""Invariants of the heats of transport."""

import numpy as np
import pytest

from mixtures.physics import heats


@pytest.mark.parametrize("count", [2, 3, 7])
def test_the_heats_and_the_separations_add_up_to_zero(count):
    random = np.random.default_rng(count)
    x = random.dirichlet(np.ones(count))
    enthalpies, segments, volumes, masses = random.uniform(1, 9, (4, count))
    q = heats.heats_of_transport(x, -enthalpies, segments, volumes, masses, 0.2, 0.1)
    factors = np.eye(count - 1) + random.uniform(-0.1, 0.1, (count - 1, count - 1))
    assert abs(q).max() > 0.1
    assert x @ q == pytest.approx(0, abs=1e-12)
    assert (heats.separation_matrix(x, factors, masses) @ (x * q)).sum() == pytest.approx(0, abs=1e-12)


def test_a_pair_s_separation_is_the_difference_of_the_heats_over_the_thermodynamic_factor():
    x = np.array([0.25, 0.75])
    masses = np.array([16.0, 142.0])
    q = np.array([-3.0, 1.0])
    w = x * masses / (x @ masses)
    separations = heats.separation_matrix(x, np.array([[0.8]]), masses) @ (x * q)
    assert separations[0] == pytest.approx(w[0] * w[1] * (q[0] - q[1]) / 0.8)
