"""Whose uncertainty a column holds, and in which unit. All values are invented."""

import pytest

from tests.support.tables import (
    read_one_row,
)

pytestmark = pytest.mark.django_db
D = "D (1e-9 m2/s)"


def uncertainty(header, cells):
    reading = read_one_row(header, cells)
    assert not reading.problems
    return reading.rows[0].uncertainty


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            (header, "2")
            for header in (
                *("relative_uncertainty_percent", "uncertainty (per cent)", "Uncertainty, per-cent", "unc_pct"),
                *("percentage error", "% error", "RelUncPercent", "D_rel_err_pc", "u_r(D) / %", "RSD (%)"),
                *(
                    "%RSD",
                    "CV (%)",
                    "relative standard uncertainty in D (％)",
                    "100 u(D)/D",
                    "100 ur(D)",
                    "± %",
                ),
                *("percent uncertainty of D", "u(D) [percent]", "standard deviation (%)"),
            )
        ),
        *((header, "0.02") for header in ("rel. unc.", "fractional uncertainty", "u_r(D)", "urel", "u(D)/D")),
        ("relative uncertainty (fraction)", "0.02"),
        ("relative uncertainty (-)", "0.02"),
        ("relative uncertainty", "2 %"),
        ("error (‰)", "20"),
        ("uncertainty;uncertainty_unit", "2;%"),
        ("uncertainty;uncertainty type", "0.02;relative"),
        *(
            (header, "0.013")
            for header in ("standard uncertainty", "error bar", "σD", "abs. error", "1σ", "SD")
        ),
        ("n;SD", "3;0.013"),
        ("10^11 u(D) / m2 s-1", "1.3"),
        ("u(D) × 10^11 (m2/s)", "1.3"),
        *((header, "0.026") for header in ("expanded uncertainty", "U(D) (k = 2)", "uncertainty (95 %)", "2σ")),
    ],
)
def test_each_way_to_state_two_per_cent_gives_one_standard_uncertainty(header, cell):
    assert uncertainty(f"{D};{header}", f"0.65;{cell}") == pytest.approx(1.3e-11, abs=0)


@pytest.mark.parametrize(
    "other",
    [
        *(
            "mass_fraction_relative_uncertainty_percent",
            "u(x1)",
            "u(w)",
            "u(T) / K",
            "temperature error",
            "± (K)",
        ),
        *("uncertainty of the pressure (kPa)", "error (bar)", "uncertainty (wt %)", "u(nD)", "molality SD"),
        *("pH error", "u (m/s)", "σ (mN/m)", "composition uncertainty (%)", "uncertainty (mol/mol)", "u(T)/T"),
    ],
)
@pytest.mark.parametrize(
    ("value", "cells"), [("density (g/cm3)", "0.7"), ("property;value;unit", "density;0.7;g/cm3")]
)
def test_another_quantity_s_uncertainty_is_never_the_value_s(other, value, cells):
    assert uncertainty(f"{value};uncertainty;{other}", f"{cells};0.0004;3") == 0.4
    assert uncertainty(f"{value};{other};uncertainty", f"{cells};3;0.0004") == 0.4
    assert uncertainty(f"{other};{value}", f"3;{cells}") is None
    assert uncertainty(f"{value};{other}", f"{cells};3") is None


def test_an_unnamed_uncertainty_belongs_to_the_number_on_its_left():
    assert uncertainty(f"{D};±;p (bar);±", "2;0.1;1;0.5") == 1e-10
    assert uncertainty(f"{D};p (bar);±", "2;1;0.5") is None
    assert uncertainty(f"{D};refractive index;uncertainty", "2;1.4;0.5") is None
    apart = read_one_row(f"{D};p (bar);uncertainty", "2;1;0.1")
    assert apart.rows[0].uncertainty == 1e-10
    assert "does not say whose" in apart.notes[0]


def test_an_uncertainty_keeps_its_own_unit_beside_a_column_of_units():
    assert uncertainty("property;value;unit;uncertainty (kg/m3)", "density;0.7;g/cm3;0.4") == 0.4


def test_an_impossible_uncertainty_is_kept_with_a_note():
    reading = read_one_row("D (m2/s);u(D)", "1.57e-9;0.07")
    assert reading.rows[0].uncertainty == 0.07
    assert "taken as not stated" in reading.notes[-1]
    assert "taken as not stated" not in str(read_one_row(f"{D};u(D)", "1.57;0.07").notes)
