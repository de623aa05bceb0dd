"""Uncertainties, unread conditions and kinematic viscosities. All values are invented."""

import pytest

from tests.importing.test_long_tables import HEAD, one, read

pytestmark = pytest.mark.django_db
D = "D (1e-9 m2/s)"


def uncertainty(header, cells, **how):
    reading = one(header, cells, **how)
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
def test_each_way_to_state_two_per_cent(header, cell):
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


def test_an_uncertainty_that_names_nothing_belongs_to_the_number_before_it():
    assert uncertainty(f"{D};±;p (bar);±", "2;0.1;1;0.5") == 1e-10
    assert uncertainty(f"{D};p (bar);±", "2;1;0.5") is None
    assert uncertainty(f"{D};refractive index;uncertainty", "2;1.4;0.5") is None
    apart = one(f"{D};p (bar);uncertainty", "2;1;0.1")
    assert apart.rows[0].uncertainty == 1e-10
    assert "does not say whose" in apart.notes[0]


def test_an_uncertainty_keeps_its_own_unit_beside_a_column_of_units():
    assert uncertainty("property;value;unit;uncertainty (kg/m3)", "density;0.7;g/cm3;0.4") == 0.4


def test_an_impossible_uncertainty_is_kept_with_a_note():
    reading = one("D (m2/s);u(D)", "1.57e-9;0.07")
    assert reading.rows[0].uncertainty == 0.07
    assert "taken as not stated" in reading.notes[-1]
    assert "taken as not stated" not in str(one(f"{D};u(D)", "1.57;0.07").notes)


def twice(header, first, second, temperature=298.15):
    return read(f"{HEAD};{header};{D}\nC12;C6;298.15;0.5;{first};2.0\nC12;C6;{temperature};0.5;{second};2.1")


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
    (problem,) = twice(header, first, second).problems
    assert header in problem.message
    assert problem.place == "row 3"
    is_an_amount = any(word in header for word in ("loading", "silica", "salt"))
    assert bool(twice(header, first, second, temperature=303).problems) == is_an_amount
    assert not twice(f"note: {header}", first, second).problems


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
    reading = twice(header, first, second)
    assert not reading.problems
    assert len(reading.rows) == 2


def viscosities(text):
    reading = read(text)
    assert not reading.problems
    return [(row.value, row.uncertainty) for row in reading.rows if row.property == "mu"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Kinematic viscosity (cSt)", "0.5"),
        ("viscosity [centistokes]", "0.5"),
        ("ν / mm² s⁻¹", "0.5"),
        ("kin. visc. (St)", "0.005"),
        ("kinematic_viscosity_m2_s", "5e-7"),
        ("10^6 nu / m2 s-1", "0.5"),
        ("Kinematic viscosity, ν (mm2/s)", "0.5"),
    ],
)
def test_a_kinematic_viscosity_is_multiplied_by_the_density(header, cell):
    text = f"Fluid;T (deg C);{header};error (%);Density (g/cm3)\ntoluene;20;{cell};1;0.8"
    assert viscosities(text) == [pytest.approx((4e-4, 4e-6))]


def test_the_density_may_be_in_another_row_at_that_state():
    text = "fluid,T (K),property,value,unit\ntoluene,293,viscosity,0.5,cSt\ntoluene,293,density,800,kg/m3"
    assert viscosities(text) == [(pytest.approx(4e-4), None)]


@pytest.mark.parametrize("density", ["", ",density (g/cm3)"])
def test_a_kinematic_viscosity_without_a_density_is_refused(density):
    (problem,) = read(f"fluid,T (K),kinematic viscosity (cSt){density}\ntoluene,293,0.5").problems
    assert "needs one density" in problem.message


def test_a_kinematic_viscosity_yields_to_the_dynamic_one_and_stops_no_other_value():
    text = "fluid,T (K),ν (cSt),viscosity (cP),density (g/cm3)\ntoluene,293,0.5,0.6,0.8"
    assert viscosities(text) == [(6e-4, None)]
    reading = one(f"{D};kinematic viscosity (cSt);V (cm3/mol)", "2;0.8;150")
    assert [row.property for row in reading.rows] == ["D"]
    assert "needs a density" in reading.notes[0]
