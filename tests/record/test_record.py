"""Mixflux's own earlier answers, with their intervals, warnings and inputs. They are no published values.

After a change that is meant to move them, run `RENEW_RECORD=1 ./run test tests/record`, and read the diff.
"""

import json
import math
import os
from pathlib import Path

import pytest

from . import questions

RECORD = Path(__file__).with_name("answers.json")
COUNT = 880
DIGITS = 9
TOLERANCE = 1e-6  # far above the round-off of another processor, and far below any change of a model


def ask(client, route, asked):
    """Returns the answer with an entry for each input and each warning, since their order means nothing."""
    if route in {"predict/dilute", "predict/multicomponent"}:
        response = client.post(f"/api/v1/{route}/", asked, "application/json")
    else:
        response = client.get(f"/api/v1/{route}/", asked)
    answer = json.loads(response.content, parse_float=lambda text: float(f"{float(text):.{DIGITS}g}"))
    inputs = {f"input {entry.pop('name')}": entry for entry in answer.pop("inputs", ())}
    warnings = {f"warning {entry.pop('message')}": entry for entry in answer.pop("warnings", ())}
    return {"status": response.status_code} | answer | dict(sorted((inputs | warnings).items()))


def title(number, route, asked):
    return f"{number} {route}: " + " ".join(f"{name}={value}" for name, value in asked.items())


def as_text(answers):
    """Returns JSON with a line for each question, result, input and warning, so that a diff can be read."""

    def dumps(value):
        return json.dumps(value, ensure_ascii=False)

    blocks = [
        f"{dumps(question)}: {{\n"
        + ",\n".join(f" {dumps(key)}: {dumps(entry)}" for key, entry in answer.items())
        for question, answer in answers.items()
    ]
    return "{\n" + "\n},\n".join(blocks) + "\n}\n}\n"


def renewed(recorded, answers):
    """Returns the answers, but with the recorded entries that still hold, so that round-off changes no line."""
    return {
        question: {
            key: entry if any(differences({key: old.get(key)}, {key: entry})) else old.get(key)
            for key, entry in answer.items()
        }
        for question, answer in answers.items()
        for old in [recorded.get(question, {})]
    }


def largest(numbers):
    if isinstance(numbers, list):
        return max(map(largest, numbers), default=0.0)
    return abs(numbers) if isinstance(numbers, float) else 0.0


def differences(old, new, place="", size=0.0):
    """Yields each change. A number in a list that should be zero may be any round-off of the list's `size`."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, place, size or largest(old))
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=1e-15 if "/input " in place else 1e-9 * size):
            yield f"{place}: {old} became {new}"
    elif old != new:
        yield f"{place}: {old!r} became {new!r}"


@pytest.mark.django_db
def test_the_answers_are_those_on_record(client):
    answers = {
        title(number, *question): ask(client, *question)
        for number, question in enumerate(questions.sample(COUNT), 1)
    }
    recorded = json.loads(RECORD.read_bytes())
    if os.environ.get("RENEW_RECORD"):
        recorded = renewed(recorded, answers)
        RECORD.write_text(as_text(recorded), encoding="utf-8")
    assert list(differences(recorded, answers)) == []
    assert sum(answer["status"] == 200 for answer in answers.values()) > 0.8 * COUNT


def test_a_changed_interval_or_a_lost_warning_would_be_noticed():
    old = {"D": {"interval_95": [1e-9, 2e-9]}, "warning It may boil.": {"code": "may_boil"}}
    new = {"D": {"interval_95": [1e-9, 2.0001e-9]}}
    assert [change.partition(":")[0] for change in differences(old, new)] == [
        "/D/interval_95",
        "/warning It may boil.",
    ]


def test_renewing_the_record_changes_only_the_lines_that_moved():
    recorded = {"question": {"D": 1.0, "S_T": 2.0, "warning It may boil.": {}}}
    text = as_text(renewed(recorded, {"question": {"D": 1.0 + 1e-9, "S_T": 2.1}}))
    assert text.splitlines() == ["{", '"question": {', ' "D": 1.0,', ' "S_T": 2.1', "}", "}"]
