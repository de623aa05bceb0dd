"""The GC-UNIDIF page: the answer, and each part that it is made of."""

from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.http import urlencode

from mixtures.catalogue import snapshot
from mixtures.prediction import engine, registry
from mixtures.prediction.answers import breakdown
from mixtures.prediction.diffusion.unidif import CALIBRATED, PRINTED
from mixtures.prediction.query import Query
from mixtures.prediction.query.pair import AT_THIS_STATE
from mixtures.prediction.report import Estimate

from . import cards, curves
from .controls import Controls
from .plots import Plot, text
from .predictions import PairPage


class GcUnidif(PairPage):
    results_template = "predict/gc_unidif.html"
    api_route = "api:gc-unidif"
    example = {"component_1": "acetone", "component_2": "chloroform", "fraction_1": "0.5", "basis": "mole"}

    def heading(self) -> dict[str, Any]:
        return {
            "title": "GC-UNIDIF",
            "lead": "Diffusion from the groups that the two molecules are made of.",
            "models": [registry.MODELS[key] for key in (CALIBRATED, "unidif")],
            "default_model": registry.MODELS[PRINTED].title,
        }

    def results(self, controls: Controls) -> dict[str, Any]:
        given = controls.query()
        state = breakdown.parse(given, snapshot.current())
        assert state.model
        grid = state.over_composition()
        prediction = engine.predict(state.mixture(), state.model)
        estimate, parts = prediction.estimates["D"], breakdown.group_contributions(prediction)
        models = dict.fromkeys([state.model, registry.MODELS[PRINTED], registry.MODELS[CALIBRATED]])
        sweeps = [engine.coefficients(grid.mixture(), model).estimates["D"] for model in models]
        plots = [curves.curve_plot(state, grid, sweeps, estimate.value), _terms_plot(grid, sweeps[0])]
        with_model = given | {"model": state.model.key}
        along = {name: value for name, value in with_model.items() if name not in AT_THIS_STATE}
        return self.pair_context(state, with_model, prediction.report_on("D"), [estimate]) | {
            "csv_url": f"{reverse('api:curve')}?{urlencode(along | {'format': 'csv'})}",
            "cards": [cards.card(estimate)],
            "plots": [plot for plot in plots if plot],
            "terms": [(name, value, float(np.exp(value))) for name, value in parts["terms"].items()],
            "used_limits": parts["limits"],
            "limits": breakdown.limits_by_correlation(prediction.mixture),
            "main_groups": parts["main_groups"],
            "interactions": zip(parts["main_groups"], parts["interactions"], strict=True),
            "coverage": _coverage(state.parameters[PRINTED], parts["main_groups"]),
            "other_temperatures": curves.other_temperatures(state, ("D",)),
            "used_models": [state.model],
        }


def _terms_plot(grid: Query, sweep: Estimate) -> Plot | None:
    if "residual_term" not in sweep.inputs:
        return None
    x_title = text(f"{grid.basis.capitalize()} fraction of {grid.first.name}")
    plot = Plot(
        "plot-terms", "The two excess terms against composition", x_title, "Contribution to ln <i>D</i>"
    )
    for term in ("residual", "combinatorial"):
        plot.line(term, grid.fraction_1, sweep.inputs[f"{term}_term"].value)
    return plot


def _coverage(energies: dict[str, float], needed: tuple[str, ...]) -> dict[str, Any]:
    """Which of all the pairs of main groups have parameters, and which of them this mixture needs."""
    names = sorted({name for key in energies for name in key.split("|")} | set(needed))

    def cell(m: str, n: str) -> dict[str, bool]:
        return {"same": m == n, "known": f"{m}|{n}" in energies, "needed": m in needed and n in needed}

    return {"names": names, "rows": [(m, [cell(m, n) for n in names]) for m in names]}
