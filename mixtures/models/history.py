"""Writes rows and their history in bulk, which sends no signals."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import DateTimeField, IntegerField, QuerySet, Value
from django.db.models.functions import Cast
from django.utils import timezone

BUNDLED = "bundled"


def create(table: Any, rows: list[Any], user: Any = None, reason: str = BUNDLED) -> int:
    """Inserts rows and their history. Call it in a transaction."""
    table.objects.bulk_create(rows)
    for start in range(0, len(rows), 10_000):
        record_in_bulk(
            table.objects.filter(pk__in=[row.pk for row in rows[start : start + 10_000]]), "+", user, reason
        )
    return len(rows)


def insert(table: Any, columns: list[str], rows: Iterable[tuple[Any, ...]]) -> None:
    """Inserts plain values, and no history. Other writers wait meanwhile, and the ORM is far slower."""
    quote = connection.ops.quote_name
    target = f"{quote(table._meta.db_table)} ({', '.join(map(quote, columns))})"
    statement = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, rows)  # type: ignore[arg-type]  # both drivers take an iterator


def record_in_bulk(rows: QuerySet[Any], change: str, user: Any, reason: str) -> None:
    """`change` is +, ~ or -. One INSERT ... SELECT, since an import may have half a million rows."""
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
    quote = connection.ops.quote_name
    target = f"{quote(rows.model.history.model._meta.db_table)} ({', '.join(map(quote, [*columns, *stamps]))})"
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {target} {select}", arguments)
