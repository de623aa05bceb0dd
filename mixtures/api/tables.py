"""Answers as rows of a CSV file."""

from collections.abc import Iterable

import numpy as np
from django.http import StreamingHttpResponse

from mixtures.prediction.answers import Answer, results, rows
from mixtures.spreadsheet import csv_response


def answers_response(
    name: str, answers: Iterable[Answer], layout: results.Layout = results.PAIR
) -> StreamingHttpResponse:
    """Returns a CSV file with a row for each answer."""
    return csv_response(name, layout.columns, rows.from_answers(answers, layout))


def isotherm_response(answer: Answer) -> StreamingHttpResponse:
    """Returns a sorption isotherm as a CSV file, with a row for each volume fraction."""
    activity = answer["water_activity"]
    lines = np.column_stack([answer["polymer_volume_fraction"], activity["value"], activity["interval_95"]])
    return csv_response(
        "isotherm", ["polymer_volume_fraction", *results.with_ends("water_activity")], lines.tolist()
    )
