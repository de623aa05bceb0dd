"""Rules that hold for every address of the site."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from .failures import is_from_a_program, refusal

Handler = Callable[[HttpRequest], HttpResponse]


class PrivateSite(LoginRequiredMiddleware):
    """Asks for an account everywhere. Django's middleware alone would let the whole API through."""

    def process_view(self, request: Any, *view: Any) -> HttpResponseBase | None:
        """Returns nothing for an account, 401 for a program without one, and the log-in for a visitor."""
        if request.user.is_authenticated or request.resolver_match.namespace != "api":
            return super().process_view(request, *view)
        if not is_from_a_program(request):
            return self.handle_no_permission(request, view[0])
        try:
            if TokenAuthentication().authenticate(request):
                return None
            message = "This site is private. Send the header 'Authorization: Token ...'."
        except AuthenticationFailed as error:
            message = str(error)
        response = refusal(request, 401, "authorization", message)
        response["WWW-Authenticate"] = "Token"
        return response


def require_length(get_response: Handler) -> Handler:
    """Refuses a body that comes in chunks without its length, which Django would take for an empty one."""

    def respond(request: HttpRequest) -> HttpResponse:
        if "HTTP_TRANSFER_ENCODING" in request.META and not request.META.get("CONTENT_LENGTH"):
            return refusal(request, 411, "body", "Send the body with a Content-Length, and not in chunks.")
        return get_response(request)

    return respond
