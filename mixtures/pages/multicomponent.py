"""A blend, a fuel or an oil: its properties, how fast each component diffuses, and which way it moves."""

from typing import Any

import numpy as np
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.http import urlencode

from mixtures import spreadsheet
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.prediction import answers, engine, registry
from mixtures.prediction.answers import Prediction
from mixtures.prediction.diffusion import maxwell_stefan
from mixtures.prediction.mixture import MOST_UNLUMPED, Blend
from mixtures.prediction.query import fields, parse_blend
from mixtures.prediction.thermodiffusion.blend import RULES
from mixtures.quantities import AT_REST

from . import boundary, cards, commands, slots, ternary
from .controls import Controls, address_of, as_composition

_LARGEST_SHOWN = 6  # components, for which the page has the whole matrix
# Both are made up for this page, and are no laboratory's analysis.
_JET_FUEL = {
    **{"nonane": 4, "decane": 8, "undecane": 7, "dodecane": 6, "tetradecane": 4, "2-methylnonane": 14},
    **{"2-methyldecane": 9, "2-methylpentadecane": 5, "butylcyclohexane": 13, "heptylcyclohexane": 6},
    **{"trans-decalin": 7, "1,2,4-trimethylbenzene": 7, "butylbenzene": 6, "tetralin": 3, "naphthalene": 1},
}
_LIVE_OIL = {
    **{"nitrogen": 0.5, "CO2": 1.5, "methane": 38, "ethane": 8, "propane": 6, "isobutane": 1, "butane": 3},
    **{"isopentane": 1.5, "pentane": 1.5, "hexane": 3, "cut:M=215,SG=0.845": 36},
}
_EXAMPLES = {
    "a jet fuel surrogate": as_composition(list(_JET_FUEL), _JET_FUEL.values(), "mass"),
    "a live oil at 300 bar": as_composition(list(_LIVE_OIL), _LIVE_OIL.values(), "mole")
    | {"temperature": "90", "pressure_bar": "300"},
}


