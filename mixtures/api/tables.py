"""Answers as rows of a CSV file."""

from collections.abc import Iterable

from django.http import StreamingHttpResponse

from mixtures.prediction.answers import Answer, results, rows
from mixtures.spreadsheet import csv_response


def answers_response(
    name: str, answers: Iterable[Answer], layout: results.Layout = results.PAIR
) -> StreamingHttpResponse:
    return csv_response(name, layout.columns, rows.from_answers(answers, layout))


def isotherm_response(answer: Answer) -> StreamingHttpResponse:
    found = answer["water_activity"]
    lines = zip(
        answer["polymer_volume_fraction"], found["value"], *zip(*found["interval_95"], strict=True), strict=True
    )
    return csv_response("isotherm", ["polymer_volume_fraction", *results.with_ends("water_activity")], lines)
