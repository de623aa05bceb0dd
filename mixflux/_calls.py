"""From keywords to the engine. `_results` shapes what comes back."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.prediction import engine
from mixtures.prediction.batches import columns
from mixtures.prediction.query import (
    BlendQuery,
    Query,
    fields,
    parse_blend,
    parse_bubble_point,
    parse_curve,
    parse_liquid,
    parse_solute,
    parse_state,
)
from mixtures.prediction.query.blend import affordable

from . import _numbers, _results
from ._labels import check_aligned, is_series, labelled
from ._results import Part
from ._states import Group, States
from .results import BlendResult, BubblePressureResult, DiluteResult, PairResult, SelfDiffusionResult

_SHARE = fields.Field("The fraction of one of several solvents", varies=True)
_STATE = {name: fields.PAIR[name] for name in ("fraction_1", "temperature_K", "pressure_Pa")}


def predict(given: dict[str, Any]) -> PairResult:
    if question := _question(given):
        known = snapshot.current()
        query = known.remember(question, lambda: parse_state(given, known))
        mixture = query.mixture_at(*[given[name] for name in _STATE])
        return _results.made(
            PairResult, _results.of_one(engine.predict(mixture, query.model), known) | {"index": None}
        )
    return PairResult(**_evaluate(parse_state, States(given, fields.PAIR, ("component_1", "component_2"))))


def _question(given: dict[str, Any]) -> tuple[Any, ...]:
    """All but the state, which a loop need have read only once. It is empty unless the call is a plain one."""
    question = []
    for name, value in given.items():
        if field := _STATE.get(name):
            if not (type(value) is float and field.lowest <= value <= field.highest):
                return ()
        elif type(value) is str or type(value) is bool:
            question.append((name, value))
        else:
            return ()
    return tuple(question)


def self_diffusion(given: dict[str, Any]) -> SelfDiffusionResult:
    return SelfDiffusionResult(**_evaluate(parse_liquid, States(given, fields.LIQUID, ("component",))))


def curve(given: dict[str, Any]) -> PairResult:
    known = snapshot.current()
    query = parse_curve(States(given, fields.CURVE, None).given, known)
    count = np.broadcast(query.fraction_1, query.temperature).size
    return PairResult(**_results.of_many([_part(query, slice(None), count)], (count,), known))


def dilute(given: dict[str, Any]) -> DiluteResult:
    """The fractions of a mixed solvent may be arrays too, so they go in as keywords of their own."""
    solvent, known = given["solvent"], snapshot.current()
    if labelled(given.get("fractions")) is not None:
        raise InputError(fractions="To give them by name, give the solvent as a mapping of names to fractions.")
    is_mixed = isinstance(solvent, Mapping) or (is_series(solvent) and solvent.dtype.kind in "fi")
    shares = {f"fraction of {name}": share for name, share in solvent.items()} if is_mixed else {}
    names = ("solute",) if is_mixed or given.get("fractions") is not None else ("solute", "solvent")
    states = States(given | shares, fields.SOLUTE | dict.fromkeys(shares, _SHARE), names)

    def part(group: Group) -> Part:
        arrays = {name: one for name, one in group.arrays.items() if name not in shares}
        if shares.keys() & group.arrays.keys():
            table = (_numbers.array(name, (group.given | group.arrays)[name]) for name in shares)
            arrays["fractions"] = np.column_stack(np.broadcast_arrays(*table))
        for end in group.ends():
            mixed = (
                {"solvent": {name: end[f"fraction of {name}"] for name, _ in solvent.items()}}
                if is_mixed
                else {}
            )
            query = parse_solute({name: end[name] for name in given} | mixed, known, arrays)
        return Part(
            group.rows,
            columns.predict_columns(query, group.size),
            query.blend.liquids,
            query.blend.parameters.name,
        )

    return DiluteResult(**_results.of_states(list(map(part, _groups(states))), states, known))


def blend(given: dict[str, Any]) -> BlendResult:
    known = snapshot.current()
    return BlendResult(**_one_state(parse_blend(_of_blend(given, fields.BLEND, known), known), known))


def bubble_pressure(given: dict[str, Any]) -> BubblePressureResult:
    """Only the temperature may be an array."""
    known, temperature = snapshot.current(), {"temperature_K": given["temperature_K"]}
    rest, states = (
        _of_blend(given | {"temperature_K": None}, fields.BUBBLE, known),
        States(temperature, fields.BUBBLE, ()),
    )

    def part(group: Group) -> Part:
        mixture = [parse_bubble_point(rest | end, known) for end in group.ends()][-1]
        mixture = replace(mixture, temperature=group.arrays.get("temperature_K", mixture.temperature))
        (found := columns.Columns(group.size)).fill(slice(None), engine.bubble_pressure(affordable(mixture)))
        return Part(group.rows, found, mixture.liquids, mixture.parameters.name)

    return BubblePressureResult(**_results.of_states(list(map(part, _groups(states))), states, known))


def _of_blend(given: dict[str, Any], table: fields.Table, known: Snapshot) -> dict[str, Any]:
    """With lists of the components and the fractions, and with no array beside them."""
    fractions = given["fractions"]
    components = given["components"] if isinstance(given["components"], str) else list(given["components"])
    fractions = _numbers.without_unit("fractions", fractions, "")
    if (by_name := labelled(fractions)) is not None:
        fractions = _numbers.without_unit("fractions", _by_label(by_name, components, known), "")
    elif isinstance(given["components"], set | frozenset):
        raise InputError(components="A set has no order. Give a list, or give the fractions by name.")
    else:
        check_aligned(given)
    if np.iterable(fractions) and not isinstance(fractions, str):
        fractions = list(map(_numbers.clipped, fractions))
        if any(isinstance(fraction, float) and np.isnan(fraction) for fraction in fractions):
            raise InputError(fractions="One of them is empty or NaN. Give 0 for a component that is absent.")
    rest = States(
        {name: value for name, value in given.items() if name not in {"components", "fractions"}},
        table,
        None,
    )
    return rest.given | {"components": components, "fractions": fractions}


def _by_label(fractions: Any, components: Any, known: Snapshot) -> list[Any]:
    """In the order of the components. A label may be any name of its component."""

    def substance(name: Any) -> Any:
        try:
            return known.resolve(name) if isinstance(name, str) else name
        except UnknownName:
            return name

    shares = {substance(label): share for label, share in fractions.items()}
    if len(shares) != len(fractions) or shares.keys() != set(map(substance, components)):
        labels = ", ".join(str(label) for label, _ in fractions.items())
        raise InputError(fractions=f"Their labels ({labels}) are not the components.")
    return [shares[substance(name)] for name in components]


def _evaluate(parse: Callable[[object, Snapshot], Query], states: States) -> dict[str, Any]:
    known = snapshot.current()
    if not (states.arrays or states.names):
        return _one_state(parse(states.given, known), known)

    def part(group: Group) -> Part:
        query = [parse(end, known) for end in group.ends()][-1]
        return _part(query.at(group.arrays), group.rows, group.size)

    return _results.of_states(list(map(part, _groups(states))), states, known)


def _one_state(query: Query | BlendQuery, known: Snapshot) -> dict[str, Any]:
    return _results.of_one(engine.predict(query.mixture(), query.model), known)


def _part(query: Query, rows: Any, count: int) -> Part:
    return Part(rows, columns.predict_columns(query, count), [query.first, query.second], query.parameters.name)


def _groups(states: States) -> list[Group]:
    return list(states.groups()) or [states.stand_in()]
