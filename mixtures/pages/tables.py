"""Tables for simulators: a grid with its formulas, and the answers to a user's own sheet."""

import io
from typing import IO, Any

import numpy as np
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods

from mixtures import notation, spreadsheet
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing import states, uploads
from mixtures.importing.choices import Choices
from mixtures.prediction import answers
from mixtures.prediction.batches import grid
from mixtures.prediction.query.fields import GRID_AXES
from mixtures.prediction.query.reader import Fields
from mixtures.prediction.report import Estimate
from mixtures.quantities import COEFFICIENTS, QUANTITIES

from . import chooser, commands
from .accounts import heavy
from .controls import Controls
from .curves import axis_title
from .plots import ACCENT, Plot, text
from .predictions import LivePage

_SHOWN = (*COEFFICIENTS, "viscosity", "density")
_PLOTTED = 61, 31


class GridPage(LivePage):
    template = "predict/grid_page.html"
    results_template = "predict/grid.html"
    example = {"component_1": "dodecane", "component_2": "hexane", "basis": "mass"}

    def heading(self) -> dict[str, Any]:
        return {
            "title": "Tables",
            "lead": "A grid over composition and temperature, and formulas to paste into a simulation.",
            "quantities": _SHOWN,
            "ranges": [
                (
                    name,
                    one.description + f" ({one.unit})" * bool(one.unit),
                    self.request.GET.get(name, one.default),
                )
                for name, one in GRID_AXES.items()
            ],
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = {name: value for name, value in controls.query().items() if name != "temperature_K"}
        fields = Fields({"property": given.pop("property", "D")}, ["property"])
        quantity = fields.choice("property", _SHOWN)
        fields.finish()
        asked = grid.parse(given, snapshot.current())
        prediction = (plotted := asked.for_a_plot(*_PLOTTED)).predict()
        estimate = prediction.estimates[quantity]
        return {
            "name": prediction.mixture.name,
            "count": asked.count,
            "plot": estimate.answered and _contours(plotted, estimate),
            "reasons": list(estimate.reasons),
            "warnings": answers.notes(prediction.report_on(quantity))["warnings"],
            "fit": grid.formulas(asked, prediction),
            **{
                f"{form}_url": f"{reverse('api:grid')}?{urlencode(given | {'format': form})}"
                for form in spreadsheet.FORMATS
            },
            "curl": commands.get(self.request, "api:grid", given),
        }


def _contours(shown: grid.Grid, estimate: Estimate) -> Plot:
    query, values = shown.query, np.broadcast_to(estimate.value, shown.count)
    exponent = notation.exponent_for(estimate.quantity, np.nanmax(abs(values)))
    plot = Plot(
        "plot-grid",
        f"{QUANTITIES[estimate.quantity].title} over composition and temperature",
        text(f"{query.basis.capitalize()} fraction of {query.first.name}"),
        "Temperature (K)",
        {"showlegend": False},
    )
    plot.traces.append(
        {
            "type": "contour",
            "x": shown.fractions,
            "y": shown.temperatures,
            "z": values.reshape(-1, len(shown.fractions)) / 10.0**exponent,
            "colorscale": [[0, "#f2f8f8"], [1, "#3aafb4"]],
            "line": {"color": ACCENT, "width": 0.6},
            "contours": {"showlabels": True},
            "colorbar": {
                "title": {"text": axis_title(estimate.quantity, exponent), "side": "right"},
                "thickness": 12,
                "outlinewidth": 0,
            },
            "hovertemplate": "%{x:.3g}, %{y:.5g} K: %{z:.3g}<extra></extra>",
        }
    )
    return plot


@require_http_methods(["GET", "HEAD", "POST"])
@heavy
def sheet(request: HttpRequest) -> HttpResponseBase:
    context: dict[str, Any] = {
        "title": "Your own sheet",
        "lead": "Upload states, and get them back with the answers.",
    }
    if request.method == "POST":
        try:
            file, name = _uploaded(request)
            chosen = _choices(file, name, request, context)
            if (form := request.POST.get("format")) != "columns" or "chooser" not in context:
                table = states.answered(file, snapshot.current(), chosen)
                return spreadsheet.download("csv" if form == "csv" else "xlsx", "answers", *table)
        except InputError as error:
            context["errors"] = error.errors
    return render(request, "predict/sheet.html", context, status=400 if "errors" in context else 200)


def _uploaded(request: HttpRequest) -> tuple[IO[bytes], str]:
    """Or else the file that the last form has kept."""
    if (upload := request.FILES.get("file")) and upload.file:
        return upload.file, upload.name or ""
    content, name = chooser.kept_file(request.POST)
    if not content:
        raise InputError(file="Choose a file.")
    return io.BytesIO(content), name


def _choices(file: IO[bytes], name: str, request: HttpRequest, context: dict[str, Any]) -> Choices:
    """Puts the form for the columns into the context."""
    if uploads.is_large(file) or not (columns := chooser.Chooser.from_file(file.read(), with_values=False)):
        return Choices()
    context["chooser"] = columns.context(Choices(), name)  # should the choices be refused
    context["chooser"] = columns.context(chosen := columns.read(request.POST), name)
    context["curl"] = commands.upload(
        request, "api:sheet", name, {"columns": chosen.columns, "set": chosen.constants}
    )
    return chosen
