"""The rule for whatever a reader does not read: titles, comments, footers, worksheets' names and other columns.

If such a text mentions a temperature, a pressure or a substance, that must agree with the state at which the
values are taken. Otherwise the file is refused until the user has said what it is. Imports, sheets of states,
compositions and laboratory readings all ask `doubts`.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.physics.common import ATMOSPHERE

from . import conditions, headers, mentions
from .mentions import AMOUNT, Label, Mention
from .reading import Problem, Unreadable
from .sheet import Remark

_MOST_DOUBTS = 5
_MOST_LETTERS = 10**6  # a few seconds of searching
# Judgement: "298 K" is 25 °C, and "0.1 MPa" or a barometer's reading is 1 atm.
_SAME_TEMPERATURE = 0.6  # K
_SAME_PRESSURE = 0.05  # relative
_WORDS = {"temperature_K": "a temperature", "pressure_Pa": "a pressure", AMOUNT: "a further substance"}
# These have the unit of a condition, but are something else.
_HARMLESS = re.compile(
    r"^note|^δ|vapou?r pressure|freez|melt|boil|(?:flash|pour|cloud) point|modulus|(?:room|ambient) temp|purity"
)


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


def doubts(
    unread: Unread, states: Sequence[State], snapshot: Snapshot, advice: str, settled: Collection[str] = ()
) -> list[Problem]:
    """Gives a problem for each text and column that may state another condition than the reader has taken.

    `states` has the state of each row. `advice` says how the user settles it, and `settled` has the roles, such
    as "pressure_Pa", that the user has set.
    """
    judge = _Judge(snapshot, settled)
    in_texts = judge.texts(unread, states) if states else iter(())
    in_columns = (judge.column(index, unread, states) for index in unread.headers)
    problems = islice(filter(None, chain(in_texts, in_columns)), _MOST_DOUBTS)
    return [Problem(place, f"{message} {advice}") for place, message in problems]


class _Span(NamedTuple):
    """The states of one row, or of a whole table."""

    temperature_K: tuple[float, float]
    pressure_Pa: tuple[float, float]
    has_pressure: bool
    substances: Collection[str]

    @classmethod
    def around(cls, states: Sequence[State]) -> "_Span":
        """Gives the span that holds these states, and those that count as the same."""
        temperatures = [state.temperature_K for state in states]
        pressures = [state.pressure_Pa or ATMOSPHERE for state in states]
        return cls(
            temperature_K=(min(temperatures) - _SAME_TEMPERATURE, max(temperatures) + _SAME_TEMPERATURE),
            pressure_Pa=(min(pressures) * (1 - _SAME_PRESSURE), max(pressures) * (1 + _SAME_PRESSURE)),
            has_pressure=any(state.pressure_Pa for state in states),
            substances={name.lower() for state in states for name in state.substances},
        )


class _Judge(NamedTuple):
    snapshot: Snapshot
    settled: Collection[str]

    def texts(self, unread: Unread, states: Sequence[State]) -> Iterator[Problem]:
        """Yields the remarks and the headers that disagree with the table as a whole."""
        span = _Span.around(states)
        in_headers = [Remark("the header", header) for header in unread.headers.values()]
        for remark in [*unread.remarks, *in_headers]:
            mentioned = mentions.in_text(remark.text)
            is_heading = remark not in in_headers and mentions.PRESSURE_HEADING.search(remark.text)
            if is_heading and not (mentioned or span.has_pressure):
                mentioned = [Mention("pressure_Pa")]
            if words := self._disagreement(mentioned, span):
                yield Problem(remark.place, f"{quoted(remark.text)} may state {words}.")

    def column(self, index: int, unread: Unread, states: Sequence[State]) -> Problem | None:
        """Gives the first cell of a column that disagrees with its own row."""
        header = unread.headers[index]
        label = self._label(header)
        for (place, cells), state in zip(unread.rows, states, strict=True):
            cell = "".join(cells[index : index + 1])
            mentioned = [] if re.fullmatch(r"[-+\d.,eE]*", cell) else mentions.in_text(cell)
            if label and not mentioned and re.match(r"[-+−~≈]?[.,]?\d", cell):
                mentioned = label.with_number(cell)
            if mentioned and (words := self._disagreement(mentioned, _Span.around([state]))):
                column = quoted(header or f"column {index + 1}")
                return Problem(place, f"The column {column}, with {quoted(cell)}, may state {words}.")
        return None

    def _label(self, header: str) -> Label | None:
        """Gives what a column's numbers may be, unless its header shows that they are no condition."""
        label = mentions.label_of(header)
        words = headers.words_of(header)
        if not label or _HARMLESS.search(words) or headers.column(0, header).role == "uncertainty":
            return None
        if label.mention.is_vague:
            is_substance = self._ids(label.mention.names) and not conditions.is_label_or_result(header)
            return label if is_substance else None
        return None if label.mention.role == AMOUNT and conditions.RESULT.search(words) else label

    def _disagreement(self, mentioned: list[Mention], span: _Span) -> str:
        """Gives, in words, the first thing that is mentioned and does not hold in the span; or nothing."""
        for mention in mentioned:
            agrees = self._is_present(mention, span) if mention.role == AMOUNT else _is_within(mention, span)
            if not (agrees or mention.role in self.settled):
                return f"{_WORDS[mention.role]}, which is not read"
        return ""

    def _is_present(self, amount: Mention, span: _Span) -> bool:
        """Whether an amount is that of a component, by any of its names or by a word of one, as "glycol"."""
        ids = self._ids(amount.names)
        if amount.is_vague and not ids:
            return True
        if not span.substances:  # a laboratory's readings need not name their mixture
            return bool(ids)
        is_named = any(f" {name} " in f" {whole} " for name in amount.names for whole in span.substances)
        return is_named or bool(ids & self._ids(span.substances))

    def _ids(self, names: Collection[str]) -> set[int | None]:
        """Gives the catalogue's ids for those words that are names."""
        ids = set()
        for name in names:
            with suppress(UnknownName):
                ids.add(self.snapshot.names.exact(name))
        return ids - {None}


def _is_within(mention: Mention, span: _Span) -> bool:
    """A range need only overlap the table's, but "0.1 to 30 MPa" does not confirm an assumed pressure."""
    lowest, highest = getattr(span, mention.role)
    if not mention.values:
        return False
    if mention.role == "pressure_Pa" and not span.has_pressure:
        return lowest <= min(mention.values) and max(mention.values) <= highest
    return lowest <= max(mention.values) and min(mention.values) <= highest
