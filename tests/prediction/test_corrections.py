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
PAIR = ("ethanol", "octane")
FIVE_FRACTIONS = (0.1, 0.3, 0.5, 0.7, 0.9)


def result_at(x, quantity="D", pair=PAIR, **options):
    """Returns one result of the answer at the mole fraction `x`."""
    return predict(*pair, x, "mole", **options)[quantity]


def true_over_model(x):
    return 1.1 + 0.35 * np.sin(np.pi * x)


def true_d(x, **options):
    """Returns the D [m2/s] that the tests take as true: the model's, with a bias that depends on `x`."""
    return result_at(x, use_measurements=False, **options)["value"] * true_over_model(x)


def import_five_points(factors=(1, 1, 1, 1, 1), **options):
    """Imports the true D at five compositions, each times its factor, and returns the import."""
    return import_rows(
        *PAIR, [(x, true_d(x) * factor) for x, factor in zip(FIVE_FRACTIONS, factors, strict=True)], **options
    )


def test_five_imported_points_correct_the_curve_of_d_and_undoing_the_import_restores_it():
    before = curve(*PAIR)
    record = import_five_points()
    for x in FIVE_FRACTIONS:
        assert result_at(x)["value"] == pytest.approx(true_d(x), rel=0.02, abs=0)
        assert width(result_at(x)) < 0.2
    for x in np.linspace(0.05, 0.95, 7):
        for temperature in (283.15, 298.15, 318.15):
            corrected = result_at(x, temperature_K=temperature)
            low, high = corrected["interval_95"]
            assert low < true_d(x, temperature_K=temperature) < high
            assert width(corrected) < 0.4
    assert corrected["model"] == "maxwell-stefan"
    assert corrected["measurements_used"] == 5
    assert corrected["sources"] == ["invented"]
    assert curve(*PAIR, use_measurements="false")["D"] == before["D"]
    assert result_at(0.5, model="maxwell-stefan")["value"] == before["D"]["value"][50]
    service.undo(record, None)
    assert curve(*PAIR) == before


def test_far_from_its_measurements_d_returns_to_the_model_without_a_step():
    import_rows(*PAIR, [(0.1, true_d(0.1))], temperature=250)
    grid = {"over": "temperature", "temperature_min_K": 250, "temperature_max_K": 480, "fraction": 0.2}
    corrected, uncorrected = (curve(*PAIR, **grid, use_measurements=flag)["D"] for flag in (True, False))
    ratios = np.log(
        np.c_[corrected["value"], corrected["interval_95"]]
        / np.c_[uncorrected["value"], uncorrected["interval_95"]]
    )
    assert abs(ratios[0]).max() > 0.2
    assert abs(ratios[-1]).max() < 0.03
    assert abs(np.diff(ratios.T)).max() < 0.04


def test_corrected_d_has_no_kink_at_the_temperature_where_its_model_was_fitted():
    grid = {"over": "temperature", "temperature_min_K": 297.15, "temperature_max_K": 299.15, "points": 21}
    slopes = np.diff(np.log(curve("dodecane", "hexane", "mass", **grid, fraction=0.5)["D"]["value"]))
    assert np.ptp(slopes) < 0.1 * slopes.mean()


def test_corrected_d_of_water_and_2_propanol_has_no_step_over_composition():
    corrected = curve("water", "2-propanol", "mass", points=501)["D"]
    assert abs(np.diff(np.log(np.c_[corrected["value"], corrected["interval_95"]]).T)).max() < 0.06


@pytest.mark.parametrize(
    "factors", [(1, 1, 10, 1, 1), (0.1, 1, 1, 1, 1), (1, 10, 10, 1, 1), (1, 1, 1, 1, 100), (1, 0.1, 1, 10, 1)]
)
def test_a_d_with_a_misplaced_decimal_point_is_set_aside_with_a_warning(factors):
    import_five_points(np.array(factors) / np.where(np.array(factors) == 100, 2, 1))
    assert result_at(0.5)["measurements_used"] == factors.count(1)
    assert "measurement_set_aside" in codes(predict(*PAIR))
    assert all(result_at(x)["value"] == pytest.approx(true_d(x), rel=0.2, abs=0) for x in FIVE_FRACTIONS)


def test_a_whole_source_in_the_wrong_unit_is_set_aside():
    import_five_points()
    right = result_at(0.4)["value"]
    import_five_points([10] * 5, source="wrong unit")
    assert result_at(0.4)["sources"] == ["invented"]
    assert result_at(0.4)["value"] / right == pytest.approx(1)


