"""A pure liquid at a temperature and a pressure."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from chemicals.iapws import iapws95_rho
from chemicals.viscosity import mu_IAPWS
from django.core.management import CommandError, call_command

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Component
from mixtures.physics.common import ATMOSPHERE
from mixtures.prediction import parameters, pure
from mixtures.prediction.mixture import Mixture
from mixtures.prediction.pure import compression, liquid_range

pytestmark = pytest.mark.django_db
NAMES = ("viscosity", "density", "expansivity")


def find(name):
    return snapshot.current().find(name)


def at(name, liquid, temperature, pressure):
    liquid = find(liquid) if isinstance(liquid, str) else liquid
    known = snapshot.current()
    (alone,) = pure.of(
        Mixture(liquid, liquid, 1.0, 1.0, temperature, pressure, parameters.active(known), known)
    )
    return alone.as_liquid(name)


@pytest.mark.parametrize(("temperature", "pressure"), [(278.0, 100e6), (298.15, 50e6), (450.0, 80e6)])
def test_water_follows_another_library_s_iapws_equations(temperature, pressure):
    density = iapws95_rho(temperature, pressure)
    slope = np.log(iapws95_rho(temperature - 0.5, pressure) / iapws95_rho(temperature + 0.5, pressure))
    found = {name: at(name, "water", temperature, pressure).value for name in NAMES}
    # The tolerances are those of the curves at 1 atm.
    assert found["viscosity"] == pytest.approx(mu_IAPWS(temperature, density), rel=0.01)
    assert found["density"] == pytest.approx(density, rel=0.002)
    assert found["expansivity"] == pytest.approx(slope, rel=0.05)


def test_water_is_densest_at_4_celsius():
    found = at("expansivity", "water", np.array([275.0, 279.0]), ATMOSPHERE)
    assert found.value[0] < 0 < found.value[1]
    assert not found.warnings


def test_heavy_water_borrows_water_s_ratio_with_more_doubt():
    light, heavy = (
        compression.ratio("viscosity", find(name), 350.0, 90e6, parameters.active(snapshot.current()))
        for name in ("water", "7789-20-0")
    )
    assert heavy.value == pytest.approx(light.value)
    assert heavy.uncertainty.relative > light.uncertainty.relative


# Temperature, pressure, viscosity and density, as CoolProp 8.1 evaluates the reference equations.
@pytest.mark.parametrize(
    "row",
    [
        (250.0, 5000000.0, 0.00015336, 1058.9),
        (313.15, 9000000.0, 3.4178e-05, 485.5),
        (313.15, 20000000.0, 7.938e-05, 839.81),
        (450.0, 100000000.0, 8.6133e-05, 847.0),
    ],
)
def test_carbon_dioxide_follows_its_reference_equations(row):
    found = [at(name, "CO2", *row[:2]) for name in NAMES[:2]]
    assert [one.value for one in found] == pytest.approx(row[2:], rel=0.003)
    assert not found[0].reasons


@pytest.mark.parametrize(
    ("name", "temperature", "pressure", "reason"),
    [
        ("CO2", 305.0, 7.5e6, "critical point"),
        ("CO2", 280.0, 3e6, "a gas here"),
        ("CO2", 350.0, 10e6, "a gas here"),
        ("CO2", 600.0, 100e6, "only from"),
        ("propane", 298.15, 5e5, "not a liquid"),
        ("hexane", 520.0, 50e6, "critical temperature"),
        ("methane", 298.15, 50e6, "has no density"),
    ],
)
def test_what_is_no_liquid_has_a_reason(name, temperature, pressure, reason):
    (gap,) = at("density", name, temperature, pressure).reasons
    assert reason in gap


def test_a_condensed_gas_is_compressed_from_its_vapour_pressure():
    propane = find("propane")
    boiling = propane.curves["vapour_pressure"].function(320.0)
    saturated, compressed = at("density", propane, 320.0, np.array([boiling, 2 * boiling])).value
    assert saturated == pytest.approx(propane.curves["density"].function(320.0))
    assert compressed > saturated


@pytest.mark.parametrize("name", ["hexane", "ethanol"])
def test_the_expansivity_falls_as_the_slope_of_the_density_does(name):
    def slope(pressure):
        return np.log(np.divide(*at("density", name, np.array([299.5, 300.5]), pressure).value))

    ambient, raised = at("expansivity", name, 300.0, np.array([ATMOSPHERE, 80e6])).value
    assert raised / ambient == pytest.approx(slope(80e6) / slope(ATMOSPHERE), rel=1e-3)


def test_every_liquid_is_compressed_steadily_and_within_bounds():
    current = snapshot.current()
    values = parameters.active(current)
    state = np.linspace(150, 800, 14)[:, None], np.array([ATMOSPHERE, 1e6, 1e7, 5e7, 1e8])
    liquids = current.liquids(list(Component.objects.values_list("pk", flat=True))).values()
    ordinary = [
        one
        for one in liquids
        if one.curves.keys() >= set(NAMES) and one.cas not in {"7732-18-5", "7789-20-0", "124-38-9"}
    ]
    assert len(ordinary) > 400
    for liquid in ordinary:
        viscosity, density, expansivity = (
            compression.ratio(name, liquid, *state, values).value for name in NAMES
        )
        for rising in (viscosity, density, 1 / expansivity):
            assert np.all(rising[..., 0] == 1), liquid.name
            assert np.all(np.diff(rising) >= 0), liquid.name
        assert viscosity.max() < 100, liquid.name
        assert expansivity.min() > 0.1, liquid.name
        # Past the critical point there is a gap, and a curve may fall to a gas's density. Even so:
        uncompressed = liquid.curves["density"].function(state[0])
        assert (uncompressed * density).max() < 1.3 * uncompressed.max(), liquid.name
        assert (density * (state[0] <= liquid_range.hottest(liquid))).max() < 2.5, liquid.name


def test_without_a_structure_the_estimate_is_rougher_and_says_so():
    known, unknown = (
        at("viscosity", one, 298.15, 80e6)
        for one in (find("toluene"), replace(find("toluene"), descriptors={}))
    )
    assert not known.warnings
    assert "structure" in str(unknown.warnings)
    assert abs(np.log(unknown.value / known.value)) < known.uncertainty.relative < unknown.uncertainty.relative


@pytest.mark.parametrize("name", ["hexane", "water", "CO2"])
def test_an_array_of_states_gives_what_each_state_does(name):
    temperatures, pressures = np.array([280.0, 310.0, 340.0]), np.array([6e6, 9e6, 90e6])
    for quantity in NAMES:
        whole = at(quantity, name, temperatures, pressures)
        each = [at(quantity, name, *state) for state in zip(temperatures, pressures, strict=True)]
        assert whole.value == pytest.approx([one.value for one in each], rel=1e-5)


def test_the_fit_says_how_to_install_coolprop(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    with pytest.raises(CommandError, match="pip install --target"):
        call_command("fit_outside", tmp_path, only="pressure")


@pytest.mark.parametrize("pressure", [1e7, 1e8])
@pytest.mark.parametrize("temperature", [265, 274, 298.15, 373, 450, 550])
def test_the_interval_of_water_alone_holds_the_value_of_iapws(temperature, pressure):
    found = mixflux.predict("ethanol", "water", 0, "mole", temperature, pressure_Pa=pressure)
    density = iapws95_rho(temperature, pressure)
    for own, true, narrow in (
        (found.density, density, 0.003),
        (found.viscosity, mu_IAPWS(temperature, density), 0.03),
    ):
        low, high = own.interval_95
        assert low < true < high
        assert (high / low - 1 < narrow) == (temperature > 273)
