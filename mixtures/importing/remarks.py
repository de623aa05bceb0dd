"""The rule for whatever a reader does not read: titles, comments, footers, worksheets' names and other columns.

If such a text mentions a temperature, a pressure or a substance, that must agree with the state at which the
values are taken. Otherwise the file is refused until the user has said what it is. Imports, sheets of states,
compositions and laboratory readings all ask `conflicts`.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.physics.common import ATMOSPHERE

from . import conditions, headers, mentions
from .mentions import AMOUNT, Mention
from .reading import Problem, Unreadable
from .sheet import Remark

_MOST_PROBLEMS = 5
_MOST_LETTERS = 10**6  # a few seconds of searching
# Judgement: "298 K" is 25 °C, and "0.1 MPa" or a barometer's reading is 1 atm.
_SAME_TEMPERATURE = 0.6  # K
_SAME_PRESSURE = 0.05  # relative
_WORDS = {"temperature_K": "a temperature", "pressure_Pa": "a pressure", AMOUNT: "a further substance"}
# These headers have the unit of a condition, but are something else. A note in bar or MPa is still a pressure.
_HARMLESS = re.compile(
    rf"^note(?!.*\b{mentions.PRESSURE_UNIT}\b)|^δ|^critical|vapou?r pressure|freez|melt|boil|"
    r"(?:flash|pour|cloud) point|modulus|(?:room|ambient) temp|purity"
)
# "Tc (K)" and "Pcrit / bar". The letter case tells them from "TC", a thermocouple.
_CRITICAL_CONSTANT = re.compile(r"[TPp]_?c(?:rit)? ?[(\[/,_]")


class State(NamedTuple):
    """The state at which a reader takes a value."""

    temperature_K: float
    # None if nothing gives it, so that it is taken as 1 atm.
    pressure_Pa: float | None
    substances: Collection[str]


class Unread(NamedTuple):
    """The parts of a table that its reader does not read."""

    remarks: Sequence[Remark]
    # The header of each such column, by the column's index.
    headers: Mapping[int, str] = {}
    # The place and the cells of each row of values.
    rows: Sequence[tuple[str, list[str]]] = ()


def check_size(unread: Unread) -> None:
    """Raises Unreadable if a visitor's file has more unread text than can be searched in one request."""
    cells = (cell for _, row in unread.rows for index, cell in enumerate(row) if index in unread.headers)
    if sum(map(len, chain(cells, (remark.text for remark in unread.remarks)))) > _MOST_LETTERS:
        raise Unreadable(f"The comments and other columns have over {_MOST_LETTERS:,} letters. Leave them out.")


def conflicts(
    unread: Unread, states: Sequence[State], snapshot: Snapshot, advice: str, settled: Collection[str] = ()
) -> list[Problem]:
    """Gives a problem for each text and column that may state another condition than the reader has taken.

    `states` has the state of each row. `advice` says how the user settles it, and `settled` has the roles, such
    as "pressure_Pa", that the user has set.
    """

    def disagreement(mentioned: list[Mention], span: _Span) -> str:
        """Gives the end of a message on the first mention that does not hold in the span, or "" if all do."""
        for mention in mentioned:
            if not (mention.role in settled or span.agrees_with(mention, snapshot)):
                return f"may state {_WORDS[mention.role]}, which is not read. {advice}"
        return ""

    def problems() -> Iterator[Problem]:
        """Yields those of the texts and headers, which speak of the whole table, and then of the columns."""
        whole_table = _Span(states)
        in_headers = [Remark("the header", header) for header in unread.headers.values()]
        for remark in [*unread.remarks, *in_headers]:
            mentioned = mentions.in_text(remark.text)
            is_heading = remark not in in_headers and mentions.PRESSURE_HEADING.search(remark.text)
            if is_heading and not (mentioned or whole_table.has_pressure):
                mentioned = [Mention("pressure_Pa")]
            if words := disagreement(mentioned, whole_table):
                yield Problem(remark.place, f"{quoted(remark.text)} {words}")
        # A cell speaks only of its own row.
        for index, header in unread.headers.items():
            label = _label(header, snapshot)
            for (place, cells), state in zip(unread.rows, states, strict=True):
                cell = "".join(cells[index : index + 1])
                mentioned = _in_cell(cell, label)
                if mentioned and (words := disagreement(mentioned, _Span([state]))):
                    column = quoted(header or f"column {index + 1}")
                    yield Problem(place, f"The column {column}, with {quoted(cell)}, {words}")
                    break

    return list(islice(problems(), _MOST_PROBLEMS)) if states else []


