"""Joins the warnings of a blend that differ only in the component that they are about."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mixtures.catalogue.liquid import Liquid

from ..report import Report

Key = tuple[str, str]
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def join(reports: Sequence[Report], liquids: Sequence[Liquid]) -> None:
    """Changes the reports alike, so that a warning which two of them have is still one."""
    names = "|".join(sorted((re.escape(one.name) for one in liquids), key=len, reverse=True))
    pattern = re.compile(rf"(?<![\w,-])(?:{names})(?![\w-])", re.IGNORECASE)
    joined = _joined({key: None for report in reports for key in report.warnings}, pattern)
    for report in reports:
        before, report.warnings = report.warnings, {}
        for key, holds in before.items():
            report.warn(*joined[key], holds)


def _joined(warnings: Iterable[Key], names: re.Pattern[str]) -> dict[Key, Key]:
    alike = defaultdict(list)
    for code, message in warnings:
        wording = names.sub("", message)
        alike[code, message if wording == message else _NUMBER.sub("", wording)].append(message)
    found: dict[Key, Key] = {}
    for (code, _), messages in alike.items():
        found |= dict.fromkeys(((code, one) for one in messages), (code, _as_one(messages, names)))
    return found


def _as_one(messages: list[str], names: re.Pattern[str]) -> str:
    first, *others = messages
    if not others:
        return first
    subjects = dict.fromkeys(" with ".join(dict.fromkeys(names.findall(one))) for one in others)
    differ = any(names.sub("", one) != names.sub("", first) for one in others)
    return type(first)(f"{first} The same holds{', with other numbers,' * differ} for: {'; '.join(subjects)}.")
