"""Values that contradict the rest of their pair are set aside. Imported values are invented."""

import numpy as np
import pytest

import mixflux
from tests.support.corrections import (
    FIVE_FRACTIONS,
    PAIR,
    import_five_points,
    result_at,
    true_d,
    true_over_model,
)
from tests.support.importing import import_rows
from tests.support.queries import codes, predict, width

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "factors", [(1, 1, 10, 1, 1), (0.1, 1, 1, 1, 1), (1, 10, 10, 1, 1), (1, 1, 1, 1, 100), (1, 0.1, 1, 10, 1)]
)
def test_a_d_with_a_misplaced_decimal_point_is_set_aside_with_a_warning(factors):
    import_five_points(np.array(factors) / np.where(np.array(factors) == 100, 2, 1))
    assert result_at(0.5)["measurements_used"] == factors.count(1)
    assert "measurement_set_aside" in codes(predict(*PAIR))
    assert all(result_at(x)["value"] == pytest.approx(true_d(x), rel=0.2, abs=0) for x in FIVE_FRACTIONS)


def test_a_whole_source_in_the_wrong_unit_is_set_aside():
    import_five_points()
    right = result_at(0.4)["value"]
    import_five_points([10] * 5, source="wrong unit")
    assert result_at(0.4)["sources"] == ["invented"]
    assert result_at(0.4)["value"] / right == pytest.approx(1)


def test_a_dilute_d_that_is_ten_times_too_high_does_not_become_the_limit():
    import_rows(*PAIR, [(0, true_d(0) * 10)])
    assert result_at(0)["value"] == result_at(0, use_measurements=False)["value"]


@pytest.mark.parametrize("factor", [10, 0.1, -1])
def test_a_soret_coefficient_with_a_wrong_decimal_point_or_sign_is_set_aside(factor):
    import_rows(
        "acetone",
        "chloroform",
        [(x, (4 + x) * 1e-3 * (factor if x == 0.5 else 1)) for x in FIVE_FRACTIONS],
        "S_T",
    )
    assert result_at(0.5, "S_T", ("acetone", "chloroform"))["value"] == pytest.approx(4.5e-3, rel=0.05)


def test_among_thousands_of_rows_just_the_misplaced_decimal_points_are_set_aside():
    generator = np.random.default_rng(0)
    x = generator.uniform(0.02, 0.98, 3000)
    values = (
        mixflux.predict(*PAIR, x, "mole").D.value * true_over_model(x) * np.exp(generator.normal(0, 0.04, 3000))
    )
    import_rows(*PAIR, zip(x, values * np.where(np.arange(3000) % 50, 1, 10), strict=True))
    assert result_at(0.5)["value"] == pytest.approx(true_d(0.5), rel=0.02, abs=0)
    assert result_at(0.5)["measurements_used"] == 2940
    assert 0.14 < width(result_at(0.5)) < 0.25
