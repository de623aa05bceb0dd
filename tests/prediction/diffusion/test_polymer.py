"""Polyacrylamide in water."""

import numpy as np
import pytest

from tests.support.queries import predict

pytestmark = pytest.mark.django_db


def test_polyacrylamide_in_water_has_a_d_only_where_it_was_measured():
    solution, gap, film = (predict("polyacrylamide", "water", w)["D"] for w in (0.15, 0.6, 0.9))
    assert solution["value"] == pytest.approx(2.09e-10, rel=0.01, abs=0)
    assert 1e-14 < film["value"] < 1e-12
    assert gap["value"] is None
    assert "between 0.25 and 0.80" in gap["reason"]
    assert "mass fraction" in predict("polyacrylamide", "water", 0.15, "mole")["D"]["reason"]


def test_the_sorption_isotherm_falls_and_bends_at_the_glass_transition(client):
    answer = client.get("/api/v1/predict/sorption-isotherm/", {"temperature_K": 298}).json()
    phi = np.array(answer["polymer_volume_fraction"])
    glass = answer["glass_transition"]
    slopes = np.diff(answer["water_activity"]["value"])
    assert (slopes < 0).all()
    assert phi[np.argmin(slopes)] == pytest.approx(glass["polymer_volume_fraction"], abs=0.01)
    assert (glass["polymer_volume_fraction"], glass["water_activity"]) == pytest.approx((0.74, 0.69), abs=0.005)


def test_a_sorption_isotherm_at_350_k_is_refused(client):
    assert client.get("/api/v1/predict/sorption-isotherm/", {"temperature_K": 350}).status_code == 400
