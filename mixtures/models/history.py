"""Writes rows and their history in bulk, which sends no signals."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import DateTimeField, IntegerField, QuerySet, Value
from django.db.models.functions import Cast
from django.utils import timezone

BUNDLED = "bundled"


def create(table: Any, rows: list[Any], user: Any = None, reason: str = BUNDLED) -> int:
    """Inserts rows and their history, and returns how many. Call it in a transaction."""
    table.objects.bulk_create(rows)
    for start in range(0, len(rows), 10_000):
        record_in_bulk(
            table.objects.filter(pk__in=[row.pk for row in rows[start : start + 10_000]]), "+", user, reason
        )
    return len(rows)


def insert(table: Any, columns: list[str], rows: Iterable[tuple[Any, ...]]) -> None:
    """Inserts plain values, and no history. Other writers wait meanwhile, and the ORM is far slower."""
    statement = f"{_insert_into(table, columns)} VALUES ({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, rows)  # type: ignore[arg-type]  # both drivers take an iterator


def record_in_bulk(rows: QuerySet[Any], change: str, user: Any, reason: str) -> None:
    """Adds a version of each row to the history. `change` is "+" (added), "~" (changed) or "-" (deleted).

    It is one INSERT ... SELECT, since an import may have half a million rows.
    """
    stamps = {
        "history_date": Value(timezone.now(), DateTimeField()),
        "history_type": Value(change),
        "history_user_id": Cast(Value(user and user.pk), IntegerField()),
        "history_change_reason": Value(reason),
    }
    columns = [field.attname for field in rows.model._meta.concrete_fields]
    select, arguments = (
        rows.order_by().annotate(**stamps).values_list(*columns, *stamps).query.sql_with_params()
    )
    with connection.cursor() as cursor:
        cursor.execute(f"{_insert_into(rows.model.history.model, [*columns, *stamps])} {select}", arguments)


def _insert_into(table: Any, columns: list[str]) -> str:
    quote = connection.ops.quote_name
    return f"INSERT INTO {quote(table._meta.db_table)} ({', '.join(map(quote, columns))})"
