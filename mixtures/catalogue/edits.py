"""Tells from the history which curves and constants an admin has changed under their old source."""

from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet

from mixtures.models import Constant, Curve
from mixtures.models.tracking import WRITTEN_BY_MIXFLUX


def with_edits(table: type[Curve] | type[Constant]) -> QuerySet[Any]:
    """Gives the table's rows, each with `is_changed_by_admin`.

    That is so if its source once stood for other numbers, and Mixflux never wrote it beside these.
    """
    versions = table.history.filter(id=OuterRef("pk"), source=OuterRef("source"))
    has_same_numbers = Q(**{name: OuterRef(name) for name in ("name", *table.NUMBERS)})
    as_written = versions.filter(has_same_numbers, history_change_reason__regex=f"^({WRITTEN_BY_MIXFLUX})$")
    return table.objects.annotate(
        is_changed_by_admin=Exists(versions.exclude(has_same_numbers)) & ~Exists(as_written)
    )


# What to prefetch with a component whose sources are shown.
SOURCED_VALUES = (Prefetch("curves", with_edits(Curve)), Prefetch("constants", with_edits(Constant)))
