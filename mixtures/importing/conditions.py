"""Finds conditions in columns that are not read, such as a CO2 loading, a pH or a shear rate.

Such a column shows itself where it tells apart rows that would be stored at one state. So do a run's number
and a second result, which are harmless, and are known by their headers or their cells. The amount of a
further substance needs no such rows, since its header gives it away.
"""

import re
from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from mixtures.catalogue import refusals
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted

from . import headers
from .headers import Column
from .layout import Layout
from .numbers import BLANKS, NumberReader
from .reading import Problem, Row

state_of = attrgetter(
    *("component_1_id", "component_2_id", "component_3_id", "fraction_1", "fraction_2", "basis"),
    *("temperature_K", "pressure_Pa"),
)
# Judgement: numbers this close are repeated readings. A condition that is varied on purpose differs more.
_SCATTER = 0.02
# One such word makes a header a label.
_LABEL = re.compile(
    r"\b(?:notes?|comments?|remarks?|description|date|datum|timestamp|year|replicates?|repeats?|repetitions?|"
    r"id|label|operator|analyst|authors?|by|lab|laboratory|journal|doi|url|references?|ref|source|citation|"
    r"file|filename|instrument|apparatus|device|\w{3,}meter(?<!diameter)(?<!parameter)|method|technique|"
    r"supplier|purity|cas|smiles|inchi|inchikey|unnamed|flag|suspect|quality)\b"
)
# These make a label only among themselves: "sample no." is one, and "sample pH" is not.
_NUMBERING = re.compile(
    r"(?:(?<![a-z])(?:runs?|samples?|specimen|trials?|tests?|reps?|measurements?|meas|experiment|expt?|"
    r"readings?|points?|series|set|data|dataset|batch|lot|vial|cell|capillary|injection|aliquot|entry|record|"
    r"row|line|item|serial|order|sequence|index|idx|count|number|num|nr|no|n|i|code|name|of|day|page|figure|"
    r"fig|status|user|initials|observer|observations?|technician|person)(?![a-z])|[\W\d])*"
)
_RESULT = re.compile(
    r"\b(?:calc(?!i)|pred|fit|model|lit(?!h|re|er\b)|theor|correlat|dev|resid(?!en)|aa?r?d\b|bias|excess|"
    r"refract|ri\b|n ?d\b|sound|ultrason|tension|conductivit|capacit|compressib|permittiv|dielectric|enthalp|"
    r"absorbance|molar volume|(?:specific|relative) (?:gravity|volume|density|viscosity)|vapou?r pressure|"
    r"activity|kin(?:ematic|\b)|(?:flow|efflux|retention|fall) time|peak|signal|slope|intercept|torque|"
    r"r\^?2\b)|^(?:[δκν]|(?:v ?[em]|c ?p)\b)"
)
_AMOUNT = re.compile(
    r"(?<![a-z])(?:molal(?:ity)?|molarity|conc(?:entration)?|content|frac(?:tion)?|pp[mb]|"
    r"m?mol ?/ ?(?:kg|l|dm3|m3)|m?g ?/ ?(?:kg|l)|(?:wt|mass|mole?|vol) ?%)(?![a-z])"
)
_ADDITIVE = re.compile(r"\b(?:salts?|salinity|electrolyte|additive|loading|ionic strength)\b")
_BESIDE_A_NAME = re.compile(
    r"(?<![\w,-])(?:mass|mole|molar|weight|volume|wt|of|in|by|total|mean|initial|solute|solvent|solution|"
    r"comp(?:onent)? ?\d?|[a-z]{0,2}\d?)(?![\w,-])|[()\[\]/%]|[,.](?!\w)"
)
ADVICE = "You can say what each column is, on the page or with --column and --set."
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}\b.*|\d\d?:\d\d:\d\d.*|(?:0\d|1\d|2[0-3]):[0-5]\d")


class Line(NamedTuple):
    """A row of a table, and the values that were read from it."""

    cells: list[str]
    rows: list[Row]


def overlooked(lines: list[Line], table: Layout, snapshot: Snapshot) -> list[Problem]:
    """One problem for each unread column that tells apart rows at one state, or holds a further substance."""
    suspects = [column for column in table.unread if not _is_label_or_result(column)]
    if not suspects:
        return []
    at_state = defaultdict(list)
    for line in lines:
        for row in line.rows:
            at_state[state_of(row), row.property].append((row, line.cells))
    problems = (
        _first_difference(column, list(at_state.values()), table.numbers)
        or _first_amount(column, lines, table.numbers, snapshot)
        for column in suspects
    )
    return [problem for problem in problems if problem]


def _first_amount(
    column: Column, lines: list[Line], numbers: NumberReader, snapshot: Snapshot
) -> Problem | None:
    words = headers.words_of(column.header)
    name = " ".join(_BESIDE_A_NAME.sub(" ", _AMOUNT.sub(" ", words)).split())
    if not (_ADDITIVE.search(words) or refusals.is_salt(column.header) or (name and _AMOUNT.search(words))):
        return None
    try:
        own = snapshot.find(name).id
    except UnknownName:
        own = None
    for cells, rows in lines:
        cell = cells[column.index]
        if rows and own not in rows[0].component_ids() and cell[:1].isdigit() and _differ(cell, "0", numbers):
            return Problem(
                rows[0].place,
                f"The column {quoted(column.header)} looks like the amount of a further substance, and is not "
                "read. The values would be stored as if it were absent. If that is right, skip the column.",
            )
    return None


def _is_label_or_result(column: Column) -> bool:
    words = headers.words_of(column.header)
    # "Salt, % by mass" is no label, though "measured by" is.
    words = re.sub(r"\bby (?:mass|weight|volume|mole)", "", words)
    return bool(_LABEL.search(words) or _NUMBERING.fullmatch(words) or _RESULT.search(words))


def _first_difference(
    column: Column, groups: list[list[tuple[Row, list[str]]]], numbers: NumberReader
) -> Problem | None:
    for (first, first_cells), *others in groups:
        for row, cells in others:
            one, other = first_cells[column.index], cells[column.index]
            if _differ(one, other, numbers):
                return Problem(
                    row.place,
                    f"It is at the same state as {first.place}, but differs in the column "
                    f"{quoted(column.header)}, which is not read ({quoted(other)} against {quoted(one)}). "
                    "If that is a condition, keep only the rows of the plain mixture. If it does not affect "
                    "the values, skip the column, or start its header with 'note'.",
                )
    return None


def _differ(one: str, other: str, numbers: NumberReader) -> bool:
    if one.lower() == other.lower():
        return False
    if all(cell.lower() in BLANKS or _DATE_OR_TIME.fullmatch(cell) for cell in (one, other)):
        return False
    try:
        first, second = (0.0 if c.lower() in BLANKS else float(numbers.read(c).value) for c in (one, other))
    except ValueError:
        return True
    return abs(first - second) > _SCATTER * max(abs(first), abs(second))
