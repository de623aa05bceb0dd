"""What a reader makes of a file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from .newcomers import Newcomer

MOST_BYTES = 20 * 2**20
MOST_ROWS = 100_000
MOST_VALUES = 500_000
NO_SOURCE = "not stated"


class Unreadable(InputError):
    """The file as a whole cannot be read."""

    def __init__(self, problem: str) -> None:
        super().__init__(file=problem)


def too_many_rows() -> Unreadable:
    return Unreadable(f"The file has more than {MOST_ROWS:,} rows. Split it.")


def not_chosen(key: str) -> str:
    return f"values of {key}, which was not chosen"


class Options(NamedTuple):
    """What the user may settle that the file leaves open."""

    source: str = ""
    encoding: str = ""
    decimal: str = ""
    # The keys of those to take; all, if empty.
    properties: Sequence[str] = ()
    # Whether the file is NIST's archive, and still to be downloaded.
    nist: bool = False
    # As in `choices.Choices`. With them, the headers of the table that they were made for.
    columns: Mapping[str, str] = {}
    set: Mapping[str, str] = {}
    headers: Sequence[str] = ()


@dataclass(slots=True)
class Row:
    """One value in SI units. Its attributes are named as those of a Measurement."""

    place: str
    component_1_id: int
    component_2_id: int | None
    component_3_id: int | None
    temperature_K: float
    pressure_Pa: float | None
    fraction_1: float
    fraction_2: float | None
    basis: str
    property: str
    value: float
    uncertainty: float | None
    technique: str
    source: str
    table: str = ""
    kind: str = "measured"
    note: str = ""
    duplicate: str = ""

    def component_ids(self) -> list[int]:
        return [pk for pk in (self.component_1_id, self.component_2_id, self.component_3_id) if pk]

    def add_note(self, note: str) -> None:
        if note not in self.note:
            self.note = f"{self.note} {note}".strip()


class Problem(NamedTuple):
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass
class Reading:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Each column's header, and how it was understood.
    columns: list[tuple[str, str]] = field(default_factory=list)
    # Those of the first sheet, as the file has them.
    headers: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Why values were left out, and how many.
    skipped: Counter[str] = field(default_factory=Counter)
    # The citation and DOI of sources that the file describes itself.
    citations: dict[str, tuple[str, str]] = field(default_factory=dict)
    # Substances that the catalogue lacks, by the provisional ids that the rows have for them.
    newcomers: dict[int, Newcomer] = field(default_factory=dict)

    def liquids_of(self, row: Row, snapshot: Snapshot) -> list[Liquid]:
        stored = snapshot.liquids(pk for pk in row.component_ids() if pk > 0)
        return [stored[pk] if pk > 0 else self.newcomers[pk].liquid for pk in row.component_ids()]

    @property
    def duplicates(self) -> int:
        return sum(bool(row.duplicate) for row in self.rows)

    def add(self, row: Row) -> None:
        if len(self.rows) >= MOST_VALUES:
            raise Unreadable(f"The file has more than {MOST_VALUES:,} values. Split it.")
        self.rows.append(row)
