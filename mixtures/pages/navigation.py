"""The two rows of links at the top of every page."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.safestring import mark_safe

from mixtures.catalogue import snapshot
from mixtures.lab.registry import TOOLS
from mixtures.notation import symbol

from .controls import query_string_for_tabs

# Each section, with the label and the route of each of its pages.
SECTIONS = {
    "A pair": [
        ("Calculator", "calculator"),
        (f"Diffusion {symbol('D')}", "D"),
        (f"Thermodiffusion {symbol('D_T')}", "D_T"),
        (f"Soret {symbol('S_T')}", "S_T"),
        ("GC-UNIDIF", "gc-unidif"),
        ("Polymer", "polymer"),
    ],
    "A solute": [("In any solvent", "dilute"), ("Self-diffusion", "D_self")],
    "A blend": [("A blend, a fuel or an oil", "multicomponent")],
    "Tables": [
        ("Grid and formulas", "grid"),
        ("Your own sheet", "sheet"),
        ("Heat map", "heat-map"),
        ("Thermophobicity", "thermophobicity"),
    ],
    "Laboratory": [(tool.title, f"lab-{key}") for key, tool in TOOLS.items()],
    "Data": [
        ("Components", "components"),
        ("Measurements", "measurements"),
        ("Set aside", "set-aside"),
        ("Accuracy", "accuracy"),
        ("Import", "import"),
        ("Fits", "fits"),
    ],
}
# These pages share a form, so moving between them keeps the mixture.
_PAIR_PAGES = {"calculator", "D", "D_T", "S_T", "gc-unidif"}


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Returns the links to the `sections`, and the `tabs` of the current one, for every page's context."""
    match = request.resolver_match
    if match and match.namespace:  # the admin's pages and the API have their own
        return {}
    snapshot.current()  # the filters that name sources read it
    # A detail page is named after its list: "components.detail" belongs to components.
    current_route = (match.url_name or "").split(".")[0] if match else ""
    query = query_string_for_tabs(request.GET.dict())
    sections = []
    tabs = []
    for title, pages in SECTIONS.items():
        routes = [route for _, route in pages]
        sections.append({"label": title, "url": reverse(routes[0]), "current": current_route in routes})
        for label, route in pages if current_route in routes else ():
            shares_form = {route, current_route} <= _PAIR_PAGES
            url = f"{reverse(route)}?{query}" if shares_form and query else reverse(route)
            tab = {
                "label": mark_safe(label),
                "url": url,
                "current": route == current_route,
                "shares_form": shares_form,
            }
            if route != "set-aside" or request.user.has_perm("mixtures.change_measurement"):
                tabs.append(tab)
    return {"sections": sections, "tabs": tabs}
