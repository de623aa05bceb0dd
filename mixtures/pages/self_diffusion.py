"""Self-diffusion of one liquid: its own page, and its part of a component's page."""

from dataclasses import replace
from typing import Any

from django.utils.http import urlencode

from mixtures.catalogue import snapshot
from mixtures.prediction import engine
from mixtures.prediction.mixture import NOTHING
from mixtures.prediction.query import Query, parse_liquid

from . import boundary, cards, curves
from .controls import Controls
from .plots import Plot
from .predictions import PairPage, used_models


class SelfDiffusion(PairPage):
    template = "predict/self_diffusion_page.html"
    results_template = "predict/self_diffusion.html"
    api_route = "api:D_self"
    example = {"component": "hexane"}

    def heading(self) -> dict[str, Any]:
        return {
            "title": "Self-diffusion",
            "lead": "How fast the molecules of one liquid move among their own kind.",
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = controls.query()
        state = parse_liquid(given, snapshot.current())
        prediction = engine.coefficients(state.mixture(), state.model)
        estimate = prediction.estimates["D_self"]
        return self.pair_context(state, given, prediction.report, [estimate]) | {
            "one_phase_links": boundary.links(prediction.mixture, prediction.on_state, controls.values),
            "cards": [cards.card(estimate)],
            "plot": plot(state, estimate.value),
            "used_models": used_models(state, [estimate]),
        }

    def filter_of_measurements(self, state: Query) -> str:
        return urlencode({"component_1": state.first.name, "property": "D_self"})


def plot(state: Query, here: float) -> Plot | None:
    grid = state.over_temperature(*state.temperature_span())
    sweep, alone = (
        engine.coefficients(query.mixture(), state.model).estimates["D_self"]
        for query in (grid, replace(grid, selection=NOTHING))
    )
    return curves.curve_plot(state, grid, [sweep], here, alone)


def summary(name: str, coldest: float) -> dict[str, Any]:
    """At 25 °C, or just above the melting point of what is solid there."""
    state = parse_liquid({"component": name}, snapshot.current())
    state.temperature = max(state.temperature, round(coldest + 5))
    prediction = engine.coefficients(state.mixture())
    if not (estimate := prediction.estimates["D_self"]).answered:
        return {}
    return {
        "cards": [cards.card(estimate)],
        "plot": plot(state, estimate.value),
        "temperature": state.temperature,
        "warnings": [{"code": code, "message": message} for code, message in prediction.report.warnings],
    }
