"""A tool's answer made ready to read."""

from typing import Any

import numpy as np

from mixtures import notation
from mixtures.quantities import QUANTITIES

from . import cards
from .curves import model_label
from .plots import LINE_COLOURS, Plot, thinned

_TIMES = (("d", 86400.0), ("h", 3600.0), ("min", 60.0))


def context(answer: dict[str, Any]) -> dict[str, Any]:
    predicted = answer.get("prediction", {})
    values = [
        answer[key] | _figures(key, answer[key]) | _beside(key, answer[key], predicted)
        for key in answer["values"]
    ]
    plots = [plot for place, chart in enumerate(answer["charts"]) for plot in _plots(place, chart)]
    return {
        "main_values": [value for value in values if value["main"]],
        "other_values": [value for value in values if not value["main"]],
        "plots": ([_field(answer["field"])] if "field" in answer else []) + plots,
        "warnings": answer["warnings"],
        "prediction_warnings": predicted.get("warnings"),
        "inputs": answer.get("inputs"),
        "sampling_hours": [seconds / 3600 for seconds in answer.get("sampling_times_s", [])],
    }


def _figures(key: str, found: dict[str, Any]) -> dict[str, Any]:
    value, interval = found["value"], found["interval_95"]
    budget = [
        term | {"percent": 100 * term["standard_uncertainty"] / abs(value) if value else None}
        for term in found.get("budget", [])
    ]
    if key in QUANTITIES and QUANTITIES[key].exponent and interval:
        shown = cards.figures(key, value, *interval)
        return {"budget": budget, "figures": shown | {"unit": f"× {shown['unit']}"}}
    unit, size = notation.unit(found["unit"]), 1.0
    if unit == "s":
        unit, size = next((pair for pair in _TIMES if value > 2 * pair[1]), ("s", 1.0))
    # Enough digits to show the interval.
    digits = int(np.clip(3 + np.log10(abs(value) / (np.ptp(interval) or np.inf) + 1), 3, 7)) if interval else 3
    numbers = zip(("value", "low", "high"), [value, *(interval or [])], strict=False)
    return {
        "budget": budget,
        "figures": {name: notation.number(x / size, digits) for name, x in numbers} | {"unit": unit},
    }


def _beside(key: str, found: dict[str, Any], prediction: dict[str, Any]) -> dict[str, Any]:
    shown: dict[str, Any] = {"key": key, "has_symbol": key in QUANTITIES}
    if not (predicted := prediction.get(key)):
        return shown
    if predicted["value"] is None:
        return shown | {"reason": predicted["reason"]}
    (low, high), (own_low, own_high) = predicted["interval_95"], found["interval_95"]
    return shown | {
        "predicted": cards.figures(key, predicted["value"], low, high),
        "model": model_label(predicted["model"]),
        "agrees": own_low <= high and low <= own_high,
    }


def _plots(place: int, chart: dict[str, Any]) -> list[Plot]:
    x_label, y_label = chart["x_label"], chart["y_label"]
    plot = Plot(f"chart-{place}", f"{y_label} against {x_label}", x_label, y_label)
    residuals = Plot(f"residuals-{place}", f"Residuals of {y_label}", x_label, "Reading minus fit")
    for curve, colour in zip(chart["curves"], LINE_COLOURS, strict=False):
        plot.line("fit" if "x" in curve else curve["name"], **curve["line"], showlegend="x" not in curve)
        if "x" in curve:
            x, y, misses = np.array([curve["x"], curve["y"], curve["residuals"]])[:, thinned(len(curve["x"]))]
            plot.points(curve["name"], x, y, colour=colour)
            residuals.points(curve["name"], x, misses, colour=colour)
    if len(chart["curves"]) == 1:
        plot.layout = residuals.layout = {"showlegend": False}
    return [plot, residuals] if residuals.traces else [plot]


def _field(field: dict[str, Any]) -> Plot:
    plot = Plot(
        "field",
        "Mass fraction in the channel, with the Soret effect",
        "Distance along the channel (mm)",
        "Height above the bottom (µm)",
    )
    plot.layout = {"showlegend": False}
    plot.traces = [
        {
            "type": "heatmap",
            "x": np.array(field["along_m"]) * 1e3,
            "y": np.array(field["across_m"]) * 1e6,
            "z": field["mass_fraction"],
            "zsmooth": "best",
            "colorscale": [[0, "#f7fafa"], [0.35, "#6fbfc4"], [1, "#07484d"]],
            "colorbar": {"thickness": 10, "outlinewidth": 0, "title": {"text": "<i>w</i>₁"}},
            "hovertemplate": "%{z:.4g}<extra></extra>",
        }
    ]
    return plot
