"""Comparisons with the bundled measurements, as the accuracy route scores them."""

import pytest

from mixtures.models import Measurement
from tests.support.corrections import FIVE_FRACTIONS, PAIR, import_five_points, true_d
from tests.support.importing import import_rows

pytestmark = pytest.mark.django_db


def default_score(client, quantity, mixtures):
    rows = client.get("/api/v1/accuracy/", {"property": quantity, "mixtures": mixtures}).json()["results"]
    return next(row for row in rows if row["default"])


@pytest.mark.parametrize(
    ("quantity", "points", "max_deviation"), [("D", 78, 2.6), ("D_T", 88, 3.3), ("S_T", 61, 3.7)]
)
def test_the_default_models_meet_the_measured_n_alkanes_within_their_stated_deviation(
    client, quantity, points, max_deviation
):
    score = default_score(client, quantity, "n-alkanes at 298 K")
    assert score["points"] == points
    assert score["in_sample"]
    assert score["aad_percent"] <= max_deviation
    assert 93 <= score["inside_interval_percent"] < 100


@pytest.mark.parametrize(
    ("mixtures", "max_deviation"),
    [("methanol + water", 8), ("toluene + hexane", 10), ("dodecane + toluene", 10)],
)
def test_calibrated_gc_unidif_meets_measured_pairs_other_than_n_alkanes(client, mixtures, max_deviation):
    rows = client.get("/api/v1/accuracy/", {"mixtures": mixtures, "model": "gc-unidif-calibrated"}).json()[
        "results"
    ]
    assert rows[0]["aad_percent"] <= max_deviation
    assert rows[0]["in_sample"]
    assert rows[0]["inside_interval_percent"] >= 85


def test_blanco_s_rule_meets_the_measured_ternaries_within_8_percent_from_names_alone(client):
    rows = client.get("/api/v1/accuracy/", {"property": "D_T_prime", "model": "blanco2010"}).json()["results"]
    assert rows[0]["points"] == 30
    assert not rows[0]["unanswered"]
    assert rows[0]["aad_percent"] <= 8


# The tests that write come last, so that those above share one scoring.
def test_the_accuracy_scores_follow_a_change_to_a_measurement(client):
    before = default_score(client, "D", "n-alkanes at 298 K")
    Measurement.objects.filter(pk=Measurement.objects.filter(property="D").first().pk).update(value=1e-9)
    assert default_score(client, "D", "n-alkanes at 298 K")["aad_percent"] > before["aad_percent"] + 1


@pytest.mark.usefixtures("few_bundled_pairs")
def test_no_measurement_is_scored_against_an_answer_that_used_it(client):
    def scores():
        rows = client.get("/api/v1/accuracy/", {"mixtures": "octane + ethanol"}).json()["results"]
        return {row["test"]: row["aad_percent"] for row in rows if row["model"] == "maxwell-stefan"}

    import_five_points(source="one")
    import_rows(*PAIR, [(x, 1.2 * true_d(x)) for x in FIVE_FRACTIONS], source="other")
    deviations = scores()
    assert 15 < deviations["left out"] < 21
    assert deviations["from names"] > 25
