"""A trace of one solute in any solvent."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.http import urlencode

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.physics.common import ZERO_CELSIUS
from mixtures.prediction import engine, measurements, registry
from mixtures.prediction.batches import work
from mixtures.prediction.mixture import DILUTE, Blend
from mixtures.prediction.properties import BlendAtRest
from mixtures.prediction.query import blend, fields, parse_solute, temperature_span
from mixtures.prediction.query.fields import DEFAULT_POINTS
from mixtures.prediction.report import Estimate
from mixtures.quantities import MIXTURE_PROPERTIES

from . import cards, commands, curves, molecule, slots
from .controls import Controls
from .plots import Plot
from .predictions import notes_and_credits

_EXAMPLES: dict[str, dict[str, Any]] = {
    "O₂ in water + glycerol": {
        "solute": "O2",
        "solvent_1": "water",
        "solvent_2": "glycerol",
        "parts_1": 60,
        "parts_2": 40,
    },
    "CO₂ in 30 % MEA": {
        "solute": "CO2",
        "solvent_1": "water",
        "solvent_2": "MEA",
        "parts_1": 70,
        "parts_2": 30,
    },
    "a drug in an eluent": {
        "solute": "caffeine",
        "solvent_1": "water",
        "solvent_2": "acetonitrile",
        "basis": "volume",
    },
    "methane in an oil of 20 mPa s": {
        "solute": "methane",
        "solvent_1": "hexadecane",
        "solvent_viscosity_mPa_s": 20,
    },
    "O₂ in a diesel": {"solute": "O2", "solvent_1": "cut:M=200,SG=0.84"},
    "naphthalene in dense CO₂": {
        "solute": "naphthalene",
        "solvent_1": "CO2",
        "pressure_bar": 200,
        "temperature": 40,
    },
}


class Solute(slots.BlendPage):
    field, most, always_shown = "solvent", fields.MOST_COMPONENTS - 1, 3
    template = "predict/solute_page.html"
    results_template = "predict/solute.html"
    example = {"solute": "carbon dioxide", "solvent_1": "water", "basis": "mass"}

    def controls(self) -> Controls:
        """The API's names for the solvents work here too."""
        controls = super().controls()
        for given, field in (("solvent", "solvent"), ("fractions", "parts")):
            for place, text in enumerate(blend.listed(controls.values.pop(given, None) or []), 1):
                controls.values[f"{field}_{place}"] = text
        return controls

    def heading(self) -> dict[str, Any]:
        return {
            "title": "A solute",
            "lead": "How fast a trace of a gas, a liquid or a solid diffuses in a pure or mixed solvent.",
            "examples": {label: urlencode({"basis": "mass"} | one) for label, one in _EXAMPLES.items()},
            **self.slots(self.controls()),
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        names, fractions, rest, notes = self.given(controls, fields.SOLUTE)
        if not names:
            raise InputError(solvent_1="Name a solvent.")
        body = {"solute": rest.pop("solute", ""), "solvent": names, "fractions": fractions} | rest
        state = parse_solute(body, snapshot.current()).mixture()
        prediction = engine.predict(state)
        estimates, report, found = prediction.estimates, prediction.report, prediction.estimates["D"]
        models = [one.model for one in estimates.values() if one.answered]
        return notes_and_credits(report, estimates.values(), state.parameters.name, state.snapshot) | {
            "blend": state,
            "notes": notes,
            "solvents": list(zip(state.liquids[1:], state.w[1:], strict=True)),
            "celsius": state.temperature - ZERO_CELSIUS,
            "molecules": molecule.pictures((state.liquids[0],)),
            "cards": [cards.card(found)],
            "properties": [cards.card(estimates[key]) for key in MIXTURE_PROPERTIES],
            "plot": _plot(state, found) if found.answered and _is_plotted(prediction.mixture) else None,
            "used_models": list(dict.fromkeys(entry for label in models for entry in registry.behind(label))),
            "curl": commands.post(self.request, "api:dilute", body),
        }


def _is_plotted(state: BlendAtRest) -> bool:
    """A curve for a live oil of many components would take seconds."""
    return not state.supplied and not (state.lumps.merges and state.share_of_equation)


def _plot(state: Blend, here: Estimate) -> Plot:
    """Over temperature, with what has been measured in a pure solvent near this pressure."""
    exponent = notation.exponent_for("D", here.value)
    scale = 10.0**-exponent
    ends = temperature_span(state.temperature)
    count = work.states_in_a_plot(replace(state, temperature=ends[1]), DEFAULT_POINTS)
    temperatures = np.linspace(*ends, count)
    sweep = engine.predict(replace(state, temperature=temperatures)).estimates["D"]
    plot = Plot(
        "plot-D",
        "Diffusion coefficient against temperature",
        "Temperature (K)",
        curves.axis_title("D", exponent),
    )
    plot.band(temperatures, *(end * scale for end in sweep.interval()))
    plot.line("with measurements" if sweep.data_used else "prediction", temperatures, sweep.value * scale)
    if len(state.liquids) == 2:
        points = measurements.of_pair(state.snapshot, state.liquids[0], state.liquids[1], "D")
        near = (points.x <= DILUTE) & (abs(points.pressure - state.pressure) <= curves.NEAR_PRESSURE)
        points = points[
            near & (points.temperature >= temperatures[0]) & (points.temperature <= temperatures[-1])
        ]
        curves.add_measurements(plot, points, points.temperature, scale, state.parameters, state.snapshot)
    plot.here(state.temperature, here.value * scale)
    return plot
