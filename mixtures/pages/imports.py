"""Upload, preview and import.

A file that has had a sound preview is "held": it waits as an `Import` until its owner confirms it.
"""

from typing import Any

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
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from mixtures.errors import InputError
from mixtures.fitting import jobs
from mixtures.importing import nist, service, uploads
from mixtures.importing.choices import Choices
from mixtures.importing.forms import ImportForm
from mixtures.importing.reading import Options
from mixtures.importing.report import Report
from mixtures.models import FitJob, Import

from . import commands, import_plots
from .accounts import heavy, needs
from .chooser import Chooser, file_in_form
from .controls import as_query_string
from .responses import errors_as_messages, paginated, render_form

MOST_ROWS_SHOWN = 200


@require_http_methods(["GET", "HEAD", "POST"])
@needs("mixtures.add_measurement")
@heavy
def upload(request: HttpRequest) -> HttpResponse:
    """Shows the form, and the preview of a new file or of the held one that `?preview=` names."""
    pk = request.GET.get("preview", "")
    held = _held_files(request).filter(pk=pk[:18]).first() if pk.isdecimal() else None
    if held and held.job:
        return redirect("import.job", held.pk)
    if held or request.method == "POST":
        return _preview_or_import(request, (request.POST or request.GET).dict(), held)
    return _import_page(request, {"form": ImportForm()})


def _held_files(request: HttpRequest) -> QuerySet[Import]:
    return Import.objects.filter(status=Import.Status.PREVIEW, user=request.user.pk)


def _preview_or_import(
    request: HttpRequest, fields: dict[str, Any], held: Import | None, is_confirmed: bool = False
) -> HttpResponse:
    """Shows the preview of the form's `fields`, or imports a sound file that is held and confirmed."""
    form = _bound_form(request, fields, held)
    context: dict[str, Any] = {"form": form}
    chooser = None
    try:
        file, name, options = form.upload()
        if uploads.is_large(file):
            record = uploads.keep(file, name, options, request.user)
            jobs.submit_import(record, dry_run=True)
            return redirect("import.job", record.pk)
        content = file.read()
        if held and (content, options.encoding) != (bytes(held.content), held.options["encoding"]):
            held = None  # these are other cells, of which the user has seen no preview
        if chooser := Chooser.from_file(content, name, options.encoding):
            if offered_by := _fill_chooser(chooser, fields, held):
                context["offered_by"] = offered_by
            else:
                options = options._replace(columns=chooser.choices.columns, set=chooser.choices.constants)
            context["command"] = commands.import_measurements(name, options)
        reading = service.read(content, options)
        if service.refusal(reading):
            held = None
        elif held and is_confirmed:
            held.options = options._asdict()
            service.commit(reading, held)
            messages.success(request, f"Imported {held.count} values from {held.name}.")
            return redirect("import")
        elif not held or request.method == "POST":
            held = service.hold(content, name, options, request.user)
        context |= _report_context(Report.from_reading(reading).as_json()) | {
            "plots": import_plots.against_predictions(reading),
            "problems": reading.problems[: uploads.MOST_PROBLEMS],
            "problem_count": len(reading.problems),
            "name": name,
            "held": held,
        }
    except InputError as error:
        context["errors"] = error.errors
    if chooser:
        context["chooser"] = chooser.context()
    if is_confirmed:
        messages.warning(request, "Nothing has been imported yet. Check the preview of what you changed.")
    return _import_page(request, context)


