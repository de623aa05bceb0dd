"""Shows what the undo of an import would remove, and asks before it does that."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods

from mixtures.errors import InputError
from mixtures.importing import holding, service
from mixtures.models import Import

from .accounts import needs


@require_http_methods(["GET", "HEAD", "POST"])
@needs("mixtures.delete_measurement")
def page(request: HttpRequest, pk: int) -> HttpResponse:
    """Asks whether to undo an import, or undoes it if the form that asked is posted."""
    record = get_object_or_404(Import.listed(), pk=pk)
    try:
        if shown := request.POST.get("shown"):
            count = service.undo(record, request.user, confirmed=True, shown=shown)
            messages.success(request, f"Removed the {count} value{pluralize(count)} from {record.name}.")
            return redirect("import")
        loss = holding.loss(record)
    except InputError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("import") if "status" in error.errors else redirect("import.undo", pk)
    context = {"record": record, "loss": loss.summary(), "shown": loss.fingerprint()}
    return render(request, "data/undo.html", context)
