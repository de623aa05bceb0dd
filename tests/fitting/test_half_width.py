"""The 95 % half-width, tested on generated errors whose distribution is known."""

import math

import numpy as np
import pytest

from mixtures.fitting.regression import half_width


@pytest.mark.parametrize("assume_normal", [False, True])
def test_many_normal_errors_give_1_96_standard_deviations(assume_normal):
    errors = np.random.default_rng(0).normal(scale=0.1, size=50_000)
    assert half_width(errors, assume_normal=assume_normal) == pytest.approx(0.196, rel=0.01)


def test_the_rank_allows_for_the_size_of_the_sample():
    """A new error is below the k-th of n with a probability of k/(n + 1)."""
    for count in range(1, 500):
        rank = min(math.ceil(95 * (count + 1) / 100), count)
        assert half_width(-np.arange(1.0, count + 1)) == rank
    assert half_width(np.arange(1.0, 101), allow_for_size=False) == 95


def test_an_error_with_weight_n_counts_as_n_repeats():
    generator = np.random.default_rng(1)
    errors = generator.normal(size=200)
    repeats = generator.integers(0, 9, 200)
    weighted = half_width(errors, repeats, allow_for_size=False)
    assert weighted == half_width(errors.repeat(repeats), allow_for_size=False)


def test_students_t_holds_a_new_error_95_times_in_100_from_only_four():
    samples = np.random.default_rng(2).normal(size=(5000, 5))
    inside = [abs(new) <= half_width(np.array(earlier), assume_normal=True) for new, *earlier in samples]
    assert np.mean(inside) == pytest.approx(0.95, abs=0.01)


def test_fitted_constants_cost_degrees_of_freedom():
    """Two are left of four, and the tables give t = 4.303 for those."""
    width = half_width(np.array([1.0, -1.0, 0.0, 0.0]), assume_normal=True, fitted_constants=2)
    assert width == pytest.approx(4.303, abs=1e-3)