def _import_page(request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
    return render_form(request, "data/import.html", context | {"page": paginated(request, Import.listed())})


def _bound_form(request: HttpRequest, fields: dict[str, Any], held: Import | None) -> ImportForm:
    """Returns the form with a new file, or else with pasted cells, or else with the last preview's file."""
    if held and "source" not in fields:  # no form was sent, so the options are those of the preview
        fields = held.options | {"properties": ", ".join(held.options["properties"])}
    if request.FILES:  # the box is emptied, or its cells would win at the next press of a button
        return ImportForm(fields | {"text": ""}, request.FILES)
    last_file = SimpleUploadedFile(held.name, bytes(held.content)) if held else file_in_form(fields)
    if last_file and not fields.get("text", "").strip():
        return ImportForm(fields, MultiValueDict({"file": [last_file]}))
    return ImportForm(fields)


def _fill_chooser(chooser: Chooser, fields: dict[str, Any], held: Import | None) -> Import | None:
    """Gives the chooser the posted choices, or else those of the held file, or else those of an earlier import.

    In the last case it returns that import, whose choices must only be offered, and not be applied.
    """
    if chooser.read(fields):
        return None
    record = held or service.last_with_choices(chooser.table.header)
    if record:
        chooser.choices = Choices(record.options["columns"], record.options["set"])
    return None if held else record


def _report_context(report: dict[str, Any]) -> dict[str, Any]:
    """Returns what data/preview.html shows of a report. Its table may be cut short, so remarks come first."""
    far_off = {(row["place"], row["property"]) for row in report["far_off"]}
    others = [row for row in report["rows"] if (row["place"], row["property"]) not in far_off]
    rows = report["far_off"] + sorted(others, key=lambda row: not row["duplicate"])
    return {"report": report, "rows": rows[:MOST_ROWS_SHOWN], "total": report["count"] + report["duplicates"]}


@require_POST
@needs("mixtures.add_measurement")
def from_nist(request: HttpRequest) -> HttpResponse:
    """Queues the import of NIST's archive. Its address is a setting, which no request can change."""
    with errors_as_messages(request), transaction.atomic():
        # A second click leads to the first one's job.
        record = Import.objects.filter(options__nist=True, job__status__in=FitJob.OPEN).first()
        if not record:
            record = nist.new_import(Options(), request.user)
            record.save()
            jobs.submit_import(record, dry_run=False)
        return redirect("import.job", record.pk)
    return redirect("import")


@require_safe
@needs("mixtures.add_measurement")
def queued(request: HttpRequest, pk: int) -> HttpResponse:
    """Shows the progress of a large import, and then its preview or its report."""
    record = get_object_or_404(Import.listed().exclude(job=None), pk=pk)
    context = {"job": record.job, "held": record, "name": record.name, "title": "Import", "lead": record.name}
    if "errors" in record.report:
        context["errors"] = record.report["errors"]
    elif record.report:
        context |= _report_context(record.report)
    template = "data/import_job.html" if "fragment" in request.GET else "data/import_page.html"
    return render(request, template, context)


@login_not_required  # it sends a stranger to log in by itself, with the way back to the preview
@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    """Imports a held file, with the choices and the options that its form shows now."""
    if request.user.is_authenticated:
        return _confirm(request, pk)
    # What has been chosen since the preview goes along, if an address can hold it. The file is held already.
    left_out = {"kept", "text", "csrfmiddlewaretoken"}
    choices = {name: text for name, text in request.POST.items() if name not in left_out}
    way_back = reverse("import", query={"preview": pk} | choices)
    if not as_query_string({"next": way_back}):
        way_back = reverse("import", query={"preview": pk})
    return redirect_to_login(way_back)


@needs("mixtures.add_measurement")
def _confirm(request: HttpRequest, pk: int) -> HttpResponse:
    held = _held_files(request).filter(pk=pk).first()
    with errors_as_messages(request):
        if not held or (held.job and not held.parts.exists()):
            raise InputError(file="That preview has been imported already, or is more than a day old.")
        if not held.job:
            return _preview_or_import(request, request.POST.dict(), held, is_confirmed=True)
        jobs.submit_import(held, dry_run=False)
        return redirect("import.job", pk)
    return redirect("import")


@require_POST
@needs("mixtures.add_measurement")
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    """Cancels a large import that is waiting or running."""
    with errors_as_messages(request):
        jobs.cancel_import(get_object_or_404(Import, pk=pk))
    return redirect("import.job", pk)
