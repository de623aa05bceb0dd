"""Answers learn from measurements. The values imported here are invented."""

import numpy as np
import pytest
from django.core.management import call_command

import mixflux
from mixtures.importing import service
from mixtures.models import Measurement, ParameterSet
from tests.support.importing import import_rows
from tests.support.queries import codes, curve, inputs, predict, state, width

pytestmark = pytest.mark.django_db
PAIR, FIVE = ("ethanol", "octane"), (0.1, 0.3, 0.5, 0.7, 0.9)


def at(x, quantity="D", pair=PAIR, **more):
    return predict(*pair, x, "mole", **more)[quantity]


def bias(x):
    return 1.1 + 0.35 * np.sin(np.pi * x)


def truth(x, **more):
    return at(x, use_measurements=False, **more)["value"] * bias(x)


def five_points(factors=(1, 1, 1, 1, 1), **more):
    return import_rows(*PAIR, [(x, truth(x) * factor) for x, factor in zip(FIVE, factors, strict=True)], **more)


def test_five_points_correct_the_whole_curve_nearby_and_undoing_restores_it():
    before = curve(*PAIR)
    record = five_points()
    for x in FIVE:
        assert at(x)["value"] == pytest.approx(truth(x), rel=0.02, abs=0)
        assert width(at(x)) < 0.2
    for x in np.linspace(0.05, 0.95, 7):
        for temperature in (283.15, 298.15, 318.15):
            found = at(x, temperature_K=temperature)
            low, high = found["interval_95"]
            assert low < truth(x, temperature_K=temperature) < high
            assert width(found) < 0.4
    assert (found["model"], found["measurements_used"], found["sources"]) == ("maxwell-stefan", 5, ["invented"])
    assert curve(*PAIR, use_measurements="false")["D"] == before["D"]
    assert at(0.5, model="maxwell-stefan")["value"] == before["D"]["value"][50]
    service.undo(record, None)
    assert curve(*PAIR) == before


def test_far_from_the_data_the_answer_returns_to_the_model_without_a_step():
    import_rows(*PAIR, [(0.1, truth(0.1))], temperature=250)
    grid = {"over": "temperature", "temperature_min_K": 250, "temperature_max_K": 480, "fraction": 0.2}
    found, alone = (curve(*PAIR, **grid, use_measurements=flag)["D"] for flag in (True, False))
    ratios = np.log(np.c_[found["value"], found["interval_95"]] / np.c_[alone["value"], alone["interval_95"]])
    assert abs(ratios[0]).max() > 0.2
    assert abs(ratios[-1]).max() < 0.03
    assert abs(np.diff(ratios.T)).max() < 0.04


def test_the_slope_in_temperature_has_no_kink_where_the_model_was_made():
    grid = {"over": "temperature", "temperature_min_K": 297.15, "temperature_max_K": 299.15, "points": 21}
    slopes = np.diff(np.log(curve("dodecane", "hexane", "mass", **grid, fraction=0.5)["D"]["value"]))
    assert np.ptp(slopes) < 0.1 * slopes.mean()


def test_water_and_2_propanol_have_no_step():
    found = curve("water", "2-propanol", "mass", points=501)["D"]
    assert abs(np.diff(np.log(np.c_[found["value"], found["interval_95"]]).T)).max() < 0.06


@pytest.mark.parametrize(
    "factors", [(1, 1, 10, 1, 1), (0.1, 1, 1, 1, 1), (1, 10, 10, 1, 1), (1, 1, 1, 1, 100), (1, 0.1, 1, 10, 1)]
)
def test_a_slipped_decimal_point_is_set_aside_and_named(factors):
    five_points(np.array(factors) / np.where(np.array(factors) == 100, 2, 1))
    assert at(0.5)["measurements_used"] == factors.count(1)
    assert "measurement_set_aside" in codes(predict(*PAIR))
    assert all(at(x)["value"] == pytest.approx(truth(x), rel=0.2, abs=0) for x in FIVE)


def test_a_whole_source_in_the_wrong_unit_is_set_aside():
    five_points()
    right = at(0.4)["value"]
    five_points([10] * 5, source="slipped")
    assert (at(0.4)["sources"], at(0.4)["value"] / right) == (["invented"], pytest.approx(1))


