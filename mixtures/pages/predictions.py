"""The calculator, and a page for each coefficient that compares every model."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views import View

from mixtures import notation, spreadsheet
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.models import Source
from mixtures.physics.common import ZERO_CELSIUS
from mixtures.prediction import answers, engine, measurements, pressure, registry
from mixtures.prediction.accuracy import pairs
from mixtures.prediction.accuracy.scores import FROM_NAMES, LEFT_OUT
from mixtures.prediction.answers import breakdown, citing, results, rows
from mixtures.prediction.mixture import NOTHING
from mixtures.prediction.model import Entry
from mixtures.prediction.properties import AtRest
from mixtures.prediction.pure.compression import AMBIENT
from mixtures.prediction.query import Query, parse_state
from mixtures.prediction.query.fields import DEFAULT_POINTS
from mixtures.prediction.report import Estimate, Report, main_sources
from mixtures.quantities import COEFFICIENTS, MIXTURE_PROPERTIES, QUANTITIES

from . import boundary, cards, commands, curves, dissolved, molecule, own_inputs
from .controls import EXAMPLE, Controls, address_for_tabs, address_of

MOST_CITED = 10
_AXES = ("composition", "temperature", "pressure")
_EXAMPLES = {
    "two n-alkanes": {},
    "an aromatic in an oil": {"component_1": "toluene", "component_2": "dodecane"},
    "ethanol and water": {"component_1": "ethanol", "component_2": "water"},
    "CO₂ in water": {"component_1": "CO2", "component_2": "water", "fraction_1": "0"},
    "methane in decane at 100 bar": {
        "component_1": "methane",
        "component_2": "decane",
        "fraction_1": "0.25",
        "basis": "mole",
        "pressure_bar": "100",
    },
    "a drug": {"component_1": "caffeine", "component_2": "ethanol", "fraction_1": "0"},
    "a SMILES string": {"component_1": "CCOC(=O)CCCN(C)C", "component_2": "ethanol"},
}


class LivePage(View):
    """A form with its results. With `fragment` it sends the results alone, for the page's script."""

    template = "predict/page.html"
    results_template = ""
    example = EXAMPLE

    def heading(self) -> dict[str, Any]:
        raise NotImplementedError

    def controls(self) -> Controls:
        return Controls(self.request, self.example)

    def results(self, controls: Controls) -> dict[str, Any]:
        raise NotImplementedError

    def download(self, controls: Controls) -> HttpResponseBase | None:
        """The file that the page offers, if it has one."""
        return None

    def get(self, request: HttpRequest) -> HttpResponseBase:
        token = notation.IN_CM2.set(request.GET.get("D_unit") == "cm2/s")
        try:
            return self._respond(request)
        finally:
            notation.IN_CM2.reset(token)

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        controls = self.controls()
        if "swap" in request.GET:
            return redirect(f"{request.path}?{address_of(controls.swapped())}")
        if "tab" in request.GET:
            return redirect(f"{request.path}?{address_for_tabs(controls.values)}")
        context: dict[str, Any] = {"controls": controls, "results_template": self.results_template}
        try:
            if "download" in request.GET and (file := self.download(controls)):
                return file
            context |= self.results(controls)
        except InputError as error:
            context["errors"] = error.errors
            if instead := controls.self_diffusion_url():
                if "fragment" not in request.GET:
                    return redirect(instead)
                context["self_diffusion_url"] = instead
        # Without the script, a link of the results is a button of the form: see parts/follow.html.
        if address := context.get(f"{request.GET.get('follow')}_url"):
            return redirect(address)
        status = 400 if "errors" in context else 200
        if "fragment" in request.GET:
            # The script shows the errors like any result; a 400 would only clutter the console.
            return render(request, "parts/results.html", context)
        return render(request, self.template, context | self.heading(), status=status)


def notes_and_credits(
    report: Report, shown: Iterable[Estimate], parameter_set: str, known: snapshot.Snapshot
) -> dict[str, Any]:
    """An answer's inputs and warnings, and what to cite for it."""
    keys, models = main_sources(report.data_used), [one.model for one in shown if one.answered]
    return answers.notes(report) | {
        "parameter_set": parameter_set,
        "sources": Source.objects.filter(key__in=keys[:MOST_CITED]),
        "more_sources": len(keys[MOST_CITED:]),
        "citation": citing.cite(parameter_set, models, keys[:MOST_CITED], known),
    }


class PairPage(LivePage):
    api_route = "api:predict"

    def pair_context(
        self, state: Query, given: dict[str, str], report: Report, shown: Iterable[Estimate]
    ) -> dict[str, Any]:
        is_stored = state.first.is_stored and state.second.is_stored
        pair_query = self.filter_of_measurements(state) if is_stored else ""
        return notes_and_credits(report, shown, state.parameters.name, state.snapshot) | {
            "mixture": state.mixture(),
            "molecules": molecule.pictures((state.first, state.second)),
            "rests_on": answers.evidence(report).get("rests_on"),
            "celsius": state.temperature - ZERO_CELSIUS,
            "curl": commands.get(self.request, self.api_route, given),
            "pair_query": pair_query,
            "measurements_url": pair_query and f"{reverse('measurements')}?{pair_query}&trusted=true",
        }

    def filter_of_measurements(self, state: Query) -> str:
        return urlencode({"component_1": state.first.name, "component_2": state.second.name})


