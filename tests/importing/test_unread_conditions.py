"""Unread columns that tell apart rows at one state. All values are invented."""

import pytest

from tests.support.tables import (
    STATE_HEADER,
    read,
)

pytestmark = pytest.mark.django_db
D = "D (1e-9 m2/s)"


def read_two_rows(header, first, second, temperature=298.15):
    return read(
        f"{STATE_HEADER};{header};{D}\nC12;C6;298.15;0.5;{first};2.0\nC12;C6;{temperature};0.5;{second};2.1"
    )


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("CO2 loading (mol/mol)", "", "0.2"),
        ("sample pH", "4", "7"),
        ("additive", "none", "urea"),
        ("shear rate (1/s)", "10", "100"),
        ("silica (wt %)", "1", "2"),
        ("salt, % by mass", "1", "2"),
        ("phase", "upper", "lower"),
        ("ageing time (h)", "1", "24"),
        ("pore diameter (nm)", "5", "10"),
    ],
)
def test_rows_at_one_state_may_not_differ_in_an_unread_condition(header, first, second):
    (problem,) = read_two_rows(header, first, second).problems
    assert header in problem.message
    assert problem.place == "row 3"
    is_an_amount = any(word in header for word in ("loading", "silica", "salt"))
    assert bool(read_two_rows(header, first, second, temperature=303).problems) == is_an_amount
    assert not read_two_rows(f"note: {header}", first, second).problems


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        *((header, "1", "2") for header in ("run", "Sample no.", "replicate", "#", "Trial", "", "sample_id")),
        *((header, "a", "b") for header in ("measured by", "Operator", "lab comments", "viscometer")),
        *((header, "1.2", "1.5") for header in ("D calc", "deviation (%)", "n_D", "flow time (s)", "u(T)")),
        ("when", "2024-05-01", "2024-05-02"),
        ("time", "09:30", "14:05"),
        ("brix", "12.31", "12.33"),
        ("CO2 loading", "", "0"),
    ],
)
def test_repeats_may_differ_in_labels_and_other_results(header, first, second):
    reading = read_two_rows(header, first, second)
    assert not reading.problems
    assert len(reading.rows) == 2
