"""Upload, preview, import and undo."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.datastructures import MultiValueDict
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.fitting import jobs
from mixtures.importing import nist, review, service, uploads
from mixtures.importing.choices import Choices
from mixtures.importing.forms import ImportForm
from mixtures.importing.reading import Options, Reading
from mixtures.importing.report import Report
from mixtures.models import FitJob, Import
from mixtures.prediction import engine, parameters
from mixtures.prediction.query import Query

from . import chooser
from .accounts import heavy, needs
from .curves import axis_title
from .database import paginated
from .plots import INK, WARNING, Plot, text, thinned

MOST_ROWS_SHOWN, MOST_PLOTS = 200, 6


@require_http_methods(["GET", "HEAD", "POST"])
@needs("mixtures.add_measurement")
@heavy
def upload(request: HttpRequest) -> HttpResponse:
    form = _bound_form(request) if request.method == "POST" else ImportForm()
    context: dict[str, Any] = {"form": form}
    if form.is_bound:
        try:
            file, name, options = form.upload()
            if uploads.is_large(file):
                record = uploads.keep(file, name, options, request.user)
                jobs.submit_import(record, dry_run=True)
                return redirect("import.job", record.pk)
            options = _with_choices(content := file.read(), name, options, request, context)
            context |= _preview(content, name, options, request.user)
        except InputError as error:
            context["errors"] = error.errors
    context["page"] = paginated(request, Import.listed())
    return render(request, "data/import.html", context, status=400 if "errors" in context else 200)


def _bound_form(request: HttpRequest) -> ImportForm:
    """Without a new file or pasted cells, it has the file of the last preview."""
    content, name = chooser.kept_file(request.POST)
    if name and not (request.FILES or request.POST.get("text", "").strip()):
        return ImportForm(request.POST, MultiValueDict({"file": [SimpleUploadedFile(name, content)]}))
    return ImportForm(request.POST, request.FILES)


def _with_choices(
    content: bytes, name: str, options: Options, request: HttpRequest, context: dict[str, Any]
) -> Options:
    """Puts the form for the columns into the context. An earlier import's choices are offered, not applied."""
    if not (columns := chooser.Chooser.of(content, options.encoding)):
        return options
    context["chooser"] = columns.context(Choices(), name)  # should the choices be refused
    shown = chosen = columns.read(request.POST)
    if not columns.is_posted(request.POST) and (earlier := service.last_with_choices(columns.table.header)):
        shown, context["offered_by"] = Choices(earlier.options["columns"], earlier.options["set"]), earlier
    flags = {key: getattr(options, key) for key in ("source", "encoding", "decimal")}
    context["chooser"] = columns.context(shown, name)
    context["command"] = chooser.command(name, chosen, flags | {"properties": ",".join(options.properties)})
    return options._replace(columns=chosen.columns, set=chosen.constants)


def _preview(content: bytes, name: str, options: Options, user: Any) -> dict[str, Any]:
    reading = service.read(content, options)
    return _shown(Report.of(reading).as_json()) | {
        "name": name,
        "plots": _plots(reading),
        "problems": reading.problems[: uploads.MOST_PROBLEMS],
        "problem_count": len(reading.problems),
        "held": None if service.refusal(reading) else service.hold(content, name, options, user),
    }


@require_POST
@needs("mixtures.add_measurement")
def from_nist(request: HttpRequest) -> HttpResponse:
    """The address is the operator's setting. Nothing in the request can change it."""
    try:
        with transaction.atomic():
            # A second click leads to the first one's job.
            record = Import.objects.filter(options__nist=True, job__status__in=FitJob.OPEN).first()
            if not record:
                (record := nist.new_import(Options(), request.user)).save()
                jobs.submit_import(record, dry_run=False)
    except InputError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("import")
    return redirect("import.job", record.pk)


