"""A laboratory tool's answer made ready to read."""

from typing import Any

import numpy as np

from mixtures import notation
from mixtures.quantities import QUANTITIES

from . import cards
from .plots import LINE_COLOURS, Plot, thinned

# A time is shown in the first of these units of which it is more than two.
_SECONDS_IN = {"d": 86400, "h": 3600, "min": 60}


def context(answer: dict[str, Any]) -> dict[str, Any]:
    """Returns what lab/results.html shows of the answer that a tool's route gives."""
    prediction = answer.get("prediction", {})
    values = [_value(key, answer[key], prediction.get(key)) for key in answer["values"]]
    plots = [_channel_plot(answer["field"])] if "field" in answer else []
    for index, chart in enumerate(answer["charts"]):
        plots += _fit_and_residual_plots(index, chart)
    return {
        "main_values": [value for value in values if value["main"]],
        "other_values": [value for value in values if not value["main"]],
        "plots": plots,
        "warnings": answer["warnings"],
        "prediction_warnings": prediction.get("warnings"),
        "inputs": answer.get("inputs"),
        "sampling_hours": [seconds / 3600 for seconds in answer.get("sampling_times_s", [])],
    }


def _value(key: str, measured: dict[str, Any], predicted: dict[str, Any] | None) -> dict[str, Any]:
    """Returns a value of the answer with its figures, its budget in % and our prediction beside it."""
    value = measured["value"]
    card = measured | {
        "key": key,
        "has_symbol": key in QUANTITIES,
        "figures": _figures(key, value, measured["interval_95"], measured["unit"]),
        "budget": [
            term | {"percent": 100 * term["standard_uncertainty"] / abs(value) if value else None}
            for term in measured.get("budget", [])
        ],
        "prediction": predicted,
    }
    if predicted and predicted["value"] is not None:
        measured_low, measured_high = measured["interval_95"]
        low, high = predicted["interval_95"]
        card["predicted"] = cards.figures(key, predicted["value"], low, high)
        card["agrees"] = measured_low <= high and low <= measured_high
    return card


def _figures(key: str, value: float, interval: list[float] | None, unit: str) -> dict[str, str]:
    """Returns a value in SI and the ends of its interval, if it has one, as texts in a handy unit."""
    if key in QUANTITIES and QUANTITIES[key].exponent and interval:
        figures = cards.figures(key, value, *interval)
        return figures | {"unit": f"× {figures['unit']}"}
    size = 1
    if unit == "s":
        unit = next((name for name, seconds in _SECONDS_IN.items() if value > 2 * seconds), unit)
        size = _SECONDS_IN.get(unit, 1)
    # There must be enough digits to show the interval.
    digits = int(np.clip(3 + np.log10(abs(value) / (np.ptp(interval) or np.inf) + 1), 3, 7)) if interval else 3
    numbers = zip(("value", "low", "high"), [value, *(interval or [])], strict=False)
    return {name: notation.number(x / size, digits) for name, x in numbers} | {"unit": notation.unit(unit)}


def _fit_and_residual_plots(index: int, chart: dict[str, Any]) -> list[Plot]:
    """Returns the plot of a chart's curves, and that of the residuals if the curves were fitted to readings."""
    x_label = chart["x_label"]
    y_label = chart["y_label"]
    layout = {"showlegend": len(chart["curves"]) != 1}
    plot = Plot(f"chart-{index}", f"{y_label} against {x_label}", x_label, y_label, layout)
    residual_plot = Plot(f"residuals-{index}", f"Residuals of {y_label}", x_label, "Reading minus fit", layout)
    for curve, colour in zip(chart["curves"], LINE_COLOURS, strict=False):
        has_readings = "x" in curve
        plot.line("fit" if has_readings else curve["name"], **curve["line"], showlegend=not has_readings)
        if has_readings:
            x, y, residuals = thinned(np.transpose([curve["x"], curve["y"], curve["residuals"]])).T
            plot.points(curve["name"], x, y, colour=colour)
            residual_plot.points(curve["name"], x, residuals, colour=colour)
    return [plot, residual_plot] if residual_plot.traces else [plot]


def _channel_plot(field: dict[str, Any]) -> Plot:
    """Returns the map of the mass fraction in a microfluidic channel."""
    heat_map = {
        "type": "heatmap",
        "x": np.multiply(field["along_m"], 1e3),
        "y": np.multiply(field["across_m"], 1e6),
        "z": field["mass_fraction"],
        "zsmooth": "best",
        "colorscale": [[0, "#f7fafa"], [0.35, "#6fbfc4"], [1, "#07484d"]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "title": {"text": "<i>w</i>₁"}},
        "hovertemplate": "%{z:.4g}<extra></extra>",
    }
    return Plot(
        "field",
        "Mass fraction in the channel, with the Soret effect",
        "Distance along the channel (mm)",
        "Height above the bottom (µm)",
        {"showlegend": False},
        [heat_map],
    )
