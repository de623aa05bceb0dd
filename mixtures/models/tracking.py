"""Lets every process know that the data changed, and the loader know what it has loaded."""

import uuid
from typing import Any, TypeVar

from django.db import connection, models, transaction
from simple_history.models import HistoricalRecords

_Row = TypeVar("_Row", bound=models.Model)
# A pattern for the reasons in the history under which Mixflux itself writes a record. An admin's edit has none.
WRITTEN_BY_MIXFLUX = r"bundled|looked up|import \d+"


class Revision(models.Model):
    """One row, whose stamp changes with every write to a tracked table.

    The stamp is random, not a counter, so a rollback or a restore never brings one back with
    other data behind it.
    """

    stamp = models.CharField(max_length=32)

    def __str__(self) -> str:
        return self.stamp

    @classmethod
    def advance(cls) -> None:
        """Changes the stamp, so that every process drops what it remembers. It also takes the writers' lock."""
        stamp = uuid.uuid4().hex
        if not cls.objects.filter(pk=1).update(stamp=stamp):
            cls.objects.update_or_create(pk=1, defaults={"stamp": stamp})

    @classmethod
    def lock(cls) -> None:
        """Makes other writers wait until this transaction ends, so that what it reads next stays true.

        On SQLite every transaction has that lock from its start.
        """
        cls.objects.select_for_update().first()

    @staticmethod
    def current() -> str:
        """Returns the stamp, which is empty before the first write."""
        # Every prediction asks, and the ORM would take ten times as long.
        with connection.cursor() as cursor:
            cursor.execute("SELECT stamp FROM mixtures_revision WHERE id = 1")
            row = cursor.fetchone()
        return row[0] if row else ""


def _advancing(write: Any, *args: Any, **kwargs: Any) -> Any:
    """Changes the stamp and calls `write`, in one transaction."""
    with transaction.atomic(savepoint=False):
        # First, so that writers on PostgreSQL queue on this row and cannot deadlock on others.
        Revision.advance()
        return write(*args, **kwargs)


class TrackedQuerySet(models.QuerySet[_Row]):
    def update(self, **kwargs: Any) -> int:
        return _advancing(super().update, **kwargs)

    def bulk_create(self, *args: Any, **kwargs: Any) -> list[_Row]:
        return _advancing(super().bulk_create, *args, **kwargs)

    def delete(self) -> tuple[int, dict[str, int]]:
        return _advancing(super().delete)

    delete.queryset_only = True  # type: ignore[attr-defined]


TrackedManager = models.Manager.from_queryset(TrackedQuerySet)


class Tracked(models.Model):
    """A table that predictions depend on. Every change to it is recorded."""

    objects = TrackedManager()
    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        _advancing(super().save, *args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        return _advancing(super().delete, *args, **kwargs)


class BundledRecord(models.Model):
    """A bundled item that was loaded once, and so is the admins' to edit or delete for good."""

    key = models.CharField(max_length=120, primary_key=True)

    def __str__(self) -> str:
        return self.key
