"""Keeps the pages of a gas or a solid to the compositions that have an answer."""

from contextlib import suppress
from dataclasses import replace

from mixtures.physics.pc_saft import EquationError
from mixtures.prediction.phases.dissolved import highest_fraction
from mixtures.prediction.phases.live_oil import INFINITE_DILUTION
from mixtures.prediction.properties import AtRest, by_equation
from mixtures.prediction.query import Query

from . import boundary

_TRACE = 0.03  # mole fraction


def with_a_value(state: Query, given: dict[str, str]) -> tuple[Query, Query, str]:
    """The state to show, its curve, and why it is not the one that was asked for. Updates `given` to match."""
    grid, mixture = state.over_composition(), AtRest.of(state.mixture())
    if by_equation.holds_gas(mixture) or by_equation.is_hot(mixture):
        with suppress(EquationError):  # the answer gives its reason
            grid = boundary.up_to_the_solubility(state)
        return state, grid, ""
    dissolved = [index for index, is_liquid in enumerate(mixture.are_liquid) if not is_liquid]
    if len(dissolved) != 1:
        return state, grid, ""
    (index,) = dissolved
    basis, most = highest_fraction(mixture, index)
    end = boundary.fraction_with(state, index, most, basis)
    if end != end:
        return state, grid, ""
    grid.fraction_1 = min(index, end) + abs(index - end) * grid.fraction_1
    if abs(state.fraction_1 - index) <= abs(end - index):
        return state, grid, ""
    given.pop(next(iter(state.amount), ""), None)
    given.update(fraction_1=str(index), basis=state.basis)
    name = mixture.liquids[index].name
    role = "not a liquid" if mixture.liquids[index].is_solute else "taken as a solute"
    reason = (
        f"This is for {name} at infinite dilution. It is {role} here, so there is a value "
        f"only up to a {state.basis} fraction of {abs(end - index):.2g} of it."
    )
    return replace(state, fraction_1=float(index), amount={}), grid, reason


def has_trace_of_gas(state: Query) -> bool:
    """Then its curve over composition would be all but flat."""
    mixture = AtRest.of(state.mixture())
    every = zip(mixture.liquids, mixture.mole_fractions, mixture.are_liquid, strict=True)
    trace = INFINITE_DILUTION if by_equation.holds_gas(mixture) else _TRACE
    return any(one.is_gas and x < trace and not is_liquid for one, x, is_liquid in every)
