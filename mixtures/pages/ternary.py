"""Ternary diagrams of D'_T or S'_T."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mixtures import notation, quantities
from mixtures.physics.common import Array
from mixtures.prediction import phases
from mixtures.prediction.batches import work
from mixtures.prediction.mixture import Blend
from mixtures.prediction.model import Entry
from mixtures.prediction.properties import BlendAtRest
from mixtures.prediction.thermodiffusion import blend_by_heats
from mixtures.prediction.thermodiffusion.blend import by_rule

from .plots import COLD, GREY, GRID, INK, NEUTRAL, WARM, Plot, text

# Along each side of the triangle. A live oil gets fewer, since each point takes a test of its phases.
MOST_STEPS = 20
_FEWEST_STEPS = 4
_WIDTH_OF_A_SIDE = 280  # pixels, which its hexagons share
_LARGEST_HEXAGON = 22  # pixels, so that those at the corners leave the names clear


def diagrams(blend: Blend, rule: Entry) -> list[Plot]:
    """One for each of the first three components. Any others keep their mass fractions."""
    share = blend.w[:3].sum()
    affordable = work.states_in_a_plot(blend, len(_points(MOST_STEPS)))
    steps = max(math.isqrt(2 * affordable) - 1, _FEWEST_STEPS)
    points = _points(steps)
    w = np.column_stack([points * share, np.tile(blend.w[3:], (len(points), 1))])
    states = BlendAtRest.of(replace(blend, w=w))
    # Each rule's own coefficient. The other one would take a Fick matrix for every point.
    found = blend_by_heats.soret(states)[0] if rule is blend_by_heats.RULE else by_rule(states, rule).estimate
    exponent, without_value = quantities.QUANTITIES[found.quantity].exponent, np.zeros(len(w), bool)
    on_states = phases.check(states)
    for where in (on_states.reasons | (on_states.too_hot if found.needs_liquids else {})).values():
        without_value |= where
    values = np.where(without_value[:, None], np.nan, found.value)[:, :3] / 10.0**exponent
    known = np.isfinite(values[:, 0])
    if not share or not values[known].any():
        return []
    size = min(_WIDTH_OF_A_SIDE // steps, _LARGEST_HEXAGON)
    plots = []
    for i, liquid in enumerate(blend.liquids[:3]):
        plot = Plot(f"ternary-{i}", f"Thermodiffusion of {liquid.name} over the ternary diagram", "", "")
        symbol, unit = (
            notation.symbol(f"{found.quantity}_prime"),
            notation.scaled_unit(found.quantity, exponent),
        )
        title = f"{symbol} of {text(liquid.name)} ({unit})"
        plot.layout = _layout(blend)
        colours = _colours(values[known, i], abs(values[known]).max(), title)
        hover = "%{a:.2f}, %{b:.2f}, %{c:.2f}<br>%{marker.color:.3g}<extra></extra>"
        here = {"size": 15, "symbol": "circle-open-dot", "color": INK, "line": {"width": 2.5}}
        plot.traces = [
            _trace(points[known], marker=colours | {"size": size}, hovertemplate=hover),
            _trace(blend.w[None, :3] / share, marker=here, hoverinfo="skip"),
        ]
        plots.append(plot)
    return plots


def _points(steps: int) -> Array:
    """Gives the three shares of each point of a triangle with so many steps along a side."""
    return np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]) / steps


def _trace(points: Array, **style: Any) -> dict[str, Any]:
    corners = dict(zip("abc", points.T, strict=True))
    return {"type": "scatterternary", "mode": "markers", "cliponaxis": False, **corners, **style}


def _colours(values: Array, largest: float, title: str) -> dict[str, Any]:
    bar = {"orientation": "h", "y": -0.2, "yanchor": "top", "thickness": 9, "outlinewidth": 0}
    return {
        "symbol": "hexagon",
        "color": values,
        "cmin": -largest,
        "cmax": largest,
        "colorscale": [[0, WARM], [0.5, NEUTRAL], [1, COLD]],
        "colorbar": bar | {"title": {"text": title, "side": "bottom"}},
    }


def _layout(blend: Blend) -> dict[str, Any]:
    style = {
        "gridcolor": GRID,
        "linecolor": GREY,
        "ticks": "outside",
        "ticklen": 9,
        "tickcolor": GREY,
    }
    # Plotly's own titles are centred on the corners, where long names are cut off.
    corners = ((0.5, 1.02, "center", "bottom"), (-0.1, -0.08, "left", "top"), (1.1, -0.08, "right", "top"))
    names = [
        {"text": text(liquid.name), "x": x, "y": y, "xanchor": across, "yanchor": up, "showarrow": False}
        | {"xref": "paper", "yref": "paper"}
        for liquid, (x, y, across, up) in zip(blend.liquids, corners, strict=False)
    ]
    axis = style | {"title": {"text": ""}, "tickangle": 0, "tickvals": [0.2, 0.4, 0.6, 0.8]}
    return {
        "ternary": {f"{corner}axis": axis for corner in "abc"},
        "annotations": names,
        "showlegend": False,
        "dragmode": False,
        "margin": {"l": 36, "r": 36, "t": 32, "b": 115},
    }
