"""What rows that are set aside leave alone, and how an admin settles them. Imported values are invented."""

import json

import pytest
from django.core.management import call_command

from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Measurement
from mixtures.prediction import parameters
from tests.support.answers import answer_at
from tests.support.importing import import_rows
from tests.support.queries import codes, predict
from tests.support.typing_errors import (
    CASES,
    MEASURED_FRACTIONS,
    ON_MEASUREMENTS,
    import_with_error,
)

pytestmark = pytest.mark.django_db


def test_a_series_of_d_with_swapped_components_is_set_aside():
    import_with_error("swapped components", *CASES[0])
    assert predict(*CASES[0][1])["D"]["measurements_used"] == 0


def test_one_flipped_value_leaves_the_other_pairs_and_the_calibration_alone(capsys):
    before = predict("toluene", "decane")["S_T"]
    import_with_error("a lone flipped value", "S_T", ("toluene", "octane"))
    import_with_error("a lone value, ten times too low", "D", ("hexadecane", "heptane"))
    assert predict("toluene", "decane")["S_T"] == before
    call_command("calibrate", "--dry-run")
    shipped = parameters.calibration()["intervals"]
    for name, width in json.loads(capsys.readouterr().out)["intervals"].items():
        assert width == pytest.approx(shipped[name], rel=2e-3), name


@pytest.mark.parametrize("pair", [("tetradecane", "octane"), ("toluene", "acetone")])
def test_a_mistyped_viscosity_under_pressure_does_not_move_d(pair):
    def answer():
        return answer_at(pair, 0.5, pressure_Pa=3e7)

    before = answer()
    lines = ["component_1,component_2,basis,fraction_1,property,source,temperature_K,pressure_Pa,value"]
    for pressure, error in ((1e5, 1), (1e7, 1), (2e7, 1), (3e7, 0.1)):
        value = error * answer_at(pair, 0.5, pressure_Pa=pressure).viscosity.value
        lines.append(f"{pair[0]},{pair[1]},mole,0.5,mu,invented,298.15,{pressure},{value}")
    service.commit(service.read("\n".join(lines).encode(), Options()), Import(name="invented"))
    assert answer().D.value == pytest.approx(before.D.value, rel=0.01, abs=0)


def test_a_whole_series_that_overrules_the_model_is_used_with_a_warning():
    pair = "ethanol", "octane"
    import_rows(*pair, zip(MEASURED_FRACTIONS, 1.15 * answer_at(pair, MEASURED_FRACTIONS).D.value, strict=True))
    assert not ON_MEASUREMENTS & codes(predict(*pair))
    import_with_error("a series in mm2/h", "D", pair := ("acetone", "toluene"))
    assert predict(*pair)["D"]["measurements_used"] == 6
    assert "surprising_measurements" in codes(predict(*pair))


def test_an_admin_marks_the_rows_that_are_set_aside_as_suspect_or_trusted(client, admin_client):
    pair = ("nonane", "pentadecane")
    admin = admin_client  # no bundled row speaks against the flipped series
    import_with_error("a flipped series", "S_T", pair)
    import_with_error("one decimal point", "D", pair)
    assert client.get("/measurements/set-aside/").status_code == 302

    def listed():
        return [
            entry for entry in admin.get("/measurements/set-aside/").context["rows"] if not entry[0].bundled
        ]

    rows = listed()
    assert sorted(round(row.value / expected) for row, expected in rows) == [-1] * 6 + [10]
    for verdict, quantity in (("suspect", "D"), ("trusted", "S_T")):
        chosen = [row.pk for row, _ in rows if row.property == quantity]
        admin.post("/measurements/set-aside/mark/", {"row": chosen, "verdict": verdict})
    assert not listed()
    answer = predict(*pair)
    assert answer["S_T"]["value"] > 0
    assert answer["S_T"]["measurements_used"] == 6
    assert not ON_MEASUREMENTS & codes(answer)
    assert Measurement.objects.filter(bundled=False, kind="suspect").count() == 1
