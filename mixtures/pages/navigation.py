"""The two rows of links at the top of every page."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.safestring import mark_safe

from mixtures.catalogue import snapshot
from mixtures.lab.registry import TOOLS
from mixtures.notation import symbol

from .controls import address_for_tabs

# Each task, with the label and the route of each of its pages.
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
    match = request.resolver_match
    if match and match.namespace:
        return {}
    snapshot.current()  # the filters that name sources read it
    # A detail page is named after its list: "components.detail" belongs to components.
    here = (match.url_name or "").split(".")[0] if match else ""
    kept = address_for_tabs(request.GET.dict()) if here in _PAIR_PAGES else ""
    sections, tabs = [], []
    for title, pages in SECTIONS.items():
        current = any(route == here for _, route in pages)
        sections.append({"label": title, "url": reverse(pages[0][1]), "current": current})
        if current:
            tabs = [
                {
                    "label": mark_safe(label),
                    "url": reverse(route) + (f"?{kept}" if kept and route in _PAIR_PAGES else ""),
                    "current": route == here,
                    "shares_form": route in _PAIR_PAGES and here in _PAIR_PAGES,
                }
                for label, route in pages
                if route != "set-aside" or request.user.has_perm("mixtures.change_measurement")
            ]
    return {"sections": sections, "tabs": tabs}
