"""Who may see a page, and how often."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import LoginView, redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from mixtures.throttling import Allowance, client_address, heavy_wait

View = Callable[..., Any]
WINDOW_SECONDS = 300
FAILURES_PER_ACCOUNT, FAILURES_PER_CLIENT = 10, 50


def throttled(log_in: View) -> View:
    @wraps(log_in)
    def view(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return log_in(request, *args, **kwargs)
        address, name = client_address(request), request.POST.get("username", "").strip().casefold()
        # By client too, so that a stranger cannot lock an admin out.
        account = Allowance(FAILURES_PER_ACCOUNT, WINDOW_SECONDS, "log-in", address, name)
        client = Allowance(FAILURES_PER_CLIENT, WINDOW_SECONDS, "log-in", address)
        if wait := max(account.wait(), client.wait()):
            return _too_many(request, "failed log-ins", wait)
        response = log_in(request, *args, **kwargs)
        if response.status_code == 302:
            account.reset()
        else:
            account.spend()
            client.spend()
        return response

    return view


def heavy(inner: View) -> View:
    """Counts what a page is asked to work out, with the API's requests that have a body."""

    @wraps(inner)
    def view(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (request.method == "POST" or request.GET) and (wait := heavy_wait(request)):
            return _too_many(request, "requests", wait)
        return inner(request, *args, **kwargs)

    return view


def _too_many(request: HttpRequest, what: str, wait: int) -> HttpResponse:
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
