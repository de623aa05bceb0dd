"""What an import did or would do, for pages, the API and the command alike."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from mixtures.catalogue import export, snapshot

from . import review, service
from .reading import Reading, Row

MOST_SHOWN = 1000


@dataclass
class Report:
    """It stays small, however many readings it takes in."""

    count: int = 0
    duplicates: int = 0
    far_count: int = 0
    columns: list[dict[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    far_off: list[dict[str, Any]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def from_reading(cls, reading: Reading) -> "Report":
        report = cls()
        report.compare(reading)
        report.take(reading)
        report.describe(reading)
        return report

    def compare(self, reading: Reading) -> None:
        """Before the rows are stored, since they would move the prediction."""
        far = list(review.far_off(reading.rows, snapshot.current()))
        self.far_count += len(far)
        far = far[: MOST_SHOWN - len(self.far_off)]
        self.far_off += [
            record | {"predicted": expected}
            for record, (_, expected) in zip(_records([row for row, _ in far], reading), far, strict=True)
        ]

    def take(self, reading: Reading) -> None:
        """Once the duplicates are marked."""
        self.count += len(reading.rows) - reading.duplicates
        self.duplicates += reading.duplicates
        self.rows += _records(reading.rows[: MOST_SHOWN - len(self.rows)], reading)

    def describe(self, reading: Reading) -> None:
        self.columns = [{"header": header, "read_as": meaning} for header, meaning in reading.columns]
        names = sorted(newcomer.liquid.name for newcomer in reading.newcomers.values())
        added = f"New to the catalogue, with estimated properties: {'; '.join(names[:MOST_SHOWN])}."
        self.notes = ([added] if names else []) + reading.notes + service.skipped(reading)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


class Contents(NamedTuple):
    """A file or an archive that has been read, and can now be stored."""

    report: Report
    readings: Iterable[Reading]


def _records(rows: list[Row], reading: Reading) -> list[dict[str, Any]]:
    return [
        dict(zip(export.COLUMNS, cells, strict=True), place=row.place, duplicate=row.duplicate)
        for row, cells in zip(rows, service.as_understood(rows, reading), strict=True)
    ]
