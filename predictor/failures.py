"""Answers to requests that no view can serve. They need neither the database nor the disk."""

import errno
import sys
from http import HTTPStatus

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def is_from_a_program(request: HttpRequest) -> bool:
    """Whether the address is one of the API's, other than the page that describes it."""
    return request.path_info.startswith("/api/") and request.path_info not in ("/api/v1/", "/api/v1/docs/")


def refusal(request: HttpRequest, status: int, field: str, message: str) -> HttpResponse:
    """Returns the message in the shape of the API's errors, or as a page."""
    if is_from_a_program(request):
        return JsonResponse({"errors": {field: [message]}}, status=status)
    page = render_to_string("base.html", {"title": HTTPStatus(status).phrase, "lead": message})
    return HttpResponse(page, status=status)


def server_error(request: HttpRequest) -> HttpResponse:
    """Answers for an exception that nothing has caught: 503 if the database or the disk is at fault, or 500."""
    error = sys.exception()
    is_disk_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
    if is_disk_full or isinstance(error, OperationalError | InterfaceError):
        message = "The site cannot reach its database, or its disk is full. Try again later."
        return refusal(request, 503, "server", message)
    return refusal(request, 500, "server", "Mixflux has failed on this request. The site's log has the cause.")