def test_a_dilute_d_that_is_ten_times_too_high_does_not_become_the_limit():
    import_rows(*PAIR, [(0, true_d(0) * 10)])
    assert result_at(0)["value"] == result_at(0, use_measurements=False)["value"]


def test_the_measurement_with_the_smaller_uncertainty_weighs_more():
    model = result_at(0.5)["value"]
    import_rows(*PAIR, [(0.5, 1.2 * model, 0.01 * model)], source="careful")
    import_rows(*PAIR, [(0.5, 0.8 * model, 0.25 * model)], source="rough")
    assert result_at(0.5)["value"] / model == pytest.approx(1.19, abs=0.02)


def test_the_interval_holds_two_laboratories_that_disagree():
    import_five_points(source="one")
    import_rows(*PAIR, [(x, 1.2 * true_d(x)) for x in (0.2, 0.4, 0.6, 0.8)], source="other")
    ratios = [result_at(x)["value"] / true_d(x) for x in np.linspace(0.1, 0.9, 9)]
    assert np.ptp(ratios) < 0.07  # an offset, not a zigzag
    assert result_at(0.5)["interval_95"][0] < true_d(0.5) < 1.2 * true_d(0.5) < result_at(0.5)["interval_95"][1]


def test_a_measured_dilute_limit_is_not_counted_again_as_a_correction():
    import_rows(*PAIR, [(0, true_d(0))])
    answer = predict(*PAIR, 0, "mole")
    assert inputs(answer)["D1_infinite"]["origin"] == "measured"
    assert answer["D"]["measurements_used"] == 1
    assert answer["D"]["interval_95"] == pytest.approx(
        result_at(0, model="gc-unidif")["interval_95"], rel=1e-9, abs=0
    )
    assert inputs(predict(*PAIR, use_measurements=False))["D1_infinite"]["origin"] == "estimated"


@pytest.mark.parametrize("pair", [("acetone", "toluene"), ("nonane", "pentane")])
@pytest.mark.parametrize("imported", [("S_T",), ("D_T",), ("S_T", "D_T")])
def test_imported_s_t_and_d_t_are_met_and_s_t_remains_d_t_over_d(pair, imported):
    def flux(x):
        return (4.5 - x) * 1.05e-3 * result_at(x, pair=pair, use_measurements=False)["value"]

    values = {"S_T": lambda x: (4.5 - x) * 1e-3, "D_T": flux}
    for quantity in imported:
        import_rows(*pair, [(x, values[quantity](x)) for x in FIVE_FRACTIONS], quantity)
    answer = predict(*pair, 0.4, "mole")
    swapped = predict(*pair[::-1], 0.6, "mole")
    for quantity in imported:
        assert answer[quantity]["value"] == pytest.approx(values[quantity](0.4), rel=0.04, abs=0)
        assert width(answer[quantity]) < 0.2 * len(imported) + 0.05
    assert answer["S_T"]["value"] == pytest.approx(answer["D_T"]["value"] / answer["D"]["value"], rel=1e-12)
    assert swapped["S_T"]["value"] == pytest.approx(-answer["S_T"]["value"], rel=1e-6)
    assert answer["S_T"]["measurements_used"] == 5


@pytest.mark.parametrize("factor", [10, 0.1, -1])
def test_a_soret_coefficient_with_a_wrong_decimal_point_or_sign_is_set_aside(factor):
    import_rows(
        "acetone",
        "chloroform",
        [(x, (4 + x) * 1e-3 * (factor if x == 0.5 else 1)) for x in FIVE_FRACTIONS],
        "S_T",
    )
    assert result_at(0.5, "S_T", ("acetone", "chloroform"))["value"] == pytest.approx(4.5e-3, rel=0.05)


def test_among_thousands_of_rows_just_the_misplaced_decimal_points_are_set_aside():
    generator = np.random.default_rng(0)
    x = generator.uniform(0.02, 0.98, 3000)
    values = (
        mixflux.predict(*PAIR, x, "mole").D.value * true_over_model(x) * np.exp(generator.normal(0, 0.04, 3000))
    )
    import_rows(*PAIR, zip(x, values * np.where(np.arange(3000) % 50, 1, 10), strict=True))
    assert result_at(0.5)["value"] == pytest.approx(true_d(0.5), rel=0.02, abs=0)
    assert result_at(0.5)["measurements_used"] == 2940
    assert 0.14 < width(result_at(0.5)) < 0.25


