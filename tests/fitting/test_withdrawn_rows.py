"""A fit or a calibration is in force only while the measurements behind it stand."""

import pytest
from django.apps import apps

from mixtures.catalogue import snapshot, standing
from mixtures.errors import InputError
from mixtures.fitting import calibration, jobs, kinds, problem, regression, sets
from mixtures.models import Component, FitJob, FittedRows, Measurement, old_fits
from mixtures.prediction import parameters
from tests.support.queries import predict

pytestmark = pytest.mark.django_db
PAIR = {"component_1": "acetone", "component_2": "toluene"}
METHANOL = {"component_1": "methanol", "component_2": "water"}
WRONG_VALUE = "3.517e-9"


@pytest.fixture(autouse=True)
def few_starts(monkeypatch):
    monkeypatch.setattr(regression, "STARTS", 1)


def post(client, route, **body):
    return client.post(f"/api/v1/{route}/", body, "application/json")


def import_wrong_values(client, pair="acetone,toluene", first_value=3.517e-9):
    lines = [f"{pair},298.15,0.{step + 1},{first_value * (1 + step / 50):.4g},invented" for step in range(9)]
    header = "component 1,component 2,T (K),mole fraction,D (m2/s),source"
    return post(client, "imports", text="\n".join([header, *lines])).json()["id"]


def run_fit(meanwhile=lambda: None, **request):
    job = jobs.claim(jobs.submit(request, None).pk)
    task, _ = kinds.prepare(job.request, snapshot.current())
    meanwhile()
    jobs.succeed(job, task.run(lambda *progress: None))
    return FitJob.objects.get(pk=job.pk)


def answer(first="acetone", second="toluene", **more):
    return predict(first, second, 0.5, "mole", **more)


def wrong_rows():
    return Measurement.objects.filter(source__key="invented")


@pytest.fixture
def wrong_fit(admin_client):
    """An active fit of nine wrong values, with the answer from before them."""
    old_answer = answer()
    import_id = import_wrong_values(admin_client)
    fit = run_fit(model="nrtl", **PAIR)
    sets.activate_fit(fit)
    assert answer()["D"]["model"] == "vignes-nrtl"
    fit.old_answer = old_answer

    def undo():
        response = post(admin_client, f"imports/{import_id}/undo")
        assert response.status_code == 200, response.text

    fit.undo = undo
    return fit


def test_undoing_the_import_brings_the_old_answer_back(wrong_fit):
    assert standing.fits_resting_on(wrong_rows()) == [f"fit {wrong_fit.pk} ({wrong_fit.title})"]
    wrong_fit.undo()
    assert answer() == wrong_fit.old_answer


def test_visitors_read_why_a_fit_is_out_of_force_and_not_its_values(wrong_fit, client):
    route = f"/api/v1/fits/{wrong_fit.pk}/"
    assert WRONG_VALUE in client.get(route).text
    wrong_fit.undo()
    for path in (route, "/api/v1/fits/", "/api/v1/parameter-sets/", "/fits/", f"/fits/{wrong_fit.pk}/"):
        text = client.get(path).text
        assert "9 were withdrawn or deleted" in text
        assert WRONG_VALUE not in text
        assert "limit_1" not in text
        assert "residuals" not in text


def test_the_api_lists_as_active_the_set_that_answers(wrong_fit, client):
    wrong_fit.undo()
    listed = client.get("/api/v1/parameter-sets/?active=true").json()["results"]
    assert [(row["name"], row["active"]) for row in listed] == [("published", True)]


def test_a_fit_that_is_out_of_force_is_neither_activated_nor_pinned(wrong_fit, admin_client):
    wrong_fit.undo()
    name = wrong_fit.parameter_set.name
    for route in (f"fits/{wrong_fit.pk}/activate", f"parameter-sets/{name}/activate"):
        response = post(admin_client, route)
        assert response.status_code == 400
        assert "9 were withdrawn" in response.text
    with pytest.raises(InputError, match="9 were withdrawn"):
        answer(parameter_set=name)
    with pytest.raises(InputError, match="9 were withdrawn"):
        jobs.submit({"model": "nrtl", "parameter_set": name, **METHANOL}, None)


@pytest.mark.parametrize(
    ("change", "fate"),
    [
        ({"value": 3e-9}, "1 was edited"),
        ({"pressure_Pa": 5e7}, "1 was edited"),
        ({"basis": "mass"}, "1 was edited"),
        ({"kind": "suspect"}, "1 was marked as suspect"),
    ],
)
def test_a_changed_row_puts_its_fit_out_of_force(wrong_fit, change, fate):
    wrong_rows().filter(fraction_1=0.5).update(**change)
    assert fate in standing.why_fit_is_out_of_force(wrong_fit)
    assert answer()["parameter_set"] == "published"


