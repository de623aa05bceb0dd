"""What an import did or would do, for pages, the API and the command alike."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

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
    def of(cls, reading: Reading) -> "Report":
        report = cls()
        report.take(reading.rows)
        report.describe(reading)
        return report

    def take(self, rows: list[Row]) -> None:
        """Before they are stored, since they would move the prediction."""
        known = snapshot.current()
        far = list(review.far_off(rows, review.comparisons(rows, known), known))
        duplicates = sum(bool(row.duplicate) for row in rows)
        self.count += len(rows) - duplicates
        self.duplicates += duplicates
        self.far_count += len(far)
        far = far[: MOST_SHOWN - len(self.far_off)]
        self.far_off += [
            record | {"predicted": expected}
            for record, (_, expected) in zip(_records(row for row, _ in far), far, strict=True)
        ]
        self.rows += _records(rows[: MOST_SHOWN - len(self.rows)])

    def describe(self, reading: Reading) -> None:
        self.columns = [{"header": header, "read_as": meaning} for header, meaning in reading.columns]
        self.notes = reading.notes + service.skipped(reading)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def _records(some: Iterable[Row]) -> list[dict[str, Any]]:
    rows = list(some)
    return [
        dict(zip(export.COLUMNS, cells, strict=True), place=row.place, duplicate=row.duplicate)
        for row, cells in zip(rows, service.as_understood(rows), strict=True)
    ]
