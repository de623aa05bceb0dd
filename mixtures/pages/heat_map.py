"""One coefficient for every pair of n-alkanes."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.http import urlencode

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.catalogue.liquid import Liquid, name_of
from mixtures.errors import InputError
from mixtures.physics.common import Array
from mixtures.prediction import engine, phases, stored
from mixtures.prediction.answers.prediction import masked
from mixtures.prediction.mixture import Mixture
from mixtures.prediction.properties import AtRest
from mixtures.prediction.query import parse_state
from mixtures.prediction.query.reader import Fields
from mixtures.prediction.thermodiffusion import pair as thermodiffusion
from mixtures.quantities import COEFFICIENTS, QUANTITIES

from .controls import Controls
from .predictions import LivePage

_PALE = np.array([247, 250, 250])
# Both are light enough to carry dark text.
_POSITIVE, _NEGATIVE = np.array([58, 175, 180]), np.array([238, 146, 84])
# All 36 chains at once would be too small to read.
CHAINS = {
    "short": ("C5 to C20", range(5, 21)),
    "whole": ("C5 to C40, in steps", (5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32, 36, 40)),
    "long": ("C21 to C40", range(21, 41)),
}


class HeatMap(LivePage):
    template = "predict/heat_map_page.html"
    results_template = "predict/heat_map.html"
    example = {"property": "S_T", "fraction_1": "0.5", "basis": "mass"}

    def heading(self) -> dict[str, Any]:
        return {
            "title": "Heat map",
            "lead": "Every pair of n-alkanes at one state. Choose a cell to open that pair.",
            "quantities": COEFFICIENTS,
            "chains": {key: label for key, (label, _) in CHAINS.items()},
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given, known = controls.query(), snapshot.current()
        fields = Fields(given, {*self.example, "temperature_K", "chains"})
        shown = CHAINS[fields.choice("chains", CHAINS, "short")][1]
        quantity = fields.choice("property", COEFFICIENTS)
        fields.finish()
        given = {name: value for name, value in given.items() if name not in {"property", "chains"}}
        liquids = [liquid for liquid in known.alkanes if liquid.carbon_number in shown]
        if len(liquids) < 2:
            raise InputError(components="The database has fewer than two n-alkanes.")
        state = parse_state(given | {"component_1": liquids[0].name, "component_2": liquids[1].name}, known)
        exponent = QUANTITIES[quantity].exponent
        signs = np.array([1, -1 if QUANTITIES[quantity].directed else 1])
        values = np.full((len(liquids), len(liquids)), np.nan)
        cells: list[list[dict[str, Any]]] = [[{} for _ in liquids] for _ in liquids]
        # A pair's mirror image is the same pair at the other fraction, so one prediction fills both cells.
        state = state.at({"fraction_1": np.array([state.fraction_1, 1 - state.fraction_1])})
        for i, j in stored.each_pair_of(known, liquids):
            found, doubtful = _predict(quantity, replace(state, first=liquids[i], second=liquids[j]).mixture())
            values[i, j], values[j, i] = found * signs / 10.0**exponent
            cells[i][j] = _cell(liquids[i], liquids[j], given, doubtful[0])
            cells[j][i] = _cell(liquids[j], liquids[i], given, doubtful[1])
        largest = np.nan_to_num(abs(values)).max() or 1.0
        for (i, j), value in np.ndenumerate(values):
            if np.isfinite(value):
                cells[i][j] |= {"value": notation.fixed(value, 1 if abs(value) >= 10 else 2)}
                cells[i][j] |= {"colour": _colour(value / largest)}
        return {
            "quantity": quantity,
            "unit": notation.scaled_unit(quantity, exponent),
            "liquids": liquids,
            "rows": zip(liquids, cells, strict=True),
        }


@np.errstate(all="ignore")
def _predict(quantity: str, mixture: Mixture) -> tuple[Array, np.ndarray]:
    """At each state, the value and whether the mixture may freeze or boil."""
    at_rest = AtRest.of(mixture)
    checked, chosen = phases.check(at_rest), thermodiffusion.choose(at_rest)
    # The coefficient that a model gives needs no D.
    if chosen.quantity == quantity:
        estimate = masked(thermodiffusion.CORRECTOR.answer(chosen, at_rest), checked)
    else:
        estimate = masked(engine.unchecked(quantity, at_rest), checked)
    doubtful = np.zeros(np.shape(mixture.x), bool)
    for (code, _), where in checked.warnings.items():
        if code in {"may_boil", "may_solidify"}:
            doubtful |= where
    return np.broadcast_to(estimate.value, doubtful.shape), doubtful


def _cell(first: Liquid, second: Liquid, given: dict[str, str], doubtful: bool) -> dict[str, Any]:
    pair = {"component_1": first.name, "component_2": second.name}
    url = f"{reverse('calculator')}?{urlencode(pair | given)}"
    return {"url": url, "name": name_of(first, second), "doubtful": bool(doubtful)}


def _colour(share: float) -> str:
    red, green, blue = _PALE + abs(share) * ((_POSITIVE if share > 0 else _NEGATIVE) - _PALE)
    return f"rgb({red:.0f} {green:.0f} {blue:.0f})"
