"""Which way each of 3 to 10 liquids moves, and how strongly."""

from typing import Any

import numpy as np

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.prediction import answers, engine, registry
from mixtures.prediction.answers import Prediction
from mixtures.prediction.diffusion import maxwell_stefan
from mixtures.prediction.query import fields, parse_blend
from mixtures.prediction.thermodiffusion.blend import RULES
from mixtures.quantities import AT_REST

from . import boundary, cards, commands, slots, ternary
from .controls import Controls
from .predictions import LivePage

_ALWAYS_SHOWN = 6


class Multicomponent(LivePage):
    template = "predict/multicomponent_page.html"
    results_template = "predict/multicomponent.html"
    example = {
        "component_1": "tetralin",
        "component_2": "isobutylbenzene",
        "component_3": "dodecane",
        "basis": "mass",
    }

    def heading(self) -> dict[str, Any]:
        values = self.controls().values
        return {
            "title": "A blend",
            "lead": "Name 3 to 10 components to get their viscosity, density and Fick matrix, and to see which "
            "way each moves in a temperature gradient.",
            **slots.context(values, "component", fields.MOST_COMPONENTS, _ALWAYS_SHOWN),
            "rules": RULES.values(),
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        body = _body(controls.query())
        state, rule = parse_blend(body, snapshot.current())
        prediction = engine.predict(state, rule)
        answer = answers.point(prediction)
        matrix, rule = answer["D_matrix"], RULES[answer["D_T_prime"]["model"]]
        return answer | {
            "properties": [cards.card(prediction.estimates[key]) for key in AT_REST.values()],
            "one_phase_links": boundary.links(prediction.mixture, prediction.on_state, controls.values),
            "rows": _rows(answer),
            "plots": ternary.diagrams(state, rule),
            "by_rule": _by_each_rule(prediction),
            "matrix_rows": list(
                zip(state.liquids, (1e9 * np.array(matrix["value"] or [])).tolist(), strict=False)
            ),
            "eigenvalues": [1e9 * value for value in matrix["eigenvalues"] or []],
            "used_models": [
                *[rule] * bool(answer["D_T_prime"]["value"]),
                maxwell_stefan.MODEL,
                *registry.behind(answer["viscosity"]["model"]),
            ],
            "curl": commands.post(self.request, "api:multicomponent", body),
        }


def _body(given: dict[str, str]) -> dict[str, Any]:
    """The API's body."""
    names, fractions, rest = slots.read(
        given, "component", fields.MOST_COMPONENTS, fields.BLEND.keys() - {"components", "fractions"}
    )
    if len(names) < fields.FEWEST_COMPONENTS:
        raise InputError(components="Name at least three components. For two, use the calculator.")
    return {"components": names, "fractions": fractions, **rest}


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


def _rows(answer: dict[str, Any]) -> list[dict[str, Any]]:
    prime, soret, rows = answer["D_T_prime"], answer["S_T_prime"], []
    for i, value in enumerate(prime["value"] or []):
        low, high = prime["interval_95"][i]
        rows.append(
            {
                "name": answer["components"][i]["name"],
                "w": answer["mass_fractions"][i],
                "x": answer["mole_fractions"][i],
                "side": "cold" if value > 0 else "warm",
                "certain": not low <= 0 <= high,
                "width": f"{48 * abs(value) / (max(map(abs, prime['value'])) or 1):.1f}",
                "prime": cards.figures("D_T", value, low, high),
                "soret": soret["value"] and cards.figures("S_T", soret["value"][i], *soret["interval_95"][i]),
            }
        )
    return rows
