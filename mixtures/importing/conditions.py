"""Finds conditions that have no unit to show them, such as a pH or a phase, in columns that are not read.

Such a column shows itself where it tells apart rows that would be stored at one state. So do a run's number
and a second result, which are harmless, and are known by their headers or their cells.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from mixtures.errors import quoted

from . import headers
from .headers import Column
from .layout import Layout
from .numbers import BLANKS, NumberReader
from .reading import Problem, Row

# Gives all that a stored measurement says of the state of a Row.
state_of = attrgetter(
    "component_1_id",
    "component_2_id",
    "component_3_id",
    "fraction_1",
    "fraction_2",
    "basis",
    "temperature_K",
    "pressure_Pa",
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
# The headers of results that are not stored, such as a calculated value or a refractive index.
RESULT = re.compile(
    r"\b(?:calc(?!i)|pred|fit|model|lit(?!h|re|er\b)|theor|correlat|dev|resid(?!en)|aa?r?d\b|sd\b|bias|"
    r"excess|refract|ri\b|n ?d\b|sound|ultrason|tension|conductivit|capacit|compressib|permittiv|dielectric|"
    r"enthalp|absorbance|molar volume|(?:specific|relative) (?:gravity|volume|density|viscosity)|"
    r"vapou?r pressure|activity|kin(?:ematic|\b)|(?:flow|efflux|retention|fall) time|peak|signal|slope|"
    r"intercept|torque|r\^?2\b)|^(?:[δκν]|(?:v ?[em]|c ?p)\b)"
)
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}\b.*|\d\d?:\d\d:\d\d.*|(?:0\d|1\d|2[0-3]):[0-5]\d")


class Line(NamedTuple):
    """A row of a table, and the values that were read from it."""

    cells: list[str]
    rows: list[Row]


def overlooked(lines: list[Line], table: Layout) -> list[Problem]:
    """Gives a problem for each unread column that tells apart rows at one state."""
    suspects = [column for column in table.unread if not is_label_or_result(column.header)]
    if not suspects:
        return []
    at_state = defaultdict(list)
    for line in lines:
        for row in line.rows:
            at_state[state_of(row), row.property].append((row.place, line.cells))
    problems = (_first_difference(column, at_state.values(), table.numbers) for column in suspects)
    return list(filter(None, problems))


def is_label_or_result(header: str) -> bool:
    """Says whether a header is that of a label, such as a run's number, or of a result that is not stored."""
    words = headers.words_of(header)
    # "Salt, % by mass" is no label, though "measured by" is.
    words = re.sub(r"\bby (?:mass|weight|volume|mole)", "", words)
    return bool(_LABEL.search(words) or _NUMBERING.fullmatch(words) or RESULT.search(words))


def _first_difference(
    column: Column, groups: Iterable[list[tuple[str, list[str]]]], numbers: NumberReader
) -> Problem | None:
    """Gives the problem of the first row that differs in this column from the first row at its state.

    Each group has the place and the cells of the rows at one state.
    """
    for (first_place, first_cells), *repeats in groups:
        first_cell = first_cells[column.index]
        for place, cells in repeats:
            cell = cells[column.index]
            if _differ([first_cell, cell], numbers):
                return Problem(
                    place,
                    f"It is at the same state as {first_place}, but differs in the column "
                    f"{quoted(column.header)}, which is not read "
                    f"({quoted(cell)} against {quoted(first_cell)}). "
                    "If that is a condition, keep only the rows of the plain mixture. If it does not affect "
                    "the values, skip the column, or start its header with 'note'.",
                )
    return None


def _differ(cells: list[str], numbers: NumberReader) -> bool:
    """Says whether two cells differ by more than repeats do, in their scatter or their dates."""
    if cells[0].lower() == cells[1].lower():
        return False
    if all(cell.lower() in BLANKS or _DATE_OR_TIME.fullmatch(cell) for cell in cells):
        return False
    try:
        first, second = (0 if cell.lower() in BLANKS else numbers.read(cell).value for cell in cells)
    except ValueError:
        return True
    return not math.isclose(first, second, rel_tol=_SCATTER)
