"""What holds for the forms of every page. The API answers for itself."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from .responses import render_notice

LONGEST_PASTE = 1_000_000  # characters in one box. A page that shows them again may be six times as large


class LongPasteMiddleware(MiddlewareMixin):
    """Refuses a paste that is too long, before a page reads it or sends it back in its form."""

    def process_view(self, request: HttpRequest, *view_and_arguments: Any) -> HttpResponse | None:
        """Returns the page that refuses a long paste, or None to let the request through."""
        is_for_the_api = getattr(request.resolver_match, "namespace", "") == "api"
        if is_for_the_api or not _has_long_paste(request):
            return None
        advice = (
            f"A box takes at most {LONGEST_PASTE:,} characters. "
            "Go back to the form, and paste only the cells that you mean, or upload them as a file."
        )
        return render_notice(request, "Too much was pasted", advice, 400)


class ButtonAddressMiddleware(MiddlewareMixin):
    """Leads from an address that takes only a button's POST to the page of that button.

    A browser opens such an address after a log-in, if the session had expired when the button was pressed.
    """

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Returns a redirect in place of a page's refusal of a GET, and any other response as it is."""
        route = request.resolver_match
        if response.status_code != 405 or request.method != "GET" or not route or route.namespace:
            return response
        # A button's route is named after its page: "fits.start" belongs to "fits".
        page, _, action = str(route.url_name).partition(".")
        messages.info(request, "Nothing was changed. If you have just had to log in, press the button again.")
        return redirect(page if action else "calculator")


def _has_long_paste(request: HttpRequest) -> bool:
    try:
        return any(len(text) > LONGEST_PASTE for text in request.POST.dict().values())
    except RequestDataTooBig:
        return True
