"""The accuracy page: parity plots and errors, computed from the database as it is now."""

from itertools import cycle

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from mixtures.catalogue import snapshot
from mixtures.prediction import accuracy, parameters
from mixtures.quantities import COEFFICIENTS, PREDICTED, QUANTITIES

from .curves import axis_title, model_label
from .plots import LINE_COLOURS, Plot, thinned


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    known = snapshot.current()
    active = parameters.active(known)
    scores = accuracy.scores(known, active)
    rows = [row | {"label": model_label(row["model"])} for row in accuracy.summaries(known, active)]
    context = {
        "plots": [
            _parity(quantity, chosen)
            for quantity in COEFFICIENTS
            if (chosen := [score for score in scores if score.default and score.quantity == quantity])
        ],
        "tables": [
            (key, title, found)
            for key, title in PREDICTED.items()
            if (found := [row for row in rows if row["property"] == key])
        ],
        "validation": active["validation"],
    }
    return render(request, "data/accuracy.html", context)


def _parity(quantity: str, scores: list[accuracy.Score]) -> Plot:
    exponent = QUANTITIES[quantity].exponent
    title = axis_title(quantity, exponent)
    description = f"{QUANTITIES[quantity].title}: predicted against measured"
    plot = Plot(f"parity-{quantity}", description, f"Measured {title}", f"Predicted {title}")
    tables = [score.columns()[:2] / 10.0**exponent for score in scores]
    everything = np.hstack(tables)
    ends = [np.nanmin(everything), np.nanmax(everything)]
    plot.guide(ends, ends)
    for score, table, colour in zip(scores, tables, cycle(LINE_COLOURS)):
        shown = thinned(table.shape[1])[:: 1 + everything.shape[1] // 5000]
        names = np.repeat(
            [f"{p.first.name} + {p.second.name}" for p, _ in score.parts], [len(p) for p, _ in score.parts]
        )
        plot.points(score.mixtures, table[0, shown], table[1, shown], labels=names[shown], colour=colour)
    return plot
