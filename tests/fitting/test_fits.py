"""What the fits find. tests/system/test_jobs.py runs them through real workers."""

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.fitting import jobs, kinds, regression, sets
from mixtures.models import FitJob, Measurement, ParameterSet, Source
from tests.support.queries import codes, predict, width

pytestmark = pytest.mark.django_db
METHANOL = {"component_1": "water", "component_2": "methanol"}


@pytest.fixture(autouse=True)
def few_starts(monkeypatch):
    """The tests with real workers use them all."""
    monkeypatch.setattr(regression, "STARTS", 4)


def fit(**request):
    job = jobs.claim(jobs.submit(request, None).pk)
    jobs.succeed(job, kinds.prepare(job.request, snapshot.current())[0].run(lambda *progress: None))
    return FitJob.objects.get(pk=job.pk)


def values(job):
    return {row["name"]: row["value"] for row in job.result["parameters"]}


def invent(first, second, temperatures, **model):
    ids = {f"component_{i}_id": snapshot.current().find(name).id for i, name in enumerate((first, second), 1)}
    states = [(x, t) for x in np.linspace(0.05, 0.95, 7).tolist() for t in temperatures]
    predicted = [predict(first, second, x, "mole", temperature_K=t, **model)["D"]["value"] for x, t in states]
    Measurement.objects.bulk_create(
        Measurement(
            **ids,
            fraction_1=x,
            basis="mole",
            temperature_K=t,
            property="D",
            value=value,
            source=Source.objects.first(),
        )
        for (x, t), value in zip(states, predicted, strict=True)
    )


def test_standard_errors_are_those_of_ordinary_least_squares():
    x = np.linspace(0, 1, 30)
    y = 1 + 2 * x + np.random.default_rng(1).normal(0, 0.05, 30)
    unknowns = [regression.Unknown(name, "1", 0.0, 1.0, -9, 9) for name in "ab"]
    outcome = regression.solve(
        unknowns, lambda p: p[0] * x + p[1] - y, np.arange(30) % 5, lambda *progress: None
    )
    expected, covariance = np.polyfit(x, y, 1, cov=True)
    assert (*outcome.values, *outcome.standard_errors) == pytest.approx(
        (*expected, *np.sqrt(np.diag(covariance))), rel=1e-4
    )
    assert abs(outcome.left_out).mean() > abs(outcome.residuals).mean()


@pytest.mark.parametrize("model", ["unidif", "nrtl", "uniquac", "darken-nrtl", "gc-unidif"])
def test_methanol_and_water_fit_to_4_per_cent_and_the_set_gives_what_the_fit_reports(model):
    job = fit(model=model, **METHANOL)
    assert job.result["aad_percent"] <= min(
        4, job.result["cross_validated_aad_percent"], job.result["aad_before_percent"]
    )
    row = job.result["residuals"][10]
    first, second = row["mixture"].split(" + ")
    for pair, x in (((first, second), row["mole_fraction_1"]), ((second, first), 1 - row["mole_fraction_1"])):
        answer = predict(
            *pair, x, "mole", temperature_K=row["temperature_K"], parameter_set=job.parameter_set.name
        )
        assert answer["D"]["model"] == job.model
        assert answer["D"]["value"] / row["fitted"] == pytest.approx(1)


def test_an_nrtl_fit_recovers_the_parameters_that_made_its_data():
    invent(
        "acetone",
        "toluene",
        [298.15],
        model="vignes-nrtl",
        a12=150,
        a21=60,
        D1_infinite=2.9e-9,
        D2_infinite=3.8e-9,
    )
    fitted = values(fit(model="nrtl", component_1="acetone", component_2="toluene"))
    assert (fitted["a12"], fitted["a21"], fitted["limit_1"] * 1e9) == pytest.approx((150, 60, 2.9), rel=0.03)


