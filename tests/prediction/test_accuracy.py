"""Comparisons with measurements, from names alone."""

import json

import pytest
from django.core.management import call_command

from mixtures.models import Measurement, ParameterSet
from mixtures.prediction import parameters
from tests.support.importing import import_rows
from tests.support.queries import predict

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


def test_the_accuracy_scores_follow_a_change_to_a_measurement(client):
    before = default_score(client, "D", "n-alkanes at 298 K")
    Measurement.objects.filter(pk=Measurement.objects.filter(property="D").first().pk).update(value=1e-9)
    assert default_score(client, "D", "n-alkanes at 298 K")["aad_percent"] > before["aad_percent"] + 1


def test_the_committed_calibration_is_what_the_calibrate_command_gives(capsys):
    call_command("calibrate")
    assert ParameterSet.objects.count() == 1
    fresh = json.loads(capsys.readouterr().out)
    committed = json.loads(parameters.CALIBRATION_FILE.read_text())
    assert fresh.keys() == committed.keys()
    for section, values in committed.items():
        for key, value in values.items():
            assert fresh[section][key] == (
                value if isinstance(value, list) else pytest.approx(value, rel=2e-3, abs=0)
            ), key


@pytest.mark.slow
def test_calibrating_on_gases_solids_and_far_off_values_widens_only_the_intervals_that_have_data(capsys):
    """The values are invented."""
    for solute, solvent in (("CO2", "ethanol"), ("caffeine", "water"), ("CO2", "methane")):
        import_rows(solute, solvent, [(0.0, 2e-9), (0.4, 2e-9)])
    import_rows("pentane", "acetone", [(0.0, 9e-9), (0.5, 9e-9)], temperature=600)  # no liquid, so no answer
    for pair, fractions, factor in (
        *(((solute, "water"), (0.06, 0.1), 0.3) for solute in ("pyridine", "acetonitrile", "DMSO")),
        *((("acetone", solvent), (0.3, 0.5), 6) for solvent in ("ethanol", "methanol", "1-propanol")),
    ):
        import_rows(*pair, [(x, factor * predict(*pair, x, "mole")["D"]["value"]) for x in fractions])
    call_command("calibrate", "--dry-run")
    widths = json.loads(capsys.readouterr().out)["intervals"]
    shipped = parameters.calibration()["intervals"]
    assert widths["shape of maxwell-stefan"] > 1.5 * shipped["shape of maxwell-stefan"]
    assert "dilute in a dense gas" not in widths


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
