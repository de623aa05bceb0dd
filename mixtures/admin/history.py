"""Read-only lists of every recorded change, deletions included, and of the parameter sets."""

from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.utils.html import format_html_join

from mixtures.models import ParameterSet

from .editing import TrackedAdmin


class ReadOnly:
    """Lets nobody add, change or delete a row, not even a superuser."""

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    has_add_permission = has_change_permission
    has_delete_permission = has_change_permission


@admin.register(ParameterSet)
class ParameterSetAdmin(ReadOnly, TrackedAdmin):
    list_display = ["name", "version", "active", "description", "created"]


class ChangesAdmin(ReadOnly, admin.ModelAdmin):
    list_display = [
        "history_date",
        "history_user",
        "history_type",
        "row",
        "before_and_after",
        "history_change_reason",
    ]
    list_filter = ["history_type", "history_user"]
    list_select_related = ["history_user"]
    list_per_page = 25
    ordering = ["-history_id"]
    show_full_result_count = False

    def row(self, record: Any) -> str:
        """Returns the id of the row that was changed, with its component's if it belongs to one."""
        owner = f" of component {record.component_id}" if hasattr(record, "component_id") else ""
        return f"{record.instance.pk}{owner}"

    def before_and_after(self, record: Any) -> str:
        """Returns the fields that an edit changed, or all those of a row that was added or deleted, as HTML."""
        if record.history_type == "~" and (previous := record.prev_record):
            lines = [
                (change.field, f"{change.old} → {change.new}")
                for change in record.diff_against(previous).changes
            ]
        else:
            lines = [(field.name, str(getattr(record, field.attname))) for field in record.tracked_fields[1:]]
        return format_html_join(
            "; ", "<b>{}</b> {}", ((name, text[:300]) for name, text in lines if text not in {"", "None"})
        )


for _table in apps.get_app_config("mixtures").get_models():
    if hasattr(_table, "instance_type"):
        admin.site.register(_table, ChangesAdmin)