def test_a_new_note_or_another_row_leaves_a_fit_in_force(wrong_fit):
    wrong_rows().update(note="checked", vouched=True)
    Measurement.objects.filter(bundled=True).first().delete()
    assert answer()["parameter_set"] == wrong_fit.parameter_set.name


def test_a_row_that_is_edited_while_the_fit_runs_is_noticed(admin_client):
    import_wrong_values(admin_client)
    fit = run_fit(lambda: wrong_rows().filter(fraction_1=0.5).update(value=3e-9), model="nrtl", **PAIR)
    with pytest.raises(InputError, match="1 was edited"):
        sets.activate_fit(fit)


def test_a_later_fit_stays_in_force_when_the_fit_under_it_is_withdrawn(wrong_fit):
    later = run_fit(model="nrtl", **METHANOL)
    sets.activate_fit(later)
    fitted = answer("methanol", "water")["D"]
    wrong_fit.undo()
    rest = answer()["parameter_set"]
    assert answer()["D"] == wrong_fit.old_answer["D"]
    assert answer("methanol", "water", parameter_set=rest)["D"] == fitted
    with pytest.raises(InputError, match=f"What stands is {rest}"):
        answer(parameter_set=later.parameter_set.name)

    newest = run_fit(model="unidif", **METHANOL)
    active = sets.activate_fit(newest)
    assert answer(parameter_set=active.name)["D"] == wrong_fit.old_answer["D"]
    assert [sets.includes(active, fit) for fit in (wrong_fit, later, newest)] == [False, True, True]


def test_a_fit_of_groups_rests_on_the_rows_behind_the_energies_that_it_takes_over(admin_client):
    def task_of(**request):
        return kinds.prepare({"model": "gc-unidif", **request}, snapshot.current())[0]

    import_wrong_values(admin_client, "ethanol,hexane")
    wrong_rows().update(vouched=True)
    wrong_id = str(wrong_rows().first().pk)
    propanol = {"component_1": "water", "component_2": "2-propanol"}
    assert wrong_id not in task_of(**propanol).rows

    job = jobs.claim(jobs.submit({"model": "gc-unidif", "groups": ["CH2", "OH"]}, None).pk)
    jobs.succeed(job, problem.Finding({}, {"gc-unidif": {"CH2|OH": 1.0}}, task_of(groups=["CH2", "OH"]).rows))
    sets.activate_fit(FitJob.objects.get(pk=job.pk))
    assert wrong_id in task_of(**propanol).rows
    assert wrong_id not in task_of(**METHANOL).rows


def test_fitted_constants_go_out_of_force_when_a_row_is_deleted():
    sets.activate_fit(fit := run_fit(model="mezquia2012"))
    Measurement.objects.get(pk=min(fit.parameter_set.fitted_rows.fingerprints)).delete()
    assert parameters.active(snapshot.current()).name == "published"


def test_a_calibration_goes_out_of_force_when_its_rows_are_deleted(admin_client):
    import_wrong_values(admin_client, "heptane,hexadecane", 1.3e-9)
    wrong_rows().update(vouched=True)
    database = snapshot.current()
    rows = calibration.rows_behind(database, parameters.active(database))
    sets.activate_intervals({"intervals": {"mezquia2012": 0.9}, "validation": {}}, rows)
    assert answer()["parameter_set"].startswith("calibration")
    wrong_rows().delete()
    assert answer()["parameter_set"] == "published"


@pytest.mark.parametrize("most_reported", [2000, 4])
def test_the_rows_of_an_earlier_releases_fit_are_found_in_the_history(admin_client, monkeypatch, most_reported):
    monkeypatch.setattr(problem, "MOST_REPORTED_POINTS", most_reported)
    import_wrong_values(admin_client)
    fit = run_fit(model="nrtl", **PAIR)
    recorded = FittedRows.objects.get().fingerprints
    FittedRows.objects.all().delete()
    wrong_rows().first().delete()
    renamed = Component.objects.get(name="toluene")
    renamed.name = "our toluene"
    renamed.save()
    old_fits.record_rows(apps)
    assert FittedRows.objects.get(fit=fit).fingerprints == recorded
    assert "1 was withdrawn" in standing.why_fit_is_out_of_force(fit)
