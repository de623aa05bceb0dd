"""The fit of a pure liquid's curve, on invented papers about a liquid that obeys Vogel's law."""

import numpy as np
import pytest

from maintenance import consensus, liquids
from maintenance.consensus import Points
from mixtures.physics.curves import RECIPROCAL, TemperatureCurve

WIDE = np.linspace(270, 400, 27)


def vogel(temperature):
    return 4e-5 * np.exp(800 / (temperature - 160))


def curve(factor=1.0):
    return TemperatureCurve.fit(RECIPROCAL, WIDE, factor * vogel(WIDE), 5)


def papers(*factors, counts=None):
    """Each paper measures from 290 to 340 K, and is off by its factor."""
    counts = counts or [6] * len(factors)
    temperatures = np.hstack([np.linspace(290, 340, count) for count in counts])
    dois = np.repeat([f"paper {i}" for i in range(len(factors))], counts)
    return Points(temperatures, np.log(np.repeat(factors, counts) * vogel(temperatures)), dois)


def verdict(points, factor, is_table):
    fallback = curve(factor)
    case = liquids.Case({}, points, fallback, curve() if is_table else fallback, is_table, False, 250.0)
    return liquids._verdicts("viscosity", [case], lambda doi: True)[0]


def test_a_paper_counts_once_however_many_values_it_has():
    agreed = consensus.find("viscosity", papers(1.01, 0.99, counts=[200, 4]), curve())
    assert agreed.curve(310.0) == pytest.approx(vogel(310.0), rel=0.003)


def test_a_wrong_paper_and_a_slipped_value_are_dropped():
    points = papers(1.0, 1.0, 1.6)
    points.logs[0] += np.log(10)
    agreed = consensus.find("viscosity", points, curve(1.6))
    assert agreed.points.papers == ["paper 0", "paper 1"]
    assert len(agreed.points.logs) == 11
    assert agreed.curve(WIDE[4:15]) == pytest.approx(vogel(WIDE[4:15]), rel=0.005)


def test_the_existing_curve_decides_between_two_papers_that_disagree():
    assert consensus.find("viscosity", papers(2.0, 1.0), curve(1.2)).points.papers == ["paper 1"]


def test_a_curve_from_a_short_range_is_valid_10_k_further_and_sound_far_beyond():
    agreed = consensus.find("viscosity", papers(1.0), curve()).curve
    assert (agreed.lowest_temperature, agreed.highest_temperature) == (280, 350)
    assert agreed(WIDE) == pytest.approx(vogel(WIDE), rel=0.1)


def test_a_lone_paper_replaces_an_estimate_unless_its_decimal_point_has_slipped():
    assert verdict(papers(1.0), 1.5, is_table=False).curve(310.0) == pytest.approx(vogel(310.0), rel=0.01)
    assert verdict(papers(10.0), 1.0, is_table=False) is None


def test_only_two_papers_overrule_a_table_and_the_new_curve_keeps_its_range():
    assert verdict(papers(1.0), 1.2, is_table=True) is None
    assert verdict(papers(1.0, 1.0), 1.01, is_table=True).curve is None
    overruled = verdict(papers(1.0, 1.0), 1.2, is_table=True).curve
    assert not overruled.outside(WIDE).any()
    assert overruled(WIDE) == pytest.approx(vogel(WIDE), rel=0.03)
