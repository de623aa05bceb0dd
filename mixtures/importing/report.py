"""The report on what an import did or would do, for pages, the API and the command alike."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from mixtures.catalogue import export, snapshot

from . import review, service
from .reading import Reading, Row

MOST_SHOWN = 1000  # entries of each list, so that the report on an archive stays small


@dataclass
class Report:
    """The counts of an import's values, with the first rows and all that the user should look at."""

    count: int = 0  # of new values
    duplicates: int = 0
    far_count: int = 0  # of values that are far from the prediction
    columns: list[dict[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    far_off: list[dict[str, Any]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def from_reading(cls, reading: Reading) -> "Report":
        """Returns the report on a single file whose duplicates are marked."""
        report = cls()
        report.add_far_off(reading)
        report.add_rows(reading)
        report.set_columns_and_notes(reading)
        return report

    def add_far_off(self, reading: Reading) -> None:
        """Adds the values that are far from the prediction. Once stored, they would move the prediction."""
        far_off = list(review.far_off(reading.rows, snapshot.current()))
        self.far_count += len(far_off)
        shown = far_off[: MOST_SHOWN - len(self.far_off)]
        records = _records([row for row, _ in shown], reading)
        self.far_off += [
            record | {"predicted": expected} for record, (_, expected) in zip(records, shown, strict=True)
        ]

    def add_rows(self, reading: Reading) -> None:
        """Counts the reading's rows, and keeps the first ones. Its duplicates must have been marked."""
        self.count += len(reading.rows) - reading.duplicates
        self.duplicates += reading.duplicates
        self.rows += _records(reading.rows[: MOST_SHOWN - len(self.rows)], reading)

    def set_columns_and_notes(self, reading: Reading) -> None:
        """Sets how each column was read, and the notes on new substances, assumptions and skipped values."""
        self.columns = [{"header": header, "read_as": meaning} for header, meaning in reading.columns]
        self.notes = reading.notes + service.skipped(reading)
        if names := sorted(newcomer.liquid.name for newcomer in reading.newcomers.values()):
            listed = "; ".join(names[:MOST_SHOWN])
            self.notes.insert(0, f"New to the catalogue, with estimated properties: {listed}.")

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


class Contents(NamedTuple):
    """A file or an archive that has been read, and can now be stored."""

    report: Report
    readings: Iterable[Reading]


def _records(rows: list[Row], reading: Reading) -> list[dict[str, Any]]:
    """Returns each row by the columns of an export, with its place in the file and what it duplicates."""
    return [
        dict(zip(export.COLUMNS, cells, strict=True), place=row.place, duplicate=row.duplicate)
        for row, cells in zip(rows, service.as_understood(rows, reading), strict=True)
    ]
