"""The ranking of liquids by how strongly they seek the cold."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.physics.pc_saft import EquationError
from mixtures.prediction import parameters
from mixtures.prediction.answers import ranking
from mixtures.prediction.thermodiffusion.thermophobicity import MODEL

from .plots import ACCENT, GREY, INK, WARM, Plot, text

_ORIGINS = {
    "measured": ("from measured pairs", ACCENT),
    "n-alkane": ("n-alkane", INK),
    "rough": ("rough estimate", GREY),
}


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    known = snapshot.current()
    active = parameters.active(known)
    try:
        found = active.remember("ranking", lambda: ranking.rank_liquids(known, active))
    except EquationError as error:
        return render(request, "base.html", {"title": "Thermophobicity", "lead": str(error)})
    return render(
        request,
        "predict/thermophobicity.html",
        found | {"plot": found and _plot(found), "used_models": [MODEL]},
    )


def _plot(found: dict[str, Any]) -> Plot:
    rows = found["liquids"]
    places = {row["name"]: (1e3 * row["value"], -place) for place, row in enumerate(rows)}
    title = f"Against decane ({notation.scaled_unit('S_T', -3)})"
    plot = Plot("ranking", "Liquids by thermophobicity, with the measured pairs as lines", title, "")
    ticks = {"tickvals": [y for _, y in places.values()], "ticktext": list(map(text, places))}
    plot.layout = {"yaxis": ticks | {"zeroline": False, "range": [0.3 - len(rows), 0.7]}}
    x, y = [], []
    for link in (one for one in found["links"] if {*one["names"]} <= places.keys()):  # a gas has no place
        # Bowed, since the points lie nearly on one line.
        (x1, y1), (x2, y2) = (places[name] for name in link["names"])
        x += [x1, (x1 + x2) / 2 + 0.6 * abs(y1 - y2), x2, None]
        y += [y1, (y1 + y2) / 2, y2, None]
    line = {"mode": "lines", "line": {"color": WARM, "width": 1.2, "shape": "spline"}, "hoverinfo": "skip"}
    plot.traces.append({"name": "measured pair", "x": x, "y": y, **line})
    for origin, (label, colour) in _ORIGINS.items():
        if chosen := [row for row in rows if row["origin"] == origin]:
            values, ranks = zip(*(places[row["name"]] for row in chosen), strict=True)
            plot.points(label, values, ranks, labels=[row["name"] for row in chosen], colour=colour)
            bars = {
                "array": [1e3 * row["width"] for row in chosen],
                "color": colour,
                "thickness": 1,
                "width": 2,
            }
            plot.traces[-1] |= {"error_x": bars, "hovertemplate": "%{text}: %{x:.2f}<extra></extra>"}
    return plot
