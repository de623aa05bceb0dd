"""The ways of answering that many pages share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from mixtures.errors import InputError

PAGE_SIZE = 50  # rows of a list


def render_form(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """Renders a page, with the status 400 if its context has `errors`."""
    return render(request, template, context, status=400 if context.get("errors") else 200)


def render_notice(request: HttpRequest, title: str, text: str, status: int) -> HttpResponse:
    """Renders a page that has only a title and one paragraph."""
    return render(request, "base.html", {"title": title, "lead": text}, status=status)


@contextmanager
def errors_as_messages(request: HttpRequest) -> Iterator[None]:
    """Catches an InputError, and leaves its text as a message for the next page."""
    try:
        yield
    except InputError as error:
        messages.error(request, " ".join(error.messages))


def paginated(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page:
    """Returns the part of a list or a query set that `?page=` asks for."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
