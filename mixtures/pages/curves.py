"""A coefficient over composition, temperature or pressure, on top of the measurements."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import Values
from mixtures.prediction import engine, measurements, wording
from mixtures.prediction.measurements import Points
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query import Query
from mixtures.prediction.report import Estimate
from mixtures.quantities import AT_REST, CORRECTED, QUANTITIES

from .plots import INK, PALE, Plot, text, thinned

# How near to the plotted state a measurement must be, to be drawn.
NEAR_TEMPERATURE = 1.0  # K
NEAR_PRESSURE = 1e6  # Pa
NEAR_FRACTION = 0.02
MOST_SOURCES = 8
_LOGARITHMIC_FROM = 20  # the ratio of the largest value to the smallest


def axis_title(quantity: str, exponent: int) -> str:
    return f"{notation.symbol(quantity)}  ({notation.scaled_unit(quantity, exponent)})"


class Axis(NamedTuple):
    """What a curve runs over."""

    name: str
    title: str
    # The place along it of a query's states, or of some measurements.
    of: Callable[[Any], Values]


def axis_of(grid: Query) -> Axis:
    if np.ndim(grid.temperature):
        return Axis("temperature", "Temperature (K)", lambda states: states.temperature)
    if np.ndim(grid.pressure):
        return Axis("pressure", "Pressure (bar)", lambda states: states.pressure / 1e5)

    def fraction(states: Query | Points) -> Values:
        return states.fraction(grid.basis) if isinstance(states, Points) else states.fraction_1

    return Axis("composition", f"{grid.basis.capitalize()} fraction of {grid.first.name}", fraction)


def curve_plot(
    state: Query,
    grid: Query,
    estimates: list[Estimate],
    here: Values = np.nan,
    alone: Estimate | None = None,
    is_past_boundary: Values = False,
) -> Plot | None:
    """The first estimate gets the band and the marker, and the others are dashed. `alone` is faint."""
    quantity, axis = estimates[0].quantity, axis_of(grid)
    points = _near(measurements.of_pair(state.snapshot, state.first, state.second, quantity), state, axis)
    drawn, x = [estimate for estimate in estimates if estimate.answered], axis.of(grid)
    if not drawn and not len(points):
        return None
    sizes = abs(drawn[0].value if drawn else points.value)
    exponent = notation.exponent_for(quantity, np.nanmax(sizes))
    is_past = np.broadcast_to(is_past_boundary, len(x))
    scale = np.where(is_past, np.nan, factor := 10.0**-exponent)
    description = f"{QUANTITIES[quantity].title} against {axis.title[0].lower()}{axis.title[1:]}"
    plot = Plot(f"plot-{quantity}", description, text(axis.title), axis_title(quantity, exponent))
    plot.layout["xaxis"] = {"range": [x[0] - 0.02 * np.ptp(x), x[-1] + 0.02 * np.ptp(x)], "zeroline": False}
    if not QUANTITIES[quantity].directed and np.nanmax(sizes) > _LOGARITHMIC_FROM * np.nanmin(sizes):
        plot.layout["yaxis"] = {"type": "log", "dtick": "D2"}
    if estimates[0].answered:
        plot.band(x, *(end * scale for end in estimates[0].interval()))
    if alone and alone.answered and estimates[0].data_used:
        plot.faint("the model alone", x, alone.value * scale)
    for estimate in drawn:
        plot.line(
            _line_name(estimate, estimates), x, estimate.value * scale, dashed=estimate is not estimates[0]
        )
    add_measurements(plot, points, axis.of(points), factor, state.parameters, state.snapshot)
    if np.isfinite(here):
        plot.here(axis.of(state), here * factor)
    if len(crossings := np.flatnonzero(np.diff(is_past))):
        plot.boundaries("phase boundary", (x[crossings] + x[crossings + 1]) / 2)
    return plot


def _line_name(estimate: Estimate, estimates: list[Estimate]) -> str:
    if estimate.corrected:
        return "with measurements"
    return model_label(estimate.model) if len(estimates) > 1 else "prediction"


def model_label(key: str | None) -> str:
    return wording.model_name(key, snapshot.latest())


def add_measurements(
    plot: Plot, points: Points, x: Values, scale: float, parameters: Parameters, known: Snapshot
) -> None:
    """A source has the same marker on every plot of its pair. What no answer uses is grey."""
    if not len(points):
        return
    ranking, keys = _sources_by_size(points, known), measurements.source_keys(known)
    names = {source: wording.source_name(keys.get(source, ""), known) for source in ranking}
    ranks = np.array([min(ranking.index(source), MOST_SOURCES) for source in points.source_id.tolist()])
    is_used = np.isin(points.id, engine.without_outliers(points, parameters, known).id) & ~points.disputed
    for used, rank in product((True, False), np.unique(ranks).tolist()):
        if len(part := points[chosen := (ranks == rank) & (is_used == used)]):
            name = names[ranking[rank]] if rank < MOST_SOURCES else "other sources"
            labels = [
                ", ".join(filter(None, (names[source], technique, f"{temperature:g} K")))
                for source, technique, temperature in zip(
                    part.source_id, part.technique, part.temperature, strict=True
                )
            ]
            numbers = x[chosen], part.value * scale, part.uncertainty * scale
            plot.points(
                name if used else f"{name}, not used", *numbers, labels, INK if used else PALE, marker=rank
            )


def _sources_by_size(points: Points, known: Snapshot) -> list[int]:
    """Those of the pair, for all the properties that a page plots."""
    pair = points.first, points.second
    every = [measurements.of_pair(known, *pair, one).source_id for one in (*CORRECTED, *AT_REST)]
    sources, counts = np.unique(np.concatenate(every), return_counts=True)
    return sources[np.argsort(-counts, kind="stable")].tolist()


def other_temperatures(state: Query, quantities: tuple[str, ...]) -> list[float]:
    """Where else the pair has been measured; a handful at most."""
    found = np.concatenate(
        [measurements.of_pair(state.snapshot, state.first, state.second, q).temperature for q in quantities]
    )
    others = np.unique(found[abs(found - state.temperature) > NEAR_TEMPERATURE].round(2))
    return others[:: len(others) // 8 + 1].tolist()


def _near(points: Points, state: Query, axis: Axis) -> Points:
    """Those at this state, in all but what the axis runs over."""
    near = {
        "composition": abs(points.fraction(state.basis) - state.fraction_1) <= NEAR_FRACTION,
        "temperature": abs(points.temperature - state.temperature) <= NEAR_TEMPERATURE,
        "pressure": abs(points.pressure - state.pressure) <= NEAR_PRESSURE,
    }
    chosen = np.flatnonzero(np.all([one for name, one in near.items() if name != axis.name], axis=0))
    return points[chosen[thinned(len(chosen))]]
