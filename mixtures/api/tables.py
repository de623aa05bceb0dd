"""Answers as rows of a CSV file."""

from collections.abc import Iterable

from django.http import StreamingHttpResponse

from mixtures.prediction.answers import Answer
from mixtures.quantities import COEFFICIENTS

from .formats import csv_response

_STATE = ("temperature_K", "pressure_Pa", "mole_fraction_1", "mass_fraction_1")
_HEADER = (
    *("component_1", "component_2", *_STATE),
    *(key + suffix for key in COEFFICIENTS for suffix in ("", "_low", "_high", "_model")),
    *("parameter_set", "warnings", "error"),
    *(f"{key}_measurements_used" for key in COEFFICIENTS),
    "sources",
)


def answers_response(name: str, answers: Iterable[Answer]) -> StreamingHttpResponse:
    return csv_response(name, _HEADER, map(_row, answers))


def _row(answer: Answer) -> list[object]:
    if "error" in answer:
        problems = " ".join(f"{field}: {' '.join(texts)}" for field, texts in answer["error"].items())
        return [problems if name == "error" else None for name in _HEADER]
    row = [*(component["name"] for component in answer["components"]), *(answer[name] for name in _STATE)]
    for key in COEFFICIENTS:
        row += [answer[key]["value"], *(answer[key]["interval_95"] or [None, None]), answer[key]["model"]]
    reasons = (answer[key]["reason"] for key in COEFFICIENTS if "reason" in answer[key])
    codes = (warning["code"] for warning in answer["warnings"])
    row += [answer["parameter_set"], " ".join(dict.fromkeys(codes)), " ".join(dict.fromkeys(reasons))]
    sources = dict.fromkeys(source for key in COEFFICIENTS for source in answer[key]["sources"])
    return [*row, *(answer[key]["measurements_used"] for key in COEFFICIENTS), "; ".join(sources)]


def liquid_response(answer: Answer) -> StreamingHttpResponse:
    found = answer["D_self"]
    cells = {
        "component": answer["components"][0]["name"],
        **{name: answer[name] for name in _STATE[:2]},
        **dict(
            zip(("D_self", "D_self_low", "D_self_high"), (found["value"], *found["interval_95"]), strict=True)
        ),
        "D_self_model": found["model"],
        "parameter_set": answer["parameter_set"],
        "warnings": " ".join(dict.fromkeys(warning["code"] for warning in answer["warnings"])),
        "D_self_measurements_used": found["measurements_used"],
        "sources": "; ".join(found["sources"]),
    }
    return csv_response("self-diffusion", list(cells), [list(cells.values())])


def blend_response(answer: Answer) -> StreamingHttpResponse:
    """One row for each component. The matrix does not fit, and is left out."""
    names = [component["name"] for component in answer["components"]]
    columns = {
        "component": names,
        "mass_fraction": answer["mass_fractions"],
        "mole_fraction": answer["mole_fractions"],
    }
    for key in ("D_T_prime", "S_T_prime"):
        columns |= _columns(key, answer[key], len(names))
    columns["warnings"] = [" ".join(dict.fromkeys(warning["code"] for warning in answer["warnings"]))] * len(
        names
    )
    columns["error"] = [answer["S_T_prime"].get("reason")] * len(names)
    return csv_response("multicomponent", list(columns), zip(*columns.values(), strict=True))


def isotherm_response(answer: Answer) -> StreamingHttpResponse:
    phi = answer["polymer_volume_fraction"]
    columns = {"polymer_volume_fraction": phi} | _columns("water_activity", answer["water_activity"], len(phi))
    return csv_response("isotherm", list(columns), zip(*columns.values(), strict=True))


def _columns(key: str, found: Answer, count: int) -> Answer:
    low, high = zip(*(found["interval_95"] or [[None, None]] * count), strict=True)
    return {key: found["value"] or [None] * count, f"{key}_low": low, f"{key}_high": high}
