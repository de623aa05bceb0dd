"""Who may see a page, and how often."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import user_passes_test
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from rest_framework.exceptions import Throttled

from mixtures import turns
from mixtures.throttling import CostlyRequests, LogIns, LogInsToOneAccount

from .responses import render_notice

View = Callable[..., Any]
_NO_VIEW: Any = None  # a throttle takes a view of the API, and ours do not look at it


def throttled(log_in_view: View) -> View:
    """Wraps a log-in view, so that it refuses a client who has failed to log in too often."""

    @wraps(log_in_view)
    def throttled_view(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        """Counts a posted log-in, and takes it back if it succeeds."""
        throttles = [LogInsToOneAccount(), LogIns()] if request.method == "POST" else []
        for throttle in throttles:
            if not throttle.allow_request(request, _NO_VIEW):
                return _too_many(request, "failed log-ins", throttle.wait())
        response = log_in_view(request, *args, **kwargs)
        if response.status_code == 302:  # the log-in has succeeded
            for throttle in throttles:
                throttle.forgive()
        return response

    return throttled_view


def heavy(view: View, even_without_a_query: bool = False) -> View:
    """Wraps a costly view, so that its requests count with the API's costly ones and wait for their turn.

    A plain visit, with no query and no form, is free unless `even_without_a_query` is set.
    """

    @wraps(view)
    def heavy_view(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        """Returns the view's response, or the status 429 if the client must wait."""
        if not (request.method == "POST" or request.GET or even_without_a_query):
            return view(request, *args, **kwargs)
        throttle = CostlyRequests()
        if not throttle.allow_request(request, _NO_VIEW):
            return _too_many(request, "requests", throttle.wait())
        try:
            return turns.in_turn(view, request, *args, **kwargs)
        except Throttled:
            return _too_many(request, "long requests at once", turns.RETRY_AFTER)

    return heavy_view


def _too_many(request: HttpRequest, what: str, seconds_to_wait: float | None) -> HttpResponse:
    seconds = math.ceil(seconds_to_wait or 1)
    response = render_notice(request, f"Too many {what}", f"Try again in {seconds} seconds.", 429)
    response["Retry-After"] = seconds
    return response


log_in = throttled(LoginView.as_view(template_name="login.html"))


def needs(permission: str) -> Callable[[View], View]:
    """Returns a decorator that sends a stranger to log in, and refuses a user who lacks the permission."""

    def is_admitted(user: Any) -> bool:
        if user.is_authenticated and not user.has_perm(permission):
            raise PermissionDenied(f"This needs the permission {permission}. Ask an admin for it.")
        return user.is_authenticated

    return user_passes_test(is_admitted)
