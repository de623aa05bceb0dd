"""Plotly figures as plain data, in one style. Any text that a user may have written is escaped here."""

import html
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np

from mixtures.physics.common import Array, Values

INK, GRID, ACCENT = "#1c2b33", "#e4e9ec", "#0b6e75"
COLD, NEUTRAL, WARM = "#0b6e75", "#e8ecee", "#d9691f"
GREY, PALE, WARNING = "#8d9aa1", "#b9c3c8", "#c22d2d"
LINE_COLOURS = (ACCENT, "#c2571a", "#5b4bb7", "#8a7a00", "#b3397a", "#2b72c4", "#4a7c2c", "#66757d")
MOST_POINTS = 1500  # on one plot; more only slow the browser down
LEGEND = {"orientation": "h", "yref": "container", "y": 0, "x": 0, "font": {"size": 11}}
_DASHES = ("dash", "dot", "dashdot", "longdash")
_MARKERS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "triangle-down",
    "cross",
    "star",
    "hexagon",
    "x",
    "bowtie",
)


def text(label: str) -> str:
    """Plotly reads tags and %{...} in a label."""
    return html.escape(label, quote=False).replace("%{", "%&#123;")


def thinned(count: int) -> Values:
    """Indices of at most MOST_POINTS of `count` points, evenly spread."""
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).astype(int)


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": GRID,
        "zerolinecolor": "#aab6bc",
        "linecolor": "#aab6bc",
        "showline": True,
        "automargin": True,
        "ticks": "outside",
        "tickcolor": "#aab6bc",
        "ticklen": 3,
        "exponentformat": "power",
        **more,
    }


@dataclass
class Plot:
    """The axis titles are HTML; pass users' text in them through `text`."""

    id: str
    description: str
    x_title: str
    y_title: str
    layout: dict[str, Any] = field(default_factory=dict)
    traces: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._colours, self._dashes, self._markers = cycle(LINE_COLOURS), cycle(_DASHES), cycle(_MARKERS)

    def line(self, name: str, x: Values, y: Values, dashed: bool = False, **more: Any) -> None:
        style = {"color": next(self._colours), "width": 1.6 if dashed else 2.4}
        style["dash"] = next(self._dashes) if dashed else "solid"
        self._add(name, x, y, mode="lines", line=style, **more)

    def faint(self, name: str, x: Values, y: Values) -> None:
        self._add(name, x, y, mode="lines", line={"color": "#aab6bc", "width": 1.4})

    def band(self, x: Array, low: Array, high: Array) -> None:
        """One closed shape for each stretch without a gap."""
        known = np.flatnonzero(np.isfinite(low))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            outline = np.r_[x[run], x[run[::-1]]], np.r_[low[run], high[run[::-1]]]
            style = {"fill": "toself", "fillcolor": "rgba(11,110,117,0.13)", "line": {"width": 0}}
            self._add("95 % interval", *outline, mode="lines", hoverinfo="skip", showlegend=False, **style)
            del self.traces[-1]["hovertemplate"]

    def points(
        self,
        name: str,
        x: Values,
        y: Values,
        error: Array | None = None,
        labels: Any = None,
        colour: str = INK,
        marker: int | None = None,
    ) -> None:
        """`marker` picks the symbol, so that plots side by side can agree. Otherwise each set gets the next."""
        style = {
            "symbol": next(self._markers) if marker is None else _MARKERS[marker % len(_MARKERS)],
            "size": 7,
            "color": "white",
            "line": {"color": colour, "width": 1.3},
        }
        self._add(name, x, y, mode="markers", marker=style)
        if error is not None and np.isfinite(error).any():
            self.traces[-1]["error_y"] = {
                "array": np.nan_to_num(error),
                "color": colour,
                "thickness": 0.8,
                "width": 2,
            }
        if labels is not None:
            self.traces[-1] |= {"text": [text(label) for label in labels]}
            self.traces[-1]["hovertemplate"] = "%{x:.4g}, %{y:.4g}<br>%{text}<extra></extra>"

    def here(self, x: float, y: float) -> None:
        marker = {"size": 11, "color": ACCENT, "line": {"color": "white", "width": 2}}
        self._add("this state", [x], [y], mode="markers", marker=marker, showlegend=False)

    def guide(self, x: Values, y: Values) -> None:
        self._add("", x, y, mode="lines", line={"color": GREY, "width": 1}, showlegend=False)

    def boundaries(self, name: str, places: Array) -> None:
        """A dotted line up the plot at each."""
        line = {
            "type": "line",
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "line": {"color": GREY, "width": 1.2, "dash": "dot"},
        }
        self.layout["shapes"] = [
            line | {"x0": x, "x1": x, "name": name, "showlegend": not number}
            for number, x in enumerate(places.tolist())
        ]

    def figure(self) -> dict[str, Any]:
        layout = {
            "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": INK},
            "margin": {"l": 10, "r": 12, "t": 10, "b": 10 if self.layout.get("showlegend") is False else 98},
            "showlegend": True,
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": {"color": INK}, "namelength": -1},
            "legend": LEGEND,
            **self.layout,
            "xaxis": axis(self.x_title, **self.layout.get("xaxis", {})),
            "yaxis": axis(self.y_title, **self.layout.get("yaxis", {})),
        }
        return {"data": self.traces, "layout": layout}

    def _add(self, name: str, x: Values, y: Values, **style: Any) -> None:
        label = text(name)
        hover = f"%{{x:.4g}}, %{{y:.4g}}<br>{label}<extra></extra>"
        self.traces.append({"type": "scatter", "name": label, "x": x, "y": y, "hovertemplate": hover, **style})