@require_safe
@needs("mixtures.add_measurement")
def queued(request: HttpRequest, pk: int) -> HttpResponse:
    """The progress of a large import, and then its preview or its report."""
    record = get_object_or_404(Import.listed().exclude(job=None), pk=pk)
    context = {"job": record.job, "held": record, "name": record.name, "title": "Import", "lead": record.name}
    if "errors" in record.report:
        context["errors"] = record.report["errors"]
    elif record.report:
        context |= _shown(record.report)
    return render(
        request, "data/import_job.html" if "fragment" in request.GET else "data/import_page.html", context
    )


@require_POST
@needs("mixtures.add_measurement")
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    held = Import.objects.filter(pk=pk, status=Import.Status.PREVIEW, user=request.user.pk).first()
    try:
        if not held or (held.job and not held.parts.exists()):
            raise InputError(file="That preview has been imported already, or is more than a day old.")
        if held.job:
            jobs.submit_import(held, dry_run=False)
            return redirect("import.job", pk)
        service.commit(service.read(bytes(held.content), Options(**held.options)), held)
    except InputError as error:
        messages.error(request, " ".join(error.messages[:5]))
    else:
        messages.success(request, f"Imported {held.count} values from {held.name}.")
    return redirect("import")


@require_POST
@needs("mixtures.add_measurement")
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        jobs.cancel_import(get_object_or_404(Import, pk=pk))
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("import.job", pk)


@require_POST
@needs("mixtures.delete_measurement")
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    done = get_object_or_404(Import, pk=pk)
    try:
        messages.success(request, f"Removed the {service.undo(done, request.user)} values from {done.name}.")
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("import")


def _shown(report: dict[str, Any]) -> dict[str, Any]:
    # What needs a look comes first, in case the table is cut short.
    far = {(row["place"], row["property"]) for row in report["far_off"]}
    others = [row for row in report["rows"] if (row["place"], row["property"]) not in far]
    rows = report["far_off"] + sorted(others, key=lambda row: not row["duplicate"])
    return {"report": report, "rows": rows[:MOST_ROWS_SHOWN], "total": report["count"] + report["duplicates"]}


def _plots(reading: Reading) -> list[Plot]:
    compared = sorted(review.comparisons(reading.rows, snapshot.current()), key=lambda found: -found.far.sum())
    return [
        _plot(number, found)
        for number, found in enumerate(compared[:MOST_PLOTS])
        if found.points.quantity != "D_self"
    ]


def _plot(number: int, found: review.Comparison) -> Plot:
    points, basis, known = found.points, found.rows[0].basis, snapshot.current()
    name = f"{points.first.name} + {points.second.name}"
    exponent = notation.exponent_for(points.quantity, abs(points.value).max())
    scale = 10.0**-exponent
    x_title = text(f"{name}, {basis} fraction")
    plot = Plot(
        f"preview-{number}", f"New {points.quantity} of {name}", x_title, axis_title(points.quantity, exponent)
    )
    temperatures, counts = np.unique(points.temperature.round(1), return_counts=True)
    state = Query(
        points.first,
        points.second,
        0.5,
        basis,
        0.0,
        float(np.median(points.pressure)),
        parameters.active(known),
        known,
        {},
        None,
        "",
    )
    for place, temperature in enumerate(temperatures[np.argsort(-counts)][:3].tolist()):
        grid = replace(state, temperature=temperature).over_composition()
        if (estimate := engine.coefficients(grid.mixture()).estimates[points.quantity]).answered:
            if not place:
                plot.band(grid.fraction_1, *(end * scale for end in estimate.interval()))
            plot.line(
                f"prediction, {temperature:g} K", grid.fraction_1, estimate.value * scale, dashed=place > 0
            )
    for label, mask, colour in (("new", ~found.far, INK), ("far off", found.far, WARNING)):
        if len(chosen := np.flatnonzero(mask)):
            chosen = chosen[thinned(len(chosen))]
            labels = [f"{found.rows[i].place}, {points.temperature[i]:g} K" for i in chosen]
            plot.points(
                label,
                points.fraction(basis)[chosen],
                points.value[chosen] * scale,
                labels=labels,
                colour=colour,
            )
    return plot