def test_a_haase_fit_recovers_the_constants_that_made_its_data():
    Measurement.objects.filter(source__key="johnson1956").delete()
    invent("chlorobenzene", "bromobenzene", [290, 320, 350])
    fitted = values(fit(model="haase1980", component_1="chlorobenzene", component_2="bromobenzene"))
    assert (fitted["prefactor_1"] * 1e9, fitted["prefactor_2"] * 1e9, fitted["energy"]) == pytest.approx(
        (148.9, 117.8, 11150), rel=1e-3
    )


def test_the_constant_of_mezquia2012_comes_back_from_the_measurements():
    assert values(fit(model="mezquia2012"))["diffusion_constant"] * 1e12 == pytest.approx(1.18, abs=0.01)


@pytest.mark.slow
def test_fitting_the_pairs_that_the_paper_lacks_opens_up_other_mixtures():
    job = fit(model="gc-unidif", component_1="water", component_2="2-propanol")
    assert set(values(job)) == {"CH2|H2O", "H2O|CH2", "H2O|OH", "OH|H2O"}
    answer = predict("ethanol", "water", parameter_set=job.parameter_set.name)
    assert answer["D"]["model"] == "gc-unidif"
    assert "missing_group_parameters" not in codes(answer)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"model": "unidif", "component_1": "acetone", "component_2": "benzene"}, "Too little data"),
        ({"model": "haase1980", "component_1": "C12", "component_2": "C7"}, "temperatures"),
        ({"model": "gc-unidif", "groups": ["DMF", "H2O"]}, "Too little data"),
        ({"model": "gc-unidif", "groups": ["OH", "H2O"]}, "also lack CH2–H2O"),
        ({"model": "gc-unidif", "groups": ["OH", "XYZ"]}, "not one of"),
        ({"model": "mezquia2012", **METHANOL}, "Leave this out"),
        ({"model": "magic"}, "unidif"),
    ],
)
def test_an_impossible_fit_is_refused_with_the_cause(request_, cause):
    with pytest.raises(InputError, match=cause):
        jobs.submit(request_, None)


def test_a_fit_changes_nothing_until_activated_and_the_published_set_comes_back():
    at = ("methanol", "water", 0.3, "mole")
    before = predict(*at)
    first = fit(model="nrtl", **METHANOL)
    second = fit(model="mezquia2014")
    assert predict(*at) == before
    sets.activate_fit(first)
    assert predict(*at)["parameter_set"] == f"fit-{first.pk}"
    assert width(predict(*at)["D"]) < width(predict(*at, use_measurements=False)["D"])
    assert "extrapolated_temperature" in codes(predict(*at, temperature_K=280))
    both = sets.activate_fit(second)
    assert sets.includes(both, first)
    assert sets.includes(both, second)
    assert predict(*at, parameter_set="published") == before
    ParameterSet.objects.get(name="published").activate()
    assert predict(*at) == before


def test_a_parameter_set_cannot_be_changed_or_deleted():
    published = ParameterSet.objects.get()
    for change in (published.save, published.delete):
        with pytest.raises(ValidationError):
            change()


def test_a_superseded_attempt_cannot_write():
    stale = jobs.claim(jobs.submit({"model": "mezquia2012"}, None).pk)
    finding = kinds.prepare(stale.request, snapshot.current())[0].run(lambda *progress: None)
    FitJob.objects.update(status="queued")
    fresh = jobs.claim(stale.pk)
    jobs.succeed(stale, finding)
    assert not jobs.renew(stale, 0.5, "")
    assert ParameterSet.objects.count() == 1
    jobs.succeed(fresh, finding)
    assert ParameterSet.objects.count() == 2


@pytest.mark.parametrize("model", ["heat-of-transport", "mass-inertia"])
@pytest.mark.slow
def test_a_fit_of_a_theory_beats_its_printed_parameters(client, model):
    printed = client.get("/api/v1/accuracy/", {"model": model}).json()["results"][0]
    job = fit(model=model)
    assert job.result["aad_percent"] < 0.7 * printed["aad_percent"]
    fitted = predict(model=model, parameter_set=job.parameter_set.name)["S_T"]
    assert fitted["value"] != predict(model=model)["S_T"]["value"]