def refuse_if_any(problems: Sequence[Problem | str], field: str = "file") -> None:
    """Raises InputError with the problems under this field of the form, unless there are none."""
    if problems:
        raise InputError({field: list(map(str, problems))})


def _label(header: str, snapshot: Snapshot) -> Mention | None:
    """Gives what a column's numbers may be, unless its header shows that they are no condition."""
    label = mentions.in_label(header)
    words = headers.words_of(header)
    is_harmless = _HARMLESS.search(words) or _CRITICAL_CONSTANT.match(header)
    if not label or is_harmless or headers.role_of(header) == "uncertainty":
        return None
    if label.is_vague:
        is_substance = _ids(label.names, snapshot) and not conditions.is_label_or_result(header)
        return label if is_substance else None
    return None if label.role == AMOUNT and conditions.RESULT.search(words) else label


def _in_cell(cell: str, label: Mention | None) -> list[Mention]:
    """Gives what a cell mentions by itself, or else as a number under its column's label."""
    # A bare number is not searched, to save time.
    mentioned = [] if re.fullmatch(r"[-+\d.,eE]*", cell) else mentions.in_text(cell)
    if label and not mentioned and re.match(r"[-+−~≈]?[.,]?\d", cell):
        return label.with_numbers(cell)
    return mentioned


class _Span:
    """The states of one row or of a whole table, and those near enough to count as the same."""

    def __init__(self, states: Sequence[State]) -> None:
        temperatures = [state.temperature_K for state in states]
        pressures = [state.pressure_Pa or ATMOSPHERE for state in states]
        # The lowest and the highest value, by role.
        self.limits = {
            "temperature_K": (min(temperatures) - _SAME_TEMPERATURE, max(temperatures) + _SAME_TEMPERATURE),
            "pressure_Pa": (min(pressures) * (1 - _SAME_PRESSURE), max(pressures) * (1 + _SAME_PRESSURE)),
        }
        self.has_pressure = any(state.pressure_Pa for state in states)
        self.substances = {name.lower() for state in states for name in state.substances}

    def agrees_with(self, mention: Mention, snapshot: Snapshot) -> bool:
        """Says whether what is mentioned holds in these states. A range need only overlap them."""
        if mention.role == AMOUNT:
            return self._has_substance(mention, snapshot)
        if not mention.values:
            return False
        lowest, highest = self.limits[mention.role]
        # But "0.1 to 30 MPa" does not confirm a pressure that is only assumed.
        if mention.role == "pressure_Pa" and not self.has_pressure:
            return all(lowest <= value <= highest for value in mention.values)
        return lowest <= max(mention.values) and min(mention.values) <= highest

    def _has_substance(self, amount: Mention, snapshot: Snapshot) -> bool:
        """Says whether an amount is that of a component, by any of its names or by a word, as "glycol"."""
        ids = _ids(amount.names, snapshot)
        if amount.is_vague and not ids:
            return True
        if not self.substances:  # a laboratory's readings need not name their mixture
            return bool(ids)
        is_named = any(f" {name} " in f" {whole} " for name in amount.names for whole in self.substances)
        return is_named or bool(ids & _ids(self.substances, snapshot))


def _ids(names: Collection[str], snapshot: Snapshot) -> set[int | None]:
    """Gives the catalogue's ids for those words that are names."""
    ids = set()
    for name in names:
        with suppress(UnknownName):
            ids.add(snapshot.names.exact(name))
    return ids - {None}
