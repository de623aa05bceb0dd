"""Answers as rows of a CSV file."""

from django.http import StreamingHttpResponse

from mixtures.prediction.answers import Answer
from mixtures.quantities import COEFFICIENTS

from .formats import csv_response

_STATE = ("temperature_K", "pressure_Pa", "mole_fraction_1", "mass_fraction_1")
_HEADER = (
    *("component_1", "component_2", *_STATE),
    *(key + suffix for key in COEFFICIENTS for suffix in ("", "_low", "_high", "_model")),
    *("parameter_set", "warnings", "error"),
)


def answers_response(name: str, answers: list[Answer]) -> StreamingHttpResponse:
    return csv_response(name, _HEADER, map(_row, answers))


def _row(answer: Answer) -> list[object]:
    if "error" in answer:
        problems = " ".join(f"{field}: {' '.join(texts)}" for field, texts in answer["error"].items())
        return [*[None] * (len(_HEADER) - 1), problems]
    row = [*(component["name"] for component in answer["components"]), *(answer[name] for name in _STATE)]
    for key in COEFFICIENTS:
        row += [answer[key]["value"], *(answer[key]["interval_95"] or [None, None]), answer[key]["model"]]
    reasons = (answer[key]["reason"] for key in COEFFICIENTS if "reason" in answer[key])
    codes = (warning["code"] for warning in answer["warnings"])
    return [*row, answer["parameter_set"], " ".join(dict.fromkeys(codes)), " ".join(dict.fromkeys(reasons))]
