"""A prediction as plain data, in the shape of the public contract: one state, a curve, or many states."""

from collections.abc import Callable, Iterator
from itertools import compress, repeat
from math import isfinite
from typing import Any

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import Values
from mixtures.quantities import SHOWN

from ..diffusion.fick import FRAME, eigenvalues
from ..mixture import Blend
from ..report import SET_ASIDE, Estimate, Report, tally
from .prediction import Prediction

Answer = dict[str, Any]
# Gives a number or a mask for one state after another.
Column = Callable[[Values], Iterator[Any]]


def point(prediction: Prediction) -> Answer:
    answer = _head(prediction) | {name: _plain(value) for name, value in prediction.state.items()}
    for key, estimate in prediction.estimates.items():
        answer[key] = coefficient(estimate)
    if "D_matrix" in answer:
        answer["D_matrix"] |= _on_the_matrix(prediction.estimates["D_matrix"], prediction.mixture)
        answer["binaries"] = _binaries(prediction.estimates["D_T_prime"], prediction.mixture)
    return answer | notes(prediction.report, prediction.estimates)


def coefficient(estimate: Estimate) -> Answer:
    """At one state. A blend's has a list for each axis of its components."""
    low, high = estimate.interval()
    if type(estimate.value) is np.ndarray and estimate.value.ndim and estimate.answered:
        return _with_value(
            estimate, evidence(estimate), estimate.value.tolist(), np.stack([low, high], -1).tolist()
        )
    numbers = (float(estimate.value), float(low), float(high)) if estimate.answered else (np.nan,) * 3
    return _coefficient(estimate, evidence(estimate), *numbers, estimate.reason)


def component(liquid: Liquid) -> Answer:
    named: Answer = {"name": liquid.name, "cas": liquid.cas}
    return named if liquid.is_stored else named | {"smiles": liquid.smiles, "estimated": True}


def evidence(report: Report) -> Answer:
    count, sources = tally(report.data_used)
    found: Answer = {"measurements_used": count, "sources": list(sources)}
    if report.supports:
        found["rests_on"] = [one._asdict() for one in {one.components: one for one in report.supports}.values()]
    return found


def notes(report: Report, estimates: dict[str, Estimate] | None = None) -> Answer:
    return {
        "inputs": [
            {"name": name, "value": _plain(value), "unit": unit, "origin": origin, "source": source}
            for name, (value, unit, origin, source) in report.inputs.items()
        ],
        "warnings": _warnings(report, estimates or {}),
    }


def _warnings(report: Report, estimates: dict[str, Estimate]) -> list[Answer]:
    """One that holds for only some of the coefficients lists them."""
    found: list[Answer] = []
    for key in report.warnings:
        found.append({"code": key[0], "message": key[1]})
        if 0 < len(some := [name for name, one in estimates.items() if _has(one, key)]) < len(estimates):
            found[-1]["properties"] = some
    return found


def _has(estimate: Estimate, key: tuple[str, str]) -> bool:
    return key in estimate.warnings or (key[0] == SET_ASIDE and SET_ASIDE in dict(estimate.warnings.keys()))


def curve(prediction: Prediction) -> Answer:
    along = prediction.state
    count = max(np.size(value) for value in along.values())
    answer = _head(prediction) | {name: _plain(value) for name, value in along.items()}
    for name in along.keys() & {"mole_fraction_1", "mass_fraction_1"}:
        answer[name] = _plain(np.broadcast_to(along[name], count))
    for key, estimate in prediction.estimates.items():
        answer[key] = _along_a_curve(estimate, count)
    answer |= notes(prediction.report, prediction.estimates)
    for warning, where in zip(answer["warnings"], prediction.report.warnings.values(), strict=True):
        if isinstance(where, np.ndarray) and not where.all():
            warning["points"] = np.flatnonzero(where).tolist()
    return answer


def _along_a_curve(estimate: Estimate, count: int) -> Answer:
    answer: Answer = {"value": None, "unit": SHOWN[estimate.quantity].unit, "interval_95": None}
    if estimate.answered:
        table = np.empty((count, 3))
        table[:, 0], (table[:, 1], table[:, 2]) = estimate.value, estimate.interval()
        answer["value"], answer["interval_95"] = table[:, 0].tolist(), table[:, 1:].tolist()
        for index in np.flatnonzero(np.isnan(table[:, 0])) if estimate.reasons else ():
            answer["value"][index] = answer["interval_95"][index] = None
    return answer | described(estimate)


