"""Tells from the history which curves and constants an admin has changed."""

from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet

from mixtures.models import Constant, Curve
from mixtures.models.tracking import WRITTEN_BY_MIXFLUX


def with_edits(table: type[Curve] | type[Constant]) -> QuerySet[Any]:
    """Returns the table's rows, each with two more attributes.

    `has_typed_numbers` says that Mixflux never wrote these numbers. `is_changed_by_admin` says that the source
    once stood for other numbers, and that Mixflux never wrote it beside these.
    """
    versions = table.history.filter(id=OuterRef("pk"))
    has_same_source = Q(source=OuterRef("source"))
    has_same_numbers = Q(**{name: OuterRef(name) for name in ("name", *table.NUMBERS)})
    by_mixflux = versions.filter(has_same_numbers, history_change_reason__regex=f"^({WRITTEN_BY_MIXFLUX})$")
    return table.objects.annotate(
        has_typed_numbers=~Exists(by_mixflux),
        is_changed_by_admin=Exists(versions.filter(has_same_source).exclude(has_same_numbers))
        & ~Exists(by_mixflux.filter(has_same_source)),
    )


# What to prefetch with a component whose sources are shown.
SOURCED_VALUES = (Prefetch("curves", with_edits(Curve)), Prefetch("constants", with_edits(Constant)))