def test_the_model_measured_fit_gives_what_was_measured_and_the_defaults_give_the_rest():
    answer = predict("tetralin", "dodecane", model="measured-fit")
    assert answer["S_T"]["model"] == "measured-fit"
    assert answer["D"]["model"] == "maxwell-stefan"
    assert answer["D_T"]["value"] == pytest.approx(6.0e-12, rel=0.05, abs=0)
    assert predict("water", "2-propanol", model="measured-fit")["D"]["model"] == "measured-fit"
    assert "no such measurement" in predict(*PAIR, model="measured-fit")["D"]["reason"]


def test_a_pair_s_measurements_correct_its_blends_and_the_plan_of_an_experiment(client):
    def post(route, **body):
        return client.post(f"/api/v1/{route}/", body, "application/json").json()

    def matrix_and_cell_time(**options):
        """Returns the Fick matrix of a blend with the pair, and the time that a cell of the pair needs."""
        blend = {
            "components": [PAIR[0], "decane", PAIR[1]],
            "fractions": [0.8, 0, 0.2],
            "basis": "mass",
            **options,
        }
        plan = post(
            "lab/plan", component_1=PAIR[0], component_2=PAIR[1], mass_fraction=0.3, temperature_difference_K=5
        )
        return post("predict/multicomponent", **blend)["D_matrix"], plan["cell_time"]["value"]

    matrix, time = matrix_and_cell_time()
    import_five_points()
    assert matrix_and_cell_time()[0]["value"][0][0] > 1.15 * matrix["value"][0][0]
    assert matrix_and_cell_time()[1] < time / 1.3
    assert matrix_and_cell_time()[0]["sources"] == ["invented"]
    assert matrix_and_cell_time(use_measurements=False)[0] == matrix


def test_the_calculator_names_the_source_of_a_correction_and_also_draws_the_model_alone(client):
    import_five_points(source="<b>Lab</b> 2026")
    text = client.get("/", state(*PAIR)).text
    assert "from &lt;b&gt;Lab&lt;/b&gt; 2026" in text
    assert "the model alone" in text
    assert "<b>Lab" not in text
    assert "the model alone" not in client.get("/", state(*PAIR, use_measurements="false")).text
    assert client.get("/api/v1/predict/", state(use_measurements="maybe")).status_code == 400


def test_no_measurement_is_scored_against_an_answer_that_used_it(client):
    def scores():
        rows = client.get("/api/v1/accuracy/", {"mixtures": "octane + ethanol"}).json()["results"]
        return {row["test"]: row["aad_percent"] for row in rows if row["model"] == "maxwell-stefan"}

    import_five_points(source="one")
    import_rows(*PAIR, [(x, 1.2 * true_d(x)) for x in FIVE_FRACTIONS], source="other")
    deviations = scores()
    assert 15 < deviations["left out"] < 21
    assert deviations["from names"] > 25


@pytest.mark.slow
def test_calibrating_on_a_site_s_measurements_narrows_the_intervals_of_similar_pairs(capsys):
    before = width(predict("acetone", "ethyl acetate")["D"])
    for other in ("benzene", "toluene", "chloroform", "cyclohexane", "2-butanone", "THF", "MeCN", "C7"):
        rows = [(x, result_at(x, pair=("acetone", other))["value"] * 1.03) for x in (0.3, 0.5, 0.7)]
        import_rows("acetone", other, rows)
    call_command("calibrate")
    assert ParameterSet.objects.get(active=True).name == "calibration-2"
    assert width(predict("acetone", "ethyl acetate")["D"]) < 0.97 * before  # most of it is the limits'
    assert width(predict("acetone", "ethyl acetate", parameter_set="published")["D"]) == before


def test_the_interval_of_d_of_glycerol_and_water_spans_less_than_a_factor_of_12():
    estimated = curve("glycerol", "water", use_measurements=False)["D"]
    assert max(high / low for low, high in estimated["interval_95"]) < 12


def test_five_published_points_give_the_other_isotherms_of_methanol_and_water():
    rows = Measurement.objects.filter(property="D", kind="measured", component_1__name="methanol")
    isotherm = list(rows.filter(temperature_K=313.15).order_by("fraction_1").values_list("pk", flat=True))
    others = list(rows.exclude(pk__in=isotherm[1::2][:5]))
    Measurement.objects.filter(pk__in=[row.pk for row in others]).update(kind="suspect")
    predicted = [
        predict("methanol", "water", row.fraction_1, row.basis, temperature_K=row.temperature_K)["D"]
        for row in others
    ]
    values = np.array([row.value for row in others])
    low, high = np.transpose([answer["interval_95"] for answer in predicted])
    assert predicted[0]["measurements_used"] == 5
    assert np.median(high / low) < 1.4
    assert np.mean(abs([answer["value"] for answer in predicted] / values - 1)) < 0.07
    assert np.mean((low < values) & (values < high)) > 0.75