def test_a_slipped_limit_does_not_become_the_limit():
    import_rows(*PAIR, [(0, truth(0) * 10)])
    assert at(0)["value"] == at(0, use_measurements=False)["value"]


def test_the_more_certain_value_weighs_more():
    model = at(0.5)["value"]
    import_rows(*PAIR, [(0.5, 1.2 * model, 0.01 * model)], source="careful")
    import_rows(*PAIR, [(0.5, 0.8 * model, 0.25 * model)], source="rough")
    assert at(0.5)["value"] / model == pytest.approx(1.19, abs=0.02)


def test_the_interval_holds_two_laboratories_that_disagree():
    five_points(source="one")
    import_rows(*PAIR, [(x, 1.2 * truth(x)) for x in (0.2, 0.4, 0.6, 0.8)], source="other")
    ratios = [at(x)["value"] / truth(x) for x in np.linspace(0.1, 0.9, 9)]
    assert np.ptp(ratios) < 0.07  # an offset, not a zigzag
    assert at(0.5)["interval_95"][0] < truth(0.5) < 1.2 * truth(0.5) < at(0.5)["interval_95"][1]


def test_a_dilute_value_counts_once():
    import_rows(*PAIR, [(0, truth(0))])
    answer = predict(*PAIR, 0, "mole")
    assert inputs(answer)["D1_infinite"]["origin"] == "measured"
    assert answer["D"]["measurements_used"] == 1
    assert answer["D"]["interval_95"] == pytest.approx(at(0, model="gc-unidif")["interval_95"], rel=1e-9, abs=0)
    assert inputs(predict(*PAIR, use_measurements=False))["D1_infinite"]["origin"] == "estimated"


@pytest.mark.parametrize("pair", [("acetone", "toluene"), ("nonane", "pentane")])
@pytest.mark.parametrize("given", [("S_T",), ("D_T",), ("S_T", "D_T")])
def test_thermal_values_are_met_and_the_three_still_agree(pair, given):
    def flux(x):
        return (4.5 - x) * 1.05e-3 * at(x, pair=pair, use_measurements=False)["value"]

    values = {"S_T": lambda x: (4.5 - x) * 1e-3, "D_T": flux}
    for quantity in given:
        import_rows(*pair, [(x, values[quantity](x)) for x in FIVE], quantity)
    answer, swapped = predict(*pair, 0.4, "mole"), predict(*pair[::-1], 0.6, "mole")
    for quantity in given:
        assert answer[quantity]["value"] == pytest.approx(values[quantity](0.4), rel=0.04, abs=0)
        assert width(answer[quantity]) < 0.2 * len(given) + 0.05
    assert answer["S_T"]["value"] == pytest.approx(answer["D_T"]["value"] / answer["D"]["value"], rel=1e-12)
    assert swapped["S_T"]["value"] == pytest.approx(-answer["S_T"]["value"], rel=1e-6)
    assert answer["S_T"]["measurements_used"] == 5


@pytest.mark.parametrize("factor", [10, 0.1, -1])
def test_a_slipped_soret_coefficient_is_set_aside(factor):
    import_rows(
        "acetone", "chloroform", [(x, (4 + x) * 1e-3 * (factor if x == 0.5 else 1)) for x in FIVE], "S_T"
    )
    assert at(0.5, "S_T", ("acetone", "chloroform"))["value"] == pytest.approx(4.5e-3, rel=0.05)


def test_thousands_of_rows_with_some_slips():
    chance = np.random.default_rng(0)
    x = chance.uniform(0.02, 0.98, 3000)
    values = mixflux.predict(*PAIR, x, "mole").D.value * bias(x) * np.exp(chance.normal(0, 0.04, 3000))
    import_rows(*PAIR, zip(x, values * np.where(np.arange(3000) % 50, 1, 10), strict=True))
    assert at(0.5)["value"] == pytest.approx(truth(0.5), rel=0.02, abs=0)
    assert at(0.5)["measurements_used"] == 2940
    assert 0.14 < width(at(0.5)) < 0.25


