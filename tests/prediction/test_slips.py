"""A bad or a lonely measurement must not mislead. The values imported here are invented."""

import json
from itertools import combinations

import numpy as np
import pytest
from django.core.management import call_command

import mixflux
from mixtures.catalogue import snapshot
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Measurement
from mixtures.prediction import measurements, parameters
from mixtures.prediction.engine import one
from mixtures.prediction.mixture import Selection
from tests.support.importing import import_rows
from tests.support.queries import codes, predict

pytestmark = pytest.mark.django_db
X = np.array([0.1, 0.25, 0.4, 0.6, 0.75, 0.9])
GRID = np.linspace(0.02, 0.98, 13)
ON_MEASUREMENTS = {"measurement_set_aside", "surprising_measurements"}
# Each takes the true values and says what was typed: the mole fractions, and the values.
SLIPS = {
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


def at(pair, x, **more):
    return mixflux.predict(*pair, x, "mole", **more)


def plant(slip, quantity, pair, seed=0):
    noise = np.exp(np.random.default_rng(seed).normal(0, 0.02, len(X)))
    x, values = SLIPS[slip](X, getattr(at(pair, X), quantity).value * noise, 1 if quantity == "D" else -1)
    return import_rows(*pair, zip(x[np.isfinite(values)], values[np.isfinite(values)], strict=True), quantity)


@pytest.mark.parametrize("slip", SLIPS)
def test_after_a_slip_every_answer_stays_inside_its_old_interval_or_warns(slip):
    for seed, (quantity, pair) in enumerate(CASES):
        before = {asked: at(asked, GRID) for asked in (pair, *NEIGHBOURS)}
        record = plant(slip, quantity, pair, seed)
        for asked, old in before.items():
            new = at(asked, GRID)
            warned = np.any(
                [GRID < 0, *(one.where for one in new.warnings if one.code in ON_MEASUREMENTS)], axis=0
            )
            for key in ("D", "D_T", "S_T"):
                value, (low, high) = getattr(new, key).value, getattr(old, key).interval_95
                assert (warned | ~((value < low) | (value > high))).all(), (quantity, pair, asked, key)
        service.undo(record, None)


@pytest.mark.parametrize("slip", ["a flipped series", "swapped components"])
@pytest.mark.parametrize(("quantity", "pair"), [CASES[3], CASES[4], CASES[5], CASES[6]])
def test_a_series_with_the_wrong_sign_or_order_is_set_aside_and_informs_nothing(slip, quantity, pair):
    before = [at(asked, GRID).S_T for asked in (pair, *NEIGHBOURS)]
    plant(slip, quantity, pair)
    assert "measurement_set_aside" in codes(predict(*pair))
    for asked, old in zip((pair, *NEIGHBOURS), before, strict=True):
        assert at(asked, GRID).S_T.interval_95[0] == pytest.approx(old.interval_95[0], nan_ok=True)


def test_swapped_components_show_in_d_too():
    plant("swapped components", *CASES[0])
    assert predict(*CASES[0][1])["D"]["measurements_used"] == 0


def test_one_flipped_value_leaves_the_other_pairs_and_the_calibration_alone(capsys):
    before = predict("toluene", "decane")["S_T"]
    plant("a lone flipped value", "S_T", ("toluene", "octane"))
    plant("a lone value, ten times too low", "D", ("hexadecane", "heptane"))
    assert predict("toluene", "decane")["S_T"] == before
    call_command("calibrate", "--dry-run")
    shipped = parameters.calibration()["intervals"]
    for name, width in json.loads(capsys.readouterr().out)["intervals"].items():
        assert width == pytest.approx(shipped[name], rel=2e-3), name


@pytest.mark.parametrize("pair", [("tetradecane", "octane"), ("toluene", "acetone")])
def test_a_slipped_viscosity_under_pressure_does_not_move_d(pair):
    def answer():
        return at(pair, 0.5, pressure_Pa=3e7)

    before = answer()
    lines = ["component_1,component_2,basis,fraction_1,property,source,temperature_K,pressure_Pa,value"]
    for pressure, slip in ((1e5, 1), (1e7, 1), (2e7, 1), (3e7, 0.1)):
        value = slip * at(pair, 0.5, pressure_Pa=pressure).viscosity.value
        lines.append(f"{pair[0]},{pair[1]},mole,0.5,mu,invented,298.15,{pressure},{value}")
    service.commit(service.read("\n".join(lines).encode(), Options()), Import(name="invented"))
    assert answer().D.value == pytest.approx(before.D.value, rel=0.01, abs=0)


def test_data_that_overrule_the_model_are_used_and_the_answer_says_so():
    pair = "ethanol", "octane"
    import_rows(*pair, zip(X, 1.15 * at(pair, X).D.value, strict=True))
    assert not ON_MEASUREMENTS & codes(predict(*pair))
    plant("a series in mm2/h", "D", pair := ("acetone", "toluene"))
    assert predict(*pair)["D"]["measurements_used"] == 6
    assert "surprising_measurements" in codes(predict(*pair))


@pytest.mark.parametrize(
    ("pair", "quantity", "x"),
    [
        (("methanol", "CCl4"), "D", 0.01),
        (("methanol", "CCl4"), "D", 0.002),
        (("CO2", "water"), "D", 0.005),
        (("dodecane", "hexane"), "D_T", 0.3),
        (("toluene", "octane"), "S_T", 0.8),
        (("water", "2-propanol"), "S_T", 0.9),
    ],
)
def test_importing_an_answer_leaves_it_where_it_was(pair, quantity, x):
    before = getattr(at(pair, x), quantity).value
    import_rows(*pair, [(x, before)], quantity)
    assert getattr(at(pair, x), quantity).value == pytest.approx(before, rel=0.01, abs=0)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_few_compositions_are_not_a_curve(count):
    """On the bundled S_T of water + 2-propanol at 298 K, which changes sign."""
    known = snapshot.current()
    pair = known.find("water"), known.find("2-propanol")
    every = np.concatenate([measurements.of_pair(known, *pair, quantity).id for quantity in ("S_T", "D_T")])
    points = measurements.of_pair(known, *pair, "S_T")
    points = points[points.temperature == 298.15]
    choices = list(combinations(np.unique(points.w.round(2)), count))
    inside = []
    for place in np.random.default_rng(0).permutation(len(choices))[:60]:
        given = np.isin(points.w.round(2), choices[place])
        selection = Selection(left_out=frozenset(set(every) - set(points.id[given])))
        others = points[~given]
        low, high = one("S_T", others.mixture(parameters.active(known), known, selection=selection)).interval()
        assert not ((low * high > 0) & (low * others.value < 0)).any()
        inside += list(((low <= others.value) & (others.value <= high))[np.isfinite(low)])
    assert len(inside) > 20
    assert np.mean(inside) >= 0.9


def test_an_admin_settles_the_rows_that_are_set_aside(client, admin_client):
    pair, admin = ("nonane", "pentadecane"), admin_client  # no bundled row speaks against the flipped series
    plant("a flipped series", "S_T", pair)
    plant("one decimal point", "D", pair)
    assert client.get("/measurements/set-aside/").status_code == 302

    def listed():
        return [one for one in admin.get("/measurements/set-aside/").context["rows"] if not one[0].bundled]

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