class Multicomponent(slots.BlendPage):
    field, most, always_shown = "component", fields.MOST_COMPONENTS, 6
    template = "predict/multicomponent_page.html"
    results_template = "predict/multicomponent.html"
    example = {
        "component_1": "tetralin",
        "component_2": "isobutylbenzene",
        "component_3": "dodecane",
        "basis": "mass",
    }

    def heading(self) -> dict[str, Any]:
        return {
            "title": "A blend",
            "lead": f"Name or paste 3 to {self.most} components to get their viscosity, density and diffusion "
            "coefficients, and to see which way each moves in a temperature gradient.",
            **self.slots(self.controls()),
            "rules": RULES.values(),
            "examples": {label: urlencode(one) for label, one in _EXAMPLES.items()},
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        body, notes = self._body(controls)
        state, rule = parse_blend(body, snapshot.current())
        prediction = engine.predict(state, rule)
        answer = answers.point(prediction)
        rule, is_few = RULES[answer["D_T_prime"]["model"]], len(state.liquids) <= MOST_UNLUMPED
        return answer | {
            "notes": notes,
            "blend": state,
            "properties": _properties(prediction, state),
            "one_phase_links": boundary.links(prediction.mixture, prediction.on_state, controls.values),
            "rows": _rows(answer, body["components"]),
            "plots": ternary.diagrams(state, rule) if is_few else [],
            "by_rule": _by_each_rule(prediction) if is_few else [],
            **_matrix(answer["D_matrix"], state),
            "solute_url": _as_solvent(state, body, controls),
            "used_models": [
                *[rule] * bool(answer["D_T_prime"]["value"]),
                maxwell_stefan.MODEL,
                *registry.behind(answer["viscosity"]["model"]),
            ],
            "curl": commands.post(self.request, "api:multicomponent", body),
        }

    def download(self, controls: Controls) -> HttpResponseBase | None:
        """The Fick matrix, in m2/s."""
        state, rule = parse_blend(self._body(controls)[0], snapshot.current())
        if not (matrix := engine.predict(state, rule).estimates["D_matrix"]).answered:
            return None
        *names, dependent = (one.name for one in state.liquids)
        corner = f"D in m2/s: mass flux of the row, gradient of the column. Dependent: {dependent}"
        rows = ([name, *row] for name, row in zip(names, matrix.value.tolist(), strict=True))
        return spreadsheet.csv_response("fick-matrix", [corner, *names], rows)

    def _body(self, controls: Controls) -> tuple[dict[str, Any], Any]:
        """The API's body, and the notes on a pasted composition."""
        names, fractions, rest, notes = self.given(controls, fields.BLEND.keys() - {"components", "fractions"})
        if len(names) < fields.FEWEST_COMPONENTS:
            raise InputError(components="Name at least three components. For two, use the calculator.")
        return {"components": names, "fractions": fractions, **rest}, notes


def _properties(prediction: Prediction, state: Blend) -> list[dict[str, Any]]:
    found = [cards.card(prediction.estimates[key]) for key in AT_REST.values()]
    return [*found, _card_of_boundary(state)] if state.suits_pc_saft else found


def _card_of_boundary(state: Blend) -> dict[str, Any]:
    pressure = engine.bubble_pressure(state).estimates["bubble_pressure"]
    is_dew = any("dew point" in message for _, message in pressure.warnings)
    return cards.card(pressure) | ({"title": "Dew pressure"} if is_dew else {})


def _matrix(matrix: dict[str, Any], state: Blend) -> dict[str, Any]:
    if not matrix["value"]:
        return {}
    rows = list(zip(state.liquids, (1e9 * np.array(matrix["value"])).tolist(), strict=False))
    return {
        "matrix_rows": rows if len(state.liquids) <= _LARGEST_SHOWN else [],
        "eigenvalues": [1e9 * value for value in matrix["eigenvalues"]],
    }


def _as_solvent(state: Blend, body: dict[str, Any], controls: Controls) -> str:
    """The address of the page for a solute, with oxygen in this fluid, or nothing if it has none."""
    query = address_of({"solute": "O2"} | as_composition(body["components"], body["fractions"], body["basis"]))
    if not query or len(state.liquids) == fields.MOST_COMPONENTS:
        return ""
    return f"{reverse('dilute')}?{query}&{controls.conditions()}"


def _by_each_rule(prediction: Prediction) -> list[dict[str, Any]]:
    """D'_T by every rule that gives one, if there are several."""
    shown, found = prediction.estimates["D_T_prime"], []
    for rule in RULES.values() if shown.answered else ():
        one = (
            shown
            if rule.key == shown.model
            else engine.predict(prediction.mixture, rule).estimates["D_T_prime"]
        )
        if one.answered:
            found.append({"title": rule.title, "numbers": (1e12 * one.value).tolist()})
    return found if len(found) > 1 else []


def _rows(answer: dict[str, Any], given: list[str]) -> list[dict[str, Any]]:
    """What has no name but its SMILES keeps the one that it was given."""
    prime = answer["D_T_prime"]["value"]
    if not (prime or answer["D_effective"]["value"]):
        return []
    rows = [
        {
            "name": given[i] if component["name"] == component.get("smiles") else component["name"],
            "w": answer["mass_fractions"][i],
            "x": answer["mole_fractions"][i],
            "effective": _figures("D", answer["D_effective"], i),
            "prime": _figures("D_T", answer["D_T_prime"], i),
            "soret": _figures("S_T", answer["S_T_prime"], i),
        }
        for i, component in enumerate(answer["components"])
    ]
    for row, value, (low, high) in zip(
        rows, prime or [], answer["D_T_prime"]["interval_95"] or [], strict=False
    ):
        row["side"], row["certain"] = "cold" if value > 0 else "warm", not low <= 0 <= high
        row["leans"] = cards.leans(value, low, high)
        row["width"] = f"{48 * abs(value) / (max(map(abs, prime)) or 1):.1f}"
    return rows


def _figures(quantity: str, result: dict[str, Any], place: int) -> dict[str, str] | None:
    return result["value"] and cards.figures(quantity, result["value"][place], *result["interval_95"][place])