def test_the_named_fit_gives_what_was_measured_and_the_defaults_the_rest():
    answer = predict("tetralin", "dodecane", model="measured-fit")
    assert (answer["S_T"]["model"], answer["D"]["model"]) == ("measured-fit", "maxwell-stefan")
    assert answer["D_T"]["value"] == pytest.approx(6.0e-12, rel=0.05, abs=0)
    assert predict("water", "2-propanol", model="measured-fit")["D"]["model"] == "measured-fit"
    assert "no such measurement" in predict(*PAIR, model="measured-fit")["D"]["reason"]


def test_blends_and_plans_gain_too(client):
    def post(route, **body):
        return client.post(f"/api/v1/{route}/", body, "application/json").json()

    def both(**more):
        blend = {
            "components": [PAIR[0], "decane", PAIR[1]],
            "fractions": [0.8, 0, 0.2],
            "basis": "mass",
            **more,
        }
        plan = post(
            "lab/plan", component_1=PAIR[0], component_2=PAIR[1], mass_fraction=0.3, temperature_difference_K=5
        )
        return post("predict/multicomponent", **blend)["D_matrix"], plan["cell_time"]["value"]

    matrix, time = both()
    five_points()
    assert both()[0]["value"][0][0] > 1.15 * matrix["value"][0][0]
    assert both()[1] < time / 1.3
    assert both()[0]["sources"] == ["invented"]
    assert both(use_measurements=False)[0] == matrix


def test_the_page_says_whose_data_and_draws_the_model_alone(client):
    five_points(source="<b>Lab</b> 2026")
    text = client.get("/", state(*PAIR)).text
    assert "from &lt;b&gt;Lab&lt;/b&gt; 2026" in text
    assert "the model alone" in text
    assert "<b>Lab" not in text
    assert "the model alone" not in client.get("/", state(*PAIR, use_measurements="false")).text
    assert client.get("/api/v1/predict/", state(use_measurements="maybe")).status_code == 400


def test_no_value_is_scored_against_itself(client):
    def scores():
        rows = client.get("/api/v1/accuracy/", {"mixtures": "octane + ethanol"}).json()["results"]
        return {row["test"]: row["aad_percent"] for row in rows if row["model"] == "maxwell-stefan"}

    five_points(source="one")
    import_rows(*PAIR, [(x, 1.2 * truth(x)) for x in FIVE], source="other")
    found = scores()
    assert 15 < found["left out"] < 21
    assert found["from names"] > 25


@pytest.mark.slow
def test_calibrating_on_a_sites_own_data_sharpens_their_class(capsys):
    before = width(predict("acetone", "ethyl acetate")["D"])
    for other in ("benzene", "toluene", "chloroform", "cyclohexane", "2-butanone", "THF", "MeCN", "C7"):
        rows = [(x, at(x, pair=("acetone", other))["value"] * 1.03) for x in (0.3, 0.5, 0.7)]
        import_rows("acetone", other, rows)
    call_command("calibrate")
    assert ParameterSet.objects.get(active=True).name == "calibration-2"
    assert width(predict("acetone", "ethyl acetate")["D"]) < 0.97 * before  # most of it is the limits'
    assert width(predict("acetone", "ethyl acetate", parameter_set="published")["D"]) == before


def test_glycerol_and_water_have_a_useful_interval():
    found = curve("glycerol", "water", use_measurements=False)["D"]
    assert max(high / low for low, high in found["interval_95"]) < 12


def test_five_published_points_give_the_other_isotherms_of_methanol_and_water():
    rows = Measurement.objects.filter(property="D", kind="measured", component_1__name="methanol")
    isotherm = list(rows.filter(temperature_K=313.15).order_by("fraction_1").values_list("pk", flat=True))
    others = list(rows.exclude(pk__in=isotherm[1::2][:5]))
    Measurement.objects.filter(pk__in=[row.pk for row in others]).update(kind="suspect")
    found = [
        predict("methanol", "water", row.fraction_1, row.basis, temperature_K=row.temperature_K)["D"]
        for row in others
    ]
    values, (low, high) = (
        np.array([row.value for row in others]),
        np.transpose([one["interval_95"] for one in found]),
    )
    assert found[0]["measurements_used"] == 5
    assert np.median(high / low) < 1.4
    assert np.mean(abs([one["value"] for one in found] / values - 1)) < 0.07
    assert np.mean((low < values) & (values < high)) > 0.75
