"""The admin of the components, with their curves, constants, groups and synonyms, and of UNIFAC's tables."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path

from mixtures.catalogue import cuts, filters, lookup, snapshot, substances, taken_names
from mixtures.errors import InputError, quoted
from mixtures.models import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym, UnifacInteraction

from .editing import TrackedAdmin, TypedRows

_TWO_LINES = {"widget": forms.Textarea(attrs={"rows": 2, "cols": 90})}
SHORT_TEXT: Any = {models.TextField: _TWO_LINES, models.JSONField: _TWO_LINES}


class Rows(admin.TabularInline):
    formset = TypedRows
    extra = 0


class CurveInline(Rows):
    model = Curve
    template = admin.StackedInline.template
    formfield_overrides = SHORT_TEXT
    fields = [
        ("name", "value", "temperature_K"),
        "coefficients",
        ("lowest_K", "highest_K"),
        ("origin", "source"),
        ("method", "is_confirmed"),
    ]
    readonly_fields = ["method", "is_confirmed"]


class ConstantInline(Rows):
    model = Constant
    fields = ["name", "value", "origin", "source"]


class GroupInline(Rows):
    model = ComponentGroup


def _refuse_if_taken(form: forms.ModelForm, field: str, component: Component) -> None:
    """Adds an error to the field if its text already leads to another substance than this component."""
    text = form.cleaned_data.get(field)
    if not text:
        return
    try:
        other = (
            "a cut"
            if cuts.is_meant(text)
            else taken_names.other_substance(text, component, snapshot.current().names)
        )
    except InputError as error:
        form.add_error(field, str(error))
        return
    if other:
        advice = "If this is that very substance, edit its record, or else give its CAS number or SMILES."
        form.add_error(field, f"{quoted(text)} already stands for {other}. {advice}")


class SynonymForm(forms.ModelForm):
    def clean(self) -> None:
        super().clean()
        if self.has_changed() and "component" in self.cleaned_data:
            _refuse_if_taken(self, "name", self.cleaned_data["component"])


class SynonymInline(Rows):
    model = Synonym
    form = SynonymForm


class LookUpForm(forms.Form):
    name = forms.CharField(label="Name or CAS number", max_length=200)


class ComponentForm(forms.ModelForm):
    def clean_smiles(self) -> str:
        """Checks a changed SMILES, and gives the component all that follows from it."""
        smiles = self.cleaned_data["smiles"]
        if "smiles" in self.changed_data:
            try:
                if smiles and not substances.read("smiles", smiles[: substances.LONGEST_STRUCTURE]):
                    raise forms.ValidationError("This is not a valid SMILES string.")
                substances.set_structure(self.instance, smiles)
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
        return smiles

    def clean(self) -> None:
        super().clean()
        self.instance.cas = self.cleaned_data.get("cas", "")
        for field in {"name", "cas"}.intersection(self.changed_data):
            _refuse_if_taken(self, field, self.instance)


@admin.register(Component)
class ComponentAdmin(TrackedAdmin):
    form = ComponentForm
    list_display = ["name", "cas", "formula", "molar_mass", "family"]
    list_filter = ["family"]
    search_fields = ["name"]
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

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """Searches as the calculator does, so that the picker highlights the exact name."""
        return filters.ComponentFilter({"search": search_term[:200]}, queryset).qs, False

    def get_urls(self) -> list[URLPattern]:
        return [
            path("look-up/", self.admin_site.admin_view(self.look_up), name="look-up-component"),
            *super().get_urls(),
        ]

    def look_up(self, request: HttpRequest) -> HttpResponse:
        """Shows the form that adds a substance by its name, and then the new component's own form."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = LookUpForm(request.POST or None)
        if form.is_valid():
            try:
                component = lookup.add(form.cleaned_data["name"], request.user)
            except InputError as error:
                form.add_error("name", error.messages[0])
            else:
                self.message_user(request, f"Added {component.name}. Check its values and their origins below.")
                return redirect("admin:mixtures_component_change", component.pk)
        context = self.admin_site.each_context(request) | {"title": "Add a liquid by name", "form": form}
        return render(request, "admin/mixtures/component/look_up.html", context)


@admin.register(Subgroup)
class SubgroupAdmin(TrackedAdmin):
    list_display = ["number", "name", "main_group", "R", "Q"]
    search_fields = ["name", "main_group"]

    def get_readonly_fields(self, request: HttpRequest, obj: Subgroup | None = None) -> list[str]:
        """Fixes a stored subgroup's number. It is the key, so saving under another would overwrite that one."""
        return ["number"] if obj else []


@admin.register(UnifacInteraction)
class UnifacInteractionAdmin(TrackedAdmin):
    list_display = ["first", "second", "energy_K"]
    search_fields = ["first", "second"]
