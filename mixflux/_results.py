"""The fields of a result, from the engine's answers."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from mixtures.cache import T
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.prediction import answers, wording
from mixtures.prediction.answers import Prediction, citing
from mixtures.prediction.batches.columns import Columns
from mixtures.prediction.report import Estimate, tally
from mixtures.quantities import SHOWN

from ._states import States
from .results import Coefficient, Notice

_MISSING = "Part of the state is missing."


class Part(NamedTuple):
    """The answers at some of the states."""

    rows: Any
    found: Columns
    liquids: list[Liquid]
    parameter_set: str


def of_one(prediction: Prediction, known: Snapshot) -> dict[str, Any]:
    coefficients = {key: _of_estimate(key, estimate) for key, estimate in prediction.estimates.items()}
    return {
        "components": _names(prediction.mixture.liquids),
        "state": {
            name: value.tolist() if type(value) is np.ndarray else float(value)
            for name, value in prediction.state.items()
        },
        "warnings": [_notice(*key, True, known) for key in prediction.warnings],
        **_provenance(prediction.mixture.parameters.name, coefficients, known),
        **coefficients,
    }


def _of_estimate(key: str, estimate: Estimate) -> Coefficient:
    """At one state. A blend's value has an axis for its components."""
    unit, model, value = SHOWN[estimate.quantity].unit, estimate.model or "", estimate.value
    is_number = type(value) is not np.ndarray or not value.ndim
    if not (value == value if is_number else estimate.answered):
        return Coefficient(key, None, None, unit, model, "", estimate.reason, 0, [])
    low, high = estimate.uncertainty.interval(value := float(value) if is_number else value)
    count, sources = tally(estimate.data_used)
    interval = (float(low), float(high)) if is_number else (low, high)
    fields = {
        "name": key,
        "value": value,
        "interval_95": interval,
        "unit": unit,
        "model": model,
        "why": estimate.why,
        "reason": "",
        "measurements_used": count,
        "sources": list(sources),
    }
    return made(Coefficient, fields)


def made(kind: type[T], fields: dict[str, Any]) -> T:
    """A frozen class would set its fields one by one, which takes a twentieth of a prediction's time."""
    found = kind.__new__(kind)
    found.__dict__.update(fields)
    return found


def of_states(parts: list[Part], states: States, known: Snapshot) -> dict[str, Any]:
    found = of_many(parts, states.shape, known)
    # What was asked stays, even at the states that have no answer.
    asked = states.names | {name: one for name, one in states.arrays.items() if name in found["state"]}
    state = {name: one.reshape(states.shape).copy() for name, one in asked.items()}
    has_index = states.index is not None and states.shape == (len(states.index),)
    return found | {"state": state | found["state"] | state, "index": states.index if has_index else None}


def of_many(parts: list[Part], shape: tuple[int, ...], known: Snapshot) -> dict[str, Any]:
    found = _joined(parts, int(np.prod(shape)))

    def shaped(values: np.ndarray) -> Any:
        return values.reshape(shape) if shape else values.item()

    coefficients, is_masked = {}, isinstance(parts[0].rows, list) and not parts[0].rows
    for key, numbers in found.numbers.items():
        value, *interval = map(shaped, numbers)
        has_value = bool(shape) or is_masked or value == value
        coefficients[key] = _coefficient(
            key, found.described[key], *((value, tuple(interval)) if has_value else (None, None))
        )
    return {
        "components": _names(liquid for part in parts for liquid in part.liquids),
        "state": {name: shaped(value) for name, value in found.state.items()},
        "warnings": [_notice(*key, shaped(where), known) for key, where in found.warnings.items()],
        **_provenance(parts[0].parameter_set, coefficients, known),
        **coefficients,
    }


def _joined(parts: list[Part], count: int) -> Columns:
    """With NaN at the states that no part has."""
    if isinstance(parts[0].rows, slice):
        return parts[0].found
    whole = Columns(count)
    for rows, found, _, _ in parts:
        for name, value in found.state.items():
            whole.state.setdefault(name, np.full(count, np.nan))[rows] = value
        for key, numbers in found.numbers.items():
            whole.numbers.setdefault(key, np.full((3, count), np.nan))[:, rows] = numbers
        for warning, where in found.warnings.items() if len(rows) else ():
            whole.warnings.setdefault(warning, np.zeros(count, bool))[rows] = where
    is_whole = sum(len(part.rows) for part in parts) == count
    for key in whole.numbers:
        whole.described[key] = _together(
            [part.found.described[key] for part in parts], "" if is_whole else _MISSING
        )
    return whole


def _together(described: list[answers.Answer], reason: str) -> answers.Answer:
    """What is said of one coefficient in several pairs."""

    def distinct(name: str) -> list[str]:
        return list(dict.fromkeys(one[name] for one in described if one.get(name)))

    return {
        "unit": described[0]["unit"],
        "model": ", ".join(distinct("model")),
        "why": " ".join(distinct("why")),
        "reason": next(iter(distinct("reason")), reason),
        "measurements_used": sum(one["measurements_used"] for one in described),
        "sources": sorted({source for one in described for source in one["sources"]}),
    }


def _names(liquids: Iterable[Liquid]) -> list[str]:
    return [one.name for one in dict.fromkeys(liquids)]


def _coefficient(key: str, described: answers.Answer, value: Any, interval: Any) -> Coefficient:
    texts = described["unit"], described["model"] or "", described.get("why", ""), described.get("reason", "")
    return Coefficient(key, value, interval, *texts, described["measurements_used"], list(described["sources"]))


def _notice(code: str, message: str, where: Any, known: Snapshot) -> Notice:
    return Notice(code, known.remember(("in words", message), lambda: wording.plain(message, known)), where)


def _provenance(parameter_set: str, coefficients: dict[str, Coefficient], known: Snapshot) -> dict[str, Any]:
    """The texts are made once for each set of models and sources."""
    used = [(one.model, *one.sources) for one in coefficients.values() if one.value is not None]

    def cite() -> citing.Citation:
        models, sources = ", ".join(one[0] for one in used), {key for one in used for key in one[1:]}
        return citing.cite(parameter_set, models.split(", "), sources, known)

    cited = known.remember(("citation", parameter_set, *used), cite)
    return {"parameter_set": parameter_set, "citation": cited.text, "bibtex": cited.bibtex}
