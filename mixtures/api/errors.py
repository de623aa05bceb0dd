"""Every error leaves as {"errors": {"field": ["what is wrong"]}}."""

from typing import Any

from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework.response import Response
from rest_framework.views import exception_handler

from mixtures.errors import InputError

# For each status, the field under which an error is listed if it names none.
_GENERAL_FIELDS = {400: "body", 401: "authorization", 403: "authorization", 404: "path", 405: "method"}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """Returns the response for an error that the caller can mend, or None for a fault of the server."""
    if isinstance(error, InputError):
        return Response({"errors": error.errors}, status=400)
    if isinstance(error, exceptions.RequestDataTooBig):
        megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return Response(
            {"errors": {"body": [f"The body is larger than {megabytes} MB. Split it."]}}, status=413
        )
    if isinstance(error, exceptions.TooManyFieldsSent | exceptions.TooManyFilesSent):
        return Response({"errors": {"request": ["The request has too many fields."]}}, status=400)
    response = exception_handler(error, context)
    if response is not None:
        general = _GENERAL_FIELDS.get(response.status_code, "request")
        details = response.data if isinstance(response.data, dict) else {general: response.data}
        response.data = {
            "errors": {
                general if field in {"detail", "non_field_errors"} else field: _messages(detail)
                for field, detail in details.items()
            }
        }
    return response


def _messages(detail: Any) -> list[str]:
    """Returns the REST framework's nested errors as one flat list."""
    if isinstance(detail, dict):
        return [f"{key}: {message}" for key, inner in detail.items() for message in _messages(inner)]
    if isinstance(detail, list):
        return [message for inner in detail for message in _messages(inner)]
    return [str(detail)]


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    message = "There is no such route. /api/v1/docs/ lists them; each ends in a slash."
    return JsonResponse({"errors": {"path": [message]}}, status=404)
