"""Readings are refused if they belong to other liquids, or to another state, than those that are named."""

import numpy as np
import pytest

from mixtures.errors import InputError
from tests.support.lab import example, reduce

pytestmark = pytest.mark.django_db
ALKANES = {"component_1": "dodecane", "component_2": "hexane", "mass_fraction": 0.5}
SWAPPED = {"component_1": "hexane", "component_2": "dodecane"}


def tubes_in_other_units(offset, factor):
    readings = example("sst")
    names = ("initial_top", "initial_bottom", "top", "bottom")
    return {name: (offset + factor * (np.array(readings[name]) - 0.5)).tolist() for name in names}


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("ternary-column", {"mass_fraction_2": 0.2}, "given as 0.2, but the calibration samples' w2 run"),
        ("ternary-column", {"mass_fraction": 0.2}, "samples' w1 run"),
        ("ternary-column", {"component_1": "dodecane", "component_2": "tetralin"}, "dodecane is lighter"),
        ("ternary-column", {"density": [802.0, 801.0, 800.1, 799.0, 798.0]}, "must surround"),
        ("sst", {"mass_fraction": 0.1}, "given as 0.1, but the tubes run from 0.47 to 0.53"),
        ("sst", {"mass_fraction": 0.1, **tubes_in_other_units(50, 100)}, "read as per cent"),
        ("sst", {"mass_fraction": 0.1, **tubes_in_other_units(699, 93)}, "near 699 kg/m³"),
        ("sst", {"mass_fraction": 0.1, **tubes_in_other_units(0.699, 0.093)}, "given as 0.1"),
        ("soret", {"mass_fraction": 0.1}, "the tubes run"),
        ("soret", SWAPPED, "β is positive, but hexane is lighter than dodecane"),
        ("column", SWAPPED, "β is positive, but hexane is lighter than dodecane"),
        ("column", {"beta": -0.133}, "β is negative, but dodecane is denser than hexane"),
        ("column", {"mass_fraction": 0.1}, "near 699 kg/m³"),
        ("column", {"component_1": "tetralin"}, "near 699 kg/m³"),
        ("calibration", ALKANES | SWAPPED, "β is positive"),
        ("calibration", ALKANES | {"mass_fraction": 0.1}, "those of the series run"),
        ("calibration", ALKANES | {"temperature_K": 320}, "the series runs from 297.15"),
        ("calibration", ALKANES | {"component_1": "water", "component_2": "ethanol"}, "near 699 kg/m³"),
    ],
)
def test_readings_of_another_mixture_are_refused_with_the_cause(key, change, cause):
    with pytest.raises(InputError, match=cause):
        reduce(key, **example(key, **change))


@pytest.mark.parametrize(("offset", "factor"), [(50, 100), (699, 93), (0.699, 0.093), (1.39, 0.05)])
def test_tubes_give_one_D_in_per_cent_as_densities_and_as_refractive_indices(offset, factor):
    converted = reduce("sst", **example("sst", **tubes_in_other_units(offset, factor)))
    assert converted["D"]["value"] == pytest.approx(reduce("sst", **example("sst"))["D"]["value"], abs=1e-14)


@pytest.mark.parametrize(
    ("change", "density"),
    [
        (SWAPPED | {"beta": -0.133}, 699),
        # Samples of a run under pressure are weighed on the bench.
        ({"pressure_Pa": 1e8}, 699),
        # Past its maximum, the density falls as the denser liquid is added.
        ({"component_1": "acetic acid", "component_2": "water", "mass_fraction": 0.95, "beta": -0.1}, 1055),
        ({"component_1": "water", "component_2": "ethanol", "beta": 0.25}, 910),
    ],
)
def test_a_column_that_suits_its_liquids_is_reduced(change, density):
    densities = (density + np.array([1.3, 0.6, 0.0, -0.6, -1.3])).tolist()
    readings = example("column", density=densities, **change)
    assert np.sign(reduce("column", **readings)["D_T"]["value"]) == np.sign(readings["beta"])
