"""What a page shows of the boundary of one dense phase, for a mixture that PC-SAFT describes."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mixtures.physics.common import Array
from mixtures.prediction.mixture import Blend, Mixture
from mixtures.prediction.phases import live_oil, saturation
from mixtures.prediction.phases.saturation import Envelope, Verdict
from mixtures.prediction.query import Query
from mixtures.prediction.query.fields import HIGHEST_PRESSURE
from mixtures.prediction.report import Phases

from . import controls

_CLEAR, _RAISED_BY = 1.02, 1.2  # factors on the pressure: past the end of the warning, and in a search
_SHOWN_BEYOND = 1.04  # times the solubility, so that the boundary lies inside the plot


class Link(NamedTuple):
    text: str
    query: str


def links(mixture: Any, phases: Phases, values: dict[str, str]) -> list[Link]:
    """To the nearest states that are one dense phase: with less gas, and at a higher pressure."""
    if not phases.needs_pressure:
        return []
    envelope, x = live_oil.envelope_of(mixture), np.array(mixture.mole_fractions)
    found = []
    if 0 < (given := x @ envelope.solutes) < 1:
        most = envelope.solubility(
            mixture.temperature, mixture.pressure / envelope.margin(x) / _CLEAR, x, given
        )
        if most < given:
            names = envelope.name_solutes(x)
            changed = _composition(mixture, envelope.with_share(x, most := _rounded(most, math.floor)), values)
            found.append(Link(f"with a mole fraction of {most:g} of {names}", controls.address_of(changed)))
    if pressure := _enough_pressure(envelope, mixture, x):
        found.append(
            Link(
                f"at {live_oil.in_words(pressure)}",
                controls.address_of(values | {"pressure_bar": f"{pressure / 1e5:g}"}),
            )
        )
    return [link for link in found if link.query]


def up_to_the_solubility(state: Query) -> Query:
    """The curve over composition. It is whole if they mix throughout, or if the state lies past the gap."""
    grid, mixture = state.over_composition(), state.mixture()
    envelope = saturation.envelope(mixture.liquids, state.parameters)
    x, place = np.array(mixture.mole_fractions), int(envelope.solutes.argmax())
    most = _SHOWN_BEYOND * envelope.solubility(state.temperature, state.pressure, x)
    is_one_phase = envelope.verdict(state.temperature, state.pressure, x)[0] < Verdict.TWO_PHASES
    if not most < 1 or (x[place] > most and is_one_phase):
        return grid
    end = fraction_with(state, place, most, "mole")
    return replace(grid, fraction_1=min(place, end) + abs(place - end) * grid.fraction_1)


def fraction_with(state: Query, place: int, most: float, basis: str) -> float:
    """The query's `fraction_1` at which the component in this place has the fraction `most` on that basis."""
    rest = state.temperature, state.pressure, state.parameters, state.snapshot
    edge = Mixture.at(state.first, state.second, abs(place - most), basis, *rest)
    return edge.w if state.basis == "mass" else edge.x


def _enough_pressure(envelope: Envelope, mixture: Any, x: Array) -> float | None:
    least = _CLEAR * envelope.margin(x) * envelope.saturation(mixture.temperature, x).pressure
    pressure = _rounded(least if least > mixture.pressure else _RAISED_BY * mixture.pressure, math.ceil)
    while pressure <= HIGHEST_PRESSURE:
        if envelope.verdict(mixture.temperature, pressure, x)[0] == Verdict.ONE_PHASE:
            return pressure
        pressure = _rounded(_RAISED_BY * pressure, math.ceil)
    return None


def _composition(mixture: Any, x: Array, values: dict[str, str]) -> dict[str, str]:
    """The form's values, with these mole fractions."""
    kept = {name: text for name, text in values.items() if name != "concentration"}
    if not isinstance(mixture, Blend):
        return kept | {"fraction_1": f"{x[0]:.6g}", "basis": "mole"}
    kept = {name: text for name, text in kept.items() if not name.startswith(("component_", "parts_"))}
    if "composition" in kept:
        return kept | controls.as_composition([one.address for one in mixture.liquids], x, "mole")
    for number, (liquid, own) in enumerate(zip(mixture.liquids, x, strict=True), 1):
        kept |= {f"component_{number}": liquid.address, f"parts_{number}": f"{round(own, 12):.6g}"}
    return kept | {"basis": "mole"}


def _rounded(value: float, towards: Any) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{towards(value / step) * step:.2g}")
