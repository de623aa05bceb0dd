"""A typing error in an import misleads neither its pair nor its neighbours. Imported values are invented."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from django.core.management import call_command

from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Measurement
from mixtures.prediction import parameters
from tests.support.answers import answer_at
from tests.support.importing import import_rows
from tests.support.queries import codes, predict

pytestmark = pytest.mark.django_db
MEASURED_FRACTIONS = np.array([0.1, 0.25, 0.4, 0.6, 0.75, 0.9])
GRID = np.linspace(0.02, 0.98, 13)
ON_MEASUREMENTS = {"measurement_set_aside", "surprising_measurements"}
# Each takes the true values and says what was typed: the mole fractions, and the values.
ERRORS = {
    "one decimal point": lambda x, values, sign: (x, values * np.where(x == 0.4, 10, 1)),
    "a lone value, ten times too low": lambda x, values, sign: (x[2:3], values[2:3] / 10),
    "a lone value in mm2/h": lambda x, values, sign: (x[2:3], values[2:3] * 3.6),
    "a series in mm2/h": lambda x, values, sign: (x, values * 3.6),
    "a series ten times too high": lambda x, values, sign: (x, values * 10),
    "swapped components": lambda x, values, sign: (1 - x, values * sign),
    "a flipped series": lambda x, values, sign: (x, values * sign),
    "a lone flipped value": lambda x, values, sign: (x[2:3], values[2:3] * sign),
}
CASES = [
    ("D", ("hexadecane", "heptane")),
    ("D", ("methanol", "water")),
    ("D", ("ethylene glycol", "ethanol")),
    ("S_T", ("pentadecane", "nonane")),
    ("S_T", ("toluene", "octane")),
    ("S_T", ("water", "2-propanol")),
    ("D_T", ("tetralin", "dodecane")),
]
NEIGHBOURS = [("toluene", "decane"), ("tetralin", "octane"), ("p-xylene", "hexane")]


@pytest.fixture(scope="module")
def clean_answers(django_db_setup, django_db_blocker):
    """Returns each pair's answers before any import: over `GRID`, and at `MEASURED_FRACTIONS`."""
    pairs = [*(pair for _, pair in CASES), *NEIGHBOURS]
    with django_db_blocker.unblock():
        return SimpleNamespace(
            over_grid={pair: answer_at(pair, GRID) for pair in pairs},
            measured={pair: answer_at(pair, MEASURED_FRACTIONS) for pair in pairs},
        )


def import_with_error(error, quantity, pair, seed=0, truth=None):
    """Imports an answer's values, by default the present ones, with 2 % of noise and a typing error."""
    truth = truth or answer_at(pair, MEASURED_FRACTIONS)
    noise = np.exp(np.random.default_rng(seed).normal(0, 0.02, len(MEASURED_FRACTIONS)))
    sign = 1 if quantity == "D" else -1
    x, values = ERRORS[error](MEASURED_FRACTIONS, getattr(truth, quantity).value * noise, sign)
    import_rows(*pair, zip(x[np.isfinite(values)], values[np.isfinite(values)], strict=True), quantity)


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]} of {' + '.join(case[1])}")
def test_after_a_typing_error_every_answer_stays_inside_its_old_interval_or_warns(clean_answers, case, error):
    quantity, pair = case
    import_with_error(error, quantity, pair, seed=CASES.index(case), truth=clean_answers.measured[pair])
    for asked in (pair, *NEIGHBOURS):
        after = answer_at(asked, GRID)
        is_warned = np.zeros(len(GRID), bool)
        for warning in after.warnings:
            if warning.code in ON_MEASUREMENTS:
                is_warned |= warning.where
        for key in ("D", "D_T", "S_T"):
            value = getattr(after, key).value
            low, high = getattr(clean_answers.over_grid[asked], key).interval_95
            has_left_interval = (value < low) | (value > high)
            assert not (has_left_interval & ~is_warned).any(), (asked, key)


@pytest.mark.parametrize("error", ["a flipped series", "swapped components"])
@pytest.mark.parametrize(("quantity", "pair"), [CASES[3], CASES[4], CASES[5], CASES[6]])
def test_a_series_with_the_wrong_sign_or_order_is_set_aside_and_moves_no_pair_s_s_t(
    clean_answers, error, quantity, pair
):
    before = [clean_answers.over_grid[asked].S_T for asked in (pair, *NEIGHBOURS)]
    import_with_error(error, quantity, pair, truth=clean_answers.measured[pair])
    assert "measurement_set_aside" in codes(predict(*pair))
    for asked, old in zip((pair, *NEIGHBOURS), before, strict=True):
        assert answer_at(asked, GRID).S_T.interval_95[0] == pytest.approx(old.interval_95[0], nan_ok=True)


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
