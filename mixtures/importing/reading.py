"""What every reader takes and gives: the user's options, and a file's rows, problems and notes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from .newcomers import Newcomer

# The limits on one file, so that it can be read in memory.
MOST_BYTES = 20 * 2**20
MOST_ROWS = 100_000
MOST_VALUES = 500_000
NO_SOURCE = "not stated"


class Unreadable(InputError):
    """The file as a whole cannot be read."""

    def __init__(self, problem: str) -> None:
        super().__init__(file=problem)


def too_many_rows() -> Unreadable:
    """Returns the error to raise for a file with more than MOST_ROWS rows."""
    return Unreadable(f"The file has more than {MOST_ROWS:,} rows. Split it.")


def not_chosen(key: str) -> str:
    """Returns the reason for skipping a property that the options leave out."""
    return f"values of {key}, which was not chosen"


class Options(NamedTuple):
    """What the user may settle that the file leaves open."""

    source: str = ""
    encoding: str = ""
    decimal: str = ""
    # The keys of the properties to import. If there are none, all are imported.
    properties: Sequence[str] = ()
    # Whether the file is NIST's archive, and still to be downloaded.
    nist: bool = False
    # For a header of the file, the header to read its column under, or "skip".
    columns: Mapping[str, str] = {}
    # Columns to add, by header, each with one value for all rows.
    set: Mapping[str, str] = {}
    # The headers of the table that `columns` and `set` were chosen for.
    headers: Sequence[str] = ()


@dataclass(slots=True)
class Row:
    """One value in SI units. Its attributes are named as those of a Measurement."""

    place: str  # in the file, such as "row 3"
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
    duplicate: str = ""  # what the row repeats, in words; empty if it is new

    def component_ids(self) -> list[int]:
        return [pk for pk in (self.component_1_id, self.component_2_id, self.component_3_id) if pk]

    def add_note(self, note: str) -> None:
        if note not in self.note:
            self.note = f"{self.note} {note}".strip()


class Citation(NamedTuple):
    text: str
    doi: str


class Problem(NamedTuple):
    """What is wrong at one place in a file. A file with a problem is not imported."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass
class Reading:
    """All that a reader made of one file, or of a block of an archive's files."""

    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Each column's header, and how it was understood.
    columns: list[tuple[str, str]] = field(default_factory=list)
    # The headers of the first sheet, as the file has them.
    headers: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Why values were left out, and how many.
    skipped: Counter[str] = field(default_factory=Counter)
    # The sources that the file describes itself, by the rows' `source`.
    citations: dict[str, Citation] = field(default_factory=dict)
    # Substances that the catalogue lacks, by the provisional ids that the rows have for them.
    newcomers: dict[int, Newcomer] = field(default_factory=dict)

    def liquids_of(self, row: Row, snapshot: Snapshot) -> list[Liquid]:
        """Returns the row's components in order, be they stored or new."""
        stored = snapshot.liquids(pk for pk in row.component_ids() if pk > 0)
        return [stored[pk] if pk > 0 else self.newcomers[pk].liquid for pk in row.component_ids()]

    @property
    def duplicates(self) -> int:
        """Returns the number of rows that are marked as duplicates."""
        return sum(bool(row.duplicate) for row in self.rows)

    def add(self, row: Row) -> None:
        """Adds a row. Raises Unreadable if the file has too many values."""
        if len(self.rows) >= MOST_VALUES:
            raise Unreadable(f"The file has more than {MOST_VALUES:,} values. Split it.")
        self.rows.append(row)
