"""Starting fits, watching them, and choosing the active parameter set."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.views.decorators.http import require_POST, require_safe

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.fitting import jobs, kinds, sets
from mixtures.lab.runs import why_fit_is_withdrawn
from mixtures.lab.tools import sorption
from mixtures.models import FitJob, ParameterSet
from mixtures.prediction import parameters, registry

from .accounts import needs
from .database import paginated
from .plots import GREY, LINE_COLOURS, Plot

RECENT_SETS = 30
_AXES = {"mole_fraction_1": "Mole fraction of the first liquid", "temperature_K": "Temperature (K)"}


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    return _overview(request, request.GET)


def _overview(request: HttpRequest, given: Any, errors: Any = None) -> HttpResponse:
    every_set = ParameterSet.objects.defer("values")
    # However many there are, the active set and the published one stay in view.
    shown = {*every_set[:RECENT_SETS], *every_set.filter(active=True), *every_set.filter(parent=None)}
    known = snapshot.current()
    page = paginated(request, FitJob.fits().defer("request", "changes"))
    newest_first = sorted(shown, key=lambda row: -row.version)
    context = {
        "given": given,
        "errors": errors,
        "models": [registry.MODELS[key] for key in kinds.KINDS if key in registry.MODELS],
        "page": page,
        "fits": [(job, why_fit_is_withdrawn(job)) for job in page],
        "sets": [(row, parameters.in_force(known, row.name).reason) for row in newest_first],
        "in_use": parameters.active(known).name,
    }
    return render(request, "fits/overview.html", context, status=400 if errors else 200)


@require_POST
@needs("mixtures.add_fitjob")
def start(request: HttpRequest) -> HttpResponse:
    given: dict[str, Any] = {
        name: text for name in kinds.FIELDS if (text := request.POST.get(name, "").strip())
    }
    if "groups" in given:
        given["groups"] = given["groups"].replace(",", " ").split()
    try:
        return redirect("fits.detail", jobs.submit(given, request.user).pk)
    except InputError as error:
        return _overview(request, request.POST, error.errors)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(FitJob.fits(), pk=pk)
    if job.model == sorption.MODEL:
        return redirect("lab-sorption.fit", pk)
    context: dict[str, Any] = {"job": job, "title": f"Fit {job.pk}", "lead": job.title}
    if reason := why_fit_is_withdrawn(job):
        context["out_of_force"] = reason
    elif job.result:
        context["plots"] = [_residual_plot(job.result["residuals"], *axis) for axis in _AXES.items()]
        context["in_use"] = sets.includes(ParameterSet.objects.get(active=True), job)
        if job.request.get("component_1") and job.parameter_set:
            pair = {name: job.request[name] for name in ("component_1", "component_2")}
            context["pair_query"] = urlencode(pair | {"fraction_1": 0.5, "basis": "mole"})
            context["trial_set"] = parameters.in_force(snapshot.current(), job.parameter_set.name).name
    return render(request, "fits/job.html" if "fragment" in request.GET else "fits/detail.html", context)


def _residual_plot(rows: list[dict[str, Any]], axis: str, title: str) -> Plot:
    plot = Plot(f"residuals-{axis}", f"Residuals against {title.lower()}", title, "Deviation from measured (%)")
    series: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for row in rows:
        for name in ("before", "fitted"):
            if row[name] is not None:
                series[name].append((row[axis], 100 * (row[name] / row["measured"] - 1), row["mixture"]))
    for name, triples in series.items():
        x, y, labels = zip(*triples, strict=True)
        plot.points(name, x, y, labels=labels, colour=GREY if name == "before" else LINE_COLOURS[0])
    return plot


@require_POST
@needs("mixtures.add_fitjob")
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        jobs.cancel(get_object_or_404(FitJob.fits(), pk=pk))
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("fits.detail", pk)


@require_POST
@needs("mixtures.change_parameterset")
def activate(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        messages.success(
            request, f"Predictions now use {sets.activate_fit(get_object_or_404(FitJob.fits(), pk=pk))}."
        )
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("fits.detail", pk)


@require_POST
@needs("mixtures.change_parameterset")
def activate_set(request: HttpRequest, name: str) -> HttpResponse:
    try:
        sets.activate_set(get_object_or_404(ParameterSet, name=name))
        messages.success(request, f"Predictions now use {name}.")
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("fits")
