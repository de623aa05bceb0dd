"""The accuracy page: parity plots and errors, computed from the database as it is now."""

from collections import defaultdict
from itertools import cycle
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from mixtures.catalogue import snapshot
from mixtures.prediction import parameters
from mixtures.prediction.accuracy import table as accuracy
from mixtures.prediction.accuracy.scores import FROM_NAMES, Heading, Score
from mixtures.quantities import COEFFICIENTS, PREDICTED, QUANTITIES

from .curves import axis_title, model_label
from .plots import LINE_COLOURS, MOST_POINTS, Plot, thinned


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    known = snapshot.current()
    active = parameters.active(known)
    plotted = [one for one in accuracy.scores(known, active) if one.heading.default and one.sums["points"]]
    rows = [row | {"label": model_label(row["model"])} for row in accuracy.summaries(known, active)]
    context = {
        "plots": [
            _parity(quantity, chosen)
            for quantity in COEFFICIENTS
            if (chosen := [score for score in plotted if score.heading.property == quantity])
        ],
        "tables": [
            (key, title, found)
            for key, title in PREDICTED.items()
            if (found := [row for row in rows if row["property"] == key])
        ],
        "validation": active["validation"],
    }
    return render(request, "data/accuracy.html", context)


def _legend(heading: Heading) -> str:
    if heading.test != FROM_NAMES:
        return "no model: from other measurements"
    return heading.mixtures if heading.mixtures.startswith("n-alkanes") else "other mixtures"


def _parity(quantity: str, scores: list[Score]) -> Plot:
    exponent = QUANTITIES[quantity].exponent
    title = axis_title(quantity, exponent)
    description = f"{QUANTITIES[quantity].title}: predicted against measured"
    plot = Plot(f"parity-{quantity}", description, f"Measured {title}", f"Predicted {title}")
    sets: dict[str, list[Any]] = defaultdict(list)
    # In one order, so that a set has the same mark on every plot.
    for score in sorted(scores, key=lambda score: score.heading.test != FROM_NAMES):
        sets[_legend(score.heading)] += score.samples
    tables = [np.hstack([values for _, values in samples]) / 10.0**exponent for samples in sets.values()]
    ends = [min(map(np.min, tables)), max(map(np.max, tables))]
    plot.guide(ends, ends)
    stride = 1 + sum(len(thinned(table.shape[1])) for table in tables) // MOST_POINTS
    for (label, samples), table, colour in zip(sets.items(), tables, cycle(LINE_COLOURS)):
        shown = thinned(table.shape[1])[::stride]
        names = np.array([name for name, values in samples for _ in values.T], object)[shown].tolist()
        plot.points(label, table[0, shown], table[1, shown], labels=names, colour=colour)
    return plot
