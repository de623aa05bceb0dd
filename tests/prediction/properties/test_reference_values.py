"""Viscosities and densities of aqueous solutions against handbook values."""

import pytest

import mixflux
from tests.support.queries import predict, width

pytestmark = pytest.mark.django_db


def blend_at_20_celsius(names, w):
    return mixflux.blend(names, w, basis="mass", temperature_K=293.15)


def in_water(solute, w, temperature=293.15):
    return mixflux.predict(solute, "water", w, basis="mass", temperature_K=temperature)


def interval_holds(estimate, value):
    return estimate.interval_95[0] < value < estimate.interval_95[1]


def test_a_solution_of_three_sugars_has_the_handbook_density_of_one_sugar():
    answer = blend_at_20_celsius(["sucrose", "glucose", "fructose", "water"], [0.15, 0.15, 0.15, 0.55])
    assert answer.density.value == pytest.approx(1202, rel=0.005)


def test_hydrogen_peroxide_whose_group_no_fitted_pair_had_gets_plausible_properties_in_water():
    assert interval_holds(in_water("H2O2", 0.3).density, 1110)
    ends = [in_water("H2O2", w).viscosity.value for w in (0.0, 1.0)]
    assert min(ends) < in_water("H2O2", 0.7).viscosity.value < max(ends)


@pytest.mark.parametrize(
    ("solute", "w", "temperature", "viscosity"),
    [
        ("ethanol", 0.2, 273.15, 5.25),
        ("sucrose", 0.5, 293.15, 15.4),
        ("sucrose", 0.6, 293.15, 58),
        ("urea", 0.325, 293.15, 1.38),
        ("ammonia", 0.2, 293.15, 1.25),
    ],
)
def test_the_interval_of_an_aqueous_solution_holds_its_handbook_viscosity(solute, w, temperature, viscosity):
    assert interval_holds(in_water(solute, w, temperature).viscosity, 1e-3 * viscosity)


# Melinder's tables for glycerol in water, as CoolProp ships them: mPa s and kg/m3.
@pytest.mark.parametrize(
    ("w", "temperature", "viscosity", "density"),
    [(0.23, 293.15, 1.968, 1053.5), (0.38, 293.15, 3.389, 1093.6), (0.58, 313.15, 4.811, 1137.4)],
)
def test_melinder_s_values_for_glycerol_in_water_lie_inside_narrow_intervals(
    w, temperature, viscosity, density
):
    answer = predict("glycerol", "water", w, temperature_K=temperature)
    for key, value, widest in (("viscosity", viscosity * 1e-3, 1.0), ("density", density, 0.05)):
        low, high = answer[key]["interval_95"]
        assert low < value < high
        assert width(answer[key]) < widest
