"""Limits and symmetries that the equations must obey."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixtures.physics import alkanes, composition, mixing
from mixtures.physics.curves import RECIPROCAL, TemperatureCurve

fractions = st.floats(0, 1)
molar_masses = st.floats(0.07, 0.3)
viscosities = st.floats(1e-4, 1e-2)


@given(fractions, molar_masses, molar_masses)
def test_mass_and_mole_fractions_are_inverses(x, mass_1, mass_2):
    w = composition.mass_fraction(x, mass_1, mass_2)
    assert composition.mole_fraction(w, mass_1, mass_2) == pytest.approx(x, abs=1e-12)


def test_madariaga2010_meets_the_papers_dilute_limits_without_a_pole():
    x = np.linspace(0, 1, 100_001)
    values = alkanes.madariaga2010(x, 0.17, 0.086, 1e-3, 1e-3) * 1e12
    limits = np.array(alkanes.thermodiffusion_limits(0.17, 0.086, 1e-3, 1e-3, 1e-3, 1e-3)) * 1e12
    assert values[[0, -1]] == pytest.approx(limits)
    assert abs(np.diff(values)).max() < 1e-3


@given(fractions, viscosities, viscosities)
def test_the_excess_viscosity_is_symmetric_and_vanishes_for_the_pure_liquids(x, first, second):
    assert mixing.excess_log_viscosity(x, 1 - x, first, second, 0.2, 0.03) == pytest.approx(
        mixing.excess_log_viscosity(1 - x, x, second, first, 0.2, 0.03)
    )
    ends = np.array([0, 1])
    assert mixing.excess_log_viscosity(ends, 1 - ends, first, second, 0.2, 0.03) == pytest.approx([0, 0])


def test_a_curve_extrapolates_an_arrhenius_law_exactly():
    def arrhenius(temperature):
        return 1e-5 * np.exp(1200 / temperature)

    inside = np.linspace(310, 400, 20)
    curve = TemperatureCurve.fit(RECIPROCAL, inside, arrhenius(inside))
    everywhere = np.array([200.0, 298.15, 350.0, 600.0])
    assert curve(everywhere) == pytest.approx(arrhenius(everywhere))
    assert curve.outside(everywhere) == pytest.approx([110, 11.85, 0, 200])
