"""The admin of the measurements and their sources."""

from typing import Any

from django.contrib import admin
from django.db.models import Case, When
from django.http import HttpRequest

from mixtures.models import Measurement, Source

from .components import SHORT_TEXT
from .editing import TrackedAdmin


@admin.register(Source)
class SourceAdmin(TrackedAdmin):
    list_display = ["key", "citation", "doi"]
    search_fields = ["key", "citation"]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """Puts the exact key first, since the picker highlights the first match."""
        if search_term:
            queryset = queryset.order_by(Case(When(key__iexact=search_term.strip(), then=0), default=1), "key")
        return super().get_search_results(request, queryset, search_term)


@admin.register(Measurement)
class MeasurementAdmin(TrackedAdmin):
    list_display = ["mixture", "property", "value", "fraction_1", "basis", "temperature_K", "source", "kind"]
    list_filter = ["property", "kind", "vouched", "bundled"]
    list_select_related = ["component_1", "component_2", "component_3", "source"]
    search_fields = ["component_1__name", "component_2__name", "component_3__name", "source__key"]
    autocomplete_fields = ["component_1", "component_2", "component_3", "source"]
    formfield_overrides = SHORT_TEXT
    show_full_result_count = False
