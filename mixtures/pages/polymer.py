"""Polyacrylamide + water: the sorption isotherm, and D where it was measured."""

from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.http import urlencode

from mixtures.catalogue import snapshot
from mixtures.prediction import engine
from mixtures.prediction.answers import isotherm
from mixtures.prediction.diffusion import polymer
from mixtures.prediction.query import parse_curve

from . import commands
from .controls import Controls
from .plots import Plot
from .predictions import LivePage

_PHI = "Volume fraction of polymer"


class Polymer(LivePage):
    template = "predict/polymer_page.html"
    results_template = "predict/polymer.html"
    example = {}

    def heading(self) -> dict[str, Any]:
        return {
            "title": "Polyacrylamide + water",
            "lead": "How the polymer dries, and how fast water diffuses in it.",
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = controls.query()
        answer = isotherm.answer(given)
        return answer | {
            "plots": [_isotherm(answer), _diffusion()],
            "used_models": [polymer.ISOTHERM, polymer.MODEL],
            "csv_url": f"{reverse('api:isotherm')}?{urlencode(given | {'format': 'csv'})}",
            "curl": commands.get(self.request, "api:isotherm", given),
        }


def _isotherm(answer: dict[str, Any]) -> Plot:
    plot = Plot("isotherm", "Activity of water against composition", _PHI, "Activity of water")
    phi, activity, glass = (
        answer["polymer_volume_fraction"],
        answer["water_activity"],
        answer["glass_transition"],
    )
    plot.band(np.array(phi), *np.transpose(activity["interval_95"]))
    plot.line("drying", phi, activity["value"])
    plot.points("glass transition", [glass["polymer_volume_fraction"]], [glass["water_activity"]])
    return plot


def _diffusion() -> Plot:
    pair = {"component_1": polymer.POLYACRYLAMIDE, "component_2": "water", "basis": "mass", "points": 401}
    estimate = engine.coefficients(parse_curve(pair, snapshot.current()).mixture(), polymer.MODEL).estimates[
        "D"
    ]
    plot = Plot("polymer-D", "Diffusion coefficient against composition", _PHI, "<i>D</i>  (m²/s)")
    plot.layout = {"yaxis": {"type": "log", "dtick": 1}, "xaxis": {"range": [0, 1]}}
    phi = estimate.inputs["polymer_volume_fraction"].value
    plot.band(phi, *estimate.interval())
    plot.line("at 298 K; the gap was never measured", phi, estimate.value)
    return plot
