"""Kinematic viscosities are stored as dynamic ones. All values are invented."""

import pytest

from tests.support.tables import (
    read,
    read_one_row,
)

pytestmark = pytest.mark.django_db
D = "D (1e-9 m2/s)"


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


def test_a_kinematic_viscosity_takes_the_density_of_another_row_at_its_state():
    text = "fluid,T (K),property,value,unit\ntoluene,293,viscosity,0.5,cSt\ntoluene,293,density,800,kg/m3"
    assert viscosities(text) == [(pytest.approx(4e-4), None)]


@pytest.mark.parametrize("density", ["", ",density (g/cm3)"])
def test_a_kinematic_viscosity_without_a_density_is_refused(density):
    (problem,) = read(f"fluid,T (K),kinematic viscosity (cSt){density}\ntoluene,293,0.5").problems
    assert "needs one density" in problem.message


def test_a_kinematic_viscosity_yields_to_the_dynamic_one_and_stops_no_other_value():
    text = "fluid,T (K),ν (cSt),viscosity (cP),density (g/cm3)\ntoluene,293,0.5,0.6,0.8"
    assert viscosities(text) == [(6e-4, None)]
    reading = read_one_row(f"{D};kinematic viscosity (cSt);V (cm3/mol)", "2;0.8;150")
    assert [row.property for row in reading.rows] == ["D"]
    assert "needs a density" in reading.notes[0]
