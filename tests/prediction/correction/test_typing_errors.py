"""No typing error in an import misleads its pair or that pair's neighbours. Imported values are invented."""

from types import SimpleNamespace

import numpy as np
import pytest

from tests.support.answers import answer_at
from tests.support.queries import codes, predict
from tests.support.typing_errors import (
    CASES,
    ERRORS,
    GRID,
    MEASURED_FRACTIONS,
    NEIGHBOURS,
    ON_MEASUREMENTS,
    import_with_error,
)

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module")
def clean_answers(django_db_setup, django_db_blocker):
    """Returns each pair's answers before any import: over `GRID`, and at `MEASURED_FRACTIONS`."""
    pairs = [*(pair for _, pair in CASES), *NEIGHBOURS]
    with django_db_blocker.unblock():
        return SimpleNamespace(
            over_grid={pair: answer_at(pair, GRID) for pair in pairs},
            measured={pair: answer_at(pair, MEASURED_FRACTIONS) for pair in pairs},
        )


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]} of {' + '.join(case[1])}")
def test_after_a_typing_error_every_answer_stays_inside_its_old_interval_or_warns(clean_answers, case, error):
    quantity, pair = case
    import_with_error(error, quantity, pair, seed=CASES.index(case), truth=clean_answers.measured[pair])
    for asked in (pair, *NEIGHBOURS):
        after = answer_at(asked, GRID)
        is_warned = np.zeros(len(GRID), bool)
        for warning in after.warnings:
            if warning.code in ON_MEASUREMENTS:
                is_warned |= warning.where
        for key in ("D", "D_T", "S_T"):
            value = getattr(after, key).value
            low, high = getattr(clean_answers.over_grid[asked], key).interval_95
            has_left_interval = (value < low) | (value > high)
            assert not (has_left_interval & ~is_warned).any(), (asked, key)


@pytest.mark.parametrize("error", ["a flipped series", "swapped components"])
@pytest.mark.parametrize(("quantity", "pair"), [CASES[3], CASES[4], CASES[5], CASES[6]])
def test_a_series_with_the_wrong_sign_or_order_is_set_aside_and_moves_no_pair_s_s_t(
    clean_answers, error, quantity, pair
):
    before = [clean_answers.over_grid[asked].S_T for asked in (pair, *NEIGHBOURS)]
    import_with_error(error, quantity, pair, truth=clean_answers.measured[pair])
    assert "measurement_set_aside" in codes(predict(*pair))
    for asked, old in zip((pair, *NEIGHBOURS), before, strict=True):
        assert answer_at(asked, GRID).S_T.interval_95[0] == pytest.approx(old.interval_95[0], nan_ok=True)
