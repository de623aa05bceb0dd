"""Mixflux's own earlier answers, with their intervals, warnings and inputs. They are no published values.

After a change that is meant to move them, run `RENEW_RECORD=1 ./run test tests/record`.
"""

import gzip
import json
import math
import os
from pathlib import Path

import pytest

from . import questions

RECORD = Path(__file__).with_name("answers.jsonl.gz")
COUNT = 880
DIGITS = 9
TOLERANCE = 1e-6  # far above the round-off of another processor, and far below any change of a model


def ask(client, route, asked):
    if route in {"predict/dilute", "predict/multicomponent"}:
        response = client.post(f"/api/v1/{route}/", asked, "application/json")
    else:
        response = client.get(f"/api/v1/{route}/", asked)
    answer = json.loads(response.content, parse_float=lambda text: float(f"{float(text):.{DIGITS}g}"))
    # Their order means nothing.
    answer["inputs"] = {item.pop("name"): item for item in answer.get("inputs", ())}
    answer["warnings"] = {item.pop("message"): item for item in answer.get("warnings", ())}
    return {"status": response.status_code} | answer


def largest(numbers):
    if isinstance(numbers, list):
        return max(map(largest, numbers), default=0.0)
    return abs(numbers) if isinstance(numbers, float) else 0.0


def differences(old, new, place="", size=0.0):
    """In a list, a number that should be zero may be any round-off of the others' `size`."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, place, size or largest(old))
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=1e-15 if "/inputs" in place else 1e-9 * size):
            yield f"{place}: {old} became {new}"
    elif old != new:
        yield f"{place}: {old!r} became {new!r}"


@pytest.mark.django_db
def test_the_answers_are_those_on_record(client):
    asked = questions.sample(COUNT)
    answers = [ask(client, *question) for question in asked]
    if os.environ.get("RENEW_RECORD"):
        RECORD.write_bytes(gzip.compress("\n".join(map(json.dumps, answers)).encode(), mtime=0))
    recorded = map(json.loads, gzip.decompress(RECORD.read_bytes()).splitlines())
    changes = [
        f"{question} {change}"
        for question, old, new in zip(asked, recorded, answers, strict=True)
        for change in differences(old, new)
    ]
    assert changes == []
    assert sum(answer["status"] == 200 for answer in answers) > 0.8 * COUNT


def test_a_changed_interval_or_a_lost_warning_would_be_noticed():
    old = {"D": {"interval_95": [1e-9, 2e-9]}, "warnings": {"It may boil.": {"code": "may_boil"}}}
    new = {"D": {"interval_95": [1e-9, 2.0001e-9]}, "warnings": {}}
    assert [change.partition(":")[0] for change in differences(old, new)] == [
        "/D/interval_95",
        "/warnings/It may boil.",
    ]
