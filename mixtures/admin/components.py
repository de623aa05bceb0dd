from typing import Any

from django import forms
from django.contrib import admin
from django.db import models

from mixtures.models import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym

SHORT_TEXT: Any = {
    models.TextField: {"widget": forms.Textarea(attrs={"rows": 2, "cols": 90})},
    models.JSONField: {"widget": forms.Textarea(attrs={"rows": 2, "cols": 90})},
}


class CurveInline(admin.StackedInline):
    model = Curve
    extra = 0
    formfield_overrides = SHORT_TEXT
    fields = [
        ("name", "value", "temperature_K"),
        "coefficients",
        ("lowest_K", "highest_K"),
        ("origin", "source"),
    ]


class ConstantInline(admin.TabularInline):
    model = Constant
    extra = 0
    fields = ["name", "value", "origin", "source"]


class GroupInline(admin.TabularInline):
    model = ComponentGroup
    extra = 0


class SynonymInline(admin.TabularInline):
    model = Synonym
    extra = 0


@admin.register(Component)
class ComponentAdmin(admin.ModelAdmin):
    list_display = ["name", "cas", "formula", "molar_mass", "family"]
    list_filter = ["family"]
    search_fields = ["name", "cas", "formula", "synonyms__name"]
    formfield_overrides = SHORT_TEXT
    inlines = [CurveInline, ConstantInline, GroupInline, SynonymInline]


@admin.register(Subgroup)
class SubgroupAdmin(admin.ModelAdmin):
    list_display = ["number", "name", "main_group", "R", "Q"]
    search_fields = ["name", "main_group"]
