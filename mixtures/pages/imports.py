"""Upload, preview and import."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.datastructures import MultiValueDict
from django.utils.http import urlencode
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
from .controls import address_of
from .curves import axis_title
from .database import paginated
from .plots import INK, WARNING, Plot, text, thinned

MOST_ROWS_SHOWN, MOST_PLOTS = 200, 6


@require_http_methods(["GET", "HEAD", "POST"])
@needs("mixtures.add_measurement")
@heavy
def upload(request: HttpRequest) -> HttpResponse:
    """The form, and the preview of a new file or of the one that `?preview=` names."""
    pk = request.GET.get("preview", "")
    held = _previews(request).filter(pk=pk[:18]).first() if pk.isdecimal() else None
    if held and held.job:
        return redirect("import.job", held.pk)
    if held or request.method == "POST":
        return _answer(request, (request.POST or request.GET).dict(), held)
    return _page(request, {"form": ImportForm()})


def _previews(request: HttpRequest) -> QuerySet[Import]:
    return Import.objects.filter(status=Import.Status.PREVIEW, user=request.user.pk)


def _answer(
    request: HttpRequest, fields: dict[str, Any], held: Import | None, to_import: bool = False
) -> HttpResponse:
    """The preview of what the form shows. With `to_import`, a sound file that is held is stored instead."""
    context: dict[str, Any] = {"form": _bound_form(request, fields, held)}
    try:
        file, name, options = context["form"].upload()
        if uploads.is_large(file):
            record = uploads.keep(file, name, options, request.user)
            jobs.submit_import(record, dry_run=True)
            return redirect("import.job", record.pk)
        content = file.read()
        if held and (content, options.encoding) != (bytes(held.content), held.options["encoding"]):
            held = None  # these are other cells, of which the user has seen no preview
        options = _with_choices(content, name, options, fields, held, context)
        reading = service.read(content, options)
        if service.refusal(reading):
            held = None
        elif held and to_import:
            held.options = options._asdict()
            service.commit(reading, held)
            messages.success(request, f"Imported {held.count} values from {held.name}.")
            return redirect("import")
        elif not held or request.method == "POST":
            held = service.hold(content, name, options, request.user)
        context |= _preview(reading) | {"name": name, "held": held}
    except InputError as error:
        context["errors"] = error.errors
    if to_import:
        messages.warning(request, "Nothing has been imported yet. Check the preview of what you changed.")
    return _page(request, context)


def _page(request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
    context["page"] = paginated(request, Import.listed())
    return render(request, "data/import.html", context, status=400 if "errors" in context else 200)


def _bound_form(request: HttpRequest, fields: dict[str, Any], held: Import | None) -> ImportForm:
    """The form with a new file, or else with pasted cells, or else with the file of the last preview."""
    if held and "source" not in fields:  # no form was sent, so the options are those of the preview
        fields = held.options | {"properties": ", ".join(held.options["properties"])}
    if request.FILES:  # the box is emptied, or its cells would win at the next press of a button
        return ImportForm(fields | {"text": ""}, request.FILES)
    content, name = (bytes(held.content), held.name) if held else chooser.kept_file(fields)
    if name and not fields.get("text", "").strip():
        return ImportForm(fields, MultiValueDict({"file": [SimpleUploadedFile(name, content)]}))
    return ImportForm(fields)


def _with_choices(
    content: bytes,
    name: str,
    options: Options,
    fields: dict[str, Any],
    held: Import | None,
    context: dict[str, Any],
) -> Options:
    """Puts the form for the columns into the context. An earlier import's choices are offered, not applied."""
    if not (columns := chooser.Chooser.from_file(content, options.encoding)):
        return options
    context["chooser"] = columns.context(Choices(), name)  # should the choices be refused
    shown = chosen = Choices()
    if columns.is_posted(fields):
        shown = chosen = columns.read(fields)
    elif held:
        shown = chosen = Choices(held.options["columns"], held.options["set"])
    elif earlier := service.last_with_choices(columns.table.header):
        shown = Choices(earlier.options["columns"], earlier.options["set"])
        context["offered_by"] = earlier
    flags = {key: getattr(options, key) for key in ("source", "encoding", "decimal")}
    context["chooser"] = columns.context(shown, name)
    context["command"] = chooser.command(name, chosen, flags | {"properties": ",".join(options.properties)})
    return options._replace(columns=chosen.columns, set=chosen.constants)


def _preview(reading: Reading) -> dict[str, Any]:
    return _shown(Report.from_reading(reading).as_json()) | {
        "plots": _plots(reading),
        "problems": reading.problems[: uploads.MOST_PROBLEMS],
        "problem_count": len(reading.problems),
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


@login_not_required  # it sends a stranger to log in by itself, with the way back to the preview
@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    """Imports a previewed file, with the choices and the options that its form shows now."""
    if request.user.is_authenticated:
        return _confirm(request, pk)
    # What has been chosen since the preview goes along, if an address can hold it. The file is held already.
    choices = request.POST.dict()
    for name in ("kept", "text", "csrfmiddlewaretoken"):
        choices.pop(name, None)
    preview = f"{reverse('import')}?preview={pk}"
    with_choices = f"{preview}&{urlencode(choices)}"
    return redirect_to_login(with_choices if address_of({"next": with_choices}) else preview)


@needs("mixtures.add_measurement")
def _confirm(request: HttpRequest, pk: int) -> HttpResponse:
    held = _previews(request).filter(pk=pk).first()
    try:
        if not held or (held.job and not held.parts.exists()):
            raise InputError(file="That preview has been imported already, or is more than a day old.")
        if held.job:
            jobs.submit_import(held, dry_run=False)
            return redirect("import.job", pk)
        return _answer(request, request.POST.dict(), held, to_import=True)
    except InputError as error:
        messages.error(request, " ".join(error.messages[:5]))
    return redirect("import")


@require_POST
@needs("mixtures.add_measurement")
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        jobs.cancel_import(get_object_or_404(Import, pk=pk))
    except InputError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("import.job", pk)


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