class CurvesPage(PairPage):
    """A pair at one state, and its curves through that state."""

    def download(self, controls: Controls) -> HttpResponseBase:
        """The curves as the page draws them, in the columns of the API's."""
        given = controls.query()
        _, grid, _ = _state_and_curve(parse_state(given, snapshot.current()), given, controls)
        points = answers.each(engine.predict(grid.mixture(), grid.model), DEFAULT_POINTS)
        return spreadsheet.csv_response("curve", results.PAIR.columns, rows.from_answers(points))

    def about_the_curves(self, state: Query, grid: Query, controls: Controls) -> dict[str, Any]:
        return {
            "csv_url": f"{self.request.path}?{address_of(controls.values)}&download=curves",
            "carries_own_inputs": own_inputs.are_carried(grid),
            "inputs_left_out": sorted(state.supplied.keys() - grid.supplied.keys()),
        }


class Calculator(CurvesPage):
    results_template = "predict/calculator.html"

    def heading(self) -> dict[str, Any]:
        return {
            "title": "Calculator",
            "lead": "Name two liquids to get their diffusion, thermodiffusion, viscosity and density.",
            "models": registry.MODELS.values(),
            "axes": _AXES,
            "examples": {label: urlencode(EXAMPLE | changes) for label, changes in _EXAMPLES.items()},
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = controls.query()
        state, grid, moved = _state_and_curve(parse_state(given, snapshot.current()), given, controls)
        prediction, sweep = (engine.predict(query.mixture(), state.model) for query in (state, grid))
        estimates = prediction.estimates
        alone = _alone(grid) if sweep.report.data_used else {}
        plots = {
            key: curves.curve_plot(
                state,
                grid,
                [sweep.estimates[key]],
                estimates[key].value,
                alone.get(key),
                sweep.on_state.is_past_boundary,
            )
            for key in (*COEFFICIENTS, "viscosity", "density")
        }
        return self.pair_context(state, given, prediction.report, estimates.values()) | {
            "cards": cards.side_by_side([estimates[key] for key in COEFFICIENTS]),
            **self.about_the_curves(state, grid, controls),
            "properties": [cards.card(estimates[key]) for key in MIXTURE_PROPERTIES],
            "property_plots": [plot for key in ("viscosity", "density") if (plot := plots[key])],
            "moved": moved,
            "one_phase_links": boundary.links(prediction.mixture, prediction.on_state, controls.values),
            "direction": cards.direction(prediction),
            "factor": cards.card(estimates["thermal_diffusion_factor"]),
            "plots": [plot for key in COEFFICIENTS if (plot := plots[key])],
            "other_temperatures": curves.other_temperatures(state, COEFFICIENTS),
            "used_models": used_models(state, [e for e in estimates.values() if e.answered]),
        }


class Comparison(CurvesPage):
    results_template = "predict/comparison.html"
    quantity = ""

    def heading(self) -> dict[str, Any]:
        return {
            "title": QUANTITIES[self.quantity].title,
            "lead": "Every model that applies to the pair, side by side and on top of the measurements.",
            "axes": _AXES,
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = controls.query()
        state, grid, moved = _state_and_curve(
            parse_state(given, snapshot.current(), self.quantity), given, controls
        )
        estimates = engine.alternatives(self.quantity, state.mixture())
        points = measurements.of_pair(state.snapshot, state.first, state.second, self.quantity)
        errors = pairs.of_pair(points, state.parameters, state.snapshot)
        report = (prediction := engine.predict(state.mixture())).report_on(self.quantity)
        along = AtRest.of(grid.mixture())
        for estimate in estimates:
            report.inputs |= estimate.inputs
        return self.pair_context(state, given, report, estimates[:1]) | {
            "quantity": self.quantity,
            **self.about_the_curves(state, grid, controls),
            "moved": moved,
            "one_phase_links": boundary.links(prediction.mixture, prediction.on_state, controls.values),
            "cards": [cards.card(estimates[0])],
            "alternatives": [
                cards.card(one) | {"score": errors.get((LEFT_OUT if one.corrected else FROM_NAMES, one.model))}
                for one in estimates
                if one.model
            ],
            "limits": breakdown.limits_by_correlation(state.mixture()) if self.quantity == "D" else None,
            "plot": curves.curve_plot(
                state,
                grid,
                engine.alternatives(self.quantity, along),
                estimates[0].value,
                is_past_boundary=engine.phases_of(along).is_past_boundary,
            ),
            "other_temperatures": curves.other_temperatures(state, (self.quantity,)),
            "used_models": used_models(state, estimates),
        }


def _state_and_curve(asked: Query, given: dict[str, str], controls: Controls) -> tuple[Query, Query, str]:
    """As `dissolved.with_a_value`. By default, a trace of a gas is shown over temperature."""
    state, grid, moved = dissolved.with_a_value(asked, given)
    over = controls.values.get("over") or (
        "temperature" if dissolved.has_trace_of_gas(state) else "composition"
    )
    if over == "temperature":
        grid = own_inputs.carried_along(state.over_temperature(*state.temperature_span()), state)
    elif over == "pressure":
        grid = own_inputs.carried_along(state.over_pressure(), state)
    return state, grid, moved


def _alone(grid: Query) -> dict[str, Estimate]:
    return engine.predict(replace(grid, selection=NOTHING).mixture(), grid.model).estimates


def used_models(state: Query, estimates: list[Estimate]) -> list[Entry]:
    used: list[Entry] = list(dict.fromkeys(model for one in estimates for model in registry.behind(one.model)))
    return used + [pressure.ENTRY] * (state.pressure > AMBIENT)
