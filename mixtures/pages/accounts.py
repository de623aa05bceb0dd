"""Who may see a page, and how often."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import LoginView, redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework.exceptions import Throttled

from mixtures import turns
from mixtures.throttling import CostlyRequests, LogIns, LogInsToOneAccount

View = Callable[..., Any]
_NO_VIEW: Any = None  # a throttle takes a view of the API, and ours do not look at it


def throttled(log_in: View) -> View:
    @wraps(log_in)
    def view(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return log_in(request, *args, **kwargs)
        throttles = LogInsToOneAccount(), LogIns()
        for throttle in throttles:
            if not throttle.allow_request(request, _NO_VIEW):
                return _too_many(request, "failed log-ins", throttle.wait())
        response = log_in(request, *args, **kwargs)
        if response.status_code == 302:
            for throttle in throttles:
                throttle.forgive()
        return response

    return view


def heavy(inner: View, even_without_a_query: bool = False) -> View:
    """Counts what a page is asked to work out, with the API's costly requests, and has it wait for its turn."""

    @wraps(inner)
    def view(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (request.method == "POST" or request.GET or even_without_a_query):
            return inner(request, *args, **kwargs)
        throttle = CostlyRequests()
        if not throttle.allow_request(request, _NO_VIEW):
            return _too_many(request, "requests", throttle.wait())
        try:
            return turns.in_turn(inner, request, *args, **kwargs)
        except Throttled:
            return _too_many(request, "long requests at once", turns.RETRY_AFTER)

    return view


def _too_many(request: HttpRequest, what: str, seconds: float | None) -> HttpResponse:
    wait = math.ceil(seconds or 1)
    context = {"title": f"Too many {what}", "lead": f"Try again in {wait} seconds."}
    response = render(request, "base.html", context, status=429)
    response["Retry-After"] = str(wait)
    return response


log_in = throttled(LoginView.as_view(template_name="login.html"))


def needs(permission: str) -> Callable[[View], View]:
    """Sends a stranger to log in, and refuses a user who lacks the permission."""

    def decorate(inner: View) -> View:
        @wraps(inner)
        def view(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if not request.user.has_perm(permission):
                raise PermissionDenied(f"This needs the permission {permission}. Ask an admin for it.")
            return inner(request, *args, **kwargs)

        return view

    return decorate
