"""A pure liquid at a temperature and a pressure."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from mixtures.catalogue import snapshot
from mixtures.models import Component
from mixtures.physics.common import ATMOSPHERE
from mixtures.prediction import parameters
from mixtures.prediction.pure import compression, liquid_range
from tests.support.liquids import PROPERTIES, find, liquid_property

pytestmark = pytest.mark.django_db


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
def test_a_substance_that_is_no_liquid_gets_a_reason_in_place_of_its_density(
    name, temperature, pressure, reason
):
    (gap,) = liquid_property("density", name, temperature, pressure).reasons
    assert reason in gap


def test_a_condensed_gas_is_compressed_from_its_vapour_pressure():
    propane = find("propane")
    boiling = propane.curves["vapour_pressure"].function(320.0)
    saturated, compressed = liquid_property("density", propane, 320.0, np.array([boiling, 2 * boiling])).value
    assert saturated == pytest.approx(propane.curves["density"].function(320.0))
    assert compressed > saturated


@pytest.mark.parametrize("name", ["hexane", "ethanol"])
def test_the_expansivity_falls_with_pressure_as_the_slope_of_the_density_does(name):
    def slope(pressure):
        return np.log(np.divide(*liquid_property("density", name, np.array([299.5, 300.5]), pressure).value))

    ambient, raised = liquid_property("expansivity", name, 300.0, np.array([ATMOSPHERE, 80e6])).value
    assert raised / ambient == pytest.approx(slope(80e6) / slope(ATMOSPHERE), rel=1e-3)


def test_every_liquid_is_compressed_steadily_and_within_bounds():
    catalogue = snapshot.current()
    values = parameters.active(catalogue)
    state = np.linspace(150, 800, 14)[:, None], np.array([ATMOSPHERE, 1e6, 1e7, 5e7, 1e8])
    liquids = catalogue.liquids(list(Component.objects.values_list("pk", flat=True))).values()
    ordinary = [
        substance
        for substance in liquids
        if substance.curves.keys() >= set(PROPERTIES)
        and substance.cas not in {"7732-18-5", "7789-20-0", "124-38-9"}
    ]
    assert len(ordinary) > 400
    for liquid in ordinary:
        viscosity, density, expansivity = (
            compression.ratio(name, liquid, *state, values).value for name in PROPERTIES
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


def test_without_a_structure_the_effect_of_pressure_is_less_certain_and_gets_a_warning():
    with_structure, without_structure = (
        liquid_property("viscosity", liquid, 298.15, 80e6)
        for liquid in (find("toluene"), replace(find("toluene"), descriptors={}))
    )
    assert not with_structure.warnings
    assert "structure" in str(without_structure.warnings)
    assert (
        abs(np.log(without_structure.value / with_structure.value))
        < with_structure.uncertainty.relative
        < without_structure.uncertainty.relative
    )


@pytest.mark.parametrize("name", ["hexane", "water", "CO2"])
def test_a_pure_liquid_s_properties_over_an_array_are_those_of_its_single_states(name):
    temperatures = np.array([280.0, 310.0, 340.0])
    pressures = np.array([6e6, 9e6, 90e6])
    for quantity in PROPERTIES:
        whole = liquid_property(quantity, name, temperatures, pressures)
        singles = [
            liquid_property(quantity, name, *state) for state in zip(temperatures, pressures, strict=True)
        ]
        assert whole.value == pytest.approx([single.value for single in singles], rel=1e-5)


def test_the_fit_of_the_effect_of_pressure_says_how_to_install_coolprop(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    with pytest.raises(CommandError, match="pip install --target"):
        call_command("fit_outside", tmp_path, only="pressure")
