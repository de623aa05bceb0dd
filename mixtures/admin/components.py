from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from simple_history.admin import SimpleHistoryAdmin

from mixtures.catalogue import lookup, substances
from mixtures.errors import InputError
from mixtures.models import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym, UnifacInteraction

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
        ("method", "is_confirmed"),
    ]
    readonly_fields = ["method", "is_confirmed"]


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


class LookUpForm(forms.Form):
    name = forms.CharField(label="Name or CAS number", max_length=200)


class ComponentForm(forms.ModelForm):
    def clean_smiles(self) -> str:
        smiles = self.cleaned_data["smiles"]
        if "smiles" in self.changed_data:
            try:
                if smiles and not substances.read("smiles", smiles[: substances.LONGEST_STRUCTURE]):
                    raise forms.ValidationError("This is not a valid SMILES string.")
                substances.set_structure(self.instance, smiles)
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
        return smiles


@admin.register(Component)
class ComponentAdmin(SimpleHistoryAdmin):
    form = ComponentForm
    list_display = ["name", "cas", "formula", "molar_mass", "family"]
    list_filter = ["family"]
    search_fields = ["name", "cas", "formula", "synonyms__name"]
    formfield_overrides = SHORT_TEXT
    fieldsets = [
        (
            None,
            {
                "fields": ["name", "cas", "formula", "smiles", "molar_mass", "family", "source"],
                "description": "To predict D a liquid needs a viscosity curve, a density curve and a "
                "boiling point. UNIFAC groups and a parachor make the prediction better.",
            },
        )
    ]
    inlines = [CurveInline, ConstantInline, GroupInline, SynonymInline]

    def get_urls(self) -> list[URLPattern]:
        return [
            path("look-up/", self.admin_site.admin_view(self.look_up), name="look-up-component"),
            *super().get_urls(),
        ]

    def look_up(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = LookUpForm(request.POST or None)
        if form.is_valid():
            try:
                component = lookup.add(form.cleaned_data["name"], request.user)
            except InputError as error:
                form.add_error("name", error.errors["name"][0])
            else:
                self.message_user(request, f"Added {component.name}. Check its values and their origins below.")
                return redirect("admin:mixtures_component_change", component.pk)
        context = self.admin_site.each_context(request) | {"title": "Add a liquid by name", "form": form}
        return render(request, "admin/mixtures/component/look_up.html", context)


@admin.register(Subgroup)
class SubgroupAdmin(SimpleHistoryAdmin):
    list_display = ["number", "name", "main_group", "R", "Q"]
    search_fields = ["name", "main_group"]


@admin.register(UnifacInteraction)
class UnifacInteractionAdmin(SimpleHistoryAdmin):
    list_display = ["first", "second", "energy_K"]
    search_fields = ["first", "second"]