def described(estimate: Estimate) -> Answer:
    """All but the numbers, for many states."""
    answer: Answer = {"unit": SHOWN[estimate.quantity].unit, "model": estimate.model}
    if estimate.answered:
        answer["why"] = estimate.why
    answer |= evidence(estimate if estimate.answered else Report())
    if estimate.reasons:
        answer["reason"] = estimate.reason
    return answer


def each(prediction: Prediction, count: int, column: Column | None = None) -> Iterator[Answer]:
    """One answer for each state, made when it is asked for. The inputs' sources would double the size."""
    column = column or _column
    columns: dict[str, Iterator[Any]] = {
        name: repeat(value, count) for name, value in _head(prediction).items()
    }
    columns |= {name: column(value) for name, value in prediction.state.items()}
    for key, estimate in prediction.estimates.items():
        reasons = (
            texts[0] if texts else "" for texts in _holding(estimate.reasons, list(estimate.reasons), column)
        )
        numbers = map(column, (estimate.value, *estimate.interval()))
        columns[key] = map(_coefficient, repeat(estimate), repeat(evidence(estimate)), *numbers, reasons)
    inputs = [_input_column(name, *item[:3], column) for name, item in prediction.report.inputs.items()]
    columns["inputs"] = map(list, zip(*inputs, strict=False)) if inputs else repeat([])
    columns["warnings"] = _holding(
        prediction.report.warnings, _warnings(prediction.report, prediction.estimates), column
    )
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=False))


def _head(prediction: Prediction) -> Answer:
    return {
        "components": list(map(component, dict.fromkeys(prediction.mixture.liquids))),
        "parameter_set": prediction.mixture.parameters.name,
    }


def _on_the_matrix(matrix: Estimate, blend: Blend) -> Answer:
    return {
        "eigenvalues": eigenvalues(matrix.value) if matrix.answered else None,
        "frame": FRAME,
        "dependent_component": blend.liquids[-1].name,
    }


def _binaries(thermal: Estimate, blend: Blend) -> list[Answer]:
    parts: Any = thermal.parts or {}
    return [
        {
            "components": [blend.liquids[i].name, blend.liquids[j].name],
            "mass_fraction_1": float(blend.ratio(i, j)),
            "D_T": coefficient(estimate),
        }
        for (i, j), estimate in parts.items()
    ]


def _coefficient(
    estimate: Estimate, used: Answer, value: float, low: float, high: float, reason: str
) -> Answer:
    if value == value:
        return _with_value(estimate, used, value, [low, high])
    unit = SHOWN[estimate.quantity].unit
    return {
        "value": None,
        "unit": unit,
        "interval_95": None,
        "model": estimate.model,
        "reason": reason,
        "measurements_used": 0,
        "sources": [],
    }


def _with_value(estimate: Estimate, used: Answer, value: Any, interval: Any) -> Answer:
    unit = SHOWN[estimate.quantity].unit
    return {
        "value": value,
        "unit": unit,
        "interval_95": interval,
        "model": estimate.model,
        "why": estimate.why,
        **used,
    }


def _plain(value: Values) -> Any:
    """Python numbers, with None for what is not finite."""
    if isinstance(value, np.ndarray) and value.ndim:
        finite = np.isfinite(value)
        return (value if finite.all() else np.where(finite, value, None)).tolist()  # type: ignore[call-overload]
    number = float(value)
    return number if abs(number) < np.inf else None


def _column(value: Values) -> Iterator[Any]:
    """A memoryview hands out Python's floats one at a time, where a list would hold them all."""
    return iter(np.ascontiguousarray(value, float).data) if np.ndim(value) else repeat(float(value))


def _input_column(name: str, value: Values, unit: str, origin: str, column: Column) -> Iterator[Answer]:
    if not np.ndim(value):
        return repeat({"name": name, "value": _plain(value), "unit": unit, "origin": origin})
    return (
        {"name": name, "value": number if isfinite(number) else None, "unit": unit, "origin": origin}
        for number in column(value)
    )


def _holding(masks: dict[Any, Values], items: list[Any], column: Column) -> Iterator[list[Any]]:
    """For each state, the items whose mask holds there."""
    if not any(map(np.ndim, masks.values())):
        return repeat(items)
    return (list(compress(items, holds)) for holds in zip(*map(column, masks.values()), strict=False))
