"""The laboratory's pages: one for each tool."""

import hashlib
import json
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.fitting import film, jobs
from mixtures.lab import registry, runs, saving
from mixtures.lab.tools import sorption
from mixtures.models import FitJob, LabRun

from . import commands, lab_results
from .accounts import heavy, needs
from .lab_form import LabForm

_LONGEST_COMMAND = 5000  # characters


@require_http_methods(["GET", "HEAD", "POST"])
@heavy
def page(request: HttpRequest, key: str) -> HttpResponse:
    tool = registry.TOOLS[key]
    if request.method == "POST":
        return _respond(request, LabForm(tool, request.POST, request.FILES))
    if "example" in request.GET:
        return _respond(request, LabForm.filled(tool, tool.example()), example=True)
    return render(request, "lab/page.html", _frame(LabForm(tool, {})))


@require_safe
def run(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(LabRun, pk=pk)
    is_withdrawn = not saved.measurements.exists()
    if is_withdrawn and saved.user != request.user and not request.user.has_perm("mixtures.delete_measurement"):
        context = {"title": f"Run {pk}", "lead": "This run was withdrawn."}
        return render(request, "base.html", context, status=410)
    form = LabForm.filled(registry.TOOLS[saved.tool], saved.readings)
    return _respond(request, form, saved=saved, is_withdrawn=is_withdrawn)


@require_http_methods(["GET", "HEAD", "POST"])
@needs("mixtures.delete_measurement")
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(LabRun, pk=pk)
    if request.method == "POST":
        runs.withdraw(saved)
    if not saved.measurements.exists():
        return redirect("lab-soret.run", pk)
    context = {
        "title": f"Withdraw run {pk}?",
        "lead": "Visitors will no longer see its readings.",
        "saved": saved,
    }
    return render(request, "lab/withdraw.html", context | runs.losses([saved]))


@require_safe
def fit(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(FitJob, pk=pk, model=sorption.MODEL)
    if reason := runs.why_fit_is_withdrawn(job):
        return render(request, "fits/detail.html", {"title": f"Fit {pk}", "out_of_force": reason})
    readings = job.request["readings"]
    form = LabForm.filled(sorption.TOOL, readings)
    context = _frame(form) | {"job": job}
    context["example"] = saving.is_example(sorption.TOOL, readings)
    if job.result:
        context |= lab_results.context(job.result) | _saving(form, readings, {"fit": job.pk})
    return render(request, "lab/results.html" if "fragment" in request.GET else "lab/page.html", context)


@require_POST
@needs("mixtures.add_measurement")
@heavy
def save(request: HttpRequest) -> HttpResponse:
    if tool := registry.TOOLS.get(request.POST.get("tool", "")):
        form = LabForm(tool, request.POST, request.FILES)
        if request.FILES or _checksum(form) != request.POST.get("calculated"):
            messages.warning(
                request, "Not saved: the form was changed after the result. Check the new one first."
            )
            return _respond(request, form)
    choices = {name: request.POST.get(name, "") for name in ("source", "replace")}
    try:
        body = json.loads(request.POST.get("body", "")) | choices
    except (ValueError, TypeError, RecursionError):
        raise Http404 from None
    try:
        saved = saving.save(body, request.user)
    except saving.SavedBefore as before:
        return _offer_to_replace(request, before)
    except InputError as error:
        context = {"title": "Not saved", "errors": error.errors}
        return render(request, "lab/not_saved.html", context, status=400)
    messages.success(request, "Saved as measurements, with the readings.")
    return redirect("lab-soret.run", saved.pk)


def _offer_to_replace(request: HttpRequest, before: saving.SavedBefore) -> HttpResponse:
    saved = before.earlier[0]
    if before.is_identical:  # as after a double click
        messages.success(request, before.statement)
        return redirect("lab-soret.run", saved.pk)
    context = {"title": f"Replace {saved}?", "lead": before.statement, "saved": saved}
    context |= {"may_be_another": before.may_be_another, **runs.losses(before.earlier)}
    return render(request, "lab/replace.html", context)


def _frame(form: LabForm) -> dict[str, Any]:
    tool = form.tool
    return {
        "form": form,
        "tool": tool,
        "title": tool.title,
        "lead": tool.lead,
        "address": reverse(f"lab-{tool.key}"),
    }


def _respond(request: HttpRequest, form: LabForm, **more: Any) -> HttpResponse:
    tool, context = form.tool, _frame(form) | more
    try:
        body = form.body()
        context.setdefault("example", saving.is_example(tool, body))
        if tool is not sorption.TOOL:
            context |= lab_results.context(registry.answer(tool, body, snapshot.current()))
            context |= _saving(form, body, {"tool": tool.key, "readings": body})
            command = commands.post(request, f"api:lab-{tool.key}", body)
            context["curl"] = command if len(command) < _LONGEST_COMMAND else ""
        elif request.method == "POST":
            return _queue(request, body)
    except InputError as error:
        context["errors"] = form.labelled(error.errors)
    # A saved run opens even if today's checks refuse it, so that it can be mended or withdrawn.
    is_refused = "errors" in context and "saved" not in context
    return render(request, "lab/page.html", context, status=400 if is_refused else 200)


def _queue(request: HttpRequest, body: dict[str, Any]) -> HttpResponse:
    if not request.user.has_perm("mixtures.add_fitjob"):
        raise InputError(
            fit=(
                "A queued fit needs an account that may start fits. "
                "Log in in another tab, then reload this page."
            )
        )
    return redirect("lab-sorption.fit", jobs.submit(film.request(body), request.user).pk)


def _saving(form: LabForm, readings: dict[str, Any], body: dict[str, Any]) -> dict[str, Any]:
    if form.tool.key not in saving.TECHNIQUES:
        return {}
    return {
        "to_save": json.dumps(body),
        "calculated": _checksum(form),
        "cannot_save": saving.refusal(form.tool, readings),
        "source": form.typed.get("source") or saving.DEFAULT_SOURCE,
    }


def _checksum(form: LabForm) -> str:
    """Gives a text that changes with the form's numbers, names and cells, but not with their white space."""
    tool = form.tool
    names = [
        *tool.component_names,
        *(number.name for number in tool.numbers),
        *(table.key for table in tool.tables),
    ]
    texts = [form.typed.get(name, "").split() for name in (*names, "decimal")]
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()
