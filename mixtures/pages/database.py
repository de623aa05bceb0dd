"""The components and measurements pages."""

from typing import Any

import numpy as np
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from mixtures import notation
from mixtures.catalogue.edits import SOURCED_VALUES
from mixtures.catalogue.filters import ComponentFilter, FilterSet, MeasurementFilter
from mixtures.catalogue.liquid import Liquid
from mixtures.errors import InputError
from mixtures.models import Component, Curve, Measurement
from mixtures.models.measurements import TRUSTED_KINDS
from mixtures.physics.common import ROOM_TEMPERATURE

from . import self_diffusion
from .plots import Plot

PAGE_SIZE = 50
_MEASUREMENT_FIELDS = (
    *("component_1", "component_2", "property", "kind", "source", "technique"),
    *("temperature_min_K", "temperature_max_K"),
)


def paginated(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Any:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def _listing(request: HttpRequest, filters: FilterSet, fields: tuple[str, ...], route: str) -> dict[str, Any]:
    context: dict[str, Any] = {"fields": [filters.form[name] for name in fields]}
    try:
        rows: QuerySet[Any] = filters.checked()
    except InputError as error:
        return context | {"errors": error.errors}
    given = {name: value for name, value in request.GET.dict().items() if value and name in filters.filters}
    return context | {
        "page": paginated(request, rows),
        "further_filters": {name: value for name, value in given.items() if name not in fields},
        "csv_url": f"{reverse(route)}?{urlencode(given | {'format': 'csv'})}",
    }


def _list_or_its_file(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    if "download" in request.GET and "errors" not in context:
        return redirect(context["csv_url"])
    return render(request, template, context, status=400 if "errors" in context else 200)


@require_safe
def components(request: HttpRequest) -> HttpResponse:
    filters = ComponentFilter(request.GET, Component.objects.prefetch_related("curves", "constants"))
    context = _listing(request, filters, ("search", "family"), "api:component-list")
    context["rows"] = [_summary(component) for component in context.get("page", ())]
    return _list_or_its_file(request, "data/components.html", context)


def _summary(component: Component) -> dict[str, Any]:
    row: dict[str, Any] = {constant.name: constant.value for constant in component.constants.all()}
    for curve in component.curves.all():
        function = curve.function()
        if not function.outside(ROOM_TEMPERATURE):
            row[curve.name] = float(function(ROOM_TEMPERATURE)) * (1000 if curve.name == "viscosity" else 1)
    return row | {"component": component, "grams": component.molar_mass and 1000 * component.molar_mass}


@require_safe
def component(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Component.objects.prefetch_related(*SOURCED_VALUES, "groups__subgroup"), pk=pk)
    context = {
        "component": row,
        "liquid": (liquid := Liquid.from_row(row)),
        "self_diffusion": self_diffusion.summary(row.name, liquid.constant("melting_point") or 0),
        "synonyms": row.synonyms.filter(exact=True),
        "plots": [_curve_plot(curve) for curve in row.curves.all() if curve.coefficients],
        "partner": "heptane" if row.name == "hexane" else "hexane",
    }
    return render(request, "data/component.html", context)


def _curve_plot(curve: Curve) -> Plot:
    title = f"{str(curve).capitalize()} ({notation.unit(curve.unit)})"
    plot = Plot(f"plot-{curve.name}", f"{title} against temperature", "Temperature (K)", title)
    logarithmic = curve.name == "vapour_pressure"
    plot.layout = {"showlegend": False, "yaxis": {"type": "log" if logarithmic else "linear"}}
    temperatures = np.linspace(curve.lowest_K, curve.highest_K, 80)
    plot.line(str(curve), temperatures, curve.function()(temperatures))
    plot.here(curve.temperature_K, curve.value)
    return plot


@require_safe
def measurements(request: HttpRequest) -> HttpResponse:
    rows = Measurement.objects.select_related("component_1", "component_2", "component_3", "source")
    context = _listing(
        request, MeasurementFilter(request.GET, rows), _MEASUREMENT_FIELDS, "api:measurement-list"
    )
    context["trusted_kinds"] = TRUSTED_KINDS
    context["sources"] = list(dict.fromkeys(row.source for row in context.get("page", ())))
    return _list_or_its_file(request, "data/measurements.html", context)
